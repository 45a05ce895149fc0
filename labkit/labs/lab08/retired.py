"""What only earlier notebooks of lab 08 use: the report's rules as tables, and its sectors."""

from collections.abc import Iterator, Sequence

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats, direction, rotate
from labkit.labs.lab08 import _panels
from labkit.labs.lab08._drives import judge_drives, mishap
from labkit.labs.lab08._points import scan_cases
from labkit.mobile import (
    NEAR,
    Command,
    Scan,
    Strategy,
    choose_turn,
    count_sectors,
    steer_away,
    three_sectors,
)
from labkit.views import Panel, Plot

__all__ = ["drive", "replay"]


def drive(strategy: Strategy, room: str = "corner", seconds: int = 90) -> Panel:
    """The strategy at the wheel, beside the three sectors."""
    return _panels.drive(strategy, room, seconds, close_up=_sectors)


def replay(scans: Sequence[Scan], strategy: Strategy) -> Panel:
    """Recorded scans beside the three sectors, and what the strategy would do about each."""
    return _panels.replay(scans, strategy, close_up=_sectors)


def _sectors(scan: Scan) -> Plot:
    plot = _panels.close_frame()
    third = np.vstack([(0, 0), NEAR * direction(np.linspace(-np.pi / 6, np.pi / 6, 12))])
    for turn in (-np.pi / 3, 0, np.pi / 3):
        plot.polygon(rotate(third, turn), alpha=0.1)
    points = scan.points
    near = np.hypot(*points.T) < NEAR
    plot.points(points[~near], "orange", size=2)
    plot.points(points[near], "ink", size=2.5, label="within 0.7 m")
    return plot


def _steer_away(ranges: Floats, angles: Floats) -> Command:
    return steer_away(Scan(ranges, angles))


def _count_sectors(ranges: Floats, angles: Floats) -> tuple[int, int, int]:
    return count_sectors(Scan(ranges, angles))


def _counts(rng: np.random.Generator) -> Iterator[tuple[int, int]]:
    yield from [(30, 4), (2, 40), (25, 28), (0, 0), (3, 1), (16, 10), (15, 10), (5, 9), (6, 6)]
    yield from [(10, 16), (10, 15), (9, 5), (5, 5), (6, 0), (0, 6), (5, 0), (0, 5), (7, 3), (2, 7)]
    for most in [10, 60] * 10:
        yield int(rng.integers(most)), int(rng.integers(most))


EXERCISES = [
    Exercise(
        "steer_away",
        "Steer away",
        _steer_away,
        cases=scan_cases,
        parts=("v", "omega"),
        mistakes={
            "That steers towards the obstacle. A negative angle is on the right, and a positive ω "
            "turns left.": lambda r, a: _steer_away(r, -a),
            "Go by the beam's angle, not its number: scanners differ.": lambda r, a: _steer_away(
                r, np.radians(np.arange(len(r)) - 90)
            ),
            "A point dead ahead is not on the right, so the table's last row holds.": lambda r, a: (
                _steer_away(r, a - 1e-9)
            ),
            "Beyond 1.2 m, go straight.": lambda r, a: (0.3, 0.3 if a[r.argmin()] < 0 else -0.3),
            "Once the misses are filtered out, a range's index no longer fits "
            "`angles`.": lambda r, a: _steer_away(np.append(r[np.isfinite(r)], r[np.isinf(r)]), a),
            "At exactly 1.2 m the table still turns: only more than that is "
            "straight.": lambda r, a: _steer_away(r + 1e-9, a),
        },
        hints=[
            "`ranges.argmin()` is the number of the beam that sees the nearest point.",
            "Look up that beam's angle. If it is negative, the point is on the right.",
        ],
    ),
    Exercise(
        "count_sectors",
        "Count three sectors",
        _count_sectors,
        cases=scan_cases,
        parts=("right", "front", "left"),
        mistakes={
            "Right and left are swapped: negative angles are on the right.": lambda r, a: (
                _count_sectors(r, -a)
            ),
            "The angles are in radians: compare them with `np.radians(30)`.": lambda r, a: (
                _count_sectors(r, 0 * a)
            ),
            "Count only the points nearer than 0.7 m.": lambda r, a: _count_sectors(
                np.full(len(r), 0.1), a
            ),
            "Split by angle, not by position in the array: beams may be unevenly spaced.": (
                lambda r, a: [(part < 0.7).sum() for part in np.array_split(r, 3)]
            ),
            "Go by the angles, not by the beams' numbers: scanners differ.": lambda r, a: [
                (part < 0.7).sum() for part in np.split(r, [60, 121])
            ],
            "A point at exactly 0.7 m is not nearer than 0.7 m.": lambda r, a: _count_sectors(
                r - 1e-9, a
            ),
            "Count the points nearer than 0.7 m, and not every hit.": lambda r, a: _count_sectors(
                np.where(np.isfinite(r), 0.1, r), a
            ),
        },
        hints=[
            "`angles[ranges < 0.7]` are the angles of the near points.",
            "`np.sum(condition)` counts where a condition holds.",
        ],
    ),
    Exercise(
        "choose_turn",
        "Choose a way out",
        choose_turn,
        cases=_counts,
        parts=("v", "omega"),
        mistakes={
            "That turns to the fuller side. A positive ω turns left.": lambda r, left: choose_turn(
                left, r
            ),
            "Keep the table's order: a clear difference comes before the dead end.": (
                lambda r, left: (0, -0.8) if min(r, left) > 5 else choose_turn(r, left)
            ),
            "The dead end is never found. With both sides full, v is 0: check that test.": (
                lambda r, left: (0.05, choose_turn(r, left)[1])
            ),
        },
        hints=[
            "Go down the table from the top, with one `if` and one `return` for each row.",
            "`min(right, left) > 5` says that both counts are over 5.",
        ],
    ),
    Exercise(
        "wander",
        "A robot that gets out of everything",
        three_sectors,
        judge=judge_drives(mishap),
        hints=[
            "Start from a copy of `three_sectors`. What does `previous` tell you?",
            "If the front is blocked and the last command was a sharp turn, do not choose again.",
            "In that case return `(0.0, previous[1])`: the same way, and on the spot.",
        ],
    ),
]
