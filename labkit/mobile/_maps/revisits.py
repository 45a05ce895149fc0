"""Has the robot been here before? A false loop wrecks the map, so in doubt the answer is no.

A good match of two places is not enough, since rooms look alike. A loop must also be

1. plausible: drift along the graph's route between the two explains it, by a chi² test.

Where the robot may be so far off that a look-alike would be plausible too, it must further be

2. confirmed: the places before and after match as well, and more of them the less sure we were;
3. unrivalled: no other place passes these tests nearly as well.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from labkit.geometry import Floats, between, compose
from labkit.mobile._maps.drift import DRIFT_SHARE, Routes, spread, surprise
from labkit.mobile._maps.matching import CHANCE_OVERLAP
from labkit.mobile._maps.places import Places
from labkit.mobile._maps.pose_graph import Edge, PoseGraph, chi_squared, difference
from labkit.mobile._maps.tracking import LOST_OVERLAP

GATE = 11.3  # chi² that 99 % of right edges stay below, with three degrees of freedom
USUAL, SLIGHT = 6.0, 1.0  # chi² that real drift hardly ever exceeds, and that it often does
VIEW = 2.5  # m apart, up to which two places see enough of the same walls
SAME_SPOT = 1.0  # m apart, within which there is no room for a wall between two places
SURE = 0.25  # m of spread: ICP reaches that far, and no look-alike stands within the gate
LONG_WAY = 30.0  # m through the graph: places nearer than that are already tied to each other
CANDIDATES, APART = 14, 3.5  # so many at most, so many m apart: 25 m either way along a corridor
SEARCHES = 3  # of them at one place, at most: the next place carries on with the rest
SAME_PASS = 60  # nodes either side of a loop's earlier end, among which the next loop's is sought
CONFIRMATIONS = 2, 8  # needed at least and at most; between them, two for each metre of spread
WELL_CONFIRMED = 16  # loops, after which every other place is enough
CONTRADICTION = 4  # confirmations cancelled where one spot looks different, as after a door shut
GIVE_UP = 3  # misfits in a row, after which the two passes have parted
SAME_REVISIT = 0.5, np.radians(5)  # m and rad by which loops of one revisit may disagree
PITCHES = slice(3, 10)  # places, about 3 to 9 m: how far apart rooms that repeat may be
AS_GOOD = 0.1  # in overlap: a look-alike this near to the loop's own match could pass for it
CLEAR_LEAD = 4.0  # in chi², over a rival that fits as well: seven times as likely


@dataclass
class Revisit:
    """The claim that a stretch was driven twice: its `loops`, and the chi² of the first.

    `misfits` counts the places along it that should match and do not. `contradictions` are those
    among them that no wall in between can excuse.
    """

    loops: list[Edge]
    surprise: float
    misfits: int = 0
    contradictions: int = 0


def find_loops(places: Places, graph: PoseGraph, node: int) -> list[Edge]:
    """Return the loops that can be closed at a place, and along the stretch around it."""
    most = CANDIDATES if places.may_search(node) else 1
    candidates = list(_candidates(places, graph, node, most))
    sure = [expected for expected in candidates if spread(expected)[0] < SURE]
    unsure = [expected for expected in candidates if spread(expected)[0] >= SURE]
    for _ in unsure[:SEARCHES]:
        if places.may_search(node) and (loops := _search(places, graph, unsure)):
            return loops
    if sure:
        edge, fits, _ = places.match(sure[0])
        if fits and surprise(edge, sure[0]) < GATE:
            return [edge]
    return []


def _candidates(places: Places, graph: PoseGraph, node: int, most: int) -> Iterator[Edge]:
    """Yield the edges expected from earlier places that may be in view, nearest first."""
    earlier = places.before(node)
    if not len(earlier):
        return
    routes = Routes(graph, node)
    offsets = (graph.poses[earlier, :2] - graph.poses[node, :2]) @ np.array([1, 1j])
    lengths = routes.lengths[earlier]
    left = np.abs(offsets) < VIEW + DRIFT_SHARE * lengths
    for _ in range(most):
        if not left.any():
            return
        k = np.where(left, np.abs(offsets), np.inf).argmin()
        left &= (np.abs(offsets - offsets[k]) > APART) | (np.abs(lengths - lengths[k]) > LONG_WAY)
        expected = routes.predict(int(earlier[k]))
        gap = expected.motion[:2]
        beyond_view = gap * (1 - VIEW / max(np.hypot(*gap), VIEW))
        if chi_squared(beyond_view, expected.covariance[:2, :2]) < GATE:
            yield expected


def _search(places: Places, graph: PoseGraph, candidates: list[Edge]) -> list[Edge]:
    """Search one candidate. If that finds a revisit, search all the others for its rivals."""
    first = candidates[places.searches % len(candidates)]  # each in turn
    edge, fits, _ = places.match(first, search=True)
    if not fits or not (found := _confirmed(places, graph, edge, first)):
        return []
    revisits, tried = [found], [edge]
    for expected in candidates:
        if expected is first:
            continue
        edge, _, overlap = places.match(expected, search=True)
        is_new = not any(_agree(_pose_by(graph, edge), _pose_by(graph, old)) for old in tried)
        if is_new and overlap > CHANCE_OVERLAP:
            tried.append(edge)
            revisits += filter(None, [_confirmed(places, graph, edge, expected)])
    best, *rivals = sorted(revisits, key=lambda revisit: (revisit.misfits, revisit.surprise))
    return best.loops if all(_beats(best, rival) for rival in rivals) else []


def _confirmed(places: Places, graph: PoseGraph, loop: Edge, expected: Edge) -> Revisit | None:
    """Follow a plausible loop both ways along the drive, and see if the places keep fitting."""
    revisit = Revisit([loop], surprise(loop, expected))
    if revisit.surprise > GATE:
        return None
    at = places.nodes.searchsorted(loop.b)
    for stretch in (places.nodes[at + 1 :], places.nodes[:at][::-1]):
        last, in_a_row = loop, 0
        ahead = iter(stretch.tolist())
        for node in ahead:
            if in_a_row == GIVE_UP or (implied := _implied(places, graph, last, node)) is None:
                break
            edge, fits, overlap = places.match(implied)
            if fits and _agree(edge.motion, implied.motion):
                revisit.loops.append(edge)
                last, in_a_row = edge, 0
                if len(revisit.loops) > WELL_CONFIRMED:
                    next(ahead, None)
            elif overlap < LOST_OVERLAP:
                in_a_row += 1
                revisit.misfits += 1
                revisit.contradictions += bool(np.hypot(*implied.motion[:2]) < SAME_SPOT)
    needed = np.clip(2 * spread(expected)[0], *CONFIRMATIONS)
    confirmations = len(revisit.loops) - 1 - CONTRADICTION * revisit.contradictions
    if confirmations < needed or (revisit.misfits and revisit.surprise > USUAL):
        return None
    # A row of rooms that are all alike fits any other such row, however far it is followed.
    if revisit.surprise > SLIGHT:
        samples = revisit.loops[:: len(revisit.loops) // 3][:3]
        if sum(_repeats(places, sample) for sample in samples) > 1:
            return None
    return revisit


def _repeats(places: Places, loop: Edge) -> bool:
    """Whether the loop's match would be as good a room or so further along the earlier pass."""
    at, overlap = places.nodes.searchsorted(loop.a), places.match(loop).overlap
    for node in places.nodes[at:][PITCHES].tolist():
        gap = np.hypot(*(places.tracked[node] - places.tracked[loop.a])[:2])
        twin = places.match(loop._replace(a=node))
        if gap > VIEW and twin.fits and twin.overlap > overlap - AS_GOOD:
            return True
    return False


