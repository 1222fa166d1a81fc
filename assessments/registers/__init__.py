"""Registers of training, of health surveillance offered, and of reported symptoms."""
