"""The exercises of lab 09."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from labkit.course import Exercise, draw_histogram, draw_points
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
    yield np.array([9.0, 1, 2, 3, 7, 4, 8, 1]), 1.0, -3.4, 0.8  # Entry n/2 is a negative shift.
    yield np.array([9.0, 1, 2, 5, 1, 4, 8]), 1.0, 2.4, 0.8  # Here entry 3 is under n/2.
    for bins in 2 * rng.integers(15, 60, size=20):
        step = float(rng.choice([0.05, 0.1, 2.0]))
        yield rng.uniform(0, 9, bins), step, step * rng.uniform(-6, 6), step * rng.uniform(2, 6)


def _in_window(correlation: Floats, step: float, guess: float, window: float) -> tuple[Floats, Any]:
    shifts = np.fft.fftfreq(len(correlation)) * len(correlation) * step
    return shifts, np.flatnonzero(abs(shifts - guess) <= window)


def _peak_by_masked_index(correlation: Floats, *search: float) -> float:
    shifts, allowed = _in_window(correlation, *search)
    return float(shifts[correlation[allowed].argmax()])


def _last_in_window(correlation: Floats, *search: float) -> float:
    shifts, allowed = _in_window(correlation, *search)
    return float(shifts[allowed[-1]])


def _moved_then_turned(clouds: Sequence[Floats], motions: Floats) -> Floats:
    poses = np.array([*accumulate(motions, compose, initial=np.zeros(3))])
    return _placed(clouds, np.c_[rotate(poses[:, :2], poses[:, 2]), poses[:, 2]])


def _build_map(clouds: Sequence[Floats], motions: Floats) -> Floats:
    return _placed(clouds, list(accumulate(motions, compose, initial=np.zeros(3))))


def _placed(clouds: Sequence[Floats], poses: Sequence[Floats] | Floats) -> Floats:
    return np.vstack([transform(*placed) for placed in zip(poses, clouds, strict=True)])


def _drives(rng: np.random.Generator) -> Iterator[tuple[list[Floats], Floats]]:
    yield [np.array([(1.0, 0)])] * 3, np.array([(2, 0, np.pi / 2), (3, 0, 0)])
    yield [np.array([(1.0, 0), (2, 1)])] * 6, np.tile((1.0, 0.5, 2.5), (5, 1))  # Two whole turns.
    for count in rng.integers(3, 8, size=10):
        clouds = [rng.normal(0, 2, (size, 2)) for size in rng.integers(1, 6, size=count)]
        yield clouds, rng.uniform(-1, 1, (count - 1, 3))


def _xy_histograms(points: Floats, histogram: Floats) -> tuple[float, Floats, Floats]:
    axis = main_axis(histogram)
    return axis, *_counts(points, -axis)


def _counts(points: Floats, turn: float) -> tuple[Floats, Floats]:
    x, y = rotate(points, turn).T
    return offset_histogram(x), offset_histogram(y)


def _draw_counts(axes: Any, yours: Any, expected: Any, *_: Any) -> None:
    k = 2 if np.array_equal(yours[1], expected[1]) else 1
    draw_histogram(axes, yours[k], expected[k])
    filled = np.flatnonzero(np.add(yours[k], expected[k]))
    axes.set(xlim=(filled[0] - 5, filled[-1] + 5), xlabel=f"bin of {'xy'[k - 1]}′", ylabel="points")


def _corners(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    """Yield the points of a long wall and a short one, at some angle, and their histogram."""
    for axis, bins in zip([0.6, *rng.uniform(-3, 3, 9)], [360, 720] * 5, strict=True):
        wall = np.linspace(0, 1, 200)[:, None]
        outline = np.vstack([wall * (4, 0), wall[::2] * (0, 2) + (4, 0)]) - rng.uniform(1, 2, 2)
        points = rotate(outline, axis)
        yield points, angle_histogram(points, bins)


def _find_shift(
    a: Floats, b: Floats, histogram: Floats, guess: Floats, window: float = SHIFT_WINDOW
) -> Floats:
    axis = main_axis(histogram)
    fits = map(correlate, _counts(a, -axis), _counts(b, -axis))
    along = zip(fits, rotate(guess, -axis), strict=True)
    return rotate([peak_near(fit, CELL, near, window) for fit, near in along], axis)


def _shifted_corners(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    for k, (points, histogram) in enumerate(_corners(rng)):
        shift = rotate((rng.uniform(0.5, 1), 0), rng.uniform(-3, 3))
        seen = points[40:]  # The two scans never hold the same points.
        if k % 2:  # A second wall, which fits better, but lies far from the guess.
            beside = points[:200] + rotate((0, 1.2), main_axis(histogram))
            seen = np.vstack([seen, beside, beside])
        yield points, seen - shift, histogram, shift + rotate((0.2, 0), rng.uniform(-3, 3))


def _same_shift(got: Any, expected: Floats) -> bool:
    # Bins that are laid out from the guess, and not from zero, may differ by one on each axis.
    return np.shape(got) == (2,) and bool(np.linalg.norm(got - expected) < 2 * CELL)


EXERCISES = [
    Exercise(
        "angle_histogram",
        "The angle histogram",
        angle_histogram,
        cases=_outlines,
        picture=draw_histogram,
        mistakes={
            "`np.arctan2` takes dy first, then dx.": lambda p, bins, s: angle_histogram(
                p[:, ::-1], bins, s
            ),
            "That is half a turn out. Subtract the earlier point from the later, and let the bins "
            "run from −π to π.": (lambda p, bins, s: angle_histogram(-p, bins, s)),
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
            "`arctan` cannot tell a direction from its opposite. Use "
            "`np.arctan2(dy, dx)`.": lambda p, bins, s: np.histogram(
                np.arctan(np.divide(*(p[s:] - p[:-s]).T[::-1])), bins, (-np.pi, np.pi)
            )[0],
            "Those are the points' own bearings. Take the lines between them.": lambda p, bins, s: (
                np.histogram(np.arctan2(*p.T[::-1]), bins, (-np.pi, np.pi))[0]
            ),
            "The directions are in radians, as the bins are: do not "
            "convert them.": lambda p, bins, s: np.histogram(
                np.degrees(np.arctan2(*(p[s:] - p[:-s]).T[::-1])), bins, (-np.pi, np.pi)
            )[0],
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
        picture=draw_histogram,
        mistakes={
            "That slides the wrong way. Roll b, by +k.": lambda a, b: correlate(b, a),
            "What leaves at one end must come back at the other.": lambda a, b: np.correlate(
                a, b, "full"
            )[len(a) - 1 :],
            "`np.correlate` does not go round in a circle, and puts shift 0 in "
            "the middle.": lambda a, b: np.correlate(a, b, "same"),
            "`np.correlate` does not go round in a circle. Use `np.roll`, "
            "for each k.": lambda a, b: np.correlate(a, b, "full"),
            "That is only the shift 0. Return one sum for every k.": lambda a, b: a @ b,
            "`*` multiplies bin by bin. `@` also adds the products up.": lambda a, b: [
                a * np.roll(b, k) for k in range(len(a))
            ],
            "`np.roll` returns a new array. Roll b by k, and use the result.": lambda a, b: (
                [a @ b] * len(a)
            ),
            "The rolls add up. Roll the original b by k each time.": lambda a, b: [
                a @ np.roll(b, k * (k + 1) // 2) for k in range(len(a))
            ],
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
            "That is the height of the peak. Return its shift.": lambda c, step, guess, window: c[
                round(peak_near(c, step, guess, window) / step)
            ],
            "That is the entry's number. Return the shift that it "
            "stands for.": lambda c, step, guess, window: (
                round(peak_near(c, step, guess, window) / step) % len(c)
            ),
            "The window reaches `window` to each side of "
            "the guess.": lambda c, step, guess, window: peak_near(c, step, guess, window / 2),
            "That index counts only the allowed entries. Look it up in the "
            "allowed shifts.": _peak_by_masked_index,
            "That is the last shift in the window. Keep the best correlation so "
            "far, too.": _last_in_window,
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
        picture=draw_points,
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
            "Each cloud must be turned by its heading too, and not "
            "only moved.": lambda clouds, motions: _placed(
                clouds,
                np.array([*accumulate(motions, compose, initial=np.zeros(3))]) * (1, 1, 0),
            ),
            "That is a list of clouds. `np.vstack` joins them into "
            "one array.": lambda clouds, motions: np.split(
                _build_map(clouds, motions), np.cumsum([*map(len, clouds)])[:-1]
            ),
            "Turn each cloud first, and then add the position.": _moved_then_turned,
            "`motions[i]` leads to `clouds[i + 1]`: the clouds are "
            "one behind.": lambda clouds, motions: _build_map([clouds[0], *clouds[:-1]], motions),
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
        picture=_draw_counts,
        parts=("axis", "x counts", "y counts"),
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
            "The bins start at −π: subtract it from the axis.": lambda p, h: (
                main_axis(h) + np.pi,
                *_counts(p, -np.pi - main_axis(h)),
            ),
            "`q[0]` is the first point. All the x′ are the column `q[:, 0]`.": lambda p, h: (
                main_axis(h),
                *map(offset_histogram, rotate(p, -main_axis(h))[:2]),
            ),
            "Count in the bins `EDGES`, so that both scans get the same ones.": lambda p, h: (
                main_axis(h),
                *(np.histogram(each, 512)[0] for each in rotate(p, -main_axis(h)).T),
            ),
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
        same=_same_shift,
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
            "Both rotations go the wrong way: the guess turns by minus the axis, and the answer "
            "by plus.": lambda a, b, h, guess: rotate(
                _find_shift(a, b, h, rotate(guess, 2 * main_axis(h))), -2 * main_axis(h)
            ),
            "The guess goes into the walls' frame by minus the axis.": lambda a, b, h, guess: (
                _find_shift(a, b, h, rotate(guess, 2 * main_axis(h)))
            ),
            "That moves a onto b. Give `slide` a's counts first.": lambda a, b, h, guess: (
                _find_shift(b, a, h, guess)
            ),
            "Search round the guess, not round zero.": lambda a, b, h, guess: _find_shift(
                a, b, h, 0 * guess
            ),
            "The peak is the whole shift already: do not add the "
            "guess to it.": lambda a, b, h, guess: _find_shift(a, b, h, guess) + guess,
            "Search only within 0.3 m of the guess: another wall may "
            "fit better.": lambda a, b, h, guess: _find_shift(a, b, h, guess, np.inf),
        },
        hints=[
            "Call `along_walls` on both scans, with the same `histogram`.",
            "For x′ and for y′: `peak(slide(counts_a, counts_b), 0.05, guess along it, 0.3)`.",
            "The guess goes in as `rotate(guess, -axis)`, and the answer comes out by `+axis`.",
        ],
    ),
]
