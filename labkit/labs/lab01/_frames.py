"""Points joined by bars: how lab 01 describes a mechanism."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats

Bars = list[tuple[int, int]]
Freedom = Callable[[Floats, Bars, Sequence[int]], int]
"""The degrees of freedom of points, joined by bars, of which some are fixed."""
Solve = Callable[[Floats, Bars, Sequence[int]], ArrayLike]
"""Their independent motions, one to a row, with a column for each coordinate that can move."""


class Frame(NamedTuple):
    """Rows (x, y) in metres, the pairs of them that bars join, and those fixed to the ground."""

    points: Floats
    bars: Bars
    fixed: list[int]

    def lengths(self) -> Floats:
        """Return the length of each bar."""
        starts, ends = np.transpose(self.bars)
        return np.linalg.norm(self.points[ends] - self.points[starts], axis=1)

    def motions(self, solve: Solve) -> Floats:
        """Return what `solve` finds, with shape (F, points, 2): fixed points get zeros."""
        moving = [k for k in range(len(self.points)) if k not in self.fixed]
        found = np.reshape(solve(*self), (-1, len(moving), 2))
        motions = np.zeros((len(found), *self.points.shape))
        motions[:, moving] = found
        return motions
