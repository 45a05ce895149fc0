"""Exercises with their checks and hints, and a student's progress through them."""

from labkit.course._compare import numbers, same_angles, same_poses, same_value
from labkit.course._exercise import Exercise
from labkit.course._lab import CheckFailed, Lab
from labkit.course._passes import Progress, progress
from labkit.course._slips import malformed
from labkit.course._verdict import Verdict

__all__ = [
    "CheckFailed",
    "Exercise",
    "Lab",
    "Progress",
    "Verdict",
    "malformed",
    "numbers",
    "progress",
    "same_angles",
    "same_poses",
    "same_value",
]
