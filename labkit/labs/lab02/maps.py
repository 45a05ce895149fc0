"""The student's obstacle maps, and the arm on its way through them."""

from collections.abc import Callable
from functools import cache, lru_cache
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import finite_array
from labkit.geometry import Floats, Mask
from labkit.labs.lab02._collisions import ARM, clearance
from labkit.labs.lab02._motion import Step, sweep
from labkit.labs.lab02._paths import Cell, Planner, as_path, wave
from labkit.labs.lab02._square import angle_square, draw_cells, folded_deg
from labkit.views import Panel, Plot, Point, Slider
from labkit.views.links import bench, draw_links, mm

__all__ = ["explore", "journey", "regions"]

Pair = tuple[float, float]
START_DEG, GOAL_DEG = (135, 20), (225, 340)


def _as_posts(posts: ArrayLike) -> Floats:
    return finite_array("posts", posts, 3).reshape(-1, 3) if np.size(posts) else np.empty((0, 3))


def _cell(point_deg: Pair, n: int) -> Cell:
    i, j = (round(angle * n / 360) % n for angle in point_deg)
    return i, j


def _room(posts: Floats) -> Plot:
    room = bench((-190, 190), (-190, 190), "Workspace")
    for number, (x, y, radius) in enumerate(mm(posts)):
        room.circle((x, y), radius, "purple", alpha=0.8, label="" if number else "post")
    return room


def _draw_arm(room: Plot, posts: Floats, pose: Floats) -> bool:
    """Draw the arm, in red if it touches a post, and tell whether it does."""
    touches = bool(clearance(posts, pose) <= 0)
    draw_links(room, ARM.joints(pose), "red" if touches else "blue")
    return touches


def explore(posts: ArrayLike, blocked: ArrayLike) -> Panel:
    """The arm in the pose of one cell of a map, and whether the map is right about it."""
    discs, cells = _as_posts(posts), np.asarray(blocked, dtype=bool)

    def draw(point: Pair) -> tuple[Plot, Plot, str]:
        room, square, cell = _room(discs), angle_square(), _cell(point, len(cells))
        touches = _draw_arm(room, discs, np.multiply(cell, 2 * np.pi / len(cells)))
        draw_cells(square, cells, "purple", "blocked in your map")
        truth = "touches a post" if touches else "is free"
        return room, square, f"blocked[{cell[0]}, {cell[1]}] is {cells[cell]}. The arm {truth}."

    return Panel(draw, plot_height=380, point=Point("Configuration", START_DEG, plot=1))


def regions(posts: ArrayLike, blocked: ArrayLike) -> Panel:
    """A map in which all poses that the arm can move between have one colour."""
    discs, cells = _as_posts(posts), np.asarray(blocked, dtype=bool)
    parts: list[Mask] = []
    left = ~cells
    while left.any():
        i, j = np.argwhere(left)[0]
        parts.append(np.zeros_like(cells))
        parts[-1][*np.transpose(list(wave(cells, (i, j))))] = True
        left &= ~parts[-1]

    def draw(point: Pair) -> tuple[Plot, Plot, str]:
        room, square = _room(discs), angle_square()
        _draw_arm(room, discs, np.radians(point))
        draw_cells(square, cells, "purple", "blocked")
        for part, color in zip(parts, cycle(["sky", "yellow", "green", "grey"])):
            draw_cells(square, part, color, alpha=0.4)
        return room, square, f"Separate regions in your map: {len(parts)}."

    return Panel(draw, plot_height=340, point=Point("Configuration", (30, 40), plot=1))


def journey(
    posts: ArrayLike, map_with: Callable[[float], ArrayLike], planner: Planner, step: Step
) -> Panel:
    """The arm follows `planner` through `map_with(margin)`, from cell to cell by `step`."""
    discs = _as_posts(posts)

    @cache
    def map_for(margin_mm: float) -> Mask:
        return np.asarray(map_with(margin_mm / 1000), dtype=bool)

    @lru_cache(maxsize=1)
    def route(margin_mm: float, start: Pair, goal: Pair) -> tuple[Floats, str]:
        """Return every pose on the way, and a report."""
        blocked = map_for(margin_mm)
        first, last = (_cell(end, len(blocked)) for end in (start, goal))
        if blocked[first] or blocked[last]:
            return np.radians([start]), f"The {'start' if blocked[first] else 'goal'} is blocked."
        if not (path := as_path(planner(blocked.copy(), first, last))):
            return np.radians([start]), "The planner finds no path."
        poses = sweep(np.multiply(path, 2 * np.pi / len(blocked)), step)
        gap = clearance(discs, poses).min()
        safety = "hits a post on the way" if gap <= 0 else f"keeps {1000 * gap:.1f} mm clear"
        return poses, f"{len(path) - 1} steps. The arm {safety}."

    def draw(progress: int, margin: int, start: Pair, goal: Pair) -> tuple[Plot, Plot, str]:
        poses, report = route(margin, start, goal)
        pose = poses[round(progress / 100 * (len(poses) - 1))]
        room, square = _room(discs), angle_square()
        room.line(mm(ARM.joints(np.radians(goal))), "grey", width=4, alpha=0.5, label="goal")
        room.line(mm(ARM.forward(poses[::4])), "green", width=1.5)
        _draw_arm(room, discs, pose)
        draw_cells(square, map_for(margin), "purple", "blocked")
        square.line(folded_deg(poses), "green", width=3, label="path")
        hits = np.degrees(poses[clearance(discs, poses) <= 0]) % 360
        square.points(hits, "red", size=5, label="hit" if len(hits) else "")
        square.points(np.degrees(pose) % 360, size=5)
        square.text(np.add(start, (0, 24)), "start")
        square.text(np.add(goal, (0, -24)), "goal")
        return room, square, report

    return Panel(
        draw,
        plot_height=380,
        progress=Slider("Along the path", 0, 100, 0, unit="%", play=True),
        margin=Slider("Margin", 0, 16, 0, step=2, unit="mm"),
        start=Point("Start", START_DEG, plot=1),
        goal=Point("Goal", GOAL_DEG, plot=1),
    )
