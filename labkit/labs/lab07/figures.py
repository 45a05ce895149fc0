"""The panels and figures of lab 07."""

from labkit.labs.lab07._calibration import final_errors, paths, thinned, tuning
from labkit.labs.lab07._dead_reckoning import cloud, drift, integrators
from labkit.labs.lab07._wheels import turning_centre, wheel_types

__all__ = [
    "cloud",
    "drift",
    "final_errors",
    "integrators",
    "paths",
    "thinned",
    "tuning",
    "turning_centre",
    "wheel_types",
]
