"""The exercises of lab 06."""

from labkit.labs.lab06._limit import CHOOSE_LIMIT
from labkit.labs.lab06._moments import AXIS, CENTRAL, RAW
from labkit.labs.lab06._proof import CHANGE
from labkit.labs.lab06._recognise import RECOGNISE
from labkit.labs.lab06._views import BEST_VIEW

TITLE = "Moment features"

EXERCISES = [RAW, CENTRAL, CHANGE, AXIS, RECOGNISE, CHOOSE_LIMIT, BEST_VIEW]
