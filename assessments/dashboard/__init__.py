"""Across all sites: what needs attention and its digest by mail, search, and the register."""
