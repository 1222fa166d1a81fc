"""Surveys, and the readings, logs and waveforms that they hold."""
