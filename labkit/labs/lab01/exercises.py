"""The exercises of lab 01."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, numbers, same_value
from labkit.geometry import Floats
from labkit.labs.lab01._drawings import DRAWINGS
from labkit.labs.lab01._matrix import CONSTRAINTS
from labkit.labs.lab01._null_space import MOTIONS
from labkit.labs.lab01._shelf import shelf_frame
from labkit.mechanisms import constraint_matrix, gruebler, mobility

TITLE = "Degrees of freedom"


def _mechanisms(rng: np.random.Generator) -> Iterator[tuple[int, list[int], int]]:
    yield 4, [1, 1, 1, 1], 3
    yield 4, [1, 3, 2, 1], 6
    yield 4, [1, 1, 1, 1], 6  # The count is negative.
    yield 2, [1], 3
    for m in [3, 6] * 10:
        freedoms = rng.integers(1, 3 if m == 3 else 4, size=rng.integers(2, 9))
        yield int(rng.integers(3, 9)), freedoms.tolist(), m


def _same_mechanism(got: Any, expected: Any) -> bool:
    links, freedoms = got
    return same_value([links, sorted(freedoms)], [expected[0], sorted(expected[1])])


def _judge_stewart(answer: Any, _: np.random.Generator) -> str | None:
    """A universal or ball joint may be counted as several simpler ones, with links between."""
    links, freedoms = numbers(answer[0]), numbers(answer[1])
    if links is None or links.ndim or freedoms is None or freedoms.ndim != 1:
        raise InputError("`links` is one number, and `freedoms` is one flat list of numbers.")
    counts = [np.sum(freedoms == f) for f in (1, 2, 3)]
    if sum(counts) != len(freedoms):
        return (
            "Each joint here has 1, 2 or 3 freedoms: give one entry for each joint. `* 6` repeats "
            "a list, but it multiplies the numbers of an array."
        )
    if any(count % 6 for count in counts):
        return "There are six legs, all alike, so each kind of joint comes six times."
    ones, twos, threes = (count // 6 for count in counts)
    if threes > 1:
        return "Only the upper joint of a leg is a ball. The lower one is a universal joint."
    if ones + 2 * twos + 3 * threes != 6 or twos + threes > 2:
        return (
            "Look at the freedoms of a leg's joints again: a universal joint turns about two axes, "
            "a slider moves along one, and a ball turns about three."
        )
    missing = 2 + 6 * (ones + twos + threes - 1) - links
    if missing in (1, 2):
        return "The joints are right. The ground is a link too, and so is the plate."
    if missing:
        return (
            "The joints are right, but not `links`. There is one link between each two joints of "
            "a leg, and then there are the ground and the plate."
        )
    return None


def _stretch_rate(p: Floats, q: Floats, v_p: Floats, v_q: Floats) -> float:
    return float((q - p) @ (v_q - v_p) / np.linalg.norm(q - p))


def _moving_bars(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield tuple(np.array([(0.0, 0), (3, 4), (0, 0), (1, 0)]))
    for dimensions in [2, 3] * 10:
        yield tuple(rng.uniform(-2, 2, (4, dimensions)).round(2))


def _judge_braces(braces: Any, _: np.random.Generator) -> str | None:
    if isinstance(braces, set):
        braces = list(braces)
    try:
        left = mobility(constraint_matrix(*shelf_frame(braces)))
    except InputError as error:
        return f"{error} Count from 0, and give the column first."
    if len(braces) != 6:
        state = (
            f"The shelf still has F = {left}" if left else "The shelf is rigid, but fewer will do"
        )
        return (
            f"That is {len(braces)} braces. {state}: each takes away one degree of freedom "
            f"at most. "
            "How many has the bare shelf?"
        )
    if len({tuple(brace) for brace in braces}) < 6:
        return "A bay is listed twice, and its second brace adds nothing."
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
            "J is the number of joints, `len(freedoms)`, and not the sum of their "
            "freedoms.": lambda n, f, m: m * (n - 1 - sum(f)) + sum(f),
            "Each joint gives back its own freedoms, which may be more than 1: add "
            "`sum(freedoms)`.": lambda n, f, m: gruebler(n, [1] * len(f), m),
            "Each joint takes away 2 only if it is a hinge or slider in the plane. What does one "
            "with f of m freedoms take?": lambda n, f, m: m * (n - 1) - 2 * len(f),
            "The more freedoms a joint has, the fewer it takes away. Here it takes two for "
            "each.": lambda n, f, m: m * (n - 1) - 2 * sum(f),
            "That takes m away once. Every joint starts from m, and leaves its own f.": (
                lambda n, f, m: m * (n - 2) + sum(f)
            ),
            "Return the count even if it is negative: that shows constraints "
            "to spare.": lambda *case: max(gruebler(*case), 0),
        },
        hints=[
            "How many links can move, and how many freedoms have they before any joint is fitted?",
            "Two loose links can move against each other in m ways. A joint leaves f of them.",
            "F = m (N − 1) − Σ (m − f), with one term of the sum for each joint.",
        ],
    ),
    DRAWINGS,
    Exercise(
        "stewart",
        "The Stewart platform",
        (14, [2, 1, 3] * 6),
        same=_same_mechanism,
        judge=_judge_stewart,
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
            "The diagram of the joints shows each one's freedoms as arrows.",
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
            "That is how fast the ends move against each other. Only the part along the bar "
            "stretches it.": lambda p, q, v_p, v_q: np.linalg.norm(v_q - v_p),
            "That is the change after a whole second, in which the bar also turns. The rate is "
            "that of the first instant.": lambda p, q, v_p, v_q: (
                np.linalg.norm(q + v_q - p - v_p) - np.linalg.norm(q - p)
            ),
            "That compares the speeds of the ends. Only their parts along the bar count.": (
                lambda p, q, v_p, v_q: np.linalg.norm(v_q) - np.linalg.norm(v_p)
            ),
            "That holds for a bar along the x axis. Use the bar's own direction.": (
                lambda p, q, v_p, v_q: v_q[0] - v_p[0]
            ),
            "That leaves out z. Work with whole vectors, and it holds in space too.": (
                lambda *case: _stretch_rate(*(vector[:2] for vector in case))
            ),
            "That divides by the square of the length. Take the root.": lambda p, q, *v: (
                _stretch_rate(p, q, *v) / np.linalg.norm(q - p)
            ),
            "That is a velocity along the bar. Return only the number that "
            "multiplies e.": lambda p, q, *v: (
                _stretch_rate(p, q, *v) * (q - p) / np.linalg.norm(q - p)
            ),
        },
        hints=[
            "Ride along with p. How does q then seem to move?",
            "The part of a vector along a unit vector is their dot product.",
            "The rate is e · (v_q − v_p), with `e = (q - p) / np.linalg.norm(q - p)`.",
        ],
    ),
    CONSTRAINTS,
    MOTIONS,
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
