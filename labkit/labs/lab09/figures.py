"""The panels and figures of lab 09."""

from labkit._progress import progress
from labkit.labs.lab09._maps import maps, point_maps, trajectory_errors
from labkit.labs.lab09._panels import by_hand, corridor, no_guess, tuning
from labkit.labs.lab09._steps import (
    aligned,
    angle_histograms,
    clear_pair,
    correlation,
    overlay,
    spacings,
)

__all__ = [
    "aligned",
    "angle_histograms",
    "by_hand",
    "clear_pair",
    "correlation",
    "corridor",
    "maps",
    "no_guess",
    "overlay",
    "point_maps",
    "progress",
    "spacings",
    "trajectory_errors",
    "tuning",
]
