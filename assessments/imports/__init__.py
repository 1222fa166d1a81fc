"""A file on its way into a survey: uploaded, previewed, confirmed. `importers` does the reading."""
