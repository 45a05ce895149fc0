"""What only earlier notebooks of lab 09 use."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from labkit.course import Exercise, draw_histogram
from labkit.geometry import Floats, rotate
from labkit.labs.lab09._shift import corners, counts_along
from labkit.mobile import (
    CELL,
    main_axis,
    offset_histogram,
    peak_near,
)
from labkit.views import COLORS

__all__ = ["sweep"]

_EDGES = CELL * np.arange(-256, 257)


def sweep(spacings: Sequence[int], shares: Mapping[str, Floats], odometry: float) -> None:
    """Plot each named share of right turns against the spacing, and odometry's share."""
    _, axes = plt.subplots(figsize=(7.5, 3))
    for (name, values), marker in zip(shares.items(), cycle("os^D")):
        axes.semilogx(spacings, 100 * np.asarray(values), marker=marker, label=name)
    axes.axhline(100 * odometry, color=COLORS["grey"], linestyle="--", label="odometry")
    axes.set_xticks(spacings, map(str, spacings))
    axes.minorticks_off()
    axes.set(xlabel="point spacing (beams)", ylabel="turns within 2° (%)", ylim=(0, 103))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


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


def _xy_histograms(points: Floats, histogram: Floats) -> tuple[float, Floats, Floats]:
    axis = main_axis(histogram)
    return axis, *counts_along(points, -axis)


def _draw_counts(axes: Any, yours: Any, expected: Any, *_: Any) -> None:
    k = 2 if np.array_equal(yours[1], expected[1]) else 1
    draw_histogram(axes, yours[k], expected[k])
    filled = np.flatnonzero(np.add(yours[k], expected[k]))
    axes.set(xlim=(filled[0] - 5, filled[-1] + 5), xlabel=f"bin of {'xy'[k - 1]}′", ylabel="points")


EXERCISES = [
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
        "xy_histograms",
        "Along the walls",
        _xy_histograms,
        cases=corners,
        picture=_draw_counts,
        parts=("axis", "x counts", "y counts"),
        mistakes={
            "Rotate by minus the axis, to bring the wall back onto x.": lambda p, h: (
                main_axis(h),
                *counts_along(p, main_axis(h)),
            ),
            "That is the bin's lower edge. Its centre is half a bin further.": lambda p, h: (
                main_axis(h) - np.pi / len(h),
                *counts_along(p, np.pi / len(h) - main_axis(h)),
            ),
            "`np.histogram` returns the counts and the edges. Keep only its entry `[0]`.": (
                lambda p, h: (main_axis(h), *((c, _EDGES) for c in counts_along(p, -main_axis(h))))
            ),
            "Rotate the points before you count them.": lambda p, h: (
                main_axis(h),
                *counts_along(p, 0),
            ),
            "The bins start at −π: subtract it from the axis.": lambda p, h: (
                main_axis(h) + np.pi,
                *counts_along(p, -np.pi - main_axis(h)),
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
]
