"""A scan prepared for matching: evenly spaced points on walls, and the free space before them.

Points and directions are complex numbers x + iy here and in the matcher. Turning by theta is then
a multiplication by exp(i theta), and a whole batch of poses is tried in one line.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from labkit.geometry import Floats
from labkit.mobile._laser.scan import Scan

Points = NDArray[np.complex128]

SPACING = 0.05  # m between the points kept, so that a near wall does not outvote a far one
REACH = 0.2  # m around a point in which its wall is fitted: far above the noise, below furniture
BEARINGS = 720  # directions in the look-up tables
_BEARINGS = ((np.arange(BEARINGS + 1) + 0.5) / BEARINGS - 0.5) * 2 * np.pi


def dot(a: Points, b: Points) -> Floats:
    """Return the dot products of vectors that are written as complex numbers."""
    return (a * b.conj()).real


def move(poses: Floats, points: Points) -> Points:
    """Return the points as placed by a pose (N), or by each of K poses (K x N)."""
    return points * np.exp(1j * poses[..., 2:]) + (poses[..., :1] + 1j * poses[..., 1:2])


@dataclass(eq=False)
class Walls:
    """`points` on the walls, unit `normals` that face the laser, and each one's `flatness`."""

    points: Points
    normals: Points
    flatness: Floats


class Surface(Walls):
    """The walls of one scan, which also knows where the scan saw none."""

    def __init__(self, scan: Scan) -> None:
        angles = (scan.angles + np.pi) % (2 * np.pi) - np.pi
        order = angles.argsort()
        angles, ranges = angles[order], scan.ranges[order]
        hit = ranges < 1e4  # farther than any laser sees, and safe to square
        step = float(np.sort(np.diff(angles))[len(angles) // 2 - 1]) if len(angles) > 1 else 0.0
        angles, ranges = angles[hit], ranges[hit]
        super().__init__(*_fit_walls(_thin(ranges, angles), step))
        if not len(self.points):
            return
        # For each bearing: the wall point seen there, and how far the view is known to be free.
        seen = np.angle(self.points)
        self.seen_at = np.searchsorted((seen[1:] + seen[:-1]) / 2, _BEARINGS)
        # Between two adjacent beams, that is the shortest of them and of their outer neighbours.
        shorter = np.minimum(ranges[1:], ranges[:-1])
        free = minimum_filter1d(shorter, 3) * (angles[1:] - angles[:-1] < 3.5 * step)
        self.free_to = np.concatenate([[0], free, [0]])[angles.searchsorted(_BEARINGS)]

    def judge(self, other: "Surface", poses: Floats, tolerance: float, every: int = 1) -> Floats:
        """Place the other scan at each pose; return the shares (2 x K) that agree and conflict.

        A point agrees if it lies on one of this scan's walls, facing the same way. It conflicts if
        this scan saw straight through it. Most of the rest are hidden or out of view.
        """
        points = move(poses, other.points[::every])
        normals = other.normals[::every] * np.exp(1j * poses[:, 2:])
        bearing = ((np.angle(points) + np.pi) * (BEARINGS / (2 * np.pi))).astype(np.intp)
        wall = self.seen_at[bearing]
        facing = self.normals.conj()[wall]
        offset = (points - self.points[wall]) * facing  # real: off the wall; imaginary: along it
        agree = np.maximum(1 - (offset.real / tolerance) ** 2, 0)
        agree *= ((normals * facing).real > 0.8) & (np.abs(offset.imag) < 2 * REACH)
        conflict = np.abs(points) + 2 * tolerance < self.free_to[bearing]
        return np.array([agree.sum(axis=1), conflict.sum(axis=1)]) / points.shape[1]


def _thin(ranges: Floats, angles: Floats) -> Points:
    """Return the hits as points about SPACING apart, each the mean of those it stands for."""
    points = ranges * np.exp(1j * angles)
    if not len(points):
        return points
    # A dense scanner's points lie closer than its noise, and hop between grid cells. So first
    # merge those that are side by side as seen from the laser, but never across an edge.
    gaps = ranges[1:] * (angles[1:] - angles[:-1]) / (0.6 * SPACING)
    gaps += np.abs(ranges[1:] - ranges[:-1]) > REACH
    points = _merge_runs(points, np.concatenate([[0], gaps.cumsum()]).astype(np.intp))
    return _merge_runs(points, (points / SPACING).round())


def _merge_runs(points: Points, labels: NDArray[Any]) -> Points:
    (edges,) = np.concatenate([[True], labels[1:] != labels[:-1], [True]]).nonzero()
    return np.add.reduceat(points, edges[:-1]) / (edges[1:] - edges[:-1])


def _fit_walls(points: Points, step: float) -> tuple[Points, Points, Floats]:
    """Fit a line around each point, and drop the points that have no neighbours."""
    offsets = points.take(np.arange(len(points)) + np.arange(-5, 6)[:, None], mode="wrap") - points
    # Beams spread with distance, so far walls need a longer reach.
    near = np.abs(offsets) < np.maximum(REACH, 3 * step * np.abs(points))
    neighbours = near.sum(axis=0)
    offsets = (offsets - (offsets * near).sum(axis=0) / neighbours) * near
    # Squaring doubles each angle, so offsets up and down a wall add instead of cancelling.
    axis = (offsets * offsets).sum(axis=0)
    keep = (neighbours > 1) & (axis != 0)
    points, axis, spread = points[keep], axis[keep], dot(offsets, offsets).sum(axis=0)[keep]
    normals = 1j * np.sqrt(axis / np.abs(axis))
    normals[dot(normals, points) > 0] *= -1
    flatness = (np.abs(axis) / spread) ** 4 * np.where(neighbours[keep] > 2, 1, 0.3)
    return points, normals, flatness
