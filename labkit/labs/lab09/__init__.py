"""Lab 09: Scan matching."""
