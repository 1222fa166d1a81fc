"""Assessments: a workplace's surveys evaluated under a regime."""
