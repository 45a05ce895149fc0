"""Lab 05: Haptic exploration."""
