"""The smallest case of least stress: one limb, with both ends pinned to the floor."""

import numpy as np

from labkit.gecko import FIT
from labkit.geometry import Floats

ANGLES = np.linspace(0, 200, 8001)  # degrees


def lengths_and_stresses(
    before: float, asked: float, weight: float, limits: tuple[float, float] = (0.9, 1.1)
) -> tuple[Floats, Floats]:
    """For each of ANGLES, the length that fits the pins, and the stress: infinite off limits."""
    lengths = np.sinc(before / 360) / np.sinc(ANGLES / 360)
    stresses = weight * abs(lengths - 1) + FIT.angle_weight * abs(ANGLES - asked)
    return lengths, np.where((limits[0] <= lengths) & (lengths <= limits[1]), stresses, np.inf)
