"""Histogram matching as Pohlmeier and Simmering describe it, with its translation step finished.

This is the method that lab 09 builds, and then finds wanting. Each of its three numbers is the
shift k at which two histograms' circular cross-correlation peaks, near the guess:

    c[k] = sum over j of a[j] b[j - k]

The directions from point to point give the turn. With both scans then turned so that the main
wall lies along x, their x and y coordinates give the shift.
"""

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, rotate, wrap
from labkit.mobile._maps.histograms import Histograms

CELL, CELLS = 0.05, 512  # the x and y histograms: m a bin, and bins, which span 12.8 m either way
TURN_WINDOW, SHIFT_WINDOW = np.radians(15), 0.3  # rad and m from the guess: poor odometry's error


def angle_histogram(points: ArrayLike, bins: int = 360, spacing: int = 1) -> Floats:
    """Count the directions from each point to the one `spacing` later, in bins from -pi to pi.

    >>> angle_histogram([(0, 0), (2, 1), (4, 2), (3, 4)], bins=4)
    array([0., 0., 2., 1.])
    """
    points = np.asarray(points, dtype=float)
    dx, dy = (points[spacing:] - points[:-spacing]).T
    return np.histogram(np.arctan2(dy, dx), bins, (-np.pi, np.pi))[0].astype(float)


def correlate(a: ArrayLike, b: ArrayLike) -> Floats:
    """Return c, where c[k] says how well b fits a once it is rolled k bins to the right.

    >>> correlate([0, 0, 2, 1], [0, 2, 1, 0])
    array([2., 5., 2., 0.])
    """
    a = np.asarray(a, dtype=float)
    return np.correlate(np.concatenate([a, a[:-1]]), np.asarray(b, dtype=float))


def peak_near(correlation: ArrayLike, step: float, guess: float, window: float) -> float:
    """Return the shift with the highest correlation within `window` of the guess.

    Bin k stands for the shift k * step, give or take whole laps of the histogram. Of equal peaks
    the nearest wins.

    >>> peak_near([1, 0, 9, 0, 0, 4], step=0.5, guess=0.0, window=0.6)
    -0.5
    """
    correlation = np.asarray(correlation, dtype=float)
    nearest = round(guess / step)
    reach = int(min(window / step + 1, len(correlation) // 2))
    bins = np.arange(nearest - reach, nearest + reach + 1)
    bins = bins[(np.abs(bins * step - guess) <= window) | (bins == nearest)]
    bins = bins[np.abs(bins * step - guess).argsort()]
    return float(bins[correlation[bins % len(correlation)].argmax()] * step)


def main_axis(histogram: ArrayLike) -> float:
    """Return the direction at the centre of an angle histogram's fullest bin."""
    histogram = np.asarray(histogram)
    return float((histogram.argmax() + 0.5) * 2 * np.pi / len(histogram) - np.pi)


def offset_histogram(offsets: ArrayLike) -> Floats:
    """Count x or y coordinates in bins of 5 cm, with zero in the middle."""
    edge = CELL * CELLS / 2
    return np.histogram(offsets, CELLS, (-edge, edge))[0].astype(float)


def match_plainly(a: Floats, b: Floats, guess: Floats | None) -> tuple[Floats, list[Histograms]]:
    """Return the pose of points b in the frame of points a, and the histograms behind it."""
    windows = (np.inf, np.inf) if guess is None else (TURN_WINDOW, SHIFT_WINDOW)
    guess = np.zeros(3) if guess is None else guess
    shown: list[Histograms] = []

    def best_shift(
        a: Floats, b: Floats, step: float, near: float, window: float, axis: float | None = None
    ) -> float:
        fit = correlate(a, b)
        centres = (np.arange(len(a), dtype=float) - len(a) // 2) * step
        shown.append(Histograms(centres, a, b, np.roll(fit, len(a) // 2), axis))
        return peak_near(fit, step, near, window)

    angles_a, angles_b = angle_histogram(a), angle_histogram(b)
    turn = best_shift(angles_a, angles_b, np.radians(1), guess[2], windows[0])
    axis = main_axis(angles_a)
    a, b, expected = rotate(a, -axis), rotate(b, turn - axis), rotate(guess[:2], -axis)
    shift = [
        best_shift(offset_histogram(a[:, k]), offset_histogram(b[:, k]), CELL, expected[k],
                   windows[1], axis + k * np.pi / 2)
        for k in range(2)
    ]  # fmt: skip
    return np.append(rotate(shift, axis), wrap(turn)), shown
