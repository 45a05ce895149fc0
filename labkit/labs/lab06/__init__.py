"""Lab 06: Moment features."""
