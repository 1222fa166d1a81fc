"""Workplaces, their sources and their points."""
