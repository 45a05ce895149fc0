"""A first look at whatever a reader has returned."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from labkit._errors import InputError
from labkit.data._recordings.recording import Recording
from labkit.gecko import CHAMBERS, PressureCalibration
from labkit.geometry import transform
from labkit.haptics import ExploredMap
from labkit.mobile import Scan, WheelLog

MOST_SCANS = 200  # drawn on top of each other
MOST_COLUMNS = 6  # of a recording


class _Plot(Figure):
    """A figure that a notebook shows once, whether or not pyplot is in use."""

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()


def plot(content: Any, title: str) -> Figure:
    figure = _Plot(figsize=(9, 3.6), layout="constrained")
    figure.suptitle(title, parse_math=False)
    match content:
        case WheelLog():
            _wheels(figure, content)
        case list():
            _scans(figure, content)
        case Recording():
            _recording(figure, content)
        case ExploredMap():
            axes = figure.subplots()
            axes.imshow(content.visited.T, origin="lower", cmap="gray")
            axes.set(xlabel="joint 1 (cells)", ylabel="joint 2 (cells)", title="white is visited")
        case PressureCalibration():
            axes, angles = figure.subplots(), np.linspace(0, 120)
            bars = np.polynomial.polynomial.polyval(angles, content.coefficients.T)
            axes.plot(angles, bars.T, label=CHAMBERS)
            axes.set(xlabel="bend (°)", ylabel="pressure (bar)")
            axes.legend()
        case _:
            raise InputError("A rig profile has nothing to draw. Leave out the plot.")
    return figure


def _wheels(figure: Figure, log: WheelLog) -> None:
    steps, totals, *path = figure.subplots(1, 2 if log.truth is None else 3)
    time = log.time - log.time[0]
    for side, values in ("left", log.left), ("right", log.right):
        steps.plot(time, values, linewidth=1)
        totals.plot(time, np.cumsum(values), label=side)
    steps.set(xlabel="time (s)", ylabel=f"{log.unit} per sample")
    totals.set(xlabel="time (s)", ylabel=f"{log.unit} in all")
    totals.legend()
    if log.truth is not None:
        path[0].plot(*log.truth[:, :2].T, ".", color="0.3", markersize=2)
        path[0].set(xlabel="true x (m)", ylabel="true y (m)")
        path[0].axis("equal")


def _scans(figure: Figure, scans: list[Scan]) -> None:
    placed = [(scan.pose, scan) for scan in scans if scan.pose is not None]
    first, *world = figure.subplots(1, 2 if placed else 1, squeeze=False)[0]
    first.plot(*scans[0].points.T, ".", markersize=3)
    first.plot(0, 0, ">", color="C1")
    first.set(xlabel="forward (m)", ylabel="left (m)", title="the first scan")
    first.axis("equal")
    for axes in world:
        some = placed[:: len(placed) // MOST_SCANS + 1]
        hits = np.vstack([transform(pose, scan.points) for pose, scan in some])
        axes.plot(*hits.T, ".", markersize=0.5)
        axes.plot(*np.array([pose[:2] for pose, _ in placed]).T, linewidth=1)
        axes.set(xlabel="x (m)", ylabel="y (m)", title="scans and path, by odometry")
        axes.axis("equal")


def _recording(figure: Figure, recording: Recording) -> None:
    numeric = [name for name, values in recording.columns.items() if values.dtype.kind != "U"]
    names = [name for name in numeric if name != "time"][:MOST_COLUMNS]
    if not (names and len(recording)):
        raise InputError("This recording has no numbers to draw. Leave out the plot.")
    is_timed = "time" in numeric and recording["time"].ndim == 1
    across = recording["time"] if is_timed else np.arange(len(recording))
    figure.set_figheight(1 + 1.2 * len(names))
    column = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(column, names, strict=True):
        axes.plot(across, recording[name].reshape(len(recording), -1)[:, :8], linewidth=1)
        unit = recording.units[name]
        axes.set_ylabel(f"{name}\n({unit})" if unit else name, parse_math=False)
    column[-1].set_xlabel("time (s)" if is_timed else "row")
