"""Sampled fields, by the weighted peak method. Imported only when there is a waveform: it needs SciPy."""
