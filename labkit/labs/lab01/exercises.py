"""The exercises of lab 01."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, same_value
from labkit.geometry import Floats
from labkit.labs.lab01._shelf import shelf_frame
from labkit.mechanisms import constraint_matrix, gruebler, mobility

TITLE = "Degrees of freedom"


def _mechanisms(rng: np.random.Generator) -> Iterator[tuple[int, list[int], int]]:
    yield 4, [1, 1, 1, 1], 3
    yield 4, [1, 3, 2, 1], 6
    for m in [3, 6] * 10:
        freedoms = rng.integers(1, 3 if m == 3 else 4, size=rng.integers(2, 9))
        yield int(rng.integers(3, 9)), freedoms.tolist(), m


def _same_mechanism(got: Any, expected: Any) -> bool:
    links, freedoms = got
    return same_value([links, sorted(freedoms)], [expected[0], sorted(expected[1])])


def _stretch_rate(p: Floats, q: Floats, v_p: Floats, v_q: Floats) -> float:
    return float((q - p) @ (v_q - v_p) / np.linalg.norm(q - p))


def _moving_bars(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield tuple(np.array([(0.0, 0), (3, 4), (0, 0), (1, 0)]))
    for dimensions in [2, 3] * 10:
        yield tuple(rng.uniform(-2, 2, (4, dimensions)).round(2))


def _matrices(rng: np.random.Generator) -> Iterator[tuple[Floats]]:
    yield (np.array([[1.0, 0, 0], [2, 0, 0]]),)
    for _ in range(20):
        rows, rank, columns = rng.integers(1, 7, size=3)
        yield (1.0 * rng.integers(-3, 4, (rows, rank)) @ rng.integers(-3, 4, (rank, columns)),)


def _judge_braces(braces: Any, _: np.random.Generator) -> str | None:
    if isinstance(braces, set):
        braces = list(braces)
    try:
        left = mobility(constraint_matrix(*shelf_frame(braces)))
    except InputError as error:
        return str(error)
    if len(braces) != 6:
        return f"That is {len(braces)} braces. How many degrees of freedom has the bare shelf?"
    row, count = Counter(row for _, row in braces).most_common(1)[0]
    if count > 2:
        return f"Row {row} has {count} braces, and two are allowed."
    if left:
        return f"The shelf still has F = {left}: a brace only repeats what the others already say."
    return None


EXERCISES = [
    Exercise(
        "gruebler",
        "Grübler's count",
        gruebler,
        cases=_mechanisms,
        mistakes={
            "The ground cannot move, so only N − 1 links bring freedom.": lambda n, f, m: gruebler(
                n + 1, f, m
            ),
            "A joint with f freedoms takes away m − f, not f.": lambda n, f, m: (
                m * (n - 1) - sum(f)
            ),
            "It holds in the plane only: use `m` wherever you wrote 3.": lambda n, f, m: (
                gruebler(n, [], 3) - sum(3 - each for each in f)
            ),
        },
        hints=[
            "J is the length of the list `freedoms`.",
            "`len(freedoms)` is J, and `sum(freedoms)` is the sum of the f's.",
        ],
    ),
    Exercise(
        "stewart",
        "The Stewart platform",
        (14, [2, 1, 3] * 6),
        same=_same_mechanism,
        mistakes={
            "The ground is a link too, and so is the plate.": (13, [2, 1, 3] * 6),
            "Each leg is two links: a tube, and a rod that slides in it.": (8, [2, 1, 3] * 6),
            "That lists the joints of one leg, and there are six legs.": (14, [2, 1, 3]),
            "The lower joint is a universal joint, not a ball.": (14, [3, 1, 3] * 6),
            "Tube and rod slide on each other: that is a joint too.": (14, [2, 3] * 6),
            "That makes each leg one rigid bar. It is two links, with a slider between them.": (
                8,
                [2, 3] * 6,
            ),
        },
        hints=[
            "Count the links and joints of one leg first.",
            "A leg has two links and three joints. Besides the legs, there are two more links.",
        ],
    ),
    Exercise(
        "stretch_rate",
        "How fast a bar would stretch",
        _stretch_rate,
        cases=_moving_bars,
        mistakes={
            "Divide by the bar's length: e is a unit vector.": lambda p, q, v_p, v_q: (
                (q - p) @ (v_q - v_p)
            ),
            "`abs` acts on each element. The length is `np.linalg.norm(q - p)`.": (
                lambda p, q, v_p, v_q: (q - p) / abs(q - p) @ (v_q - v_p)
            ),
            "Both ends move: use the difference of their velocities.": lambda p, q, v_p, v_q: (
                _stretch_rate(p, q, 0 * v_p, v_q)
            ),
            "`*` multiplies element by element. The dot product is `@`.": lambda p, q, v_p, v_q: (
                (q - p) * (v_q - v_p) / np.linalg.norm(q - p)
            ),
        },
        hints=[
            "First compute e, the vector from p to q divided by its length.",
            "With `e = (q - p) / np.linalg.norm(q - p)`, one dot product is left.",
        ],
    ),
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
        },
        hints=[
            "`A.shape` is (rows, columns).",
            "Subtract `np.linalg.matrix_rank(A)` from one of them.",
        ],
    ),
    Exercise(
        "braces",
        "Brace the shelf",
        [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (3, 2)],
        judge=_judge_braces,
        hints=[
            "In the panel, a column's boards stay parallel, and so do a row's posts.",
            "A brace locks its column to its row. Every column and row must be locked to the rest.",
            "Try a staircase.",
        ],
    ),
]
