"""One sweep of a laser scanner."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats, between, direction

MISS_CODES = 80.0  # m: SICK's scanners report a miss as 81.83 or 81.91
SHORTEST_REACH = 3.0  # m: any scanner sees this far, so a nearer reading is a wall
MISS_REPEATS = 5  # beams: noise keeps a wall from giving the very largest reading so often


@dataclass(init=False, eq=False, repr=False)
class Scan:
    """Ranges (m) along beams at the given angles (rad, counter-clockwise from straight ahead).

    `pose` is the laser's by odometry, `truth` its reference pose and `time` is in seconds; each
    may be None. The beams may come in any order and span any angle.

    Scanners report a miss as zero, NaN, infinity or their maximum range. Here every miss becomes
    infinity, so `ranges.min()` and `ranges < 0.7` mean what they say. Without `max_range`, the
    maximum range is taken to be 80 m, or the largest reading if it is over 3 m and five beams
    repeat it exactly.

    >>> scan = Scan([2.0, 0.0, 1.0], np.radians([-90, 0, 90]))
    >>> scan.ranges
    array([ 2., inf,  1.])
    >>> scan.points.round(9)
    array([[ 0., -2.],
           [ 0.,  1.]])
    """

    ranges: Floats
    angles: Floats
    pose: Floats | None
    time: float | None
    truth: Floats | None

    def __init__(
        self,
        ranges: ArrayLike,
        angles: ArrayLike,
        pose: ArrayLike | None = None,
        time: float | None = None,
        *,
        truth: ArrayLike | None = None,
        max_range: float | None = None,
    ) -> None:
        self.angles = finite_array("angles", angles)
        try:
            with np.errstate(invalid="ignore"):  # some drivers send signalling NaNs
                self.ranges = np.array(ranges, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"ranges must be numbers, but it is {ranges!r:.80}.") from None
        if self.ranges.ndim != 1 or self.ranges.shape != self.angles.shape:
            raise InputError(
                "A scan needs one angle for each range, in two flat arrays, but their shapes "
                f"are {self.ranges.shape} (ranges) and {self.angles.shape} (angles)."
            )
        if np.abs(self.angles).max(initial=0) > 4 * np.pi:
            raise InputError("The angles look like degrees. Convert them with np.radians.")
        if max_range is None:
            max_range = apparent_max_range(self.ranges)
        elif not max_range > 0:
            raise InputError(f"max_range must be above zero, but it is {max_range}.")
        self.ranges[~((self.ranges > 0) & (self.ranges < max_range))] = np.inf
        self.pose = None if pose is None else one_pose("pose", pose)
        self.truth = None if truth is None else one_pose("truth", truth)
        self.time = None if time is None else float(finite_array("time", time))

    @property
    def points(self) -> Floats:
        """The hits (N x 2, m) in the laser's frame, in beam order. Misses are left out."""
        hit = np.isfinite(self.ranges)
        return self.ranges[hit, None] * direction(self.angles[hit])

    def __repr__(self) -> str:
        return f"<Scan of {len(self.ranges)} beams, {np.isfinite(self.ranges).sum()} hits>"


def apparent_max_range(ranges: Floats) -> float:
    """Work out which readings are misses, for a scanner that does not say."""
    largest = ranges.max(where=ranges < MISS_CODES, initial=0)
    repeated = np.count_nonzero(ranges == largest) >= MISS_REPEATS
    return float(largest) if largest > SHORTEST_REACH and repeated else MISS_CODES


def one_pose(name: str, value: ArrayLike) -> Floats:
    """Return the value as (x, y, theta), or say why it is not a pose."""
    pose = finite_array(name, value)
    if pose.shape != (3,):
        raise InputError(f"{name} must be (x, y, theta), but its shape is {pose.shape}.")
    return pose.copy()


def require_scans(scans: Sequence[Scan]) -> None:
    """Refuse anything but a sequence of at least one scan."""
    if not isinstance(scans, Sequence) or not all(isinstance(scan, Scan) for scan in scans):
        raise InputError(
            f"Expected a list of Scan, but got {scans!r:.60}. Make scans with "
            "Scan(ranges, angles), or read them with labkit.data.read_scans."
        )
    if not scans:
        raise InputError("There are no scans. Give at least one.")


def odometry_between(a: Scan, b: Scan) -> Floats | None:
    """Return b's pose in a's frame by odometry, or None if either scan has no pose."""
    return None if a.pose is None or b.pose is None else between(a.pose, b.pose)
