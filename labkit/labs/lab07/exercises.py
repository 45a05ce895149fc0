"""The exercises of lab 07."""

from labkit.labs.lab07._calibration_exercises import RESIDUALS, UMBMARK
from labkit.labs.lab07._path_exercises import ARC, WHEELS_TO_MOTION, WHEELS_TO_PATH
from labkit.labs.lab07._spread import PROPAGATE

TITLE = "Odometry"
EXERCISES = [WHEELS_TO_MOTION, ARC, WHEELS_TO_PATH, PROPAGATE, UMBMARK, RESIDUALS]
