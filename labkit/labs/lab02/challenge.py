"""The challenge of lab 02: the shortest motion of the arm among posts that it has not seen."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from labkit import InputError
from labkit.course import Challenge, numbers
from labkit.geometry import Floats, Mask, direction, wrap
from labkit.labs.lab02._collisions import ARM, clearance, obstacle_map
from labkit.labs.lab02._motion import sweep
from labkit.labs.lab02._paths import plan
from labkit.labs.lab02._square import folded_deg
from labkit.views import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROOMS = 5
CELLS = 72  # to a turn, in the map on which every room has a path
CELL = 2 * np.pi / CELLS
MARGIN = 0.008  # metres: more than the tip moves in half a step on that map
CRASH_DEG = 1000  # what a trip counts as if the arm touches a post
MOST_WAYPOINTS = 2000
SHORTCUTS = 250  # that the best answer tries


class Trip(NamedTuple):
    posts: Floats
    poses: Floats
    crashed: bool

    @property
    def cost_deg(self) -> float:
        length = np.linalg.norm(wrap(np.diff(self.poses, axis=0)), axis=1).sum()
        return CRASH_DEG if self.crashed else float(np.degrees(length))


def _map(posts: Floats) -> Mask:
    return obstacle_map(posts + np.array([0, 0, MARGIN]), ARM.upper, ARM.fore, CELLS)


def _has_straight_way(posts: Floats, start: Floats, goal: Floats) -> bool:
    """Try a straight line with each joint turning forwards, and backwards."""
    moves = (goal - start) % (2 * np.pi) - 2 * np.pi * np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
    lines = start + np.linspace(0, moves, 360)
    return bool((clearance(posts, lines).min(axis=0) > 0).any())


def _room(rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Return posts, a start and a goal, with a long way between them and no straight one."""
    while True:
        # One post may stand in the first link's way. The others can be passed with a bent elbow.
        reach = rng.uniform((0.06, 0.135, 0.135, 0.135), 0.17)
        centres = reach[:, None] * direction(rng.uniform(0, 2 * np.pi, len(reach)))
        posts = np.column_stack([centres, rng.uniform(0.01, 0.022, len(reach))])
        blocked = _map(posts)
        cells = rng.choice(np.argwhere(~blocked), 2)
        if _has_straight_way(posts, *CELL * cells):
            continue
        if len(plan(blocked, tuple(cells[0]), tuple(cells[1])) or []) > CELLS * 2 / 3:
            return posts, CELL * cells[0], CELL * cells[1]


def _travel(
    answer: Callable[[Floats, Floats, Floats], Any], rng: np.random.Generator
) -> list[Trip]:
    trips = []
    for _ in range(ROOMS):
        posts, start, goal = _room(rng)
        between = numbers(answer(posts.copy(), start.copy(), goal.copy()))
        if between is None or (between.size and between.shape[1:] != (2,)):
            raise InputError("Return a list of poses `(phi1, phi2)`.")
        if len(between) > MOST_WAYPOINTS or not np.isfinite(between).all():
            raise InputError(f"Return {MOST_WAYPOINTS} poses at most, and no NaN or infinity.")
        poses = sweep(np.vstack([start, between.reshape(-1, 2), goal]))
        trips.append(Trip(posts, poses, bool(clearance(posts, poses).min() <= 0)))
    return trips


def _draw(axes: "Axes", trips: list[Trip]) -> None:
    number = next((k for k, trip in enumerate(trips) if trip.crashed), 0)
    posts, poses, crashed = trips[number]
    blocked = obstacle_map(posts, ARM.upper, ARM.fore, 180)
    angles = np.arange(0, 360, 2)
    axes.contourf(angles, angles, blocked.T, [0.5, 1], colors=COLORS["purple"])
    axes.plot(*folded_deg(poses).T, color=COLORS["green"])
    axes.plot(*np.degrees(poses[[0, -1]]).T % 360, "o", color="black", clip_on=False)
    axes.plot(*np.degrees(poses[clearance(posts, poses) <= 0]).T % 360, "x", color=COLORS["red"])
    title = f"room {number + 1}, " + ("a crash" if crashed else f"{trips[number].cost_deg:.0f}°")
    axes.set(xlabel="φ₁ (°)", ylabel="φ₂ (°)", aspect="equal", title=title)
    axes.set(xlim=(0, 360), ylim=(0, 360))
    axes.set(xticks=range(0, 361, 90), yticks=range(0, 361, 90))


def _cell_by_cell(posts: Floats, start: Floats, goal: Floats) -> Floats:
    """Follow the planner's path through a map with a safe margin."""
    first, last = ((round(i), round(j)) for i, j in (start / CELL, goal / CELL))
    return CELL * np.array(plan(_map(posts), first, last))


def _pulled_tight(posts: Floats, start: Floats, goal: Floats) -> Floats:
    """Replace random stretches of that path by straight lines, wherever the arm stays clear."""
    rng, padded = np.random.default_rng(0), posts + np.array([0, 0, 0.0005])
    poses = sweep(_cell_by_cell(posts, start, goal))
    for _ in range(SHORTCUTS):
        a, b = np.sort(rng.integers(len(poses), size=2))
        line = sweep(poses[[a, b]])
        if len(line) <= b - a and clearance(padded, line).min() > 0:
            poses = np.vstack([poses[:a], line, poses[b + 1 :]])
    return poses[::2]


CHALLENGES = [
    Challenge(
        "trip",
        "The shortest trip",
        run=_travel,
        score=lambda trips: float(np.mean([trip.cost_deg for trip in trips])),
        draw=_draw,
        baseline=_cell_by_cell,
        best=_pulled_tight,
        unit="degrees in C-space",
        lower_is_better=True,
        hints=[
            "Begin with the baseline: `round(angle / np.radians(5))` is an angle's index in a map "
            "of 72 cells, and the planner does the rest.",
            "The planner turns one joint at a time. Leave out a waypoint whenever the straight "
            "line between its neighbours is free.",
            "The margin is there for the map's sake. `distance_to` can test a pose exactly.",
        ],
    )
]
