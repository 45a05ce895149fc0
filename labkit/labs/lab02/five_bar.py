"""The five-bar of lab 02: its branches, workspaces, singularities and maze."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from labkit.geometry import Floats, Mask, direction
from labkit.mechanisms import (
    MAZE_CENTRE,
    MAZES,
    FiveBar,
    JointWindow,
    KinematicsError,
    free_cells,
)
from labkit.views import COLORS, Choice, Panel, Plot, Point, Slider
from labkit.views.links import bench, draw_five_bar, mm

__all__ = ["branches", "maze_image", "singularities", "workspace_types"]

Pair = tuple[float, float]
_EXTENT = (-180, 180, -90, 220)
_TIPS = np.moveaxis(np.mgrid[-179:180:2, -89:220:2], 0, -1) / 1000


def _room(title: str = "") -> Plot:
    return bench(_EXTENT[:2], _EXTENT[2:], title)


def _chain(linkage: FiveBar, angles: ArrayLike, tip: ArrayLike) -> Floats:
    first, second = linkage.elbows(angles)
    return np.array([linkage.motors[0], first, tip, second, linkage.motors[1]])


def branches(
    inverse: Callable[[Floats, int, int], ArrayLike], forward: Callable[[Floats, int], ArrayLike]
) -> Panel:
    """The rig at `inverse(tip, side1, side2)`, and both answers of `forward(angles, side)`."""
    linkage, sides = FiveBar(), {"left (+1)": 1, "right (−1)": -1}
    reachable = linkage.reaches(_TIPS)

    def draw(first: str, second: str, tip: Pair) -> tuple[Plot, str]:
        plot, target = _room(), np.divide(tip, 1000)
        plot.image(reachable, _EXTENT, "sky", alpha=0.25, label="workspace")
        try:
            linkage.inverse(target)
        except KinematicsError as error:
            plot.points(mm(linkage.motors), "ink", size=6)
            return plot, str(error)
        angles = np.asarray(inverse(target, sides[first], sides[second]), dtype=float)
        tips = sorted(
            (np.asarray(forward(angles, side), dtype=float) for side in (1, -1)),
            key=lambda found: float(np.linalg.norm(found - target)),
        )
        other = mm(_chain(linkage, angles, tips[1])[1:4])
        plot.line(other, "grey", dashed=True, label="the other tip for these angles")
        draw_five_bar(plot, _chain(linkage, angles, tips[0]))
        return plot, "φ₁ = {:.0f}°, φ₂ = {:.0f}°".format(*np.degrees(angles))

    return Panel(
        draw,
        plot_height=380,
        first=Choice("Elbow 1", list(sides)),
        second=Choice("Elbow 2", list(sides), "right (−1)"),
        tip=Point("Tip", (0, 125)),
    )


def workspace_types() -> None:
    """Show one five-bar of each type, with the ring that each motor's side can reach."""
    examples = [(60, 130, 130), (60, 100, 140), (50, 130, 60), (80, 100, 80), (55, 80, 200)]
    axis = np.linspace(-0.25, 0.25, 400)
    tips = np.stack(np.meshgrid(axis, axis), axis=-1)
    figure, plots = plt.subplots(1, 5, figsize=(9, 2.7), sharey=True)
    for plot, (crank, coupler, base) in zip(plots, examples, strict=True):
        linkage = FiveBar(crank / 1000, coupler / 1000, base / 1000)
        plot.contourf(mm(axis), mm(axis), linkage.reaches(tips), [0.5, 1], colors=COLORS["sky"])
        for motor in mm(linkage.motors):
            for radius in (coupler + crank, coupler - crank):
                plot.add_patch(Circle(tuple(motor), radius, fill=False, color="grey", lw=0.6))
        plot.plot(*mm(linkage.motors).T, "k.")
        title = f"Type {linkage.workspace_type}\n{crank}, {coupler}, {base} mm"
        plot.set(title=title, aspect="equal", xlim=(-265, 265), xlabel="x (mm)")
    plots[0].set_ylabel("y (mm)")
    figure.suptitle("Workspaces (blue), by the lengths of crank, coupler and base", size="medium")
    plt.show()


def _matrices(
    x: float, y: float, phi1: float, phi2: float, *lengths: float
) -> tuple[Floats, Floats]:
    """Return A and B, such that A (tip velocity) + B (joint speeds) = 0 stretches no coupler."""
    linkage, angles = FiveBar(*lengths), np.array([phi1, phi2])
    couplers = np.array([x, y]) - linkage.elbows(angles)
    elbow_velocities = linkage.crank * direction(angles + np.pi / 2)
    return couplers, -np.diag(np.sum(couplers * elbow_velocities, axis=1))


