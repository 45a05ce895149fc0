"""The exercise that asks for a planner, and how its paths are judged."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from labkit import InputError
from labkit.course import Exercise
from labkit.geometry import Mask
from labkit.labs.lab02._paths import Cell, Planner, as_path, neighbours, plan
from labkit.views import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Trip(NamedTuple):
    blocked: Mask
    start: Cell
    goal: Cell


def _trips(rng: np.random.Generator) -> Iterator[_Trip]:
    wall = np.zeros((12, 12), dtype=bool)
    wall[5, 2:9] = True
    yield _Trip(wall, (3, 6), (7, 6))
    one_wall, two_walls = np.zeros((2, 12, 8), dtype=bool)
    one_wall[5] = two_walls[[5, 9]] = True
    for start, goal in ((3, 2), (8, 4)), ((8, 4), (3, 2)):  # over each edge, in each direction
        yield _Trip(one_wall, start, goal)
        yield _Trip(one_wall.T, start[::-1], goal[::-1])
    yield _Trip(two_walls, (3, 2), (7, 4))
    yield _Trip(wall, (2, 3), (2, 3))
    yield _Trip(wall, (0, 0), (0, 11))
    for shape in rng.integers(8, 30, (16, 2)):
        blocked = rng.random(shape) < 0.3
        start, goal = ((int(i), int(j)) for i, j in rng.choice(np.argwhere(~blocked), 2))
        yield _Trip(blocked, start, goal)


def _broken_rule(path: list[Cell], trip: _Trip) -> str | None:
    blocked, start, goal = trip
    if (path[0], path[-1]) == (goal, start) != (start, goal):
        return "the path runs from the goal to the start. Turn it round."
    if (path[0], path[-1]) != (start, goal):
        return f"the path runs from {path[0]} to {path[-1]}. Include both start and goal."
    for cell in path:
        if not all(0 <= index < size for index, size in zip(cell, blocked.shape, strict=True)):
            return f"{cell} is off the map. Beyond an edge, wrap the index with `%`."
        if blocked[cell]:
            return f"the path goes through {cell}, which is blocked."
    for cell, after in pairwise(path):
        if after == cell:
            return f"{cell} is listed twice in a row. List each cell once."
        if after not in neighbours(cell, blocked.shape):
            return f"{cell} to {after} is not a step. Each step changes one index by one."
    return None


def _fault(path: list[Cell], trip: _Trip, habit: str) -> str | None:
    best = plan(*trip) or []
    if path and (broken := _broken_rule(path, trip)):
        return broken if best else f"there is no path, so return `None`. In yours, {broken}"
    if len(path) == len(best):
        return None
    if len(best) == 1:
        return "the arm is there already. The path is a list of that one cell."
    found = f"it takes {len(path) - 1} steps" if path else "it finds no path"
    usual = (
        "The wave must finish each ring before it starts the next, and number each cell only once."
        if path
        else "The wave must go on until a ring is empty."
    )
    return f"{found}, but there is one of {len(best) - 1} steps. {habit or usual}"


def _habit(paths: list[list[Cell]]) -> str:
    """Say what none of a planner's paths ever does, though a right one has to."""
    moves = {(k - i, m - j) for path in paths for (i, j), (k, m) in pairwise(path)}
    if all(len(path) <= 2 for path in paths):
        return "It never gets past one step. Does the wave spread, and is the path returned?"
    if not moves >= {(1, 0), (-1, 0), (0, 1), (0, -1)}:
        return "Its paths never go in one of the four directions. A cell has four neighbours."
    for axis, index in enumerate("ij"):
        if all(abs(move[axis]) <= 1 for move in moves):
            return f"None of its paths goes across an edge in `{index}`."
    return ""


def _where(trip: _Trip) -> str:
    rows, columns = trip.blocked.shape
    return f"From {trip.start} to {trip.goal} on a map of {rows} × {columns} cells"


def _path_from(planner: Planner, trip: _Trip) -> list[Cell]:
    try:
        return as_path(planner(trip.blocked.copy(), trip.start, trip.goal))
    except (LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        crash = f"{_where(trip)}, it raises {type(error).__name__}: {error}."
        if "out of bounds" in str(error):
            remedy = "Wrap `i` by `blocked.shape[0]`, and `j` by `blocked.shape[1]`."
        elif plan(*trip) is None:
            remedy = "There is no path here. Return `None` if the wave dies out without one."
        else:
            raise
        raise InputError(f"{crash} {remedy}") from error


def _draw(path: list[Cell], trip: _Trip, axes: "Axes") -> None:
    axes.imshow(trip.blocked.T, origin="lower", cmap="Greys", vmin=0, vmax=2)
    axes.plot(*np.reshape(path, (-1, 2)).T, ".", color=COLORS["red"], label="your path")
    for name, cell, marker in ("start", trip.start, "o"), ("goal", trip.goal, "s"):
        axes.plot(*cell, marker, color=COLORS["blue"], fillstyle="none", markersize=9, label=name)
    axes.set(xlabel="i", ylabel="j")
    axes.locator_params(integer=True)


def _judge(planner: Planner, rng: np.random.Generator) -> tuple[str, Callable[..., None]] | None:
    # Every result's form comes first: the lab can go on with a wrong path, but not with a crash.
    tried = [(_path_from(planner, trip), trip) for trip in _trips(rng)]
    habit = _habit([path for path, _ in tried])
    for path, trip in tried:
        if fault := _fault(path, trip, habit):
            return f"{_where(trip)}, {fault}", partial(_draw, path, trip)
    return None


PLAN = Exercise(
    "plan",
    "The planner",
    plan,
    judge=_judge,
    hints=[
        "First write a function for a cell's free neighbours. `%` takes an index across an edge.",
        "Keep a list of the cells in the wave's newest ring. The next ring is all their free "
        "neighbours that the wave has not reached yet. When a ring is empty, the wave is over.",
        "Set `steps = {goal: 0}`, and give each new cell its ring's number. If `start` is never in "
        "`steps`, return `None`. Otherwise go from `start` to a neighbour whose number is one "
        "less, again and again, and list the cells.",
    ],
)
