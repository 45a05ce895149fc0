"""Mechanisms of many sizes, each with a window that holds the tray, and the maps that they make."""

from dataclasses import dataclass

import numpy as np

from benchmarks.exploration import explored
from labkit.geometry import Floats, Mask, direction, rotate
from labkit.haptics import ExploredMap
from labkit.mechanisms import (
    MAZE_CENTRE,
    MAZE_SIDE,
    FiveBar,
    JointWindow,
    Maze,
    TwoLinkArm,
    random_maze,
)
from labkit.rig import RigStopped

CORNER = MAZE_SIDE / np.sqrt(2)  # m from the tray's centre
SPARE = 0.005  # m between the tray's corners and the end of an arm's reach


@dataclass(frozen=True)
class Body:
    linkage: FiveBar | TwoLinkArm
    window: JointWindow
    centre: tuple[float, float]
    mirrors: bool
    """Whether its map is a mirror image of the maze."""

    def exact(self, maze: Maze) -> Mask:
        angles = self.window.grid()
        closed = self.linkage.closes(angles) if isinstance(self.linkage, FiveBar) else ...
        free = np.zeros(self.window.shape, dtype=bool)
        free[closed] = maze.free(self.linkage.forward(angles[closed]) - self.centre)
        return free

    def explore(self, maze: Maze, strategy: str, seed: int) -> ExploredMap:
        where = {"linkage": self.linkage, "window": self.window, "centre": self.centre}
        try:
            return explored(maze, strategy, seed, **where)
        except RigStopped as stall:  # The MRC can wedge an arm. A user would go on with that map.
            return stall.map  # type: ignore[attr-defined]


KIT = Body(FiveBar(), JointWindow(), MAZE_CENTRE, mirrors=True)


def arm(upper: float, fore: float, distance: float, elbow: int) -> Body:
    """Return an arm whose shoulder is `distance` from the tray's centre."""
    linkage, centre = TwoLinkArm(upper, fore), (distance, 0.0)
    circle = centre + CORNER * direction(np.radians(np.arange(360)))
    angles = np.degrees(np.unwrap(linkage.inverse(circle, elbow), axis=0))
    low = np.floor(angles.min(axis=0)) - 4
    window = JointWindow(tuple(low), tuple(np.ceil(angles.max(axis=0)) + 5 - low))
    return Body(linkage, window, centre, mirrors=elbow == 1)


def random_arm(rng: np.random.Generator, elbow: int) -> Body:
    """Return an arm with links of 55 to 120 mm, and the tray anywhere within its reach."""
    while True:
        upper, fore = rng.uniform(0.055, 0.12, 2)
        nearest = max(abs(upper - fore) + SPARE, 0.025) + CORNER
        farthest = upper + fore - CORNER - SPARE
        if nearest < farthest:
            return arm(upper, fore, rng.uniform(nearest, farthest), elbow)


def walled_maze(seed: int) -> Maze:
    """Return a maze with two islands, and one to three walls that grow from the rim."""
    rng, half = np.random.default_rng(seed), MAZE_SIDE / 2
    obstacles: list[Floats] = list(random_maze(seed).obstacles[:2])
    wanted = len(obstacles) + rng.integers(1, 4)
    for _ in range(200):
        width, length = rng.uniform(0.003, 0.012), rng.uniform(0.01, 0.035)
        left = rng.uniform(-half, half - width)
        ends = (left, -half), (left + width, length - half)
        wall = np.array([(ends[x][0], ends[y][1]) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]])
        wall = rotate(wall, rng.integers(4) * np.pi / 2)
        edge = np.linspace(wall, np.roll(wall, -1, axis=0), 16).reshape(-1, 2)
        # A gap for the probe all round, so that no part of the tray is shut off.
        room = Maze([each / 2 for each in obstacles]).clearance(edge / 2) * 2
        if room.min() > 0.0065 and len(obstacles) < wanted:
            obstacles.append(wall)
    return Maze(obstacles)
