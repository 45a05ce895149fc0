"""Shortest paths through a map whose edges are joined."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import numbers
from labkit.geometry import Mask

Cell = tuple[int, int]
Planner = Callable[[Mask, Cell, Cell], Any]


def neighbours(cell: Cell, shape: tuple[int, ...]) -> list[Cell]:
    """Return the four cells that are one step away, across the edges too."""
    (i, j), (rows, columns) = cell, shape
    return [
        ((i + 1) % rows, j),
        ((i - 1) % rows, j),
        (i, (j + 1) % columns),
        (i, (j - 1) % columns),
    ]


def wave(blocked: Mask, origin: Cell) -> dict[Cell, int]:
    """Return the fewest steps from the origin to each cell that can be reached."""
    steps, front = {origin: 0}, deque([origin])
    while front:
        cell = front.popleft()
        for near in neighbours(cell, blocked.shape):
            if near not in steps and not blocked[near]:
                steps[near] = steps[cell] + 1
                front.append(near)
    return steps


def plan(blocked: Mask, start: Cell, goal: Cell) -> list[Cell] | None:
    """Return a path with the fewest steps, or None if there is none."""
    steps = wave(blocked, goal)
    if start not in steps:
        return None
    path = [start]
    while path[-1] != goal:
        downhill = steps[path[-1]] - 1
        path.append(
            next(c for c in neighbours(path[-1], blocked.shape) if steps.get(c) == downhill)
        )
    return path


def as_path(result: Any) -> list[Cell]:
    """Return a planner's result as a list of cells, which is empty if it found no way."""
    cells = np.empty(0) if result is None else numbers(result)
    if cells is None or (cells.size and (cells.shape[1:] != (2,) or (cells % 1 != 0).any())):
        raise InputError(f"Return a list of cells `(i, j)` or `None`, and not {result!r:.60}.")
    return [(int(i), int(j)) for i, j in cells.reshape(-1, 2)]
