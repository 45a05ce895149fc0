"""The pictures of lab 05: mazes, their maps in C-space, and how the maps grow."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from labkit._errors import LabkitError
from labkit.geometry import Floats, Mask, direction
from labkit.haptics import (
    RAY_ANGLES,
    ExploredMap,
    Explorer,
    FrontierExplorer,
    MrcExplorer,
    Pair,
    explore,
    ray_input,
)
from labkit.mechanisms import MAZES, JointWindow, free_cells
from labkit.rig import Reading, Rig
from labkit.views import COLORS, Choice, LivePanel, Overlay, Panel, Plot, Point, Slider
from labkit.views.links import bench, mm

__all__ = ["explored_by", "growth", "live", "maps", "mazes", "senses"]


def mazes() -> Panel:
    """Show each bundled maze, at any rotation, beside its exact map."""

    def draw(name: str, turn: float) -> tuple[Plot, Plot, str]:
        maze = MAZES[name].rotated(np.radians(turn))
        tray = bench((-45, 45), (-45, 45), "On the bench")
        tray.polygon(mm(maze.rim), "ink", alpha=0)
        for polygon in maze.polygons:
            tray.polygon(mm(polygon), alpha=0.7)
        free, space = free_cells(maze), _space(JointWindow(), "In C-space")
        space.image(free, _extent(JointWindow()), "sky", label="free")
        return tray, space, f"The probe fits in {free.sum()} of the {free.size} cells."

    turn = Slider("Rotation", 0, 360, 0, step=5, unit="°", play=True)
    return Panel(draw, name=Choice("Maze", list(MAZES)), turn=turn)


def senses(
    label: Callable[[Pair, float], Iterable[ArrayLike]],
    cast: Callable[[Mask, Pair, float], float],
) -> Panel:
    """Place the virtual robot by hand, and see its rays and what a collision would mark."""
    obstacles = np.zeros((40, 40), dtype=bool)
    obstacles[30, 8:22] = obstacles[14:24, 31] = obstacles[22, 22:25] = True

    def draw(place: Pair, heading: float) -> tuple[Plot, str]:
        theta, position = np.radians(heading), tuple(np.clip(place, 0, 39))
        plot = Plot("i (cells)", "j (cells)", xlim=(-0.5, 39.5), ylim=(-0.5, 39.5), equal=True)
        plot.image(obstacles, (-0.5, 39.5, -0.5, 39.5), "red", label="obstacles")
        angles = theta + np.array(RAY_ANGLES)
        lengths = np.array([cast(obstacles, position, angle) for angle in angles], dtype=float)
        plot.line(_rays(position, angles, lengths), "green", label="rays")
        marks = np.array(list(label(position, theta)))
        plot.points(marks, "purple", size=4, label="a collision would mark")
        distances = lengths.reshape(2, 2).mean(axis=1)
        left, right = map(ray_input, distances)
        caption = (
            f"The mean ray is {distances[0]:g} cells on the left, {distances[1]:g} on the right."
        )
        return plot, f"{caption} The neurons' inputs are {left:.2f} and {right:.2f}."

    heading = Slider("Heading θ", -180, 180, 35, step=5, unit="°")
    return Panel(draw, place=Point("Robot", (20, 14)), heading=heading)


def explored_by(explorer: Explorer, rig: Rig, seconds: float) -> ExploredMap:
    """Explore as `explore` does. If the run is stopped, say why, and return the map so far."""
    try:
        return explore(rig, explorer, seconds)
    except LabkitError as error:
        if not (rig.simulated and hasattr(error, "map")):
            raise
        print(f"The run ended early. {error}")
        return error.map


def maps(explored: Mapping[str, ExploredMap], free: Mask | None = None) -> None:
    """Draw maps side by side. Given the `free` cells, also show what each has missed."""
    size = 1.9 + 3.4 * len(explored), 3.4
    figure, row = plt.subplots(1, len(explored), figsize=size, squeeze=False)
    shades = {"visited": COLORS["sky"], "marked": COLORS["red"], "free, not visited": "#D9D9D9"}
    for axes, (title, each) in zip(row[0], explored.items(), strict=True):
        cells = np.select(
            [each.visited, each.obstacles, False if free is None else free], [1, 2, 3]
        )
        _draw_cells(axes, cells, ["white", *shades.values()], each.window)
        share = "" if free is None else f": {100 * each.coverage(free):.0f} % covered"
        axes.set_title(title + share)
    keys = [Patch(color=color, label=name) for name, color in shades.items()]
    figure.legend(handles=keys[: 2 if free is None else 3], loc="outside right center")
    plt.show()


def growth(explored: Mapping[str, ExploredMap], free: Mask) -> Panel:
    """Replay explorations of one maze side by side, with their coverage over time."""
    times = np.arange(0, max(each.seconds for each in explored.values()) + 2, 2)
    curves = {name: 100 * each.coverage(free, times) for name, each in explored.items()}

    def draw(time: float) -> tuple[Plot | str, ...]:
        chart = Plot("time (s)", "coverage (%)", xlim=(0, times[-1]), ylim=(0, 102))
        chart.line([(time, 0), (time, 102)], "grey", width=1)
        plots, shares = [], []
        for (name, whole), color in zip(explored.items(), COLORS, strict=False):
            now, plot = whole.at(time), _space(whole.window, name)
            plot.image(now.visited, _extent(now.window), "sky")
            plot.image(now.obstacles, _extent(now.window), "red")
            plot.line(now.path[-50:, 1:] + now.window.low_deg, "ink", width=1)
            chart.line(np.column_stack([times, curves[name]]), color, label=name)
            plots.append(plot)
            shares.append(f"{name} {100 * now.coverage(free):.0f} %")
        return *plots, chart, f"After {time:g} s: {', '.join(shares)}."

    time = Slider("Time", 0, times[-1], min(60, times[-1]), step=2, unit="s", play=True)
    return Panel(draw, time=time, plot_height=290)


def live(rig: Rig, explorer: Explorer) -> LivePanel:
    """Run an explorer in the live panel, with both maps and its rays or its route."""

    def overlay(_: Reading) -> Overlay:
        lines: list[Floats] = []
        if isinstance(explorer, MrcExplorer) and explorer.rays:
            lines = list(_rays(explorer.position, *np.transpose(explorer.rays)))
        elif isinstance(explorer, FrontierExplorer) and explorer.route:
            lines = [np.array([explorer.position, *explorer.route])]
        return Overlay(
            visited=explorer.visited,
            obstacles=explorer.obstacles,
            lines=[explorer.window.angles(line) for line in lines],
            contact=explorer.contact,
            note=f"{explorer.visited.sum()} cells visited in {explorer.seconds:.0f} s.",
        )

    return LivePanel(rig, explorer, overlay=overlay)


def _rays(position: ArrayLike, angles: Floats, lengths: Floats) -> Floats:
    ends = lengths[:, None] * direction(angles)
    return np.stack([np.zeros_like(ends), ends], axis=1) + np.asarray(position)


def _extent(window: JointWindow) -> tuple[float, float, float, float]:
    (left, bottom), (right, top) = window.low_deg, window.high_deg
    return left - 0.5, right + 0.5, bottom - 0.5, top + 0.5


def _space(window: JointWindow, title: str) -> Plot:
    left, right, bottom, top = _extent(window)
    return Plot("φ₁ (°)", "φ₂ (°)", xlim=(left, right), ylim=(bottom, top), title=title, equal=True)


def _draw_cells(axes: Axes, cells: np.ndarray, colors: list[str], window: JointWindow) -> None:
    style: dict[str, Any] = {"cmap": ListedColormap(colors), "vmin": 0, "vmax": len(colors) - 1}
    axes.imshow(cells.T, origin="lower", extent=_extent(window), interpolation="nearest", **style)
    axes.set(xlabel="φ₁ (°)", ylabel="φ₂ (°)")
