"""One still figure for each step of histogram matching. Scan a is blue, and scan b orange."""

from collections.abc import Callable, Mapping, Sequence
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from labkit.geometry import Floats, between, rotate, transform
from labkit.mobile import CELL, CELLS, TURN_WINDOW, Scan, angle_histogram
from labkit.views import COLORS

XYHistograms = Callable[[Floats, Floats], tuple[float, Floats, Floats]]


def clear_pair(keys: Sequence[Scan]) -> int:
    """Return the number of a pair that makes a good picture: a turn and a shift, near a corner."""

    def squareness(scan: Scan) -> float:
        """The product of the shares of points on the main walls and on those across them."""
        half_turn = angle_histogram(scan.points, 72, spacing=10).reshape(2, 36).sum(axis=0)
        return float((half_turn * np.roll(half_turn, 18)).max() / len(scan.ranges) ** 2)

    truths = np.array([scan.truth for scan in keys])
    x, y, theta = between(truths[:-1], truths[1:]).T
    moved = (abs(np.hypot(x, y) - 0.8) < 0.5) & (abs(abs(np.degrees(theta)) - 25) < 12)
    marks = np.array([squareness(scan) for scan in keys])
    return int((moved + np.minimum(marks[:-1], marks[1:])).argmax())


def angle_histograms(a: Floats, b: Floats, histogram_a: Floats, histogram_b: Floats) -> None:
    """Plot two scans' points, each in its own frame, beside their angle histograms."""
    _, (points, counts) = plt.subplots(1, 2, figsize=(9, 3.2), width_ratios=(1, 1.6))
    _scatter(points, a, b)
    for name, histogram in (("a", histogram_a), ("b", histogram_b)):
        edges = np.linspace(-180, 180, len(histogram) + 1)
        counts.stairs(histogram, edges, fill=True, alpha=0.7, label=f"scan {name}")
    counts.set(xlabel="direction (°)", ylabel="count", xticks=range(-180, 181, 45))
    counts.legend()


def correlation(values: Floats, guess: float, turn: float) -> None:
    """Plot the correlation of two angle histograms, the window round a guess, and a turn (rad)."""
    _, axes = plt.subplots(figsize=(8, 2.8))
    axes.plot(*centred(values, 360 / len(values)).T, label="correlation")
    low, high = np.degrees([guess - TURN_WINDOW, guess + TURN_WINDOW])
    axes.axvspan(low, high, color=COLORS["grey"], alpha=0.25, label="odometry ± 15°")
    label = f"chosen: {np.degrees(turn):.0f}°"
    axes.axvline(np.degrees(turn), color=COLORS["red"], linestyle="--", label=label)
    axes.set(xlabel="turn of scan b (°)", ylabel="correlation", xticks=range(-180, 181, 45))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def aligned(a: Floats, b: Floats, histogram: Floats, xy_histograms: XYHistograms) -> None:
    """Plot two scans that face the same way along their main axis, and the counts along x and y."""
    _, axes = plt.subplot_mosaic("px;py", figsize=(9, 3.6), width_ratios=(1, 1.3))
    (axis, *counts_a), (_, *counts_b) = xy_histograms(a, histogram), xy_histograms(b, histogram)
    a, b = rotate(a, -axis), rotate(b, -axis)
    _scatter(axes["p"], a, b, mark="′")
    axes["p"].set_title(f"The walls' frame: axis = {np.degrees(axis):.1f}°")
    axes["p"].legend()
    edges = (np.arange(CELLS + 1) - CELLS / 2) * CELL
    for name, limits, *both in zip("xy", view(a, b), counts_a, counts_b, strict=True):
        for counts in both:
            axes[name].stairs(counts, edges, fill=True, alpha=0.8)
        axes[name].set(xlabel=f"{name}′ (m)", ylabel="count", xlim=limits)


def overlay(a: Floats, b: Floats, motions: Mapping[str, Floats]) -> None:
    """Plot scan b in a's frame, once for each named motion."""
    _, row = plt.subplots(1, len(motions), figsize=(9, 3.7), squeeze=False, sharey=True)
    for axes, (name, motion) in zip(row[0], motions.items(), strict=True):
        _scatter(axes, a, transform(motion, b))
        x, y, theta = motion
        xlim, ylim = view(a, a)
        title = f"{name}\n({x:.2f} m, {y:.2f} m, {np.degrees(theta):.1f}°)"
        axes.set(title=title, xlim=xlim, ylim=ylim)
    row[0, 0].legend()


def spacings(
    tried: Sequence[int], rates: Mapping[float, Sequence[float]], predicted: Mapping[float, int]
) -> None:
    """Plot the success rate against the spacing for each noise (m), and the spacing predicted."""
    _, axes = plt.subplots(figsize=(7.5, 3))
    for (noise, values), marker in zip(rates.items(), cycle("os^D")):
        label = f"σ = {100 * noise:g} cm"
        (line,) = axes.semilogx(tried, 100 * np.asarray(values), marker=marker, label=label)
        axes.axvline(predicted[noise], color=line.get_color(), linestyle=":")
    axes.plot([], [], ":", color="black", label="your spacing")
    axes.set_xticks(tried, map(str, tried))
    axes.minorticks_off()
    axes.set(xlabel="point spacing (beams)", ylabel="successes (%)", ylim=(0, 103))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def centred(values: Floats, step: float) -> Floats:
    """Return rows of (shift, value) for a circular correlation, with no shift in the middle."""
    half = len(values) // 2
    return np.column_stack([(np.arange(len(values)) - half) * step, np.roll(values, half)])


def view(a: Floats, b: Floats) -> list[tuple[float, float]]:
    """Return x and y limits of equal length round two scans, without their few farthest points."""
    low, high = np.percentile(np.vstack([a, b, (0, 0)]), [2, 98], axis=0)
    half = (high - low).max() / 2 + 0.5
    return [(middle - half, middle + half) for middle in (low + high) / 2]


def _scatter(axes: Axes, a: Floats, b: Floats, mark: str = "") -> None:
    for name, points in (("a", a), ("b", b)):
        axes.plot(*points.T, ".", markersize=2.5, label=f"scan {name}")
    xlim, ylim = view(a, b)
    axes.set(xlabel=f"x{mark} (m)", ylabel=f"y{mark} (m)", xlim=xlim, ylim=ylim, aspect="equal")
