"""Lab 07: Odometry."""
