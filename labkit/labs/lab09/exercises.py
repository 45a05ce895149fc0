"""The exercises of lab 09."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from labkit.course import Exercise, same_value
from labkit.geometry import Floats, compose, rotate, transform
from labkit.mobile import (
    CELL,
    SHIFT_WINDOW,
    angle_histogram,
    correlate,
    main_axis,
    offset_histogram,
    peak_near,
)

TITLE = "Scan matching"
_EDGES = CELL * np.arange(-256, 257)


def _outlines(rng: np.random.Generator) -> Iterator[tuple[Floats, int, int]]:
    yield np.array([(0.0, 0), (2, 1), (4, 2), (3, 4)]), 4, 1
    for spacing in [1, 2, 5, 10] * 4:
        yield rng.normal(0, 2, (rng.integers(15, 60), 2)), int(rng.choice([8, 36, 90])), spacing


def _histogram_pairs(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield np.array([0.0, 0, 2, 1]), np.array([0.0, 2, 1, 0])
    for bins in rng.integers(5, 40, size=15):
        yield tuple(1.0 * rng.integers(0, 9, (2, bins)))


def _correlations(rng: np.random.Generator) -> Iterator[tuple[Floats, float, float, float]]:
    yield np.array([1.0, 0, 9, 0, 0, 4]), 0.5, 0.0, 0.6
    for bins in 2 * rng.integers(15, 60, size=20):
        step = float(rng.choice([0.05, 0.1, 2.0]))
        yield rng.uniform(0, 9, bins), step, step * rng.uniform(-6, 6), step * rng.uniform(2, 6)


def _build_map(clouds: Sequence[Floats], motions: Floats) -> Floats:
    return _placed(clouds, list(accumulate(motions, compose, initial=np.zeros(3))))


def _placed(clouds: Sequence[Floats], poses: Sequence[Floats] | Floats) -> Floats:
    return np.vstack([transform(*placed) for placed in zip(poses, clouds, strict=True)])


def _drives(rng: np.random.Generator) -> Iterator[tuple[list[Floats], Floats]]:
    yield [np.array([(1.0, 0)])] * 3, np.array([(2, 0, np.pi / 2), (3, 0, 0)])
    for count in rng.integers(3, 8, size=10):
        clouds = [rng.normal(0, 2, (size, 2)) for size in rng.integers(1, 6, size=count)]
        yield clouds, rng.uniform(-1, 1, (count - 1, 3))


def _xy_histograms(points: Floats, histogram: Floats) -> tuple[float, Floats, Floats]:
    axis = main_axis(histogram)
    return axis, *_counts(points, -axis)


def _counts(points: Floats, turn: float) -> tuple[Floats, Floats]:
    x, y = rotate(points, turn).T
    return offset_histogram(x), offset_histogram(y)


def _corners(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """Yield the points of a long wall and a short one, at some angle, and their histogram."""
    for axis in [0.6, *rng.uniform(-3, 3, 9)]:
        wall = np.linspace(0, 1, 200)[:, None]
        outline = np.vstack([wall * (4, 0), wall[::2] * (0, 2) + (4, 0)]) - rng.uniform(1, 2, 2)
        points = rotate(outline, axis)
        yield points, angle_histogram(points)


def _find_shift(a: Floats, b: Floats, histogram: Floats, guess: Floats) -> Floats:
    axis = main_axis(histogram)
    fits = map(correlate, _counts(a, -axis), _counts(b, -axis))
    along = zip(fits, rotate(guess, -axis), strict=True)
    return rotate([peak_near(fit, CELL, near, SHIFT_WINDOW) for fit, near in along], axis)


def _shifted_corners(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    for points, histogram in _corners(rng):
        shift = rotate((rng.uniform(0.5, 1), 0), rng.uniform(-3, 3))
        yield points, points - shift, histogram, shift + rotate((0.2, 0), rng.uniform(-3, 3))


EXERCISES = [
    Exercise(
        "angle_histogram",
        "The angle histogram",
        angle_histogram,
        cases=_outlines,
        mistakes={
            "`np.arctan2` takes dy first, then dx.": lambda p, bins, s: angle_histogram(
                p[:, ::-1], bins, s
            ),
            "That points backwards. Subtract the earlier point from the later.": (
                lambda p, bins, s: angle_histogram(-p, bins, s)
            ),
            "It joins neighbours whatever `spacing` is.": lambda p, bins, s: angle_histogram(
                p, bins
            ),
            "Start a line at every point, not only at every `spacing`-th.": lambda p, bins, s: (
                angle_histogram(p[::s], bins)
            ),
            "`np.histogram` returns the counts and the edges. Return only its entry `[0]`.": (
                lambda p, bins, s: (
                    angle_histogram(p, bins, s),
                    np.linspace(-np.pi, np.pi, bins + 1),
                )
            ),
            "The last points have no partner: do not join them to the first.": lambda p, bins, s: (
                angle_histogram(np.vstack([p, p[:s]]), bins, s)
            ),
            "Give `np.histogram` the range −π to π, or it fits the bins to the data.": (
                lambda p, bins, s: np.histogram(np.arctan2(*(p[s:] - p[:-s]).T[::-1]), bins)[0]
            ),
        },
        hints=[
            "`points[spacing:] - points[:-spacing]` has one row (dx, dy) for each line.",
            "`np.histogram` returns the counts and the bins' edges. Return the counts.",
        ],
    ),
    Exercise(
        "correlate",
        "Circular correlation",
        correlate,
        cases=_histogram_pairs,
        mistakes={
            "That slides the wrong way. Roll b, by +k.": lambda a, b: correlate(b, a),
            "What leaves at one end must come back at the other.": lambda a, b: np.correlate(
                a, b, "full"
            )[len(a) - 1 :],
        },
        hints=[
            "One entry is `a @ np.roll(b, k)`.",
            "Collect it for every k in `range(len(a))`, and make the list an array.",
        ],
    ),
    Exercise(
        "peak_near",
        "The peak near the guess",
        peak_near,
        cases=_correlations,
        mistakes={
            "That is the highest peak of all. Look only within the window.": (
                lambda c, step, guess, window: peak_near(c, step, 0, np.inf)
            ),
            "Centre the window on `guess`, not on zero.": lambda c, step, guess, window: peak_near(
                c, step, 0, window
            ),
            "That is the number of bins. Multiply it by `step`.": lambda c, step, guess, window: (
                peak_near(c, step, guess, window) / step
            ),
            "The upper half of the entries stands for negative shifts.": (
                lambda c, step, guess, window: (
                    step * np.where(abs(np.arange(len(c)) * step - guess) <= window, c, -1).argmax()
                )
            ),
        },
        hints=[
            "First make an array of all the shifts: `k = np.arange(n)`, less n where k ≥ n/2.",
            "`allowed = abs(shifts - guess) <= window` is a mask for both arrays.",
            "Take the `argmax` of `correlation[allowed]`, and look it up in `shifts[allowed]`.",
        ],
    ),
    Exercise(
        "build_map",
        "Add up the motions",
        _build_map,
        cases=_drives,
        mistakes={
            "A step is given in the robot's frame. Rotate it by the heading before adding it.": (
                lambda clouds, motions: _placed(clouds, np.cumsum([(0, 0, 0), *motions], axis=0))
            ),
            "Each motion starts from the previous scan, not the first: add them up.": (
                lambda clouds, motions: _placed(clouds, np.array([(0, 0, 0), *motions]))
            ),
            "The first scan belongs in the map too, just as it is.": lambda clouds, motions: (
                _build_map(clouds, motions)[len(clouds[0]) :]
            ),
            "Move first, along the old heading. Then add the turn.": lambda clouds, motions: (
                _build_map(clouds, np.c_[rotate(motions[:, :2], motions[:, 2]), motions[:, 2]])
            ),
        },
        hints=[
            "Keep `position`, `heading` and a list of placed clouds that starts with `clouds[0]`.",
            "Loop over `zip(clouds[1:], motions)`. At the end, `np.vstack` joins the list.",
        ],
    ),
    Exercise(
        "xy_histograms",
        "Along the walls",
        _xy_histograms,
        cases=_corners,
        mistakes={
            "Rotate by minus the axis, to bring the wall back onto x.": lambda p, h: (
                main_axis(h),
                *_counts(p, main_axis(h)),
            ),
            "That is the bin's lower edge. Its centre is half a bin further.": lambda p, h: (
                main_axis(h) - np.pi / len(h),
                *_counts(p, np.pi / len(h) - main_axis(h)),
            ),
            "`np.histogram` returns the counts and the edges. Keep only its entry `[0]`.": (
                lambda p, h: (main_axis(h), *((c, _EDGES) for c in _counts(p, -main_axis(h))))
            ),
            "Rotate the points before you count them.": lambda p, h: (main_axis(h), *_counts(p, 0)),
        },
        hints=[
            "`histogram.argmax()` is the fullest bin, and `len(histogram)` is n.",
            "`x, y = rotate(points, -axis).T`, and then `np.histogram(x, EDGES)[0]`.",
        ],
    ),
    Exercise(
        "find_shift",
        "The step that never worked",
        _find_shift,
        cases=_shifted_corners,
        same=partial(same_value, tolerance=0.08),
        mistakes={
            "That is the shift along the walls. Rotate it back into a's frame.": (
                lambda a, b, h, guess: rotate(_find_shift(a, b, h, guess), -main_axis(h))
            ),
            "The guess is in a's frame. Rotate it into the walls' frame before you search.": (
                lambda a, b, h, guess: _find_shift(a, b, h, rotate(guess, main_axis(h)))
            ),
            "Rotate the guess into the walls' frame, and the answer back out of it.": (
                lambda a, b, h, guess: rotate(
                    _find_shift(a, b, h, rotate(guess, main_axis(h))), -main_axis(h)
                )
            ),
            "The way back into a's frame is a rotation by plus the axis.": (
                lambda a, b, h, guess: rotate(_find_shift(a, b, h, guess), -2 * main_axis(h))
            ),
            "That is only the guess. The histograms must improve on it.": lambda a, b, h, g: g,
        },
        hints=[
            "Call `along_walls` on both scans, with the same `histogram`.",
            "For x′ and for y′: `peak(slide(counts_a, counts_b), 0.05, guess along it, 0.3)`.",
            "The guess goes in as `rotate(guess, -axis)`, and the answer comes out by `+axis`.",
        ],
    ),
]
