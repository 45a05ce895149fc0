"""The pictures of lab 04: one neuron, two neurons, and a robot in a corner."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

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
from labkit.views import COLORS, Panel, Plot, Slider

__all__ = ["attempts", "corner", "neuron", "signals", "weights", "wiring"]

_XLIM, _YLIM = (-1.1, 0.1), (-0.6, 0.6)


def corner(network: Network) -> Panel:
    """Drive a network into a corner, from a heading of your choice."""
    return Panel(partial(_attempt, network), **_corner_sliders())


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


def wiring() -> None:
    """Draw the two-neuron network."""
    _, axes = plt.subplots(figsize=(5.5, 3))
    axes.set(xlim=(-2.3, 2.3), ylim=(-1.25, 1.25), aspect="equal")
    axes.axis("off")
    for x, side, name in (-1, "L", "left"), (1, "R", "right"):
        disc = {"boxstyle": "circle,pad=0.5", "facecolor": "white"}
        axes.text(x, 0, f"$o_{side}$", ha="center", va="center", bbox=disc, size="large")
        axes.text(x, 1.1, f"{name} sensor, $s_{side}$", ha="center")
        axes.text(x, -1.1, f"{name} wheel", ha="center", va="top")
        _arrow(axes, (x, -0.25), (x, -1.05), "grey")
        _arrow(axes, (x, 1.03), (-0.83 * x, 0.2), "blue")
        _arrow(axes, (0.75 * x, 0.08 * x), (-0.75 * x, 0.08 * x), "red")
        _arrow(axes, (1.2 * x, 0.17), (1.2 * x, -0.17), "green", bend=-2.2 * x)
        axes.text(1.68 * x, 0, "own", color=COLORS["green"], ha=("left", "right")[x < 0])
    axes.text(0, -0.33, "mutual", color=COLORS["red"], ha="center")
    axes.text(0.4, 0.6, "sensor", color=COLORS["blue"])
    plt.show()


def attempts(networks: Mapping[str, Network], opening_deg: float = 60, count: int = 40) -> None:
    """Draw each network's paths from the same random starts, and count the escapes."""
    opening = np.radians(opening_deg)
    _, row = plt.subplots(1, len(networks), figsize=(8, 3.6), squeeze=False, sharey=True)
    for axes, (name, network) in zip(row[0], networks.items(), strict=True):
        runs = [
            drive_into_corner(_limited(network), start, opening=opening, seed=seed)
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


def _limited(network: Network) -> Network:
    """Hold the outputs to full speed: in a network without its tanh they would overflow."""

    def step(outputs: Pair, inputs: Pair) -> Pair:
        left, right = network(outputs, inputs)
        return min(max(left, -1), 1), min(max(right, -1), 1)

    return step


def _corner_sliders() -> dict[str, Any]:
    return {
        "opening": Slider("Corner", 20, 180, 60, step=5, unit="°"),
        "heading": Slider("Start heading", -20, 20, 8, unit="°"),
    }


def _attempt(network: Network, opening: float, heading: float) -> tuple[Plot, Plot, str]:
    start = -0.8, 0, np.radians(heading)
    run = drive_into_corner(_limited(network), start, opening=np.radians(opening))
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


def _arrow(axes: Axes, start: Pair, end: Pair, color: str, bend: float = 0) -> None:
    style = {"arrowstyle": "-|>", "color": COLORS[color], "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", end, start, arrowprops=style | {"linewidth": 1.8})
