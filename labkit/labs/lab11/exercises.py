"""The exercises of lab 11."""

from labkit.labs.lab11._foresight import CLOSED_FORM, PREDICT, TO_ROBOT
from labkit.labs.lab11._loop import COST, DRIVE
from labkit.labs.lab11._search import CHOOSE, LOOK_AHEAD

TITLE = "Gait planning"

EXERCISES = [TO_ROBOT, PREDICT, CHOOSE, DRIVE, COST, LOOK_AHEAD, CLOSED_FORM]
