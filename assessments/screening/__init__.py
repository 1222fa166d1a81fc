"""Which workers need a specific assessment, judged from the kind of equipment alone."""
