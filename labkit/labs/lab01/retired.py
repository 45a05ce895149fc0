"""What only earlier notebooks of lab 01 use."""

from collections.abc import Iterator

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.labs.lab01._cranks import cranks_panel
from labkit.labs.lab01._frames import Frame, Freedom
from labkit.mechanisms import mobility
from labkit.views import Panel, Plot

__all__ = ["parallel_cranks"]


def parallel_cranks(freedom: Freedom | None = None) -> Panel:
    """A plate on three cranks. Given `freedom`, the middle crank can be built out of parallel."""
    if freedom is None:
        return cranks_panel()

    def report(_: Plot, frame: Frame) -> str:
        return f"From the rank: F = {freedom(*frame)}."

    return cranks_panel(report)


def _matrices(rng: np.random.Generator) -> Iterator[tuple[Floats]]:
    yield (np.array([[1.0, 0, 0], [2, 0, 0]]),)
    yield from [(np.zeros((2, 4)),), (np.eye(3),), (np.ones((5, 2)),), (np.ones((1, 3)),)]
    for _ in range(20):
        rows, rank, columns = rng.integers(1, 7, size=3)
        yield (1.0 * rng.integers(-3, 4, (rows, rank)) @ rng.integers(-3, 4, (rank, columns)),)


EXERCISES = [
    Exercise(
        "mobility",
        "Freedom from the rank",
        mobility,
        cases=_matrices,
        mistakes={
            "That counts every row, even one that repeats others. Use the rank.": lambda a: (
                a.shape[1] - a.shape[0]
            ),
            "Start from the number of columns, which is `A.shape[1]`.": lambda a: mobility(a.T),
            "That is the rank: the freedom taken away, not the freedom left.": (
                np.linalg.matrix_rank
            ),
            "Start from the number of columns, even if there are fewer rows.": lambda a: (
                min(a.shape) - np.linalg.matrix_rank(a)
            ),
            "Start from the number of columns, even if there are more rows.": lambda a: (
                max(a.shape) - np.linalg.matrix_rank(a)
            ),
            "`A.size` counts all entries. The columns are `A.shape[1]`.": lambda a: (
                a.size - np.linalg.matrix_rank(a)
            ),
        },
        hints=[
            "`A.shape` is (rows, columns).",
            "Subtract `np.linalg.matrix_rank(A)` from one of them.",
        ],
    ),
]
