"""The challenge of lab 05: plan an explorer's every move, and cover unseen mazes quickly."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from labkit._errors import InputError
from labkit.course import Challenge
from labkit.geometry import Mask, direction
from labkit.haptics import EDGE_MARGIN, Cell, ExploredMap, FrontierExplorer, find_frontier
from labkit.labs.lab05._route import as_cells, breadth_first
from labkit.mechanisms import JointWindow, free_cells, random_maze
from labkit.rig import Finished, RigStopped, simulate

MAZES = 3
COVERAGE = 0.95
SECONDS = 100

# labkit's best
WALL_MARGIN = 3  # cells round a mark that are probably wall too
RUN_CELLS = 4  # the length of the straight runs that it compares
TURN_COST = 0.45  # of a quarter turn, where a run through wholly new ground earns 1
TIDY_BONUS = 2.0  # for new cells beside old ones, so that no islands of unknown are left behind
LEAST_WORTH = 0.4

Strategy = Callable[[Mask, Mask, Cell, float], Any]
"""`strategy(visited, obstacles, here, heading)` returns the cells to drive through next."""


class Run(NamedTuple):
    """One maze as it was explored."""

    explored: ExploredMap
    free: Mask

    @property
    def seconds(self) -> float:
        """The time to `COVERAGE`. A run that falls short is charged at its pace over `SECONDS`."""
        share = self.explored.coverage(self.free)
        return self.explored.seconds if share >= COVERAGE else SECONDS * COVERAGE / share


def _explore(strategy: Strategy, rng: np.random.Generator) -> Run:
    def route(visited: Mask, goals: Mask, here: Cell) -> list[Cell]:
        # Whatever the explorer will not enter is shown as an obstacle.
        given_up = find_frontier(explorer.visited, explorer.obstacles) & ~goals
        known = explorer.obstacles | explorer.visited | given_up
        obstacles = (known | edge) & ~visited
        way = as_cells(strategy(visited.copy(), obstacles.copy(), here, explorer.heading))
        way = _drivable(way, here, obstacles | edge)
        if all(visited[cell] for cell in way):
            return breadth_first(visited, goals, here)
        return way

    maze = random_maze(int(rng.integers(2**31))).rotated(rng.uniform(0, 2 * np.pi))
    free = free_cells(maze)
    edge = np.ones_like(free)
    edge[EDGE_MARGIN:-EDGE_MARGIN, EDGE_MARGIN:-EDGE_MARGIN] = False
    with simulate("five-bar", maze=maze) as rig, suppress(Finished, RigStopped):
        explorer = FrontierExplorer(JointWindow(), route=route)
        rig.arm()
        while explorer.seconds < SECONDS and explorer.visited[free].mean() < COVERAGE:
            rig.drive(*explorer(rig.read()))
    return Run(explorer.map("simulated"), free)


def _drivable(way: list[Cell], here: Cell, blocked: Mask) -> list[Cell]:
    """Return a route as far as its first obstacle."""
    for count, (last, cell) in enumerate(itertools.pairwise([here, *way])):
        if max(abs(cell[0] - last[0]), abs(cell[1] - last[1])) > 1:
            raise InputError(
                f"The route jumps from {last} to {cell}. Each cell must share a side or a corner "
                "with the one before."
            )
        if min(cell) < 0 or np.greater_equal(cell, blocked.shape).any() or blocked[cell]:
            return way[:count]
    return way


def _draw(axes: Any, runs: list[Run]) -> None:
    explored, free = runs[0]
    _, i, j = explored.path.T
    axes.imshow(free.T, origin="lower", cmap="Greys", vmax=8, interpolation="nearest")
    when = np.ma.masked_invalid(explored.visited_at.T)
    axes.imshow(when, origin="lower", cmap="plasma", vmin=0, vmax=65, interpolation="nearest")
    axes.plot(i, j, color="white", linewidth=0.3, alpha=0.7)
    axes.set(xlim=(i.min() - 3, i.max() + 3), ylim=(j.min() - 3, j.max() + 3))
    share, took = explored.coverage(free), f"{explored.seconds:.0f} s"
    axes.set_title(
        f"{took} here" if share >= COVERAGE else f"{int(100 * share)} %, ended at {took}"
    )
    axes.set_axis_off()


def _nearest(visited: Mask, obstacles: Mask, here: Cell, _: float) -> list[Cell]:
    return breadth_first(visited, find_frontier(visited, obstacles), here)


def _greedy(visited: Mask, obstacles: Mask, here: Cell, heading: float) -> list[Cell]:
    """Take the short straight run that sweeps most. If none is worth it, go to the frontier."""
    promising = ~visited & ~ndimage.binary_dilation(obstacles, iterations=WALL_MARGIN)
    footprint = ndimage.generate_binary_structure(2, 1)
    worth = ndimage.convolve(promising.astype(float), footprint / footprint.sum())
    worth += TIDY_BONUS * (promising & ndimage.binary_dilation(visited, iterations=2))

    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    steps = direction(angles) / np.abs(direction(angles)).max(axis=1, keepdims=True)
    runs = here + np.round(steps[:, None] * np.arange(1, RUN_CELLS + 1)[:, None]).astype(int)
    i, j = np.clip(runs, 0, np.subtract(visited.shape, 1)).transpose(2, 0, 1)
    unblocked = np.cumprod(~obstacles[i, j], axis=1)
    scores = (worth[i, j] * unblocked).mean(axis=1) - TURN_COST * (1 - np.cos(angles - heading))
    if scores.max() > LEAST_WORTH:
        return runs[scores.argmax()].tolist()
    return breadth_first(visited, find_frontier(visited, obstacles) & promising, here)


CHALLENGES = [
    Challenge(
        "explorer",
        "An explorer of your own",
        run=lambda strategy, rng: [_explore(strategy, rng) for _ in range(MAZES)],
        score=lambda runs: float(np.mean([run.seconds for run in runs])),
        draw=_draw,
        baseline=_nearest,
        best=_greedy,
        unit="s to 95 %",
        lower_is_better=True,
        hints=[
            "Watch the baseline. Where does its time go: on new ground, or at walls?",
            "Every wall cell that is tried costs several cycles, and adds nothing to the coverage. "
            "A frontier cell next to a mark is probably wall too.",
            "The probe sweeps a strip about two cells wide, and is quickest on a straight line. "
            "Try several directions, and score each by the new cells that it would sweep.",
        ],
    )
]
