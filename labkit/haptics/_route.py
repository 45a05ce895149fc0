"""Planning on an explorer's own map: where the unknown begins, and the way there."""

import heapq
import math

import numpy as np

from labkit.geometry import Floats, Mask
from labkit.haptics._explorer import Cell

NEIGHBOURS = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
_STEPS = [(i, j, math.hypot(i, j)) for i, j in NEIGHBOURS]


def find_frontier(visited: Mask, obstacles: Mask) -> Mask:
    """Return the cells that are neither visited nor marked, and share a side with a visited one.

    Both maps and the result are boolean arrays of one shape. The visited map is grown by one cell
    towards each side, and all that is known is taken away from that.

    >>> visited, obstacles = np.array([[0, 1, 0, 0]], bool), np.array([[1, 0, 0, 0]], bool)
    >>> find_frontier(visited, obstacles).astype(int)
    array([[0, 0, 1, 0]])
    """
    return touching(visited) & ~visited & ~obstacles


def touching(cells: Mask) -> Mask:
    """Return the cells that share a side with one of the given ones, as a map like `cells`.

    >>> touching(np.array([[0, 0, 1, 0]], bool)).astype(int)
    array([[0, 1, 0, 1]])
    """
    beside = np.zeros_like(cells)
    beside[1:] |= cells[:-1]
    beside[:-1] |= cells[1:]
    beside[:, 1:] |= cells[:, :-1]
    beside[:, :-1] |= cells[:, 1:]
    return beside


def cheapest_route(start: Cell, goals: Mask, passable: Mask, costs: Floats) -> list[Cell]:
    """Return the cells that lead to the cheapest goal, or none. This is Dijkstra's search.

    A step costs its length times the cost of the cell that it enters. The start is left out.
    `goals` and `passable` are boolean maps, and `costs` is a map of numbers from 1 up.

    >>> goals, passable = np.array([[0, 0, 1]], bool), np.array([[1, 1, 0]], bool)
    >>> cheapest_route((0, 0), goals, passable, np.ones((1, 3)))
    [(0, 1), (0, 2)]
    """
    rows, columns = goals.shape
    previous: dict[Cell, Cell] = {}
    queue = [(0.0, start, start)]
    while queue:
        cost, cell, parent = heapq.heappop(queue)
        if cell in previous:
            continue
        previous[cell] = parent
        if goals[cell]:
            route = [cell]
            while previous[route[-1]] != start:
                route.append(previous[route[-1]])
            return route[::-1]
        for di, dj, length in _STEPS:
            step = i, j = cell[0] + di, cell[1] + dj
            if step not in previous and 0 <= i < rows and 0 <= j < columns:
                if goals[step]:
                    heapq.heappush(queue, (cost + length, step, cell))
                elif passable[step]:
                    heapq.heappush(queue, (cost + length * costs.item(step), step, cell))
    return []
