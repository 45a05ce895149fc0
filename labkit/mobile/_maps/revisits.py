"""Has the robot been here before? A false loop wrecks the map, so in doubt the answer is no.

A trusted match of two places is not enough, since rooms look alike. A loop must also be

1. plausible: drift along the graph's route between the two can explain it, by a chi² test;

and where the robot may be further off than ICP reaches,

2. confirmed: the places before and after match too, and the more of them the less sure we were;
3. unrivalled: no other place passes these tests nearly as well.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, between, compose
from labkit.mobile._maps.drift import DRIFT_SHARE, Routes
from labkit.mobile._maps.matching import CHANCE_OVERLAP, TRUSTED
from labkit.mobile._maps.places import Places, Sighting, spread
from labkit.mobile._maps.pose_graph import Edge, PoseGraph, chi_squared, difference

GATE = 11.3  # chi² that 99 % of right edges stay below, with three degrees of freedom
VIEW = 2.5  # m apart, up to which two places see enough of the same walls
SURE = 0.25  # m of spread: ICP reaches that far, and no look-alike stands within the gate
LONG_WAY = 30.0  # m through the graph: places nearer than that are already tied to each other
CANDIDATES = 12  # at most, VIEW apart: 15 m either way along a corridor
FOLLOW = 20  # places either way along which a loop is checked: several rooms
CONFIRMATIONS = 2, 8  # needed at least and at most; between them, two for each metre of spread
CONTRADICTION = 4  # confirmations that one place which does not fit cancels
SAME_REVISIT = 0.5, np.radians(5)  # m and rad by which neighbouring loops may disagree
CLEAR_LEAD = 4.0  # in chi² over a rival: seven times as likely, even by our cautious covariances


class Revisit(NamedTuple):
    """The `loops` along a stretch that was driven twice, and the chi² of the first."""

    loops: list[Edge]
    surprise: float


def find_loops(places: Places, graph: PoseGraph, node: int) -> list[Edge]:
    """Return the loops that can be closed at a place, and along the stretch around it."""
    candidates = list(_candidates(places, graph, node))
    unsure = [expected for expected in candidates if spread(expected)[0] >= SURE]
    # A search is slow, so try the nearest and one other. The next place will pick another.
    tried = unsure if len(unsure) < 3 else [unsure[0], unsure[1 + node % (len(unsure) - 1)]]
    for expected in tried:
        sighting = places.match(expected, search=True)
        if sighting.quality >= TRUSTED and (found := _confirm(places, graph, sighting, expected)):
            rest = [other for other in unsure if other is not expected]
            if loops := _unrivalled(places, graph, found, rest):
                return loops
            break
    for expected in [expected for expected in candidates if spread(expected)[0] < SURE][:1]:
        sighting = places.match(expected)
        if sighting.quality >= TRUSTED and surprise(sighting.edge, expected) < GATE:
            return [sighting.edge]
    return []


def surprise(measured: Edge, expected: Edge) -> float:
    """Return the chi² of a measured motion against the one that the graph expects."""
    residual = difference(measured.motion, expected.motion)
    return float(chi_squared(residual, measured.covariance + expected.covariance))


def _candidates(places: Places, graph: PoseGraph, node: int) -> Iterator[Edge]:
    """Yield the edges expected from earlier places that may be in view, nearest first."""
    earlier = places.before(node)
    if not len(earlier):
        return
    routes = Routes(graph, node)
    offsets = (graph.poses[earlier, :2] - graph.poses[node, :2]) @ np.array([1, 1j])
    lengths = routes.lengths[earlier]
    left = np.abs(offsets) < VIEW + DRIFT_SHARE * lengths
    for _ in range(CANDIDATES):
        if not left.any():
            return
        k = np.where(left, np.abs(offsets), np.inf).argmin()
        left &= (np.abs(offsets - offsets[k]) > VIEW) | (np.abs(lengths - lengths[k]) > LONG_WAY)
        expected = routes.predict(int(earlier[k]))
        gap = expected.motion[:2]
        beyond_view = gap * (1 - VIEW / max(np.hypot(*gap), VIEW))
        if chi_squared(beyond_view, expected.covariance[:2, :2]) < GATE:
            yield expected


def _confirm(
    places: Places, graph: PoseGraph, sighting: Sighting, expected: Edge
) -> Revisit | None:
    """Follow a plausible loop both ways along the drive, and see if the places keep fitting."""
    revisit = Revisit([sighting.edge], surprise(sighting.edge, expected))
    if revisit.surprise > GATE:
        return None
    at, contradictions = places.nodes.searchsorted(expected.b), 0
    for stretch in (places.nodes[at + 1 :], places.nodes[:at][::-1]):
        last = sighting.edge
        for node in stretch[:FOLLOW].tolist():
            if (implied := _implied(places, graph, last, node)) is None:
                break
            edge, quality, overlap = places.match(implied)
            if quality >= TRUSTED and _agree(edge.motion, implied.motion):
                revisit.loops.append(last := edge)
            contradictions += overlap < CHANCE_OVERLAP
    needed = np.clip(2 * spread(expected)[0], *CONFIRMATIONS) + CONTRADICTION * contradictions
    return revisit if len(revisit.loops) > needed else None


def _implied(places: Places, graph: PoseGraph, loop: Edge, node: int) -> Edge | None:
    """If the loop is right, which earlier place is this node at? None if it is at none."""
    onward = between(places.tracked[loop.b], places.tracked[node])
    pose = compose(graph.poses[loop.a], compose(loop.motion, onward))
    earlier = places.before(node)
    earlier = earlier[np.abs(earlier - loop.a) < 3 * FOLLOW]  # on the same pass
    gaps = np.hypot(*(graph.poses[earlier, :2] - pose[:2]).T)
    if gaps.min(initial=np.inf) > VIEW:
        return None
    nearest = int(earlier[gaps.argmin()])
    return Edge(nearest, node, between(graph.poses[nearest], pose), loop.covariance)


def _unrivalled(places: Places, graph: PoseGraph, found: Revisit, rest: list[Edge]) -> list[Edge]:
    """Search the rest of the candidates too. Return the best revisit's loops, if it is clear."""

    def pose_by(loop: Edge) -> Floats:
        return compose(graph.poses[loop.a], loop.motion)

    revisits = [found]
    for expected in rest:
        sighting = places.match(expected, search=True)
        known = any(_agree(pose_by(sighting.edge), pose_by(r.loops[0])) for r in revisits)
        if sighting.overlap > CHANCE_OVERLAP and not known:
            revisits += filter(None, [_confirm(places, graph, sighting, expected)])
    best, *rivals = sorted(revisits, key=lambda revisit: revisit.surprise)
    return [] if rivals and rivals[0].surprise < best.surprise + CLEAR_LEAD else best.loops


def _agree(pose: Floats, other: Floats) -> bool:
    x, y, theta = difference(pose, other)
    return bool(np.hypot(x, y) < SAME_REVISIT[0] and abs(theta) < SAME_REVISIT[1])
