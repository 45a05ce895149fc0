"""labkit's own format, and the rig runs and C-space maps that are kept in it."""
