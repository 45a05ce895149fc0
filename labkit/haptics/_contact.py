"""Touch without a sensor: a motor that is held back draws more current."""

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, LabkitError, finite_array, require_positive
from labkit.geometry import Floats

KEEP = 0.8  # the share of the old value that the filter keeps in each cycle
FEWEST_SAMPLES = 10


class ContactDetector:
    """Filters the size of both currents, and reports contact while either is above a threshold.

    With `both`, the two must be above it: that is what a contact looks like in teleoperation.

    >>> detector = ContactDetector(threshold=0.017)
    >>> [detector.update((0.030, 0.014)) for _ in range(5)]
    [False, False, False, True, True]
    """

    def __init__(self, threshold: float = 0.017, keep: float = KEEP, *, both: bool = False) -> None:
        require_positive(threshold=threshold)
        if threshold > 2:
            raise InputError(f"threshold is in amperes, so {threshold:g} mA is {threshold / 1000}.")
        self.threshold, self.keep, self.both = threshold, _share(keep), both
        self.reset()

    def reset(self) -> None:
        """Forget the past."""
        self.filtered = 0.0, 0.0
        self.touching = False

    def update(self, current: tuple[float, float]) -> bool:
        """Take one cycle's currents in A, and tell whether there is contact."""
        keep, (first, second) = self.keep, self.filtered
        self.filtered = (
            keep * first + (1 - keep) * abs(current[0]),
            keep * second + (1 - keep) * abs(current[1]),
        )
        self.touching = (min if self.both else max)(self.filtered) > self.threshold
        return self.touching


def filter_current(current: ArrayLike, keep: float = KEEP) -> Floats:
    """Filter a whole run, one sample to a row, as the detector does.

    The result has the shape and the unit of `current`:  y ← keep · y + (1 − keep) · |current|.

    >>> filter_current([10, -10, 10])
    array([2.  , 3.6 , 4.88])
    """
    filtered = (1 - _share(keep)) * np.abs(np.atleast_1d(finite_array("current", current)))
    for n in range(1, len(filtered)):
        filtered[n] += keep * filtered[n - 1]
    return filtered


def calibrate_threshold(
    free: ArrayLike, blocked: ArrayLike, keep: float = KEEP, *, both: bool = False
) -> float:
    """Return the threshold midway between a free run's highest current and a blocked run's usual.

    Each run is N x 2 raw currents in A. The blocked run must be blocked for most of its length.
    `keep` and `both` are as for `ContactDetector`, and the result is in A.

    >>> round(calibrate_threshold([(0.014, 0.015)] * 99, [(0.014, 0.025)] * 99), 4)
    0.02
    """
    highest_free = float(_levels("free", free, keep, both).max())
    usual_blocked = float(np.median(_levels("blocked", blocked, keep, both)))
    if usual_blocked - highest_free < 0.0005:  # half a step of the servo's sensor
        raise LabkitError(
            f"Current cannot tell these runs apart: the free one reaches {1000 * highest_free:.1f} "
            f"mA, and the blocked one stays near {1000 * usual_blocked:.1f} mA. Check that the "
            "first touched nothing, or push harder in the second."
        )
    return (highest_free + usual_blocked) / 2


def _levels(name: str, run: ArrayLike, keep: float, both: bool) -> Floats:
    currents = finite_array(f"The {name} run", run, 2)
    if currents.ndim != 2 or len(currents) < FEWEST_SAMPLES:
        raise InputError(f"The {name} run needs {FEWEST_SAMPLES} or more rows of two currents.")
    filtered = filter_current(currents, keep)
    return filtered.min(axis=1) if both else filtered.max(axis=1)


def _share(keep: float) -> float:
    if finite_array("keep", keep).ndim or not 0 <= keep < 1:
        raise InputError(f"keep must be at least 0 and less than 1, but it is {keep!r}.")
    return keep
