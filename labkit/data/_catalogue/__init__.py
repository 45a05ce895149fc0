"""The cards of the data sets, and the caches that hold their files."""
