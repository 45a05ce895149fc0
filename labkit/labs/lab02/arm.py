"""The two-link arm of lab 02, and the torus that its two angles live on."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, Mask, wrap
from labkit.labs.lab02._square import angle_square, folded_deg
from labkit.mechanisms import TwoLinkArm
from labkit.views import Choice, Panel, Plot, Point, Slider
from labkit.views.links import bench, draw_links, mm

__all__ = ["arm_and_obstacle", "torus"]

Pair = tuple[float, float]
_ARM = TwoLinkArm()
_ELBOWS = {"left of the tip": 1, "right of the tip": -1}


@lru_cache(maxsize=1)
def _blocked(centre: Pair, radius: float) -> Mask:
    cells = np.moveaxis(np.indices((144, 144)), 0, -1)
    return _ARM.collides((cells + 0.5) * 2 * np.pi / 144, np.divide(centre, 1000), radius / 1000)


def _follow(moved: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Keep the tip, the elbow's side and the point in C-space in step."""
    angles = np.radians(values["point"])
    if moved in ("tip", "elbow"):
        x, y = values["tip"]
        reach = np.clip(np.hypot(x, y) / 1000, _ARM.upper - _ARM.fore, _ARM.upper + _ARM.fore)
        bearing = np.arctan2(y, x)
        angles = _ARM.inverse((reach, 0), _ELBOWS[values["elbow"]]) + np.array([bearing, 0])
        return {"point": np.degrees(angles) % 360, "tip": mm(_ARM.forward(angles))}
    return {"tip": mm(_ARM.forward(angles)), "elbow": list(_ELBOWS)[int(wrap(angles[1]) > 0)]}


def arm_and_obstacle(
    arm_tip: Callable[[float, float, float, float], ArrayLike], obstacle_mm: Pair = (-110, -70)
) -> Panel:
    """The arm, drawn to `arm_tip(phi1, phi2, l1, l2)`, beside the poses in which it collides."""

    def draw(
        elbow: str, radius: float, tip: Pair, obstacle: Pair, point: Pair
    ) -> tuple[Plot, Plot, str]:
        phi1, phi2 = np.radians(point)
        end = np.asarray(arm_tip(phi1, phi2, _ARM.upper, _ARM.fore), dtype=float)
        hit = _ARM.collides((phi1, phi2), np.divide(obstacle, 1000), radius / 1000)
        room = bench((-190, 190), (-190, 190), "Workspace")
        room.circle((0, 0), 1000 * (_ARM.upper + _ARM.fore), alpha=0)
        room.circle(obstacle, radius, "purple", alpha=0.7, label="obstacle")
        draw_links(room, [*_ARM.joints((phi1, phi2))[:2], end], "red" if hit else "blue")
        square = angle_square()
        square.image(_blocked(obstacle, radius), (0, 360, 0, 360), "purple", label="collision")
        state = "The arm collides." if hit else "The arm is free."
        return room, square, f"φ₁ = {point[0]:.0f}°, φ₂ = {point[1]:.0f}°. {state}"

    start = (130.0, 290.0)
    return Panel(
        draw,
        link=_follow,
        plot_height=380,
        elbow=Choice("Elbow", list(_ELBOWS)),
        radius=Slider("Obstacle's radius", 5, 45, 25, unit="mm"),
        tip=Point("Tip", tuple(mm(_ARM.forward(np.radians(start))))),
        obstacle=Point("Obstacle", obstacle_mm),
        point=Point("Configuration", start, plot=1),
    )


def _on_torus(angles: Floats) -> tuple[Floats, Mask]:
    """Return where pairs of angles appear on a doughnut, and whether they face the viewer."""
    phi1, phi2, tilt = angles[..., 0] - np.pi / 2, angles[..., 1], np.radians(48)
    ring = 1 + 0.42 * np.cos(phi2)
    x, y, z = ring * np.cos(phi1), ring * np.sin(phi1), 0.42 * np.sin(phi2)
    facing = np.sin(phi2) * np.sin(tilt) > np.cos(phi2) * np.sin(phi1) * np.cos(tilt)
    return np.stack([x, y * np.sin(tilt) + z * np.cos(tilt)], axis=-1), facing


def _draw_on_torus(plot: Plot, angles: Floats, color: str, width: float) -> None:
    points, facing = _on_torus(angles)
    plot.line(points, color, width=width, alpha=0.15)
    plot.line(np.where(facing[..., None], points, np.nan), color, width=width)


def torus(step: Callable[[Floats, Floats], ArrayLike]) -> Panel:
    """The path from a start along `step(start, goal)`, on the square and on the torus."""
    mesh = np.radians(np.moveaxis(np.mgrid[0:361:5, 0:361:5], 0, -1))

    def draw(start: Pair, goal: Pair) -> tuple[Plot, Plot, str]:
        ends = np.radians([start, goal])
        move = np.asarray(step(*ends.copy()), dtype=float)
        path = ends[0] + np.linspace(0, 1, 200)[:, None] * move
        square, doughnut = angle_square(), Plot(title="Edges joined", equal=True, axes=False)
        for rings in (mesh[::3], mesh.swapaxes(0, 1)[::6]):
            _draw_on_torus(doughnut, rings, "grey", 0.6)
        for ring, edges, color, name in [
            (mesh[0], [[(0, 0), (0, 360)], [(360, 0), (360, 360)]], "green", "φ₁ = 0°"),
            (mesh[:, 0], [[(0, 0), (360, 0)], [(0, 360), (360, 360)]], "purple", "φ₂ = 0°"),
        ]:
            square.line(edges, color, width=6, label=name)
            _draw_on_torus(doughnut, ring, color, 2.5)
        square.line(folded_deg(path), width=3, label="path")
        _draw_on_torus(doughnut, path, "blue", 4)
        square.text(np.add(start, (0, 28)), "start")
        square.text(np.add(goal, (0, 28)), "goal")
        doughnut.points(_on_torus(ends)[0], "orange", size=6)
        first, second = np.degrees(move)
        return square, doughnut, f"Joint 1 turns by {first:.0f}°, and joint 2 by {second:.0f}°."

    return Panel(draw, start=Point("Start", (325, 50)), goal=Point("Goal", (40, 100)))
