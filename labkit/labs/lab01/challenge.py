"""The challenge of lab 01: the lightest tower that stays rigid when any one bar breaks."""

from collections.abc import Callable
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit import InputError
from labkit.course import Challenge, numbers
from labkit.geometry import Floats
from labkit.labs.lab01._frames import Bars, Frame
from labkit.mechanisms import constraint_matrix, mobility
from labkit.views import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOWERS = 5
POINTS = 12  # of which the first three are on the ground
FIXED = [0, 1, 2]
SPACING = 0.9  # metres, at least, between two points
ROUNDS = 100  # of the best answer's search


def _site(rng: np.random.Generator) -> Floats:
    """Return a tower's points, from the ground up."""
    points = np.array([(0.0, 0.0), (2.0, 0.0), (4.0, 0.0)])
    while len(points) < POINTS:
        point = rng.uniform((0, 0.8), (4, 5))
        if np.linalg.norm(points - point, axis=1).min() >= SPACING:
            points = np.vstack([points, point])
    return points[np.argsort(points[:, 1], kind="stable")]


def _as_bars(result: Any) -> Bars:
    pairs = numbers(list(result) if isinstance(result, set) else result)
    if pairs is None or pairs.shape[1:] != (2,) or not np.isin(pairs, range(POINTS)).all():
        raise InputError(f"Return a list of bars (a, b), with a and b from 0 to {POINTS - 1}.")
    bars = [(int(a), int(b)) for a, b in pairs]
    if len({frozenset(bar) for bar in bars}) < len(bars):
        raise InputError("A bar is listed twice. There is room for only one between two points.")
    return bars


def _require_safe(tower: Frame, number: int) -> None:
    matrix = constraint_matrix(*tower)
    if left := mobility(matrix):
        raise InputError(f"Tower {number} has F = {left} even with all its bars.")
    for row, bar in enumerate(tower.bars):
        if mobility(np.delete(matrix, row, axis=0)):
            raise InputError(f"Tower {number} gives way when the bar {bar} breaks.")


def _build(answer: Callable[[Floats, list[int]], Any], rng: np.random.Generator) -> list[Frame]:
    towers = []
    for number in range(1, TOWERS + 1):
        points = _site(rng)
        towers.append(Frame(points, _as_bars(answer(points.copy(), FIXED.copy())), FIXED))
        _require_safe(towers[-1], number)
    return towers


def _draw(axes: "Axes", towers: list[Frame]) -> None:
    points, bars, fixed = tower = towers[0]
    axes.plot(*points[bars].T, color=COLORS["blue"])
    axes.plot(*points.T, "o", color="black", markerfacecolor="white", markersize=5)
    axes.plot(*points[fixed].T, "^", color="black", markersize=9)
    title = f"{len(bars)} bars, {tower.lengths().sum():.1f} m"
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal", title=title)


def _three_below(points: Floats, fixed: list[int]) -> Bars:
    """Tie each point to the three nearest below it."""
    return [
        (int(below), k)
        for k in range(len(fixed), len(points))
        for below in np.argsort(np.linalg.norm(points[:k] - points[k], axis=1))[:3]
    ]


def _is_safe(matrix: Floats) -> bool:
    """Test all breakages at once: a row is indispensable if its row of U has length 1."""
    u, stretches, _ = np.linalg.svd(matrix, full_matrices=False)
    return bool(stretches.min() > 1e-4 and np.sum(u**2, axis=1).max() < 1 - 1e-8)


def _add_and_prune(points: Floats, fixed: list[int]) -> Bars:
    """Again and again, add a few short bars and take out what can be spared, the long first."""
    rng, bars = np.random.default_rng(0), list(combinations(range(len(points)), 2))
    frame = Frame(points, bars, fixed)
    matrix, lengths = constraint_matrix(*frame), frame.lengths()

    def pruned(rows: list[int], noise: float) -> list[int]:
        weights = lengths * rng.lognormal(0, noise, len(bars))
        for row in sorted(rows, key=lambda row: -weights[row]):
            rest = [other for other in rows if other != row]
            rows = rest if _is_safe(matrix[rest]) else rows
        return rows

    best, odds = pruned(list(range(len(bars))), 0), lengths**-2 / np.sum(lengths**-2)
    for _ in range(ROUNDS):
        tried = pruned(sorted({*best, *rng.choice(len(bars), 16, p=odds)}), 0.25)
        best = min(best, tried, key=lambda rows: lengths[rows].sum())
    return [bars[row] for row in best]


CHALLENGES = [
    Challenge(
        "tower",
        "A tower that can lose a bar",
        run=_build,
        score=lambda towers: float(np.mean([tower.lengths().sum() for tower in towers])),
        draw=_draw,
        baseline=_three_below,
        best=_add_and_prune,
        unit="metres of bar in a tower",
        lower_is_better=True,
        hints=[
            "A broken bar is a missing row of the matrix: `np.delete(A, row, axis=0)`.",
            "With a bar between every two points, the tower is safe. Which would you take out "
            "first, and how do you know that you may?",
            "A tower from which no bar can be spared need not be the lightest. Put a few back, "
            "and take them out in another order.",
        ],
    )
]
