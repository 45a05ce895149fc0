"""The exercises of lab 10."""

from labkit.labs.lab10._laws import EXTRAS, GAIT, LEG, MIRRORED
from labkit.labs.lab10._poses import CHORD, FOOT_POSITIONS, GIVE_WAY

TITLE = "The gait law"

EXERCISES = [CHORD, FOOT_POSITIONS, GIVE_WAY, EXTRAS, LEG, MIRRORED, GAIT]
