"""Places along a tracked drive, and whether two of them look the same."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from labkit.geometry import Floats, between
from labkit.mobile._maps.drift import match_covariance
from labkit.mobile._maps.histograms import Prior
from labkit.mobile._maps.matching import FEWEST_POINTS, GUESS_SPREAD, Matcher
from labkit.mobile._maps.panorama import panorama
from labkit.mobile._maps.pose_graph import Edge
from labkit.mobile._maps.surface import Surface, merge

PLACE_SPACING = 1.0  # m driven from one place to the next: the view changes little in less
NEIGHBOURS = 6  # key scans on either side in a panorama: a quarter turn each, or 2.4 m
MIN_LOOP = 10.0  # m driven: over less, tracking's own local map still holds the place


class Sighting(NamedTuple):
    """An `edge` that a match of two places proposes, with that match's quality and overlap."""

    edge: Edge
    quality: float
    overlap: float


class Places:
    """Key scans about a metre apart, each with its panorama. `nodes` are their numbers."""

    def __init__(self, surfaces: Sequence[Surface], tracked: Floats) -> None:
        self._surfaces, self.tracked = surfaces, tracked
        self._panoramas: dict[int, Surface] = {}
        self._driven = np.append(0, np.hypot(*np.diff(tracked[:, :2], axis=0).T).cumsum())
        self.nodes = np.unique(self._driven // PLACE_SPACING, return_index=True)[1]

    def before(self, node: int) -> NDArray[np.intp]:
        """Return the places that were left so long before this one that a return is a loop."""
        left_behind = self._driven[self.nodes] < self._driven[node] - MIN_LOOP
        return self.nodes[left_behind & (self.nodes < node - 2 * NEIGHBOURS)]

    def match(self, expected: Edge, *, search: bool = False) -> Sighting:
        """Match two places by ICP from the expected motion, or `search` all that it allows."""
        a, b = self._panorama(expected.a), self._panorama(expected.b)
        if min(len(a.points), len(b.points)) < FEWEST_POINTS:
            return Sighting(expected, 0.0, 0.0)
        if search:
            spreads = np.maximum(spread(expected), GUESS_SPREAD)
            matcher = Matcher(a, b, Prior(expected.motion, *spreads))
            result = matcher.search()
        else:
            matcher = Matcher(a, b, expected.motion)
            result = matcher.choose(matcher.refiner.refine(expected.motion)[None])
        covariance = match_covariance(matcher.refiner.support(result.pose))
        edge = Edge(expected.a, expected.b, result.pose, covariance)
        return Sighting(edge, result.quality, result.overlap)

    def _panorama(self, node: int) -> Surface:
        if node not in self._panoramas:
            near = slice(max(node - NEIGHBOURS, 0), node + NEIGHBOURS + 1)
            poses = between(self.tracked[node], self.tracked[near])
            around = merge(map(Surface.placed, self._surfaces[near], poses))
            self._panoramas[node] = panorama(self._surfaces[node], around)
        return self._panoramas[node]


def spread(edge: Edge) -> tuple[float, float]:
    """Return the standard deviations of an edge's position (m) and heading (rad)."""
    xx, yy, turn = edge.covariance.diagonal()
    return float(np.sqrt(xx + yy)), float(np.sqrt(turn))
