"""The exercises of lab 08."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from labkit.course import Exercise, draw_points, same_value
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
from labkit.views import COLORS

TITLE = "Laser avoidance"
TRIAL_SECONDS, TRIAL_METRES = 90, 12


def _scans(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    yield np.array([0.5, 0.6, np.inf, 2.0]), np.array([-1.2, -0.7, 0.0, 1.0])
    yield np.array([0.9, 0.4, 0.5, 0.3]), np.array([-1.2, -0.2, 0.6, 1.0])
    yield np.full(3, np.inf), np.array([-1.0, 0.1, 1.0])
    yield np.array([1.2, 3.0]), np.array([-0.8, 0.4])  # Just at each limit.
    yield np.array([0.7, 0.7, 0.7, 0.69]), np.array([-1.0, 0.1, 1.0, 0.2])
    yield np.array([0.5, 0.4, 0.3, 0.6]), np.radians([-30.5, -29.5, 29.5, 30.5])
    yield np.array([25.0, np.inf]), np.array([0.3, 0.5])  # Far, but a hit.
    yield np.array([2.0, 0.8, 1.0]), np.array([-0.8, 0.0, 0.4])  # Dead ahead.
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
    yield from [(10, 16), (10, 15), (9, 5), (5, 5), (6, 0), (0, 6), (5, 0), (0, 5), (7, 3), (2, 7)]
    for most in [10, 60] * 10:
        yield int(rng.integers(most)), int(rng.integers(most))


def _judge_wander(
    strategy: Strategy, rng: np.random.Generator
) -> tuple[str, Callable[..., None]] | None:
    for name in ("wedge", "corner", "boxes"):
        # A start that varies a little defeats a route learnt by heart.
        room = Room(ROOMS[name].outlines, ROOMS[name].start + rng.uniform(-0.05, 0.05, 3))
        drive = Drive(room, strategy, seed=int(rng.integers(2**31)))
        list(drive.stream(TRIAL_SECONDS))
        if fault := _fault_of(drive):
            return f"In the room `{name}`, the robot {fault}", partial(_draw_drive, drive)
    return None


def _fault_of(drive: Drive) -> str:
    speeds, turns = np.transpose(drive.commands)
    swings = (turns[-25:][1:] * turns[-25:][:-1] < 0).sum() > 5
    why = " It was swinging left and right: keep to a turn once it has begun." * int(swings)
    if drive.collided:
        _, front, _ = count_sectors(drive.scans[-1])
        if speeds[-1] < 0:
            why = " It was backing, and the laser does not look behind."
        elif not swings and front >= 5:
            why = (
                f" Its front was blocked, yet it drove on at {speeds[-1]:g} m/s: turn on the spot."
            )
        elif not swings:
            why = " It struck something beside its front sector: keep more room at the sides."
        return f"collided after {drive.time:g} s.{why}"
    if not swings and not speeds[-100:].any():
        why = " It stopped, and never drove on: when should a turn end?"
    if drive.trapped:
        return f"was trapped: it spent a whole minute within a square of 1.5 m.{why}"
    if drive.distance < TRIAL_METRES:
        why = why or " Drive faster where the way is free."
        return f"drove {drive.distance:.1f} m, and {TRIAL_METRES} m are asked for.{why}"
    return ""


def _draw_drive(drive: Drive, axes: Any) -> None:
    for outline in drive.room.outlines:
        axes.fill(*outline.T, fill=False, edgecolor=COLORS["grey"])
    x, y = drive.path[:, :2].T
    axes.plot(x, y, color=COLORS["red"], label="path")
    axes.plot(x[-1], y[-1], "o", color=COLORS["red"], label="end")
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


EXERCISES = [
    Exercise(
        "to_points",
        "From ranges to points",
        _to_points,
        cases=_scans,
        same=_same_points,
        picture=draw_points,
        parts=("x", "y"),
        mistakes={
            "Sine and cosine are swapped: a beam at angle 0 lies along x.": lambda r, a: _to_points(
                r, a
            )[:, ::-1],
            "The angles are in radians already.": lambda r, a: _to_points(r, np.radians(a)),
            "Give one row for each point, not one for x and one for y.": lambda r, a: (
                _to_points(r, a).T
            ),
            "A miss is not a point: leave it out.": lambda r, a: r[:, None] * direction(a),
            "A miss is not a point at the robot: leave it out, and do not set "
            "it to 0.": lambda r, a: _to_points(np.where(np.isfinite(r), r, 1e-12), a),
            "Leave out the misses' angles too, so that each range keeps its own.": lambda r, a: (
                _to_points(r[np.isfinite(r)], a[: np.isfinite(r).sum()])
            ),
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
        cases=_scans,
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
        judge=_judge_wander,
        hints=[
            "Start from a copy of `three_sectors`. What does `previous` tell you?",
            "If the front is blocked and the last command was a sharp turn, do not choose again.",
            "In that case return `(0.0, previous[1])`: the same way, and on the spot.",
        ],
    ),
]
