"""Rooms made of straight walls, and the laser that looks at them."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array, require_positive
from labkit.geometry import Floats, transform
from labkit.mobile._laser.scan import one_pose

CORNER_OVERLAP = 1e-9  # of a wall's length, so that rounding lets no beam slip through a corner


class Room:
    """Closed outlines (each N x 2, m) that block the laser and the robot, and a starting pose.

    >>> room = Room([[(0, 0), (4, 0), (4, 3), (0, 3)]], start=(1, 1, 0))
    >>> room.ranges(room.start, np.radians([0, 90])).round(9)
    array([3., 2.])
    >>> room.clearance((1, 1.5))
    1.0
    """

    def __init__(self, outlines: Sequence[ArrayLike], start: ArrayLike) -> None:
        self.outlines = [finite_array("An outline", outline, 2) for outline in outlines]
        if not self.outlines or any(len(o) < 2 or o.ndim != 2 for o in self.outlines):
            raise InputError("A room needs a list of outlines, each of two or more (x, y) corners.")
        self.start = one_pose("start", start)
        corners = np.vstack(self.outlines)
        along = np.vstack([np.roll(o, -1, axis=0) - o for o in self.outlines])
        keep = along.any(axis=1)  # a repeated corner makes no wall
        self._corners, self._along = corners[keep], along[keep]

    def ranges(self, pose: ArrayLike, angles: ArrayLike) -> Floats:
        """Return the exact distance to the first wall along each beam; infinity for none."""
        pose = np.asarray(pose, dtype=float)
        headings = pose[2] + np.asarray(angles, dtype=float)
        across = np.array([np.sin(headings), -np.cos(headings)])
        offset, along = self._corners - pose[:2], self._along
        # Solve  range * beam = offset + share * along  for every wall and beam, by cross products.
        with np.errstate(divide="ignore", invalid="ignore"):
            scale = -1 / (along @ across)
            share = (offset @ across) * scale
            ranges = (offset[:, :1] * along[:, 1:] - offset[:, 1:] * along[:, :1]) * scale
        hit = (share >= -CORNER_OVERLAP) & (share <= 1 + CORNER_OVERLAP) & (ranges > 0)
        return np.where(hit, ranges, np.inf).min(axis=0, initial=np.inf)

    def clearance(self, point: ArrayLike) -> float:
        """Return the distance from a point (x, y) to the nearest wall."""
        offset, along = np.asarray(point, dtype=float) - self._corners, self._along
        share = ((offset * along).sum(axis=1) / (along * along).sum(axis=1)).clip(0, 1)
        return float(np.hypot(*(offset - share[:, None] * along).T).min(initial=np.inf))


@dataclass(frozen=True, kw_only=True)
class Laser:
    """A simulated scanner. Like a SICK LMS, it reports whole centimetres.

    `noise` is the standard deviation of a range (m), and `misses` the share of beams lost.
    """

    beams: int = 181
    field_of_view: float = np.pi
    max_range: float = 8.0
    noise: float = 0.01
    misses: float = 0.01

    def __post_init__(self) -> None:
        require_positive(field_of_view=self.field_of_view, max_range=self.max_range)
        if not (isinstance(self.beams, Integral) and self.beams >= 3):
            raise InputError(f"beams must be a whole number from 3, but it is {self.beams!r}.")
        if self.field_of_view > 2 * np.pi + 1e-6:
            raise InputError("field_of_view is over a full turn. Give it in radians.")
        if not (0 <= self.noise < np.inf and 0 <= self.misses <= 1):
            raise InputError("noise must be zero or more, and misses between 0 and 1.")

    @property
    def angles(self) -> Floats:
        """The beams' angles, from right to left."""
        return (np.arange(self.beams) / (self.beams - 1) - 0.5) * self.field_of_view

    def measure(self, room: Room, pose: ArrayLike, rng: np.random.Generator) -> Floats:
        """Return the ranges read at a pose, with infinity for a miss."""
        ranges = room.ranges(pose, self.angles) + rng.normal(0, self.noise, self.beams)
        ranges = ranges.round(2)
        ranges[(ranges >= self.max_range) | (rng.random(self.beams) < self.misses)] = np.inf
        return ranges


def _box(x: float, y: float, length: float, width: float, turn_deg: float = 0) -> Floats:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (length / 2, width / 2)
    return transform((x, y, np.radians(turn_deg)), corners)


# fmt: off
ROOMS = MappingProxyType({
    # A bare room, with the robot heading for a corner.
    "corner": Room([_box(2.5, 2, 5, 4)], start=(2, 1, np.pi / 4)),
    # A room that narrows to a point.
    "wedge": Room([[(0, 0), (8, 1.6), (0, 3.2)]], start=(2, 1.6, 0.0)),
    # A wall of cardboard boxes with gaps too narrow to pass, and a dead end behind it.
    "boxes": Room([
        [(0, 0), (9, 0), (9, 1.5), (7, 1.5), (7, 1.7), (9, 1.7), (9, 6), (0, 6)],
        _box(4.5, 0.45, 0.5, 0.6), _box(4.55, 1.25, 0.5, 0.6, 8), _box(4.45, 2.1, 0.5, 0.6, -6),
        _box(4.5, 2.9, 0.5, 0.6), _box(1.9, 4.0, 0.7, 0.5, 30), _box(6.9, 4.0, 0.6, 0.6, 15),
        _box(0.4, 0.5, 0.5, 0.7),
    ], start=(1.5, 1.5, 0.3)),
    # A corridor round a block, with two rooms and a dead end off it.
    "office": Room([
        [(0, 0), (4, 0), (4, -0.3), (5, -0.3), (5, 0), (14, 0), (14, 1.6), (11, 1.6), (11, 3.2),
         (11.2, 3.2), (11.2, 2.2), (15, 2.2), (15, 7), (11.2, 7), (11.2, 5), (11, 5), (11, 8),
         (8.6, 8), (8.6, 8.3), (7.6, 8.3), (7.6, 8), (4.5, 8), (4.5, 10.5), (0, 10.5), (0, 5),
         (-0.3, 5), (-0.3, 4), (0, 4)],
        [(2, 2), (6, 2), (6, 2.4), (7, 2.4), (7, 2), (9, 2), (9, 6), (5.5, 6), (5.5, 5.6),
         (4.5, 5.6), (4.5, 6), (2, 6)],
        _box(2.2, 8.6, 1.0, 0.6, 20), _box(13.3, 4.8, 0.6, 0.6, 35), _box(0.3, 0.35, 0.4, 0.5),
        _box(14.6, 2.7, 0.5, 0.7), _box(10.7, 7.7, 0.4, 0.4),
    ], start=(13, 0.8, 0.0)),
    # No two walls at right angles.
    "attic": Room([
        [(0, 0), (6, -1), (8, 1), (11, 0.4), (11.6, 1.9), (8.6, 3), (9.5, 6.5), (4, 8), (2.8, 5.5),
         (-1.5, 4.5)],
        [(3, 2), (4.6, 1.7), (4, 3.2)], [(6.2, 4.2), (7, 4.5), (6.7, 5.3), (5.7, 5.1)],
    ], start=(1.2, 1.5, -0.2)),
    # Two bare walls whose ends are beyond the laser's reach.
    "corridor": Room([_box(0, 0, 60, 2)], start=(0, 0.2, 0.0)),
})
# fmt: on
