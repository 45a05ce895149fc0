"""The exercises of lab 08."""

from labkit.labs.lab08._braking import SAFE_SPEED
from labkit.labs.lab08._drives import ROAM
from labkit.labs.lab08._gaps import FIND_GAPS
from labkit.labs.lab08._lane import FREE_DISTANCE
from labkit.labs.lab08._points import TO_POINTS
from labkit.labs.lab08._rules import DODGE

TITLE = "Laser avoidance"
EXERCISES = [TO_POINTS, FREE_DISTANCE, DODGE, ROAM, SAFE_SPEED, FIND_GAPS]
