"""The pictures of lab 04: one neuron, two neurons, and a robot in a corner."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from labkit.data import Recording
from labkit.geometry import Floats, direction, transform
from labkit.haptics import (
    RADIUS,
    SENSOR_ANGLE,
    SENSOR_MIDPOINT,
    Network,
    Pair,
    Weights,
    corner_starts,
    drive_into_corner,
)
from labkit.labs.lab04.trials import limited
from labkit.views import COLORS, Panel, Plot, Slider

__all__ = ["attempts", "corner", "escape_map", "neuron", "signals", "weights"]

_XLIM, _YLIM = (-1.1, 0.1), (-0.6, 0.6)


def corner(network: Network, opening_deg: float = 60) -> Panel:
    """Drive a network into a corner, from a heading of your choice."""
    return Panel(partial(_attempt, network), **_corner_sliders(opening_deg))


def weights(step: Callable[[Pair, Pair, float, float, float], Pair]) -> Panel:
    """Drive `step(outputs, inputs, own, mutual, sensor)` into a corner, with sliders on all."""

    def draw(own: float, mutual: float, sensor: float, **scene: float) -> tuple[Plot, Plot, str]:
        return _attempt(lambda outputs, inputs: step(outputs, inputs, own, mutual, sensor), **scene)

    usual = Weights()
    return Panel(
        draw,
        own=Slider("Own weight", 0, 8, usual.own, step=0.25),
        mutual=Slider("Mutual weight", -8, 4, usual.mutual, step=0.25),
        sensor=Slider("Sensor weight", -10, 0, usual.sensor, step=0.25),
        **_corner_sliders(),
    )


def neuron(settle: Callable[[float, float, float], float]) -> Panel:
    """Show a neuron's fixed points, and where `settle(o, a, w)` says that it comes to rest."""
    grid = np.linspace(-1.05, 1.05, 421)

    def draw(w: float, a: float, start: float) -> tuple[Plot, Plot, str]:
        outputs = [start]
        for _ in range(20):
            outputs.append(np.tanh(a + w * outputs[-1]))
        curve, rest = np.tanh(a + w * grid), settle(start, a, w)
        crossings = grid[np.flatnonzero(np.diff(curve > grid))]
        stable = w * (1 - crossings**2) < 1
        cobweb = Plot("output now", "next output", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), equal=True)
        cobweb.line([(-1.1, -1.1), (1.1, 1.1)], "grey", dashed=True)
        cobweb.line(np.column_stack([grid, curve]), label="tanh(a + w o)")
        stairs = np.repeat(outputs, 2)
        cobweb.line(np.column_stack([stairs[:-1], stairs[1:]]), "orange")
        fixed = np.column_stack([crossings, crossings])
        cobweb.points(fixed[stable], "ink", size=5, label="stable")
        cobweb.points(fixed[~stable], "ink", size=5, hollow=True, label="unstable")
        history = Plot("step", "output", xlim=(0, 20), ylim=(-1.1, 1.1))
        history.line([(0, rest), (20, rest)], "green", dashed=True, label="your settle")
        history.points(list(enumerate(outputs)), "orange", label="first steps")
        return cobweb, history, f"Fixed points: {len(fixed)}. The output settles at {rest:.2f}."

    return Panel(
        draw,
        w=Slider("Weight w", 0, 4, 0.5, step=0.1),
        a=Slider("Input a", -3, 3, 0.2, step=0.05),
        start=Slider("First output", -1, 1, -0.8, step=0.05),
    )


def attempts(networks: Mapping[str, Network], opening_deg: float = 60, count: int = 40) -> None:
    """Draw each network's paths from the same random starts, and count the escapes."""
    opening = np.radians(opening_deg)
    _, row = plt.subplots(1, len(networks), figsize=(8, 3.6), squeeze=False, sharey=True)
    for axes, (name, network) in zip(row[0], networks.items(), strict=True):
        runs = [
            drive_into_corner(limited(network), start, opening=opening, seed=seed)
            for seed, start in enumerate(corner_starts(count, opening=opening))
        ]
        for run in runs:
            color = COLORS["blue" if run.escaped else "red"]
            axes.plot(*run.poses[:, :2].T, color=color, linewidth=0.7, alpha=0.6)
            axes.plot(*run.poses[-1, :2], "o" if run.escaped else "x", color=color, markersize=4)
        axes.plot(*_walls(opening).T, color="black", linewidth=3)
        title = f"{name}: {sum(run.escaped for run in runs)} of {count} get out"
        axes.set(xlim=_XLIM, ylim=_YLIM, xlabel="x (m)", title=title, aspect="equal")
    row[0, 0].set_ylabel("y (m)")
    plt.show()


