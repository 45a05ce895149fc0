"""Nearest neighbours in the plane, where ICP spends most of its time."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from labkit.geometry import Floats
from labkit.mobile._maps.surface import Points

Indices = NDArray[np.intp]

FEW_POINTS = 400  # up to about here, trying every point in one matrix product beats a k-d tree


def nearest_finder(targets: Points, radius: float) -> Callable[[Points], Indices]:
    """Return a function that gives, for each of some points, the index of the nearest target.

    Where no target lies within `radius` (m), the index may be any.

    >>> nearest_finder(np.array([0, 1, 1j]), radius=0.5)(np.array([0.1 + 0.8j, 0.7]))
    array([2, 1])
    """
    if len(targets) > FEW_POINTS:
        tree = cKDTree(_xy(targets), balanced_tree=False, compact_nodes=False)
        return lambda points: tree.query(_xy(points), distance_upper_bound=radius)[1] % tree.n

    # |p - q|² = |p|² - 2 p · q + |q|², and the first term is the same for every target q. The
    # rest is (p_x, p_y, 1) @ (-2 q_x, -2 q_y, |q|²).
    columns = np.array([-2 * targets.real, -2 * targets.imag, np.abs(targets) ** 2])

    def nearest(points: Points) -> Indices:
        rows = np.ones((*points.shape, 3))
        rows[..., :2] = _xy(points)
        return (rows @ columns).argmin(axis=-1)

    return nearest


def _xy(points: Points) -> Floats:
    return points.view(np.float64).reshape(*points.shape, 2)
