"""What a calibration gives: a drive, and how well each of its sizes is known."""

import math
from dataclasses import astuple
from typing import NamedTuple, Self

import numpy as np

from labkit.geometry import Floats
from labkit.mobile._wheels.diff_drive import DiffDrive

CHECK_THE_LOGS = (
    "Check that left and right are not swapped, that both count up when driving forwards, and "
    "that the true poses are in metres and counter-clockwise radians."
)


class Uncertainty(NamedTuple):
    """A standard deviation for each size, in metres. NaN where the runs cannot tell."""

    left_diameter: float = math.nan
    right_diameter: float = math.nan
    track: float = math.nan


class CalibratedDrive(DiffDrive):
    """A DiffDrive with an `uncertainty`. It equals any drive of the same sizes."""

    uncertainty = Uncertainty()  # No field, so that `replace` drops it along with the old sizes.

    @classmethod
    def of(cls, drive: DiffDrive, deviations: Floats) -> Self:
        calibrated = cls(*astuple(drive))
        calibrated.uncertainty = Uncertainty(*deviations.tolist())
        return calibrated

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DiffDrive) and astuple(self) == astuple(other)

    __hash__ = DiffDrive.__hash__

    def __str__(self) -> str:
        names = "left wheel", "right wheel", "track"
        return ", ".join(
            f"{name} {1000 * size:.2f}{'' if math.isnan(sd) else f' ± {1000 * sd:.2f}'} mm"
            for name, size, sd in zip(names, sizes_of(self), self.uncertainty, strict=True)
        )

    def __repr__(self) -> str:
        return f"<DiffDrive: {self}; {self.ticks_per_turn:g} ticks per turn>"


def sizes_of(drive: DiffDrive) -> Floats:
    """Return what a calibration finds: the left diameter, the right diameter and the track."""
    return np.array([drive.left_diameter, drive.right_diameter, drive.track])
