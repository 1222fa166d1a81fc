"""Workers, and what they have declared about their health."""
