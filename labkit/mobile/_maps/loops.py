"""Close the loops of a drive: track it, recognise places, and let a pose graph share the error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labkit._progress import progress
from labkit.geometry import Floats, between, compose
from labkit.mobile._laser.scan import Scan
from labkit.mobile._maps.drift import tracked_edge
from labkit.mobile._maps.places import Places
from labkit.mobile._maps.pose_graph import PoseGraph, chi_squared
from labkit.mobile._maps.revisits import GATE, find_loops
from labkit.mobile._maps.tracking import KeyScan, Track, track_with_keys

STALE = 0.5  # m that a new loop is off, from which the search needs fresh poses
TIED = 4  # nodes from a loop on, about 1.5 m, in which another would add little


@dataclass(frozen=True, eq=False, repr=False)
class ClosedLoops:
    """The laser's `poses` (N x 3) once the loops are closed, and those that `track` gave.

    `graph` is the optimised pose graph, and `keys[k]` the index of the scan that is its node k.
    """

    poses: Floats
    tracked: Track
    graph: PoseGraph
    keys: NDArray[np.intp]

    @property
    def loops(self) -> NDArray[np.intp]:
        """Rows of two scan indices, the earlier first, that were found to show the same place."""
        return self.keys[self.graph.pairs[self.graph.is_loop]]

    def __repr__(self) -> str:
        return f"<ClosedLoops of {len(self.poses)} poses, with {len(self.loops)} loops>"


def close_loops(scans: Sequence[Scan], *, odometry: bool = True) -> ClosedLoops:
    """Find every scan's pose, and remove the drift wherever the robot came back to a place.

    The key scans of `track` are the nodes of a pose graph, and its motions the first edges. About
    every metre, the view all round is matched with earlier ones that may be near. A match becomes
    a loop only if drift can explain it, its neighbours confirm it, and no look-alike rivals it.
    Sparse Gauss-Newton then finds the poses that fit all edges best.

    Args:
        scans: The log, in the order in which it was taken.
        odometry: Whether the scans' own poses give the guesses, as for `track`.

    Returns:
        `.poses` (N x 3), starting where `track`'s do, and `.loops` (L x 2), the indices of scans
        that show the same place. Without a loop, the poses are `track`'s.

    >>> from labkit.mobile import Drive, three_sectors
    >>> scans = Drive("corner", three_sectors).run(70).scans[::5]
    >>> closed = close_loops(scans)
    >>> earlier, later = closed.loops[0]
    >>> bool(np.hypot(*(scans[later].truth - scans[earlier].truth)[:2]) < 2.5)
    True
    """
    return close_tracked(*track_with_keys(scans, "refined", odometry))


def close_tracked(tracked: Track, keys: Sequence[KeyScan]) -> ClosedLoops:
    """Close the loops of a drive that is already tracked."""
    numbers = np.array([key.number for key in keys])
    poses = tracked.poses[numbers]
    chain = [tracked_edge(k, keys[k], poses[k - 1], poses[k]) for k in range(1, len(keys))]
    graph, places = PoseGraph.of(poses, chain), Places([key.surface for key in keys], poses)
    tied = np.zeros(len(keys), dtype=bool)
    for node in progress(places.nodes.tolist(), "Closing loops"):
        if not tied[node] and (loops := find_loops(places, graph, node)):
            for loop in loops:
                tied[loop.b : loop.b + TIED] = True
            graph = graph.with_edges(loops)
            if np.abs(graph.residuals()[-len(loops) :, :2]).max() > STALE:
                graph = graph.optimised()
    # The last guard: drop any loop that the others outvote.
    graph = graph.optimised().optimised(outlier=GATE)
    fits = chi_squared(graph.residuals(), graph.covariances) < GATE
    graph = graph.only(fits | ~graph.is_loop).optimised()
    # Every other scan moves with the key scan that it was matched with.
    node_of = numbers.searchsorted(np.arange(len(tracked.poses)), side="right") - 1
    moved = compose(graph.poses[node_of], between(poses[node_of], tracked.poses))
    return ClosedLoops(moved, tracked, graph, numbers)
