"""The legal record of an assessment: its questions and tasks, sign-off, revisions and review."""
