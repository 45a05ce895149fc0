"""The exercise in which the student finds the way to the nearest goal."""

import itertools
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from labkit._errors import InputError
from labkit.course import Exercise
from labkit.geometry import Mask
from labkit.haptics import Cell
from labkit.views import COLORS

SIDES = (1, 0), (-1, 0), (0, 1), (0, -1)

# Each is drawn with i to the right and j upwards: S the start, . visited, G a goal, # neither.
_PUZZLES = [
    ["S..G"],
    ["#..G", "S.##"],
    ["....#", ".##.#", "S#G.#"],  # The way leads round a wall.
    ["##G##", "....S", ".###.", "G###."],  # The nearer of two goals.
    ["S#G", ".##", ".##", "..G"],  # The goal that looks nearer is cut off.
    ["S...G#G"],  # Index -1 would be a short cut.
    ["G", "#", "G", ".", ".", "S"],
    ["#G", "S#"],  # Corners do not join.
    ["S.#G"],
    ["S..", "..."],
    ["SG"],
]


def breadth_first(visited: Mask, goals: Mask, start: Cell) -> list[Cell]:
    """Return the cells after `start` on a shortest way over visited cells to a goal, or none.

    >>> breadth_first(np.array([[1, 1, 0]], bool), np.array([[0, 0, 1]], bool), (0, 0))
    [(0, 1), (0, 2)]
    """
    rows, columns = visited.shape
    came_from, queue = {start: start}, deque([start])
    while queue:
        cell = queue.popleft()
        if goals[cell]:
            way = []
            while cell != start:
                way.append(cell)
                cell = came_from[cell]
            return way[::-1]
        for di, dj in SIDES:
            step = i, j = cell[0] + di, cell[1] + dj
            on_map = 0 <= i < rows and 0 <= j < columns
            if on_map and step not in came_from and (visited[step] or goals[step]):
                came_from[step] = cell
                queue.append(step)
    return []


def as_cells(route: Any) -> list[Cell]:
    """Return a student's route as a list of cells, or say why it is none."""
    if route is None:
        raise InputError("It gives None. Return a list of cells, and `[]` if there is no route.")
    try:
        cells = [(i, j) for i, j in route]
        if all(i == int(i) and j == int(j) for i, j in cells):
            return [(int(i), int(j)) for i, j in cells]
    except (TypeError, ValueError):
        pass
    raise InputError(f"A route is a list of cells (i, j), in whole numbers, and not {route!r:.60}.")


def _maps(rng: np.random.Generator) -> Iterator[tuple[Mask, Mask, Cell]]:
    for rows in _PUZZLES:
        letters = np.array([list(row) for row in rows[::-1]]).T
        i, j = np.argwhere(letters == "S")[0].tolist()
        yield np.isin(letters, ["S", "."]), letters == "G", (i, j)
    for shape in [(9, 12), (14, 8)] * 10 + [(60, 50)]:  # The last is too large to try every path.
        visited = rng.random(shape) < 0.75
        goals = ~visited & (rng.random(shape) < 12 / visited.size)
        i, j = rng.choice(np.argwhere(visited)).tolist()
        yield visited, goals, (i, j)


def _fault(way: list[Cell], visited: Mask, goals: Mask, start: Cell) -> str | None:
    shortest = breadth_first(visited, goals, start)
    if not way:
        gave_up = (
            "It finds no route, but there is one. A goal is not visited: may the search enter it? "
            "Does it go to all four sides, and on until the queue is empty?"
        )
        return gave_up if shortest else None
    if not all(0 <= i < goals.shape[0] and 0 <= j < goals.shape[1] for i, j in way):
        raise InputError(
            "The route leaves the map. A negative index counts from the far end: test for it too."
        )
    if goals[way[0]] and not goals[way[-1]]:
        return "The route runs backwards, from the goal. Reverse it."
    if way[0] == start:
        return "Leave out the start itself: the first cell is the first step."
    steps = [(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in itertools.pairwise([start, *way])]
    if any(max(step) != 1 for step in steps):
        return (
            "The route jumps. Return every cell on the way to the goal, and none of the others "
            "that the search has seen."
        )
    if (1, 1) in steps:
        return "The route steps across a corner. Cells must share a side."
    if not goals[way[-1]]:
        return (
            "The route does not end on a goal. Include the goal, and return `[]` if none is found."
        )
    if not all(visited[cell] or goals[cell] for cell in way):
        return "The route crosses a cell that is not visited, and might be a wall."
    if len(way) > len(shortest):
        return (
            f"The route has {len(way)} steps, and {len(shortest)} are enough. Take the oldest cell "
            "from the queue, not the newest, and keep the first way by which a cell was reached."
        )
    return None


def _judge(route: Callable[..., Any], rng: np.random.Generator) -> tuple[str, Any] | None:
    for visited, goals, start in _maps(rng):
        way = as_cells(route(visited.copy(), goals.copy(), start))
        if fault := _fault(way, visited, goals, start):
            return f"{fault} From {start}, yours is {way!r:.80}.", _picture(
                visited, goals, start, way
            )
    return None


def _picture(visited: Mask, goals: Mask, start: Cell, way: list[Cell]) -> Callable[[Any], None]:
    def draw(axes: Any) -> None:
        shades = ListedColormap(["#F0F0F0", COLORS["sky"], COLORS["orange"]])
        axes.imshow((visited + 2 * goals).T, origin="lower", cmap=shades, vmin=0, vmax=2)
        for label, color in ("visited", "sky"), ("goal", "orange"):
            axes.plot([], [], "s", color=COLORS[color], label=label)
        axes.plot(*np.transpose([start, *way]), ".-", color=COLORS["red"], label="yours")
        axes.plot(*start, "o", color=COLORS["ink"], label="start")
        axes.set(xlabel="i", ylabel="j")
        axes.locator_params(integer=True, min_n_ticks=1)

    return draw


ROUTE = Exercise(
    "route",
    "The way to the nearest goal",
    breadth_first,
    judge=_judge,
    hints=[
        "Keep two things: a queue of the cells whose neighbours you have yet to look at, and a "
        "dictionary `came_from` of every cell that the wave has reached.",
        "While the queue is not empty, take its oldest cell. If that is a goal, follow `came_from` "
        "back to the start. If not, add its new neighbours to both.",
        "A neighbour must be on the map, `not in came_from`, and visited or a goal. The way "
        "back is `while cell != start: way.append(cell); cell = came_from[cell]`. Then reverse it.",
    ],
)
