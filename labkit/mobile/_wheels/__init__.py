"""From encoder ticks to poses, and the calibration of a differential drive."""
