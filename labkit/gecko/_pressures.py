"""From bending angles to the air pressures that drive the real robot."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats

CHAMBERS = (
    "front_left",
    "front_right",
    "torso_positive",
    "torso_negative",
    "rear_left",
    "rear_right",
)
MAX_PRESSURE = 1.1  # bar
_ROUNDING = 0.005  # bar: half the 0.01 to which pressures are sent
_CLEAR_FALL = 0.05  # bar: a curve this far below its peak has left the range of its fit


@dataclass(frozen=True, eq=False, init=False)
class PressureCalibration:
    """One robot's polynomials from degrees to bar: a row c0, c1, ... c5 for each of `CHAMBERS`.

    >>> PressureCalibration([[0, 0.01, 0, 0, 0, 0]] * 6).pressures((-5, 40, -90, 30, 200))
    array([0. , 0.4, 0. , 0.9, 0.3, 1.1])
    """

    coefficients: Floats

    def __init__(self, coefficients: ArrayLike) -> None:
        array = finite_array("coefficients", coefficients).copy()
        if array.shape != (6, 6):
            raise InputError(
                f"coefficients must be c0 to c5 for six chambers, 6 x 6, not {array.shape}."
            )
        array.flags.writeable = False
        object.__setattr__(self, "coefficients", array)

    def pressures(self, angles: ArrayLike) -> Floats:
        """Return the six pressures for five angles: from 0 to 1.1 bar, rounded to 0.01.

        The torso fills the chamber that matches its sign and vents the other. A leg cannot bend
        backwards, so a negative angle vents it.
        """
        return self._wanted(_by_chamber(angles)).clip(0, MAX_PRESSURE).round(2) + 0.0  # no -0.0

    def doubts(self, angles: ArrayLike) -> list[str]:
        """Name the chambers that will not reach their angles, in one shape or in several."""
        largest = _by_chamber(angles).reshape(-1, 6).max(axis=0)
        ramp = self._wanted(np.linspace(0, largest, 100))
        found = []
        for name, angle, bar in zip(CHAMBERS, largest, ramp.T, strict=True):
            if bar[-1] > MAX_PRESSURE + _ROUNDING:
                limit = f"and gets the limit of {MAX_PRESSURE} bar"
                found.append(f"{name} needs {bar[-1]:.2f} bar for {angle:.0f}°, {limit}")
            elif angle > 0 and bar[-1] < bar.max() - _CLEAR_FALL:
                found.append(f"{name} is beyond its calibration at {angle:.0f}°: the curve falls")
        return found

    def _wanted(self, angles: Floats) -> Floats:
        return np.where(angles < 0, 0, polyval(angles, self.coefficients.T, tensor=False))


def _by_chamber(angles: ArrayLike) -> Floats:
    """Return the angle asked of each chamber, which is negative if it is to be vented."""
    chambers = finite_array("angles", angles, 5)[..., [0, 1, 2, 2, 3, 4]]
    chambers[..., 3] = np.where(chambers[..., 3] < 0, -chambers[..., 3], -1)
    return chambers
