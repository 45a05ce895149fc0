"""The exercise that turns ranges into points."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise, draw_points, same_value
from labkit.geometry import Floats, direction
from labkit.mobile import Scan


def scan_cases(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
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


TO_POINTS = Exercise(
    "to_points",
    "From ranges to points",
    _to_points,
    cases=scan_cases,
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
        "A miss is not a point at the robot: leave it out, and do not set it to 0.": lambda r, a: (
            _to_points(np.where(np.isfinite(r), r, 1e-12), a)
        ),
        "Leave out the misses' angles too, so that each range keeps its own.": lambda r, a: (
            _to_points(r[np.isfinite(r)], a[: np.isfinite(r).sum()])
        ),
    },
    hints=[
        "The beam is the longest side of a right-angled triangle. Which side lies next to α?",
        "`hit = np.isfinite(ranges)` marks the hits, and `ranges[hit]` keeps only those.",
        "x = r cos α and y = r sin α. Compute them all, then `np.column_stack([x, y])`.",
    ],
)
