"""How far tracking may have drifted: the covariance of one edge, and of a route of many.

An error in one edge moves everything after it. A small turn there swings the route's end round by
the lever (dx, dy) from that edge to the end, so the covariances C add up as

    C_route = sum of A C Aᵀ,    A = | R(theta)  (-dy, dx) |
                                    |  0   0        1     |

where theta is the heading of the edge's own frame. Of all routes the shortest is taken, as in
Olson, "Recognizing places using spectrally clustered local matches" (2009).
"""

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from labkit.geometry import Floats, between, rotate, wrap
from labkit.mobile._maps.matching import AMPLE_OVERLAP, CHANCE_OVERLAP
from labkit.mobile._maps.pose_graph import Edge, PoseGraph, chi_squared, difference
from labkit.mobile._maps.refinement import Support
from labkit.mobile._maps.tracking import KEY_DISTANCE, KeyScan

# Standard deviations, in m, m and rad where there are three.
POINT_NOISE = 0.03  # m off its wall: above a laser's noise, since neighbours err together
MATCH_NOISE = np.array([0.01, 0.01, np.radians(0.1)])  # what no number of points averages out
ODOMETRY_NOISE = np.array([0.1, 0.1, np.radians(5)])  # of poor wheels, over a metre or a radian
BLIND_NOISE = np.array([0.5, 0.5, np.radians(20)])  # of a step that nothing measured
SLIP = np.array([0.15, 0.15, np.radians(1.5)])  # of one bad match on a route, gone unnoticed
LEVER = 5.0  # m: a room's size, at which an error of heading is weighed against one of position
DRIFT_SHARE = 0.1  # of a route's length: more than tracking ever drifts


def match_covariance(support: Support, guess_noise: Floats = BLIND_NOISE) -> Floats:
    """Return the covariance of a match: by the walls where they hold it, else by the guess."""
    counts, motions = np.linalg.eigh(support.matrix)
    by_walls = (motions * counts.clip(0)) @ motions.T / POINT_NOISE**2
    return np.linalg.inv(by_walls + np.diag(guess_noise**-2.0)) + np.diag(MATCH_NOISE**2)


def tracked_edge(node: int, key: KeyScan, start: Floats, end: Floats) -> Edge:
    """Return the edge that leads to a key scan, which tracking took from `start` to `end`."""
    motion = between(start, end)
    size = max(float(np.linalg.norm(motion)), KEY_DISTANCE)  # variance grows in step with it
    guess_noise = (ODOMETRY_NOISE if key.by_odometry else BLIND_NOISE) * np.sqrt(size)
    cos, sin = np.cos(start[2]), np.sin(start[2])
    to_start = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    covariance = match_covariance(Support(to_start @ key.support.matrix @ to_start.T), guess_noise)
    # The less a match overlaps, the likelier it is that it overruled the guess wrongly. Below
    # chance, it is worth no more than the guess.
    doubt = np.interp(key.overlap, [CHANCE_OVERLAP, AMPLE_OVERLAP], [0.5, 0])
    overruled = doubt * difference(motion, between(start, key.guess))
    covariance += np.outer(overruled, overruled)
    if key.overlap < CHANCE_OVERLAP:
        covariance += np.diag(guess_noise**2)
    return Edge(node - 1, node, motion, covariance)


def spread(edge: Edge) -> tuple[float, float]:
    """Return the standard deviations of an edge's position (m) and heading (rad)."""
    xx, yy, turn = edge.covariance.diagonal()
    return float(np.sqrt(xx + yy)), float(np.sqrt(turn))


def surprise(measured: Edge, expected: Edge) -> float:
    """Return the chi² of a measured motion, against the one that a route expects."""
    covariance = measured.covariance + expected.covariance + np.diag(SLIP**2)
    return float(chi_squared(difference(measured.motion, expected.motion), covariance))


class Routes:
    """The shortest routes through a graph from every node to one, the `goal`.

    `lengths` (m) count an uncertain edge as the longer drive that would drift as much.
    """

    def __init__(self, graph: PoseGraph, goal: int) -> None:
        self._graph, self._goal = graph, goal
        self.lengths, towards = dijkstra(_network(graph), indices=goal, return_predecessors=True)
        self._next = towards.tolist()
        a, b = graph.pairs.T
        self._edge = np.zeros(len(towards), dtype=np.intp)  # that leads from each node to its next
        for here, there in ((a, b), (b, a)):
            (on_route,) = (towards[here] == there).nonzero()
            self._edge[here[on_route]] = on_route

    def predict(self, start: int) -> Edge:
        """Return the goal's pose in the frame of node `start`, with its covariance."""
        route, node = [], start
        while node != self._goal:
            route.append(node)
            node = self._next[node]
        nodes = np.array(route)
        graph, edges = self._graph, self._edge[nodes]
        forward, motions = graph.pairs[edges, 0] == nodes, graph.motions[edges]
        turns = np.where(forward, motions[:, 2], -motions[:, 2])
        headings = turns.cumsum() - forward * turns  # of each edge's own frame, that of its a
        steps = rotate(motions[:, :2], headings) * np.where(forward, 1, -1)[:, None]
        end = steps.sum(axis=0)
        dx, dy = (end - steps.cumsum(axis=0) + ~forward[:, None] * steps).T  # from each edge's b
        cos, sin, zero = np.cos(headings), np.sin(headings), np.zeros(len(edges))
        effect = np.array([[cos, -sin, -dy], [sin, cos, dx], [zero, zero, zero + 1]])
        effect = np.moveaxis(effect, 2, 0)
        covariance = (effect @ graph.covariances[edges] @ effect.mT).sum(axis=0)
        return Edge(start, self._goal, np.append(end, wrap(turns.sum())), covariance)


@lru_cache(maxsize=1)  # the graph changes only where a loop is found
def _network(graph: PoseGraph) -> sparse.csr_matrix:
    """Return the length of the edge between each two nodes, both ways."""
    spreads = np.sqrt(graph.covariances.diagonal(axis1=1, axis2=2) @ (1, 1, LEVER**2))
    lengths = np.hypot(*graph.motions.T[:2]) + spreads / DRIFT_SHARE
    one_way = sparse.csr_matrix((lengths, graph.pairs.T), shape=(len(graph.poses),) * 2)
    return one_way + one_way.T
