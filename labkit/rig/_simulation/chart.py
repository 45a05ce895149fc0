"""A linkage's kinematics and a maze's walls, tabulated by the degree for the simulator's sake."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from labkit._errors import InputError
from labkit.geometry import Floats
from labkit.mechanisms import PROBE_RADIUS, JointWindow, Maze
from labkit.rig._reading import Pair

DEGREE = math.radians(1)
MARGIN = 30  # degrees by which the chart exceeds the window; the joints go no further


class Wall(NamedTuple):
    """A straight edge, in metres from the maze's centre."""

    start_x: float
    start_y: float
    unit_x: float  # its direction
    unit_y: float
    length: float


class Patch(NamedTuple):
    """One square degree. With u and v from 0 to 1, the tip's x is x0 + xu·u + xv·v + xuv·u·v."""

    tip: tuple[float, ...]  # x0, xu, xv, xuv, and the same for y
    stride: float  # the most that the tip moves when each joint turns by a degree
    walls: list[Wall]  # those within a stride of the probe


class Chart:
    """Where the tip is, measured from the maze's centre, and which walls are near it."""

    def __init__(self, linkage: Any, window: JointWindow, maze: Maze | None, centre: Pair) -> None:
        self._maze = maze
        shape = [size + 2 * MARGIN for size in window.shape]
        cells = np.moveaxis(np.indices(shape), 0, -1) - MARGIN
        self._angles = window.angles(cells)
        self.low: list[float] = self._angles[0, 0].tolist()
        self._tips = np.full(cells.shape, np.nan)
        closed = linkage.closes(self._angles) if hasattr(linkage, "closes") else ...
        self._tips[closed] = linkage.forward(self._angles[closed]) - centre
        walls = maze.segments if maze else np.empty((0, 2, 2))
        spans = walls[:, 1] - walls[:, 0]
        lengths = np.linalg.norm(spans, axis=1, keepdims=True)
        rows = np.hstack([walls[:, 0], spans / lengths, lengths]).tolist()
        self._walls = [Wall(*row) for row in rows]
        self._patches: dict[tuple[int, int], Patch | None] = {}

    def patch(self, i: int, j: int) -> Patch | None:
        """Return the patch that begins i and j degrees above `low`; None where there is none."""
        try:
            return self._patches[i, j]
        except KeyError:
            return self._patches.setdefault((i, j), self._survey(i, j))

    def roomy_start(self) -> Floats:
        """Return angles near the maze's centre, clear of the walls, in the largest free region."""
        inside = np.s_[MARGIN + 1 : -MARGIN - 1, MARGIN + 1 : -MARGIN - 1]
        tips, angles = self._tips[inside], self._angles[inside]
        closed = np.isfinite(tips[..., 0])
        room = np.where(closed, np.inf, -np.inf)
        if self._maze:
            room[closed] = self._maze.clearance(tips[closed]) - PROBE_RADIUS
        regions, count = ndimage.label(room > 0)
        if not count:
            raise InputError(
                "The probe has no free place within the joint window. Check that the maze leaves "
                "room for it, and that the window and the centre suit the linkage."
            )
        room[regions != 1 + np.bincount(regions.ravel())[1:].argmax()] = -np.inf
        roomy = room >= min(PROBE_RADIUS, room.max())
        return angles[roomy][np.linalg.norm(tips[roomy], axis=-1).argmin()]

    def _survey(self, i: int, j: int) -> Patch | None:
        corners = self._tips[i : i + 2, j : j + 2].ravel().tolist() if min(i, j) >= 0 else []
        if len(corners) < 8 or math.isnan(sum(corners)):
            return None
        tip: list[float] = []
        for origin, along_v, along_u, far in (corners[0::2], corners[1::2]):
            tip += origin, along_u - origin, along_v - origin, far - along_u - along_v + origin
        x0, xu, xv, _, y0, yu, yv, _ = tip
        stride = 1.1 * (math.hypot(xu, yu) + math.hypot(xv, yv))
        x, y, reach = x0 + (xu + xv) / 2, y0 + (yu + yv) / 2, PROBE_RADIUS + 1.5 * stride
        near = [wall for wall in self._walls if math.hypot(*away_from(wall, x, y)) < reach]
        return Patch(tuple(tip), stride, near)


def away_from(wall: Wall, x: float, y: float) -> Pair:
    """Return the vector to (x, y) from the nearest point of a wall."""
    start_x, start_y, unit_x, unit_y, length = wall
    x, y = x - start_x, y - start_y
    along = x * unit_x + y * unit_y
    along = 0.0 if along < 0 else length if along > length else along
    return x - along * unit_x, y - along * unit_y