def singularities(matrices: Callable[..., tuple[ArrayLike, ArrayLike]] = _matrices) -> Panel:
    """How the tip can move, from A, B = `matrices(x, y, phi1, phi2, l_a, l_b, l_c)`."""
    speeds = np.radians(20) * direction(np.linspace(0, 2 * np.pi, 60))

    @lru_cache(maxsize=1)
    def regions(linkage: FiveBar) -> tuple[Mask, Mask]:
        reachable = linkage.reaches(_TIPS)
        crossed, tips = np.zeros_like(reachable), _TIPS[reachable]
        crossed[reachable] = (
            np.linalg.det(tips[:, None] - linkage.elbows(linkage.inverse(tips))) < 0
        )
        return reachable & ~crossed, crossed

    def draw(coupler: float, tip: Pair) -> tuple[Plot, str]:
        linkage, plot, target = FiveBar(coupler=coupler / 1000), _room(), np.divide(tip, 1000)
        positive, negative = regions(linkage)
        plot.image(positive, _EXTENT, "sky", alpha=0.3, label="det A > 0")
        plot.image(negative, _EXTENT, "purple", alpha=0.3, label="det A < 0")
        if not linkage.reaches(target):
            return plot, "The tip is outside the workspace."
        angles = linkage.inverse(target)
        a, b = np.array(matrices(*target, *angles, linkage.crank, linkage.coupler, linkage.base))
        jacobian = -np.linalg.pinv(a) @ b
        draw_five_bar(plot, _chain(linkage, angles, target))
        plot.polygon(mm(target + speeds @ jacobian.T), "green", label="tip velocities")
        most, least = mm(np.radians(np.linalg.svd(jacobian, compute_uv=False)))
        return plot, f"A degree of motor motion moves the tip by {least:.2f} to {most:.2f} mm."

    return Panel(
        draw,
        plot_height=380,
        coupler=Slider("Couplers", 75, 140, 130, unit="mm"),
        tip=Point("Tip", (0, 125)),
    )


def maze_image() -> Panel:
    """A maze on the bench, beside the joint angles at which the probe fits into it."""
    linkage, window, centre = FiveBar(), JointWindow(), mm(MAZE_CENTRE)
    (left, bottom), (right, top) = np.subtract(window.low_deg, 0.5), np.add(window.high_deg, 0.5)
    lines = np.linspace(-30, 30, 7)
    grid = centre + np.stack(np.meshgrid(lines, np.linspace(-30, 30, 30), indexing="ij"), axis=-1)
    grid = np.concatenate([grid, centre + (grid - centre)[..., ::-1]])

    def angles_deg(tips_mm: ArrayLike) -> Floats:
        return np.degrees(linkage.inverse(np.divide(tips_mm, 1000)))

    @lru_cache(maxsize=1)
    def walls(name: str, rotation: float) -> Mask:
        return ~free_cells(MAZES[name].rotated(np.radians(rotation)))

    def follow(moved: str, values: Mapping[str, Any]) -> dict[str, Any]:
        tip = (
            mm(linkage.forward(np.radians(values["point"]))) if moved == "point" else values["tip"]
        )
        tip = centre + (tip - centre) * 45 / max(45.0, float(np.linalg.norm(tip - centre)))
        return {"tip": tip, "point": angles_deg(tip)}

    def draw(name: str, rotation: float, tip: Pair, point: Pair) -> tuple[Plot, Plot, str]:
        maze = MAZES[name].rotated(np.radians(rotation))
        room = bench((-48, 48), (77, 173), "On the bench")
        image = Plot(
            "φ₁ (°)", "φ₂ (°)", xlim=(left, right), ylim=(bottom, top), title="C-space", equal=True
        )
        image.image(walls(name, rotation), (left, right, bottom, top), alpha=0.55, label="blocked")
        for number, polygon in enumerate(maze.polygons):
            room.polygon(centre + mm(polygon), label="" if number else "obstacle")
        room.polygon(centre + mm(maze.rim), "ink", alpha=0)
        arc = centre + 40 * direction(np.radians(np.arange(62, 118)))
        for plot, lines, arrow in [(room, grid, arc), (image, angles_deg(grid), angles_deg(arc))]:
            plot.line(lines, "sky", width=1, label="a square grid")
            plot.line(arrow, "red", width=3, arrow=True)
        fits = maze.free((tip - centre) / 1000)
        return room, image, "The probe fits here." if fits else "The probe does not fit here."

    return Panel(
        draw,
        link=follow,
        plot_height=380,
        name=Choice("Maze", list(MAZES), "letters"),
        rotation=Slider("Turned by", 0, 360, 0, step=3, unit="°", play=True),
        tip=Point("Probe", tuple(centre)),
        point=Point("Configuration", tuple(angles_deg(centre)), plot=1),
    )
