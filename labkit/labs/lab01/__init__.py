"""Lab 01: Degrees of freedom."""
