"""Lab 04: The minimal recurrent controller."""
