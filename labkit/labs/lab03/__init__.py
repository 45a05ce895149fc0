"""Lab 03: PD teleoperation."""
