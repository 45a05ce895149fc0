"""The panels and figures of lab 07."""

from labkit.labs.lab07._calibration import final_errors, paths, route, tuning
from labkit.labs.lab07._dead_reckoning import drift, integrators
from labkit.labs.lab07._wheels import car_and_robot, turning_centre, wheel_types

__all__ = [
    "car_and_robot",
    "drift",
    "final_errors",
    "integrators",
    "paths",
    "route",
    "tuning",
    "turning_centre",
    "wheel_types",
]
