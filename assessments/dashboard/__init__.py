"""Across all sites: what needs attention, search, and the register."""
