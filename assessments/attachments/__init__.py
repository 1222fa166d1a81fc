"""Photos and documents kept with a source, survey, action or calibration."""
