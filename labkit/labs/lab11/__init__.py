"""Lab 11: Gait planning."""
