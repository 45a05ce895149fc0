"""A laser log, made ready for lab 12: rough motions, places seen twice, and a small graph."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from labkit import InputError
from labkit._errors import finite_array
from labkit._progress import progress
from labkit.geometry import Floats, between, compose, direction
from labkit.labs.lab12.graph import Loop, chain, chained, path_error
from labkit.mobile import MatchError, Scan, close_loops, key_scans, match

__all__ = ["Building", "Log", "wall_normals"]

NEIGHBOURS = 9  # points, to which a wall's direction is fitted
MAX_NODES, MAX_LOOPS = 90, 12  # so that dense matrices keep up with a slider
MATCH_SIGMA = np.array([0.04, 0.04, np.radians(0.6)])  # of one match, allowing for a few bad ones
FAR_APART = 8.0  # m, from which two scans that look alike show different places
SUSPECTS = 30  # pairs that are matched in search of a look-alike


def wall_normals(points: Floats) -> Floats:
    """Return for each point a unit vector across its wall, which is fitted to its neighbours."""
    count = min(NEIGHBOURS, len(points))
    around = (points @ (1, 1j))[KDTree(points).query(points, range(1, count + 1))[1]]
    # Squaring doubles an angle, so that opposite offsets along a wall add up.
    doubled = np.sum((around - around.mean(axis=1, keepdims=True)) ** 2, axis=1)
    return direction(np.angle(doubled) / 2 + np.pi / 2)


class Log:
    """Scans a good step apart: their `clouds` of points, and `guesses` of the motions between.

    The guesses come from histograms, as in lab 09. `truth` holds the reference poses.
    """

    def __init__(self, scans: Sequence[Scan]) -> None:
        self._scans = scans
        self.keys = [key for key in key_scans(scans) if len(key.points) >= NEIGHBOURS]
        if len(self.keys) < 2:
            raise InputError("Fewer than two of these scans show any walls. Use another log.")
        self.clouds = [key.points for key in self.keys]
        self.truth = np.array([key.truth for key in self.keys])
        pairs = progress(pairwise(self.keys), "Guessing", total=len(self.keys) - 1)
        self.guesses = np.array([_guess(*pair) for pair in pairs])

    def revisits(self) -> Iterator[tuple[int, int, Floats]]:
        """Yield two of the `keys` by number, and the motion between them, for each loop found."""
        closed = close_loops(self._scans)  # All of them: it sees more between the keys.
        number = {scan.ranges.tobytes(): k for k, scan in enumerate(self._scans)}
        numbers = np.array([number[key.ranges.tobytes()] for key in self.keys])
        motions, tracked = closed.graph.motions[closed.graph.is_loop], closed.tracked.poses
        for pair, motion in zip(closed.loops, motions, strict=True):
            i, j = nearest = abs(numbers - pair[:, None]).argmin(axis=1)
            yield i, j, _rehung(motion, *between(tracked[numbers[nearest]], tracked[pair]))

    def __repr__(self) -> str:
        metres = np.hypot(*self.guesses.T[:2]).sum()
        return f"<Log of {len(self.keys)} scans, along {metres:.0f} m>"


class Building:
    """A log whose motions are measured. Its `graph` is their chain, with a node every few scans."""

    def __init__(self, log: Log, motions: ArrayLike) -> None:
        self.log, self._path = log, chained(finite_array("The motions", motions, 3))
        if len(self._path) != len(log.keys):
            raise InputError(f"This log needs {len(log.guesses)} motions, one for each guess.")
        stride = -(-len(self._path) // MAX_NODES)
        nodes = self._path[::stride]
        self.graph = chain(between(nodes[:-1], nodes[1:]), MATCH_SIGMA * np.sqrt(stride))
        self._node_of = np.round(np.arange(len(self._path)) / stride).astype(int)
        self._node_of = self._node_of.clip(max=len(nodes) - 1)
        self._from_node = between(nodes[self._node_of], self._path)

    def scan_poses(self, poses: ArrayLike) -> Floats:
        """Return every scan's pose, given the nodes'. A scan moves with its nearest node."""
        return compose(np.asarray(poses)[self._node_of], self._from_node)

    def error(self, poses: ArrayLike) -> float:
        """Return the path's RMS distance (m) from the reference, after the best turn and shift."""
        return path_error(self.scan_poses(poses), self.log.truth)

    @cached_property
    def loops(self) -> list[Loop]:
        """Some of the places that `close_loops` recognises, with the motions that it measures."""
        found = (self._loop(*revisit) for revisit in self.log.revisits())
        by_end = {loop.b: loop for loop in found if loop.a != loop.b}
        loops = [by_end[b] for b in sorted(by_end)]
        if not loops:
            raise InputError("No place in this log was recognised. Use a drive that comes back.")
        picks = np.linspace(0, len(loops) - 1, min(len(loops), MAX_LOOPS))
        return [loops[k] for k in picks.round().astype(int)]

    @cached_property
    def twins(self) -> tuple[int, int, Floats]:
        """Two scans that match well but were taken far apart, and the motion that fits them."""
        keys, places = self.log.keys, self.log.truth[:, :2]
        views = np.array([_view(cloud) for cloud in self.log.clouds])
        apart = cdist(places, places)
        far = np.argwhere(np.triu(apart >= min(FAR_APART, apart.max() / 2)))
        suspects = far[cdist(views, views, "cityblock")[*far.T].argsort()[:SUSPECTS]].tolist()
        matches = [match(keys[i], keys[j], np.zeros(3)) for i, j in suspects]
        best = int(np.argmax([found.overlap + found.quality for found in matches]))
        return suspects[best][0], suspects[best][1], matches[best].pose

    @property
    def false_loop(self) -> Loop:
        """The loop that takes the twins for one place."""
        return self._loop(*self.twins)

    def _loop(self, i: int, j: int, motion: Floats) -> Loop:
        """Turn a motion between two scans into one between their nodes."""
        to_node = _rehung(motion, self._from_node[i], self._from_node[j])
        return Loop(int(self._node_of[i]), int(self._node_of[j]), to_node, self.graph.sigmas[0])


def _rehung(motion: Floats, start: Floats, end: Floats) -> Floats:
    """Return the motion between two frames, in which its own ends stand at `start` and `end`."""
    return compose(compose(start, motion), between(end, np.zeros(3)))


def _guess(a: Scan, b: Scan) -> Floats:
    odometry = between(np.asarray(a.pose), np.asarray(b.pose))
    try:
        return match(a, b, odometry, "histogram").pose
    except MatchError:
        return odometry


def _view(cloud: Floats) -> Floats:
    """Return the logarithm of the range in a few directions: enough to suspect a likeness."""
    bearings = np.arctan2(cloud[:, 1], cloud[:, 0])
    ranges = np.log(np.hypot(*cloud.T))
    return np.interp(np.linspace(-1.5, 1.5, 60), bearings, ranges, period=2 * np.pi)
