"""The exercise on the shift between two scans that face the same way."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats, rotate
from labkit.mobile import (
    CELL,
    SHIFT_WINDOW,
    angle_histogram,
    correlate,
    main_axis,
    offset_histogram,
    peak_near,
)


def counts_along(points: Floats, turn: float) -> tuple[Floats, Floats]:
    x, y = rotate(points, turn).T
    return offset_histogram(x), offset_histogram(y)


def corners(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """Yield the points of a long wall and a short one, at some angle, and their histogram."""
    for axis, bins in zip([0.6, *rng.uniform(-3, 3, 9)], [360, 720] * 5, strict=True):
        wall = np.linspace(0, 1, 200)[:, None]
        outline = np.vstack([wall * (4, 0), wall[::2] * (0, 2) + (4, 0)]) - rng.uniform(1, 2, 2)
        points = rotate(outline, axis)
        yield points, angle_histogram(points, bins)


def find_shift(
    a: Floats, b: Floats, histogram: Floats, guess: Floats, window: float = SHIFT_WINDOW
) -> Floats:
    axis = main_axis(histogram)
    fits = map(correlate, counts_along(a, -axis), counts_along(b, -axis))
    along = zip(fits, rotate(guess, -axis), strict=True)
    return rotate([peak_near(fit, CELL, near, window) for fit, near in along], axis)


def _shifted_corners(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    for k, (points, histogram) in enumerate(corners(rng)):
        shift = rotate((rng.uniform(0.5, 1), 0), rng.uniform(-3, 3))
        seen = points[40:]  # The two scans never hold the same points.
        if k % 2:  # A second wall, which fits better, but lies far from the guess.
            beside = points[:200] + rotate((0, 1.2), main_axis(histogram))
            seen = np.vstack([seen, beside, beside])
        yield points, seen - shift, histogram, shift + rotate((0.2, 0), rng.uniform(-3, 3))


def _same_shift(got: Any, expected: Floats) -> bool:
    # Bins that are laid out from the guess, and not from zero, may differ by one on each axis.
    return np.shape(got) == (2,) and bool(np.linalg.norm(got - expected) < 2 * CELL)


FIND_SHIFT = Exercise(
    "find_shift",
    "The step that never worked",
    find_shift,
    cases=_shifted_corners,
    same=_same_shift,
    mistakes={
        "That is the shift along the walls. Rotate it back into a's frame.": (
            lambda a, b, h, guess: rotate(find_shift(a, b, h, guess), -main_axis(h))
        ),
        "The guess is in a's frame. Rotate it into the walls' frame before you search.": (
            lambda a, b, h, guess: find_shift(a, b, h, rotate(guess, main_axis(h)))
        ),
        "Rotate the guess into the walls' frame, and the answer back out of it.": (
            lambda a, b, h, guess: rotate(
                find_shift(a, b, h, rotate(guess, main_axis(h))), -main_axis(h)
            )
        ),
        "The way back into a's frame is a rotation by plus the axis.": (
            lambda a, b, h, guess: rotate(find_shift(a, b, h, guess), -2 * main_axis(h))
        ),
        "That is only the guess. The histograms must improve on it.": lambda a, b, h, g: g,
        "Both rotations go the wrong way: the guess turns by minus the axis, and the answer "
        "by plus.": lambda a, b, h, guess: rotate(
            find_shift(a, b, h, rotate(guess, 2 * main_axis(h))), -2 * main_axis(h)
        ),
        "The guess goes into the walls' frame by minus the axis.": lambda a, b, h, guess: (
            find_shift(a, b, h, rotate(guess, 2 * main_axis(h)))
        ),
        "That moves a onto b. Give `slide` a's counts first.": lambda a, b, h, guess: find_shift(
            b, a, h, guess
        ),
        "Search round the guess, not round zero.": lambda a, b, h, guess: find_shift(
            a, b, h, 0 * guess
        ),
        "The peak is the whole shift already: do not add the guess to it.": lambda a, b, h, guess: (
            find_shift(a, b, h, guess) + guess
        ),
        "Search only within 0.3 m of the guess: another wall may "
        "fit better.": lambda a, b, h, guess: find_shift(a, b, h, guess, np.inf),
    },
    hints=[
        "Call `along_walls` on both scans, with the same `histogram`.",
        "For x′ and for y′: `peak(slide(counts_a, counts_b), 0.05, guess along it, 0.3)`.",
        "The guess goes in as `rotate(guess, -axis)`, and the answer comes out by `+axis`.",
    ],
)