def _implied(places: Places, graph: PoseGraph, loop: Edge, node: int) -> Edge | None:
    """If the loop is right, which earlier place is this node at? None if it is at none."""
    pose = compose(_pose_by(graph, loop), between(places.tracked[loop.b], places.tracked[node]))
    earlier = places.before(node)
    earlier = earlier[np.abs(earlier - loop.a) < SAME_PASS]
    gaps = np.hypot(*(graph.poses[earlier, :2] - pose[:2]).T)
    if gaps.min(initial=np.inf) > VIEW:
        return None
    nearest = int(earlier[gaps.argmin()])
    return Edge(nearest, node, between(graph.poses[nearest], pose), loop.covariance)


def _beats(best: Revisit, rival: Revisit) -> bool:
    """Whether one revisit fits better than another, or as well and is clearly likelier."""
    fits_better = best.misfits < rival.misfits and len(best.loops) >= len(rival.loops)
    return fits_better or best.surprise + CLEAR_LEAD < rival.surprise


def _pose_by(graph: PoseGraph, loop: Edge) -> Floats:
    """Return where a loop puts its later end."""
    return compose(graph.poses[loop.a], loop.motion)


def _agree(pose: Floats, other: Floats) -> bool:
    x, y, theta = difference(pose, other)
    return bool(np.hypot(x, y) < SAME_REVISIT[0] and abs(theta) < SAME_REVISIT[1])
