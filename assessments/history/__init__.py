"""Who changed what and when. Health data has no history; its own log is apart."""
