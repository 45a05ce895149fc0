"""Lab 12: Closing the loop."""
