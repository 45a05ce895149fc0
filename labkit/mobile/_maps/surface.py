"""A scan prepared for matching: evenly spaced points on walls, and the free space before them.

Points and directions are complex numbers x + iy here and in the matcher, which makes the
geometry short, and lets one line try a whole batch of poses:

    p * exp(i theta)      p, turned by theta
    (conj(a) * b).real    the dot product a · b
    (conj(a) * b).imag    the cross product a x b
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit.geometry import Floats, wrap
from labkit.mobile._laser.scan import Scan

Points = NDArray[np.complex128]

SPACING = 0.05  # m between the points kept, so that a near wall does not outvote a far one
FIT_RADIUS = 0.2  # m around a point in which its wall is fitted: above noise, below furniture
FIT_NEIGHBOURS = np.arange(-5, 6)[:, None]  # enough places in the scan to fill that radius
FIT_BEAMS = 3  # beams spread, so the radius for a far wall is this many gaps between them
TWO_POINT_FLATNESS = 0.3  # any two points lie on a line, so theirs counts for little
MAX_RANGE = 1e4  # m: farther than any laser sees, and safe to square
MAX_BEAM_GAP = 3.5  # steps between two hits, so two misses, across which space counts as free
SAME_FACING = 0.8  # cos 37°: normals that differ by more belong to different walls
MAX_SLIDE = 2 * FIT_RADIUS  # m from a wall's point up to which its line stands for the wall
BEARINGS = 720  # directions in the look-up tables: half a degree, as fine as most scanners
BEARING_CENTRES = ((np.arange(BEARINGS + 1) + 0.5) / BEARINGS - 0.5) * 2 * np.pi  # rad


def dot(a: Points, b: Points) -> Floats:
    """Return the dot products of vectors that are written as complex numbers."""
    return (a.conj() * b).real


def cross(a: Points, b: Points) -> Floats:
    """Return the cross products a_x b_y - a_y b_x."""
    return (a.conj() * b).imag


def bearing(points: Points) -> Floats:
    """Return the direction (rad) of each point from the origin."""
    return np.arctan2(points.imag, points.real)


def rotation_and_shift(poses: Floats) -> tuple[Points, Points]:
    """Split a pose, or K poses, so that `points * rotation + shift` places N points (K x N)."""
    return np.exp(1j * poses[..., 2:]), poses[..., :1] + 1j * poses[..., 1:2]


@dataclass(eq=False)
class Walls:
    """`points` on the walls, unit `normals` that face the laser, and each one's `flatness`.

    Flatness is 1 on a straight wall, and falls to 0 in a corner or among chair legs.
    """

    points: Points
    normals: Points
    flatness: Floats

    def placed(self, pose: Floats) -> "Walls":
        """Return these walls in the frame that the laser's pose is given in."""
        rotation, shift = rotation_and_shift(pose)
        return Walls(self.points * rotation + shift, self.normals * rotation, self.flatness)


def merge(parts: Iterable[Walls]) -> Walls:
    """Join walls that are given in one frame."""
    columns = zip(*((part.points, part.normals, part.flatness) for part in parts), strict=True)
    return Walls(*map(np.concatenate, columns))


