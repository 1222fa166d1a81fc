"""The register of meters and probes, and their calibrations."""
