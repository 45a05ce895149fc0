"""The pose graph of lab 12, and the references for what students do with it."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit.geometry import Floats, between, compose, wrap

Edges = NDArray[np.intp]
GATE = 11.3  # the rise in cost that 99 % of true loops stay below
MAX_STEPS, SETTLED = 10, 0.01  # and m, as in the notebook


class Loop(NamedTuple):
    """The claim that node `b`, seen from node `a`, is at `motion`, give or take `sigma`."""

    a: int
    b: int
    motion: Floats
    sigma: Floats


class Graph(NamedTuple):
    """`poses` (N x 3), and for each edge a row of `edges` (a, b), of `motions` and of `sigmas`."""

    poses: Floats
    edges: Edges
    motions: Floats
    sigmas: Floats

    def plus(self, *loops: Loop) -> Self:
        """Return the graph with these loops as its last edges, and the poses as they are."""
        return type(self)(
            self.poses,
            np.vstack([self.edges, *((loop.a, loop.b) for loop in loops)]),
            np.vstack([self.motions, *(loop.motion for loop in loops)]),
            np.vstack([self.sigmas, *(loop.sigma for loop in loops)]),
        )

    def at(self, poses: ArrayLike) -> Self:
        """Return the same edges with other poses."""
        return self._replace(poses=np.asarray(poses, dtype=float))

    def __repr__(self) -> str:
        return f"<Graph of {len(self.poses)} nodes and {len(self.edges)} edges>"


def chained(motions: Sequence[ArrayLike] | Floats) -> Floats:
    """Return the poses that the motions lead to, one after another, from zero."""
    return np.array([*accumulate(motions, compose, initial=np.zeros(3))])


def chain(motions: Floats, sigma: Floats | float) -> Graph:
    """Return the graph whose only edges join each node to the next."""
    edges = np.arange(len(motions))[:, None] + (0, 1)
    return Graph(chained(motions), edges, motions, np.ones_like(motions) * sigma)


def residuals(poses: Floats, edges: Edges, motions: Floats) -> Floats:
    x, y, theta = (between(*poses[edges.T]) - motions).T
    return np.column_stack([x, y, wrap(theta)])


def edge_jacobian(a: Floats, b: Floats) -> Floats:
    """Return 3 x 6 derivatives for two poses, or 3 x 6 x E for rows of them."""
    x, y, _ = between(a, b).T
    cos, sin, zero = np.cos(a[..., 2]), np.sin(a[..., 2]), 0 * x
    return np.array(
        [
            [-cos, -sin, y, cos, sin, zero],
            [sin, -cos, -x, -sin, cos, zero],
            [zero, zero, zero - 1, zero, zero, zero + 1],
        ]
    )


def jacobian(poses: Floats, edges: Edges) -> Floats:
    """Return the derivatives of all residuals by all poses (3E x 3N)."""
    blocks = np.moveaxis(edge_jacobian(*poses[edges.T]), 2, 0)
    matrix, each = np.zeros((len(edges), 3, len(poses), 3)), np.arange(len(edges))
    matrix[each, :, edges[:, 0]] = blocks[..., :3]
    matrix[each, :, edges[:, 1]] = blocks[..., 3:]
    return matrix.reshape(3 * len(edges), -1)


def gauss_newton_step(poses: Floats, edges: Edges, motions: Floats, sigmas: Floats) -> Floats:
    rows = jacobian(poses, edges)[:, 3:] / sigmas.reshape(-1, 1)
    errors = (residuals(poses, edges, motions) / sigmas).ravel()
    step = np.linalg.solve(rows.T @ rows, -rows.T @ errors)
    return poses + np.append(np.zeros(3), step).reshape(-1, 3)


def optimise(graph: Graph) -> Graph:
    for _ in range(MAX_STEPS):
        before, graph = graph.poses, graph.at(gauss_newton_step(*graph))
        if abs(graph.poses - before)[:, :2].max() < SETTLED:
            break
    return graph


def cost(graph: Graph) -> float:
    return float(np.sum((residuals(*graph[:3]) / graph.sigmas) ** 2))


def rise(graph: Graph, loop: Loop) -> float:
    """Return what the loop adds to the least cost of a graph that is optimised."""
    return cost(optimise(graph.plus(loop))) - cost(graph)


def aligned(poses: Floats, truth: Floats) -> Floats:
    """Return the path turned and shifted as a whole, to lie as near the true one as it can."""
    ours, theirs = poses[:, :2] @ (1, 1j), truth[:, :2] @ (1, 1j)
    turn = np.angle(np.vdot(ours - ours.mean(), theirs - theirs.mean()))
    shift = theirs.mean() - ours.mean() * np.exp(1j * turn)
    return compose((shift.real, shift.imag, turn), poses)


def path_error(poses: Floats, truth: Floats) -> float:
    """Return the RMS distance (m) of the aligned path from the true one."""
    return float(np.sqrt(np.mean(np.sum((aligned(poses, truth) - truth)[:, :2] ** 2, axis=1))))
