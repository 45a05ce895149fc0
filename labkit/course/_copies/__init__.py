"""A student's copies of the labs, and how their work is carried into newer ones."""
