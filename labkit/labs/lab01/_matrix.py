"""The exercise that leads from a frame to its constraint matrix."""

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.labs.lab01._frames import Bars, Frame
from labkit.mechanisms import constraint_matrix

EXAMPLE = Frame(np.array([(0.0, 0), (3, 4), (8, 4)]), [(0, 1), (1, 2)], [0])


def _constraints(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    return constraint_matrix(points, bars, fixed)


def _frames(rng: np.random.Generator) -> Iterator[tuple[Floats, Bars, list[int]]]:
    points = EXAMPLE.points
    yield points, EXAMPLE.bars, [0]
    yield points, [(1, 0), (2, 1), (0, 2)], [1]  # bars listed backwards, and a later point fixed
    yield points, [(0, 2)], []
    yield points, [(0, 2), (1, 2)], [2, 0]  # a bar between two fixed points
    square = np.array([(0.0, 0), (0, 3), (4, 3), (4, 0)])
    yield square, [(3, 2), (2, 1), (1, 0), (0, 2)], [0, 1]
    for count in rng.integers(3, 8, size=12):
        pairs = rng.permuted(rng.permutation(list(combinations(range(count), 2))), axis=1)
        bars = [(int(a), int(b)) for a, b in pairs[: rng.integers(2, 2 * count)]]
        fixed = rng.choice(count, rng.integers(1, 3), replace=False).tolist()
        yield rng.uniform(-1, 1, (count, 2)), bars, fixed


def _unscaled(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    return _constraints(points, bars, fixed) * Frame(points, bars, fixed).lengths()[:, None]


def _with_start_scaled(factor: float) -> Callable[[Floats, Bars, list[int]], Floats]:
    """Return a wrong answer, in which the entries of each bar's first point are scaled."""

    def wrong(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
        matrix = _constraints(points, bars, []).reshape(len(bars), -1, 2)
        matrix[range(len(bars)), [start for start, _ in bars]] *= factor
        return np.delete(matrix, fixed, axis=1).reshape(len(bars), -1)

    return wrong


def _all_x_first(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    matrix = _constraints(points, bars, fixed)
    return np.hstack([matrix[:, ::2], matrix[:, 1::2]])


def _fixed_as_zeros(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    return _constraints(points, bars, []) * np.repeat(~np.isin(range(len(points)), fixed), 2)


def _only_fixed(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    return _constraints(points, bars, [k for k in range(len(points)) if k not in fixed])


def _one_column_apart(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    matrix = np.zeros((len(bars), points.size))
    for row, (a, b) in zip(matrix, bars, strict=True):
        row[b : b + 2] = (points[b] - points[a]) / np.linalg.norm(points[b] - points[a])
        row[a : a + 2] = -row[b : b + 2]
    return np.delete(matrix.reshape(len(bars), -1, 2), fixed, axis=1).reshape(len(bars), -1)


def _deleted_in_turn(points: Floats, bars: Bars, fixed: list[int]) -> Floats:
    matrix = _constraints(points, bars, [])
    for k in fixed:
        matrix = np.delete(matrix, [2 * k, 2 * k + 1], axis=1)
    return matrix


CONSTRAINTS = Exercise(
    "constraints",
    "The constraint matrix",
    _constraints,
    cases=_frames,
    mistakes={
        "Fixed points have columns too. They cannot move, so leave theirs out.": (
            lambda points, bars, _: _constraints(points, bars, [])
        ),
        "Each row is too large by its bar's length. A stretch rate uses the unit vector.": (
            _unscaled
        ),
        "Both ends of a bar have the same sign. Moving both the same way stretches nothing, so "
        "their entries must cancel.": _with_start_scaled(-1),
        "Only each bar's second point has entries. Moving the first stretches it too.": (
            _with_start_scaled(0)
        ),
        "The columns hold all x first, and then all y. Keep each point's x and y together.": (
            _all_x_first
        ),
        "That leaves out the first points, but any may be fixed. Use the numbers in `fixed`.": (
            lambda points, bars, fixed: _constraints(points, bars, list(range(len(fixed))))
        ),
        "That always leaves out point 0. Use the numbers in `fixed`.": (
            lambda points, bars, _: _constraints(points, bars, [0])
        ),
        "The columns of fixed points hold zeros, and each would pass for a freedom. Leave them "
        "out.": _fixed_as_zeros,
        "That keeps the columns of the fixed points. Keep those of the others.": _only_fixed,
        "The points' columns overlap. Each has two, so point k starts at 2k.": _one_column_apart,
        "After one point's columns are deleted, the later ones have new numbers. Remove all in "
        "one go.": _deleted_in_turn,
        "The matrix holds integers, which cut off the fractions. Make it of floats.": (
            lambda *frame: _constraints(*frame).astype(int)
        ),
        "That leaves out one column for each fixed point, but point k has two: 2k and 2k + 1.": (
            lambda points, bars, fixed: np.delete(_constraints(points, bars, []), fixed, axis=1)
        ),
    },
    hints=[
        "Start from `np.zeros`, and fill in a row for each bar. Which points can stretch that bar?",
        "Give every point its two columns at first, and drop those of the fixed points at the end.",
        "The row of the bar (a, b) holds the unit vector e from a to b in b's two columns, and "
        "−e in a's. Point k has the columns `2 * k` and `2 * k + 1`.",
    ],
)
