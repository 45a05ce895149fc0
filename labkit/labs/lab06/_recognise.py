"""The exercise that compares two maps by their islands' moments, through to the verdict."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from labkit.course import Exercise, numbers, same_angles, same_value
from labkit.geometry import Floats, rotate
from labkit.views import COLORS

_TURNS_DEG = np.arange(-180, 180, 5)
_TURNS = np.radians(_TURNS_DEG)

Result = tuple[bool, float, int]


def _loneliest(gaps: Floats) -> float:
    """Return Hausdorff's distance, from a table of the distances between a's and b's islands."""
    return max(gaps.min(axis=1).max(), gaps.min(axis=0).max())


def _variant(
    mismatch: Callable[[Floats], float] = _loneliest,
    distance: Callable[[Floats], Floats] = lambda d: np.linalg.norm(d, axis=-1),
    angles: Floats = _TURNS,
    pick: Callable[[list[float]], Any] = np.argmin,
    turns: Any = _TURNS_DEG,
) -> Callable[[Floats, Floats, float], Result]:
    """Return the comparison, with any of its steps done in another way."""

    def recognise(a: Floats, b: Floats, limit: float) -> Result:
        places = rotate(a[:, :2], angles[:, None])
        found = [mismatch(distance(np.hstack([each, a[:, 2:]])[:, None] - b)) for each in places]
        best = pick(found)
        return bool(found[best] < limit), float(found[best]), int(turns[best])

    return recognise


_recognise = _variant()


def _in_order(gaps: Floats) -> float:
    return gaps.diagonal().max()


def _all_nearest(gaps: Floats) -> Floats:
    return np.concatenate([gaps.min(axis=0), gaps.min(axis=1)])


def _same(got: Any, expected: Result) -> bool:
    values = numbers(got)
    if values is None or values.shape != (3,):
        return False
    turns = np.radians([values[2], expected[2]])
    return same_value(values[:2], np.array(expected[:2])) and same_angles(*turns)


def _tables(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, float]]:
    yield np.array([[10.0, 0, 3, 2]]), np.array([[0.0, 12, 3, 2]]), 3.0
    yield np.array([[10.0, 0, 7, 2]]), np.array([[-10.0, 0, 3, 2]]), 3.0
    for count_a, count_b in [(2, 2), (3, 3), (2, 3), (3, 2), (4, 4), (5, 4), (4, 5), (1, 3)] * 2:
        a = rng.uniform((-12, -12, 3, 1), (12, 12, 8, 3), (5, 4))
        b = np.hstack([rotate(a[:, :2], rng.uniform(-np.pi, np.pi)), a[:, 2:]])
        b = rng.permutation((b + rng.normal(0, 0.4, b.shape))[:count_b])
        yield a[:count_a].round(3), b.round(3), round(rng.uniform(2, 5), 1)


def _draw(axes: Axes, yours: Any, expected: Result, a: Floats, b: Floats, _: float) -> None:
    axes.plot(*b[:, :2].T, "s", color=COLORS["grey"], markersize=10, label="b")
    for result, mark, color, whose in (
        (expected, "o", "blue", "the right"),
        (yours, "x", "red", "your"),
    ):
        places = rotate(a[:, :2], np.radians(result[2]))
        axes.plot(*places.T, mark, color=COLORS[color], label=f"a after {whose} turn")
    axes.plot(0, 0, "+", color=COLORS["ink"])
    axes.set(xlabel="i", ylabel="j")
    axes.set_aspect("equal", adjustable="datalim")


RECOGNISE = Exercise(
    "recognise",
    "Recognising a maze",
    _recognise,
    cases=_tables,
    same=_same,
    parts=("same", "mismatch", "turn"),
    picture=_draw,
    mistakes={
        "Only a's islands look for a partner, so an extra island in b goes unnoticed.": _variant(
            lambda gaps: gaps.min(axis=1).max()
        ),
        "Only b's islands look for a partner, so an extra island in a goes unnoticed.": _variant(
            lambda gaps: gaps.min(axis=0).max()
        ),
        "Of the two directions, the worse one counts, and not the better.": _variant(
            lambda gaps: min(gaps.min(axis=0).max(), gaps.min(axis=1).max())
        ),
        "Of the two directions, take the worse one. Do not add them.": _variant(
            lambda gaps: gaps.min(axis=0).max() + gaps.min(axis=1).max()
        ),
        "That is the closest pair. The mismatch belongs to the island that is worst off.": _variant(
            np.min
        ),
        "That is the farthest pair. Each island first picks its nearest partner.": _variant(np.max),
        "That is the mean over the islands. Only the one that is worst off counts.": _variant(
            lambda gaps: _all_nearest(gaps).mean()
        ),
        "That is the sum over the islands. Only the one that is worst off counts.": _variant(
            lambda gaps: _all_nearest(gaps).sum()
        ),
        "That is the sum over a's islands. Take the worst island, of either map.": _variant(
            lambda gaps: gaps.min(axis=1).sum()
        ),
        "The islands come in any order, so row k of a need not be row k of b.": _variant(_in_order),
        "That measures the places alone. The two radii belong in the distance too.": _variant(
            distance=lambda d: np.linalg.norm(d[..., :2], axis=-1)
        ),
        "Those are squared distances. Take the root.": _variant(distance=lambda d: (d**2).sum(-1)),
        "That adds up the four differences. Take the root of the sum of their squares.": _variant(
            distance=lambda d: abs(d).sum(axis=-1)
        ),
        "That turns b onto a, or a clockwise. Turn a by the angle, and leave b.": _variant(
            angles=-_TURNS
        ),
        "`rotate` takes radians, and was given degrees.": _variant(angles=_TURNS_DEG.astype(float)),
        "That is the worst turn. The best has the least mismatch.": _variant(pick=np.argmax),
        "That is the last turn that was tried. Keep the best.": _variant(pick=lambda _: -1),
        "That is the first turn that was tried. Is the `return` inside the loop?": _variant(
            pick=lambda _: 0
        ),
        "That is the turn's place in the list, and not the turn.": _variant(turns=range(72)),
        "The turn is right, but in radians. Return degrees.": lambda a, b, limit: (
            *(result := _recognise(a, b, limit))[:2],
            np.radians(result[2]),
        ),
        "The verdict is the wrong way round: equal mazes have a small mismatch.": (
            lambda a, b, limit: (not (result := _recognise(a, b, limit))[0], *result[1:])
        ),
    },
    hints=[
        "Begin with one turn. Make a copy of a with turned places, and a table of distances with a "
        "row for each island of a and a column for each of b.",
        "The least entry of a row is how far an island of a is from its partner. What do the "
        "columns tell? Then loop over the turns, and keep the best.",
        "`gaps = np.linalg.norm(turned[:, None] - b, axis=2)`, and the mismatch at this turn is "
        "`max(gaps.min(axis=0).max(), gaps.min(axis=1).max())`.",
    ],
)