class Surface(Walls):
    """The walls of one scan, in order of bearing. It also knows where the scan saw none."""

    def __init__(self, scan: Scan) -> None:
        angles = wrap(scan.angles)
        order = angles.argsort()
        angles, ranges = angles[order], scan.ranges[order]
        steps = np.sort(angles[1:] - angles[:-1])
        self._step = float(steps[(len(steps) - 1) // 2]) if len(steps) else 0.0  # the median
        hit = ranges < MAX_RANGE
        self._angles, self._ranges = angles[hit], ranges[hit]
        super().__init__(*_fit_lines(_thin(self._ranges, self._angles), self._step))

    def overlap(self, points: Points, normals: Points, tolerance: float) -> Floats:
        """Score another scan's points and normals (K x N), as K poses place them in this frame.

        A point agrees if it lies within `tolerance` (m) of a wall that faces the same way. It
        conflicts if this scan saw straight through it. Most others are hidden or out of view.
        Seeing through a wall is worse than missing one, so

            overlap = (agreeing - 2 * conflicting) / N
        """
        bins = ((bearing(points) + np.pi) * (BEARINGS / (2 * np.pi))).astype(np.intp)
        wall = self._point_at[bins]
        into_wall_frame = self.normals.conj()[wall]
        offset = (points - self.points[wall]) * into_wall_frame
        off_wall, along_wall, facing = offset.real, offset.imag, (normals * into_wall_frame).real
        agreeing = np.maximum(1 - (off_wall / tolerance) ** 2, 0)
        agreeing *= (facing > SAME_FACING) & (np.abs(along_wall) < MAX_SLIDE)
        conflicting = np.abs(points) + 2 * tolerance < self._free_range[bins]
        return (agreeing - 2.0 * conflicting).sum(axis=-1) / points.shape[-1]

    @cached_property
    def _point_at(self) -> NDArray[np.intp]:
        """For each bearing, the index of the point that is seen nearest to it."""
        seen = bearing(self.points)
        return ((seen[1:] + seen[:-1]) / 2).searchsorted(BEARING_CENTRES)

    @cached_property
    def _free_range(self) -> Floats:
        """For each bearing, how far (m) the view is free: the shortest of the four beams round."""
        angles, ranges = self._angles, self._ranges
        padded = np.concatenate([ranges[:1], ranges, ranges[-1:]])
        of_two = np.minimum(padded[1:], padded[:-1])
        adjacent = angles[1:] - angles[:-1] < MAX_BEAM_GAP * self._step
        free = np.zeros(len(ranges) + 1)  # nothing is known outside the first and last beam
        free[1:-1] = np.minimum(of_two[2:], of_two[:-2]) * adjacent
        return free[angles.searchsorted(BEARING_CENTRES)]


def _thin(ranges: Floats, angles: Floats) -> Points:
    """Return the hits as points about SPACING apart, each the mean of those it stands for."""
    points = ranges * np.exp(1j * angles)
    if not len(points):
        return points
    # A dense scanner's points lie closer than its noise, and hop between grid cells. So first
    # merge those that are side by side as seen from the laser, but never across an edge.
    gaps = np.zeros(len(points))
    gaps[1:] = ranges[1:] * (angles[1:] - angles[:-1]) / (0.6 * SPACING)
    gaps[1:] += np.abs(ranges[1:] - ranges[:-1]) > FIT_RADIUS
    points = _merge_runs(points, gaps.cumsum().astype(np.intp))
    return _merge_runs(points, np.rint(points / SPACING))


def _merge_runs(points: Points, labels: NDArray[Any]) -> Points:
    """Replace each run of points that have one label by its mean."""
    is_edge = np.ones(len(points) + 1, dtype=bool)
    is_edge[1:-1] = labels[1:] != labels[:-1]
    (edges,) = is_edge.nonzero()
    return np.add.reduceat(points, edges[:-1]) / (edges[1:] - edges[:-1])


def _fit_lines(points: Points, step: float) -> tuple[Points, Points, Floats]:
    """Fit a line around each point by principal components; drop points without neighbours.

    Let z be the neighbours' offsets from their mean. Squaring doubles each one's angle, so those
    up and down the wall add instead of cancelling. With the scatter's eigenvalues l1 >= l2:

        sum(z²) = (l1 - l2) exp(2i * the wall's direction),    sum(|z|²) = l1 + l2
    """
    offsets = points.take(np.arange(len(points)) + FIT_NEIGHBOURS, mode="wrap") - points
    distances = np.abs(offsets)
    near = distances < np.maximum(FIT_RADIUS, FIT_BEAMS * step * np.abs(points))
    offsets *= near
    count, total = near.sum(axis=0), offsets.sum(axis=0)
    mean = total / count
    axis = (offsets * offsets).sum(axis=0) - total * mean
    scatter = (distances * distances * near).sum(axis=0) - dot(total, mean)
    keep = axis != 0
    points, axis, scatter, count = points[keep], axis[keep], scatter[keep], count[keep]
    normals = 1j * np.exp(0.5j * bearing(axis))
    normals *= np.copysign(1.0, -dot(normals, points))
    flatness = (np.abs(axis) / scatter) ** 4  # the power makes a corner count for almost nothing
    flatness[count == 2] *= TWO_POINT_FLATNESS
    return points, normals, flatness