def escape_map(mutual_range: Callable[[float, float, float], Pair], c: float) -> None:
    """Try weights in a corner of 40°, and lay the calculated range over the outcome."""
    owns, mutuals, opening = np.arange(1.5, 6.1, 0.5), np.arange(-7.5, -0.9, 0.25), np.radians(40)
    sensor, starts = Weights().sensor, corner_starts(3, opening=opening)

    def share_out(own: float, mutual: float) -> float:
        drive = partial(drive_into_corner, Weights(own=own, mutual=mutual).step, opening=opening)
        runs = [drive(start, seconds=20, seed=seed) for seed, start in enumerate(starts)]
        return 100 * float(np.mean([run.escaped for run in runs]))

    figure, axes = plt.subplots(figsize=(6.5, 3.8))
    shares = [[share_out(own, mutual) for own in owns] for mutual in mutuals]
    cells = axes.pcolormesh(owns, mutuals, shares, cmap="Blues", vmin=0, vmax=100, alpha=0.7)
    lowest, highest = np.transpose([mutual_range(own, sensor, c) for own in owns])
    axes.plot(owns, highest, "--", color=COLORS["orange"], label="your highest")
    axes.plot(owns, lowest, color=COLORS["red"], label="your lowest")
    axes.set(xlabel="own weight", ylabel="mutual weight", ylim=(-7.6, -0.9))
    axes.set_title(f"A corner of 40°, with a sensor weight of {sensor:g}")
    axes.legend(loc="upper left")
    figure.colorbar(cells, label="runs that get out (%)")
    plt.show()


def signals(run: Recording) -> None:
    """Plot a recorded escape's inputs and outputs, around the turn, and shade the turns."""
    turning = run["time"][np.ptp(run["outputs"], axis=1) > 1.9]
    _, pair = plt.subplots(2, sharex=True, figsize=(7.5, 3.6))
    for axes, column, label in zip(
        pair, ("inputs", "outputs"), ("input s", "output o"), strict=True
    ):
        axes.plot(run["time"], run[column][:, 0], label="left")
        axes.plot(run["time"], run[column][:, 1], "--", label="right")
        axes.set(ylabel=label, ylim=(-1.15, 1.15))
    left, right = run["outputs"].T
    shades = [
        pair[1].fill_between(run["time"], -2, 2, lead > 1, color=COLORS[color], alpha=0.2, lw=0)
        for lead, color in ((left - right, "purple"), (right - left, "green"))
    ]
    pair[0].legend(loc="upper right")
    pair[1].legend(shades, ["turning right", "turning left"], loc="center right")
    pair[1].set(xlabel="time (s)", xlim=(turning[0] - 0.3, turning[-1] + 0.6))
    plt.show()


def _corner_sliders(opening_deg: float = 60) -> dict[str, Any]:
    return {
        "opening": Slider("Corner", 20, 180, opening_deg, step=5, unit="°"),
        "heading": Slider("Start heading", -20, 20, 8, unit="°"),
    }


def _attempt(network: Network, opening: float, heading: float) -> tuple[Plot, Plot, str]:
    start = -0.8, 0, np.radians(heading)
    run = drive_into_corner(limited(network), start, opening=np.radians(opening))
    floor = Plot("x (m)", "y (m)", xlim=_XLIM, ylim=_YLIM, equal=True)
    floor.line(_walls(run.opening), "ink", width=4)
    floor.line(run.poses[:, :2], "purple", label="path")
    floor.circle(run.poses[-1, :2], RADIUS, "purple")
    rays = SENSOR_MIDPOINT * direction([SENSOR_ANGLE, 0, -SENSOR_ANGLE]) * [[1], [0], [1]]
    floor.line(transform(run.poses[-1], rays), "green", width=1.5, label="sensors")
    headings = np.degrees(run.poses[:, 2])
    reach = max(200, 1.05 * np.abs(headings).max())
    turning = Plot("time (s)", "heading θ (°)", xlim=(0, 30), ylim=(-reach, reach))
    turning.line(np.column_stack([run.time, headings]), "purple")
    outcome = "Out again after" if run.escaped else "Still not out after"
    return floor, turning, f"{outcome} {run.time[-1]:.0f} s."


def _walls(opening: float) -> Floats:
    left, right = 1.2 * direction(np.pi + np.array([-opening, opening]) / 2)
    return np.array([left, (0, 0), right])
