"""A pose graph: poses joined by measured motions, and the poses that fit those best.

An edge says that pose b, seen from pose a, is the motion z, give or take the covariance C. Its
residual is what the poses say, less what was measured:

    r = between(x_a, x_b) - z,    between(x_a, x_b) = (R(-theta_a) (t_b - t_a), theta_b - theta_a)

The likeliest poses have the least sum of chi² = rᵀ C⁻¹ r. With J = dr / dx and W = C⁻¹ for all
edges at once, each Gauss-Newton step solves

    (Jᵀ W J) step = -Jᵀ W r

An edge touches two poses, so J is sparse. The first pose is held, or the whole map could slide.
See Grisetti, Kümmerle, Stachniss and Burgard, "A Tutorial on Graph-Based SLAM" (2010).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

from labkit.geometry import Floats, Mask, between, wrap

MAX_STEPS = 20  # Gauss-Newton needs about five; a robust fit creeps on for longer
CONVERGED = 1e-3  # m and rad: a step that no map shows


class Edge(NamedTuple):
    """The measured `motion` (x, y, theta) from node `a` to node `b`, in a's frame."""

    a: int
    b: int
    motion: Floats
    covariance: Floats  # 3 x 3


@dataclass(frozen=True, eq=False, repr=False)
class PoseGraph:
    """The nodes' `poses` (N x 3), and the edges' `pairs` of nodes (E x 2), `motions` (E x 3) and
    `covariances` (E x 3 x 3).

    Two steps of 1 m, and a direct measurement of 2.3 m, share the difference:

    >>> edges = [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 2.3)]
    >>> edges = [Edge(a, b, np.array([x, 0, 0]), np.eye(3)) for a, b, x in edges]
    >>> PoseGraph.of(np.zeros((3, 3)), edges).optimised().poses[:, 0].round(6)
    array([0. , 1.1, 2.2])
    """

    poses: Floats
    pairs: NDArray[np.intp]
    motions: Floats
    covariances: Floats

    @classmethod
    def of(cls, poses: Floats, edges: Sequence[Edge]) -> Self:
        """Make a graph from rough poses, and edges that join them all."""
        no_edges = np.empty((0, 2), dtype=np.intp), np.empty((0, 3)), np.empty((0, 3, 3))
        return cls(poses, *no_edges).with_edges(edges)

    def with_edges(self, edges: Sequence[Edge]) -> Self:
        """Return the graph with these edges added, and the poses as they are."""
        return replace(
            self,
            pairs=np.concatenate([self.pairs, *([(edge.a, edge.b)] for edge in edges)]),
            motions=np.concatenate([self.motions, *([edge.motion] for edge in edges)]),
            covariances=np.concatenate([self.covariances, *([edge.covariance] for edge in edges)]),
        )

    def only(self, keep: Mask) -> Self:
        """Return the graph with only the marked edges."""
        return type(self)(self.poses, self.pairs[keep], self.motions[keep], self.covariances[keep])

    @property
    def is_loop(self) -> Mask:
        """For each edge, whether it does more than join a node to the next."""
        return np.asarray(self.pairs[:, 1] != self.pairs[:, 0] + 1)

    def residuals(self) -> Floats:
        """Return r for each edge (E x 3)."""
        a, b = self.pairs.T
        return difference(between(self.poses[a], self.poses[b]), self.motions)

    def jacobian(self) -> sparse.csr_array:
        """Return J (3E x 3N): how each residual changes with each pose."""
        a, b = self.pairs.T
        x, y, _ = between(self.poses[a], self.poses[b]).T
        cos, sin = np.cos(self.poses[a, 2]), np.sin(self.poses[a, 2])
        zero, one = np.zeros(len(a)), np.ones(len(a))
        by_a = np.array([[-cos, -sin, y], [sin, -cos, -x], [zero, zero, -one]])
        by_b = np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, one]])
        nodes = len(self.poses)
        return _blocks(np.moveaxis(by_a, 2, 0), a, nodes) + _blocks(
            np.moveaxis(by_b, 2, 0), b, nodes
        )

    def optimised(self, outlier: float = np.inf) -> Self:
        """Return the graph with the poses that fit its edges best.

        A loop whose chi² is `outlier` counts half, by Cauchy's weight 1 / (1 + chi² / outlier).
        """
        graph, count = self, len(self.pairs)
        information = np.linalg.inv(self.covariances)
        for _ in range(MAX_STEPS if count else 0):
            residuals, jacobian = graph.residuals(), graph.jacobian()[:, 3:]
            robust = 1 / (1 + self.is_loop * chi_squared(residuals, self.covariances) / outlier)
            weights = _blocks(information * robust[:, None, None], np.arange(count), count)
            hessian = jacobian.T @ weights @ jacobian
            gradient = jacobian.T @ (weights @ residuals.ravel())
            step = -spsolve(hessian.tocsc(), gradient).reshape(-1, 3)
            poses = graph.poses + np.vstack([np.zeros(3), step])
            poses[1:, 2] = wrap(poses[1:, 2])
            graph = replace(graph, poses=poses)
            if np.abs(step).max() < CONVERGED:
                break
        return graph

    def __repr__(self) -> str:
        loops = self.is_loop.sum()
        return f"<PoseGraph of {len(self.poses)} nodes and {len(self.pairs)} edges, {loops} loops>"


def difference(motions: Floats, others: Floats) -> Floats:
    """Subtract motions, with the turn taken the short way round."""
    residuals = motions - others
    residuals[..., 2] = wrap(residuals[..., 2])
    return residuals


def chi_squared(residuals: Floats, covariances: Floats) -> Floats:
    """Return rᵀ C⁻¹ r, the squared Mahalanobis distance: how surprising each residual is.

    >>> print(chi_squared(np.array([0.3, 0.0, 0.0]), np.diag([0.1, 0.1, 0.01]) ** 2).round(6))
    9.0
    """
    return np.vecdot(residuals, np.linalg.solve(covariances, residuals[..., None])[..., 0])


def _blocks(blocks: Floats, columns: NDArray[np.intp], width: int) -> sparse.csr_array:
    """Return a sparse matrix that has the k-th 3 x 3 block in block row k, at `columns[k]`."""
    layout = np.ascontiguousarray(blocks), columns, np.arange(len(blocks) + 1)
    return sparse.bsr_array(layout, shape=(3 * len(blocks), 3 * width)).tocsr()
