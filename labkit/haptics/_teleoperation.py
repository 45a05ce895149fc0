"""Two levers tied together by a line in C-space: Chen's first mode."""

import math

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats
from labkit.rig import Reading

SAME_ANGLE = (1.0, -1.0, 0.0)  # (a, b, c) in  a φ1 + b φ2 + c = 0
NOMINAL_VOLTS = 5.0


def error_to_line(angle: ArrayLike, line: ArrayLike = SAME_ANGLE) -> Floats:
    """Return the step from a configuration to the nearest point of the line (a, b, c), in rad.

    `angle` is (φ1, φ2) in rad, or rows of such, and the result has its shape. With n = (a, b):

        step = −(a φ1 + b φ2 + c) · n / |n|²

    Whole turns do not count, so the shorter way round is taken. That needs whole numbers for a
    and b, such as (3, -2, 0) for a gear of 3 : 2; any other line is taken as it stands.

    >>> np.degrees(error_to_line(np.radians([350, 10]))).round(6)
    array([ 10., -10.])
    """
    coefficients = finite_array("line", line)
    if coefficients.shape != (3,) or not coefficients[:2].any():
        raise InputError(f"line must be (a, b, c) with a or b other than zero, not {line!r:.60}.")
    normal, c = coefficients[:2], coefficients[2]
    miss = finite_array("angle", angle, 2) @ normal + c
    if (normal == normal.round()).all():
        turn = math.tau * math.gcd(*map(int, normal))
        miss = (miss + turn / 2) % turn - turn / 2
    return -np.multiply.outer(miss, normal) / (normal @ normal)


class Teleoperation:
    """A PD controller on each joint that pulls the configuration on to a line.

    As in the thesis, `kp` is in per cent of duty per degree of error, and `kd` in per cent per
    degree of change from one cycle to the next. Duties are scaled to what they mean at 5 V. A gain
    given with a call, as by a panel's slider, holds for that call.

    >>> from labkit.rig import simulate
    >>> with simulate("levers", start=np.radians([80, 100])) as rig:
    ...     print(np.round(Teleoperation()(rig.read()), 2))
    [ 0.07 -0.07]
    """

    def __init__(self, kp: float = 0.7, kd: float = 0.25, line: ArrayLike = SAME_ANGLE) -> None:
        finite_array("The gains", (kp, kd))
        error_to_line((0, 0), line)  # A bad line should fail now, and not once the rig is armed.
        self.kp, self.kd, self.line = kp, kd, line
        self.reset()

    def reset(self) -> None:
        """Forget the last error, so that a new run starts without a kick."""
        self._previous: Floats | None = None

    def __call__(
        self, reading: Reading, kp: float | None = None, kd: float | None = None
    ) -> Floats:
        error = np.degrees(error_to_line(reading.angle, self.line))
        change = 0 if self._previous is None else error - self._previous
        self._previous = error
        percent = (self.kp if kp is None else kp) * error + (self.kd if kd is None else kd) * change
        return percent / 100 * NOMINAL_VOLTS / np.array(reading.voltage)
