"""The exercises of lab 08."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise, same_value
from labkit.geometry import Floats, direction
from labkit.mobile import (
    ROOMS,
    Command,
    Drive,
    Room,
    Scan,
    Strategy,
    choose_turn,
    count_sectors,
    steer_away,
    three_sectors,
)

TITLE = "Laser avoidance"
TRIAL_SECONDS, TRIAL_METRES = 90, 12


def _scans(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    yield np.array([0.5, 0.6, np.inf, 2.0]), np.array([-1.2, -0.7, 0.0, 1.0])
    yield np.array([0.9, 0.4, 0.5, 0.3]), np.array([-1.2, -0.2, 0.6, 1.0])
    yield np.full(3, np.inf), np.array([-1.0, 0.1, 1.0])
    for nearest in [0.2, 0.2, 0.8, 1.3] * 6:
        beams = rng.integers(5, 40)
        ranges = rng.uniform(nearest, nearest + 1.5, beams)
        ranges[rng.random(beams) < 0.2] = np.inf
        yield ranges, np.sort(rng.uniform(-1.57, 1.57, beams))


def _to_points(ranges: Floats, angles: Floats) -> Floats:
    return Scan(ranges, angles).points


def _same_points(got: Any, expected: Floats) -> bool:
    # With no hits, a loop gives an empty list, which has no columns.
    return len(got) == len(expected) == 0 or same_value(got, expected)


def _steer_away(ranges: Floats, angles: Floats) -> Command:
    return steer_away(Scan(ranges, angles))


def _count_sectors(ranges: Floats, angles: Floats) -> tuple[int, int, int]:
    return count_sectors(Scan(ranges, angles))


def _counts(rng: np.random.Generator) -> Iterator[tuple[int, int]]:
    yield from [(30, 4), (2, 40), (25, 28), (0, 0), (3, 1), (16, 10), (15, 10), (5, 9), (6, 6)]
    for most in [10, 60] * 10:
        yield int(rng.integers(most)), int(rng.integers(most))


def _judge_wander(strategy: Strategy, rng: np.random.Generator) -> str | None:
    for name in ("wedge", "corner", "boxes"):
        # A start that varies a little defeats a route learnt by heart.
        room = Room(ROOMS[name].outlines, ROOMS[name].start + rng.uniform(-0.05, 0.05, 3))
        drive = Drive(room, strategy, seed=int(rng.integers(2**31)))
        list(drive.stream(TRIAL_SECONDS))
        where = f"In the room `{name}`, the robot"
        if drive.collided:
            turns = np.sign([omega for _, omega in drive.commands[-25:]])
            swings = (turns[1:] * turns[:-1] < 0).sum() > 5
            why = " It was swinging left and right: keep to a turn once it has begun." * int(swings)
            return f"{where} collided after {drive.time:g} s.{why}"
        if drive.trapped:
            return f"{where} was trapped: it spent a whole minute within a square of 1.5 m."
        if drive.distance < TRIAL_METRES:
            return f"{where} drove {drive.distance:.1f} m, and {TRIAL_METRES} m are asked for."
    return None


EXERCISES = [
    Exercise(
        "to_points",
        "From ranges to points",
        _to_points,
        cases=_scans,
        same=_same_points,
        mistakes={
            "Sine and cosine are swapped: a beam at angle 0 lies along x.": lambda r, a: _to_points(
                r, a
            )[:, ::-1],
            "The angles are in radians already.": lambda r, a: _to_points(r, np.radians(a)),
            "Give one row for each point, not one for x and one for y.": lambda r, a: (
                _to_points(r, a).T
            ),
            "A miss is not a point: leave it out.": lambda r, a: r[:, None] * direction(a),
        },
        hints=[
            "`hit = np.isfinite(ranges)` marks the hits, and `ranges[hit]` keeps only those.",
            "Compute all the x and all the y, then `np.column_stack([x, y])`.",
        ],
    ),
    Exercise(
        "steer_away",
        "Steer away",
        _steer_away,
        cases=_scans,
        mistakes={
            "That steers towards the obstacle. A negative angle is on the right, and a positive ω "
            "turns left.": lambda r, a: _steer_away(r, -a),
            "Go by the beam's angle, not its number: scanners differ.": lambda r, a: _steer_away(
                r, np.radians(np.arange(len(r)) - 90)
            ),
            "Beyond 1.2 m, go straight.": lambda r, a: (0.3, -0.3 * np.sign(a[r.argmin()])),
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
        cases=_scans,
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
        mistakes={
            "That turns to the fuller side. A positive ω turns left.": lambda r, left: choose_turn(
                left, r
            ),
            "Keep the table's order: a clear difference comes before the dead end.": (
                lambda r, left: (0, -0.8) if min(r, left) > 5 else choose_turn(r, left)
            ),
            "The dead end is missing: with both sides full, v is 0.": lambda r, left: (
                0.05,
                choose_turn(r, left)[1],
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
        judge=_judge_wander,
        hints=[
            "Start from a copy of `three_sectors`. What does `previous` tell you?",
            "If the front is blocked and the last command was a sharp turn, do not choose again.",
            "In that case return `(0.0, previous[1])`: the same way, and on the spot.",
        ],
    ),
]
