"""Lab 08: Laser avoidance."""
