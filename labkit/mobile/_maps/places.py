"""Places along a tracked drive, and whether two of them look the same."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from labkit.geometry import Floats, between
from labkit.mobile._maps.drift import match_covariance, spread
from labkit.mobile._maps.histograms import Prior
from labkit.mobile._maps.matching import (
    AMPLE_SUPPORT,
    CHANCE_OVERLAP,
    CONVINCING_OVERLAP,
    FEWEST_POINTS,
    GUESS_SPREAD,
    TRUSTED,
    Matcher,
)
from labkit.mobile._maps.panorama import panorama
from labkit.mobile._maps.pose_graph import Edge
from labkit.mobile._maps.surface import Surface, merge

PLACE_SPACING = 1.0  # m driven from one place to the next: the view changes little in less
# The key scans in a panorama, counted from its own. A laser looks ahead, so what lies behind was
# seen earlier: up to 8 m back. Ahead, a quarter turn on the spot is enough.
NEIGHBOURS = np.array([-20, -17, -14, -11, -9, -7, -5, -3, -1, 2, 4, 6])
MIN_LOOP = 10.0  # m driven: over less, tracking's own local map still holds the place
SEARCH_COST = 5  # a search takes about as long as so many matches by ICP alone
BUDGET = 2  # such matches for each place: searching then takes about as long as tracking did


class Sighting(NamedTuple):
    """The `edge` that a match of two places proposes, whether it `fits`, and its `overlap`.

    It fits if the match is trusted, or firmly held and better than chance. That is lenient, since
    clutter seen from the other side overlaps little, and a fit alone does not make a loop.
    """

    edge: Edge
    fits: bool
    overlap: float


class Places:
    """Key scans about a metre apart, each with its panorama. `nodes` are their numbers."""

    def __init__(self, surfaces: Sequence[Surface], tracked: Floats) -> None:
        self._surfaces, self.tracked = surfaces, tracked
        self.searches = self._matches = 0
        self._panoramas: dict[int, Surface] = {}
        self._driven = np.append(0, np.hypot(*np.diff(tracked[:, :2], axis=0).T).cumsum())
        self.nodes = np.unique(self._driven // PLACE_SPACING, return_index=True)[1]

    def before(self, node: int) -> NDArray[np.intp]:
        """Return the places that were left so long before this one that a return is a loop."""
        left_behind = self._driven[self.nodes] < self._driven[node] - MIN_LOOP
        return self.nodes[left_behind & (self.nodes < node - np.ptp(NEIGHBOURS))]

    def may_search(self, node: int) -> bool:
        """Whether the drive up to this place has earned another search, which is slow."""
        spent = self._matches + SEARCH_COST * self.searches
        return bool(spent <= BUDGET * self.nodes.searchsorted(node))

    def match(self, expected: Edge, *, search: bool = False) -> Sighting:
        """Match two places by ICP from the expected motion, or `search` all that it allows."""
        a, b = self._panorama(expected.a), self._panorama(expected.b)
        self.searches += search
        self._matches += not search
        if min(len(a.points), len(b.points)) < FEWEST_POINTS:
            return Sighting(expected, False, 0.0)
        if search:
            spreads = np.maximum(spread(expected), GUESS_SPREAD)
            matcher = Matcher(a, b, Prior(expected.motion, *spreads))
            result = matcher.search()
        else:
            matcher = Matcher(a, b, expected.motion)
            result = matcher.choose(matcher.refiner.refine(expected.motion)[None])
        support = matcher.refiner.support(result.pose)
        chance = CONVINCING_OVERLAP if search else CHANCE_OVERLAP  # a search has many chances
        firm = support.least >= AMPLE_SUPPORT and result.overlap >= chance
        edge = Edge(expected.a, expected.b, result.pose, match_covariance(support))
        return Sighting(edge, firm or result.quality >= TRUSTED, result.overlap)

    def _panorama(self, node: int) -> Surface:
        if node not in self._panoramas:
            near = np.unique((node + NEIGHBOURS).clip(0, len(self.tracked) - 1))
            poses = between(self.tracked[node], self.tracked[near])
            around = merge(self._surfaces[k].placed(p) for k, p in zip(near, poses, strict=True))
            self._panoramas[node] = panorama(self._surfaces[node], around)
        return self._panoramas[node]
