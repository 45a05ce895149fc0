"""Lab 02: Configuration space."""
