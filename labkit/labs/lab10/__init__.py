"""Lab 10: The gait law."""
