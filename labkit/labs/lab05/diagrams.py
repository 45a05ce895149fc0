"""The diagrams of lab 05."""

import numpy as np

from labkit.geometry import Floats, direction
from labkit.haptics import RAY_ANGLES, find_frontier
from labkit.labs.lab05._route import breadth_first
from labkit.mechanisms import MAZE_CENTRE, MAZES, FiveBar
from labkit.views import Diagram, Sketch

__all__ = ["collision", "linkage", "rays", "wave"]

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


def _vehicle(sketch: Sketch, at: Floats, theta: float, size: float) -> None:
    ahead, left = direction(theta), direction(theta + np.pi / 2)
    sketch.circle(at, size, color="blue")
    for side in 1, -1:
        hub = at + side * size * left
        sketch.line([hub - size / 2 * ahead, hub + size / 2 * ahead], color="blue", width=5)
    sketch.point(at)
    sketch.text(at - size * ahead, "$(x, y)$", (-1, -0.3))


def linkage() -> Diagram:
    """The five-bar from above, with its two joint angles and its probe in the tray."""
    diagram = Diagram(
        "Two motors each turn a short link, by the angles φ₁ on the left and φ₂ on the right. Both "
        "count counter-clockwise. Two long links meet at the probe, in a square tray with a maze.",
        size=(6, 3.6),
    )
    (sketch,) = diagram.sketches
    five_bar, maze = FiveBar(), MAZES["islands"]
    for polygon in maze.polygons:
        sketch.shape(polygon + MAZE_CENTRE)
    sketch.line(np.vstack([maze.rim, maze.rim[:1]]) + MAZE_CENTRE)
    sketch.text(np.add(MAZE_CENTRE, (0.03, 0.02)), "the probe, in its tray", (1, 0))
    angles = five_bar.inverse(MAZE_CENTRE)
    sketch.link(five_bar.joints(angles))
    sketch.point(MAZE_CENTRE, color="red")
    for number, (motor, angle) in enumerate(zip(five_bar.motors, angles, strict=True), start=1):
        sketch.line([motor, motor + np.array([0.04, 0])], color="grey", dashed=True)
        sketch.angle(motor, 0, angle, 0.025, rf"$\varphi_{number}$")
        sketch.text(motor, f"servo {number}", (0, -1), gap=9)
    return diagram


def collision() -> Diagram:
    """The three points that a collision marks."""
    diagram = Diagram(
        "The vehicle stands at x, y with the heading θ from the i axis. Three points lie 5 cells "
        "ahead of it, on a line across the heading, one cell apart.",
        size=(6, 3.2),
    )
    (sketch,) = diagram.sketches
    at, theta = np.array([2.4, 1.2]), np.radians(30)
    ahead, left = direction(theta), direction(theta + np.pi / 2)
    sketch.arrow((0, 0), (8.5, 0), "$i$")
    sketch.arrow((0, 0), (0, 4.8), "$j$")
    _vehicle(sketch, at, theta, 0.55)
    sketch.line([at, at + np.array([2.8, 0])], color="grey", dashed=True)
    sketch.angle(at, 0, theta, 2, r"$\theta$")
    middle = at + 5 * ahead
    sketch.line([at, middle], "5 cells")
    sketch.line([middle - left, middle + left], color="purple")
    sketch.line(middle + 0.3 * np.array([-ahead, left - ahead, left]), color="grey")
    for k in -1, 0, 1:
        sketch.point(middle + k * left, f"$k = {k}$", (1, 0.2), color="purple")
    return diagram


def rays() -> Diagram:
    """The vehicle's four rays, and the steps along one."""
    diagram = Diagram(
        "Left: four rays leave the vehicle, two to either side of its heading. Right: one ray at "
        "the angle α is walked in steps of one cell. Step 5 is the first to land in a marked cell.",
        "The four rays",
        "One ray, step by step",
        size=(8.5, 2.8),
    )
    fan, walk = diagram.sketches
    theta = np.radians(15)
    _vehicle(fan, np.zeros(2), theta, 0.6)
    for offset in RAY_ANGLES:
        fan.line([np.zeros(2), 7 * direction(theta + offset)], color="green")
    fan.arrow((0, 0), 4.5 * direction(theta), "heading")
    for side, name in (1, "left"), (-1, "right"):
        fan.text(7 * direction(theta + side * np.radians(12.5)), name, (1, 0), color="green")

    for cell in np.ndindex(7, 4):
        walk.line((_SQUARE + cell)[[0, 1, 2, 3, 0]], color="grey", width=0.5)
    for cell in (5, 1), (5, 2), (5, 3):
        walk.shape(_SQUARE + cell, color="red")
    start, alpha = np.array([0.2, 0.15]), np.radians(24)
    walk.line([start, start + 5 * direction(alpha)], color="green")
    walk.line([start, start + np.array([3, 0])], dashed=True)
    walk.angle(start, 0, alpha, 2.4, r"$\alpha$")
    walk.point(start)
    for n in range(1, 6):
        walk.point(start + n * direction(alpha), str(n), (-0.5, 1), color="green")
    return diagram


def wave() -> Diagram:
    """A small map with its frontier, and the search that finds the nearest cell of it."""
    rows = ["???????", "?...#??", "#.#..#?", "#.#...#", "#..#..#", "?##?##?"]
    letters = np.array([list(row) for row in rows[::-1]]).T
    visited, obstacles, start = letters == ".", letters == "#", (5, 1)
    goals = find_frontier(visited, obstacles)
    diagram = Diagram(
        "Left: a map of visited, marked and unknown cells. Unknown cells beside "
        "visited ones are the frontier. Right: each cell's steps from the probe, up to the first "
        "frontier cell, and the route to it.",
        "Visited (blue), marked (×), frontier (F)",
        "Steps from the probe (the dot)",
        size=(8, 3.1),
    )
    way = breadth_first(visited, goals, start)
    plain, searched = diagram.sketches
    for i, j in np.ndindex(letters.shape):
        square = _SQUARE + np.array([i, j])
        for sketch in diagram.sketches:
            sketch.line(square[[0, 1, 2, 3, 0]], color="grey", width=0.5)
            for cells, color in (visited, "blue"), (obstacles, "red"), (goals, "orange"):
                if cells[i, j]:
                    sketch.shape(square, color=color)
            sketch.text((i, j), "×" * int(obstacles[i, j]), color="red")
        plain.text((i, j), "F" * int(goals[i, j]))
        alone = np.zeros_like(goals)
        alone[i, j] = visited[i, j] or goals[i, j]
        if 0 < (steps := len(breadth_first(visited, alone, start))) <= len(way):
            searched.text((i - 0.25, j + 0.22), str(steps))
    for sketch in diagram.sketches:
        sketch.point(start)
    searched.line([start, *way], color="green", width=2)
    return diagram
