"""Dead reckoning beside the truth, before and after calibration."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit._progress import progress
from labkit.geometry import Floats, between
from labkit.mobile import DiffDrive, WheelLog, dead_reckon, tracked
from labkit.views import COLORS, Panel, Plot, Slider

Reckon = Callable[[DiffDrive, WheelLog], Floats]
"""A drive and a log to N poses, as `dead_reckon` does it."""

_COLORS = ("orange", "blue", "green", "purple")


def paths(log: WheelLog, estimates: Mapping[str, ArrayLike]) -> None:
    """Draw named estimates of a log's N poses, and their errors if the log has ground truth."""
    rows, truth = tracked(log)
    figure, axes = plt.subplots(1, 2 if len(rows) else 1, figsize=(9, 3.4), squeeze=False)
    floor, error = axes[0, 0], axes[0, -1]
    # A few true positions, as from a tape measure, make no path.
    style = "-" if len(rows) > len(log) / 10 else "o"
    if len(rows):
        floor.plot(*truth[:, :2].T, style, color=COLORS["grey"], lw=4, alpha=0.5, label="truth")
        error.set(xlabel="time (s)", ylabel="distance from the truth (cm)")
    for (name, poses), color in zip(estimates.items(), _COLORS, strict=False):
        xy = np.asarray(poses)[:, :2]
        floor.plot(*xy.T, "-o", markevery=[-1], color=COLORS[color], lw=1.2, label=name)
        if len(rows):
            misses = 100 * np.linalg.norm(xy[rows] - truth[:, :2], axis=1)
            error.plot(log.time[rows] - log.time[0], misses, style, color=COLORS[color])
    floor.set(xlabel="x (m)", ylabel="y (m)")
    floor.set_title(log.name, parse_math=False)
    floor.set_aspect("equal", adjustable="datalim")
    figure.legend(loc="outside right upper")
    plt.show()


def tuning(reckon: Reckon, drive: DiffDrive, squares: Sequence[WheelLog]) -> Panel:
    """Calibration by hand, on one square in each direction."""
    by_turn = sorted(squares, key=lambda log: dead_reckon(drive, log)[-1, 2])
    logs = {"Clockwise": thinned(by_turn[0]), "Counter-clockwise": thinned(by_turn[-1])}

    def draw(track: float, mismatch: float) -> tuple[Plot | str, ...]:
        guess = replace(
            drive,
            left_diameter=drive.left_diameter * (1 - mismatch / 200),
            right_diameter=drive.right_diameter * (1 + mismatch / 200),
            track=track / 1000,
        )
        plots, misses = [], []
        for title, log in logs.items():
            truth = tracked(log)[1]
            true, believed = (between(truth[0], p)[:, :2] for p in (truth, reckon(guess, log)))
            (left, bottom), (right, top) = true.min(axis=0) - 0.4, true.max(axis=0) + 0.4
            limits = {"xlim": (left, right), "ylim": (bottom, top)}
            plot = Plot("x (m)", "y (m)", title=title, equal=True, **limits)  # type: ignore[arg-type]
            plot.line(true, "grey", width=5, alpha=0.8, label="truth")
            plot.points(true[-1], "grey", size=6)
            plot.line(believed, "orange", label="odometry")
            plot.points(believed[-1], "orange", size=4)
            plots.append(plot)
            misses.append(f"{100 * np.linalg.norm(believed[-1] - true[-1]):.1f} cm {title.lower()}")
        return *plots, f"Final error: {' and '.join(misses)}."

    track = 1000 * drive.track
    return Panel(
        draw,
        track=Slider("Track b", track - 10, track + 10, track, step=0.1, unit="mm"),
        mismatch=Slider("Right wheel larger by", -0.6, 0.6, 0, step=0.02, unit="%"),
    )


def thinned(log: WheelLog, samples: int = 300) -> WheelLog:
    """Merge neighbouring samples, so that a loop in Python keeps up with a slider or a solver."""
    rows = np.unique(np.linspace(0, len(log) - 1, samples).round().astype(int))
    left, right = (np.diff(np.cumsum(ticks)[rows], prepend=0) for ticks in (log.left, log.right))
    return WheelLog(log.time[rows], left, right, None if log.truth is None else log.truth[rows])


def final_errors(reckon: Reckon, drives: Mapping[str, DiffDrive], logs: Sequence[WheelLog]) -> None:
    """Draw, for each named drive, how far from the truth each log ends."""
    errors = []
    for log in progress(logs, "Dead reckoning"):
        rows, truth = tracked(log)
        ends = np.array([reckon(drive, log)[rows[-1], :2] for drive in drives.values()])
        errors.append(100 * np.linalg.norm(ends - truth[-1, :2], axis=1))
    _, ax = plt.subplots(figsize=(7.5, 2.4))
    for row, (column, color) in enumerate(zip(np.transpose(errors), _COLORS, strict=False)):
        ax.barh(row, column.mean(), height=0.6, color=COLORS[color], alpha=0.35)
        ax.plot(column, row + np.linspace(-0.2, 0.2, len(column)), ".", color=COLORS[color])
    means = np.mean(errors, axis=0)
    ax.set_yticks(
        range(len(drives)), [f"{n}\nmean {m:.1f} cm" for n, m in zip(drives, means, strict=True)]
    )
    ax.set(xlabel=f"final error (cm): a dot for each of {len(logs)} runs, and a bar for their mean")
    ax.invert_yaxis()
    plt.show()
    for (name, drive), mean in zip(drives.items(), means, strict=True):
        print(f"{name + ':':15}{drive}; mean final error {mean:.1f} cm")
