"""Safe distances from a source: measured, stated by its maker, or calculated."""
