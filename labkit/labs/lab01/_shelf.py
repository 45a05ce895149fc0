"""A shelf of square bays with hinged corners, which diagonal braces can make rigid."""

from collections.abc import Sequence

import numpy as np

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats

COLUMNS, ROWS = 4, 3


def shelf_frame(
    braces: Sequence[tuple[int, int]],
) -> tuple[Floats, list[tuple[int, int]], list[int]]:
    """Return points, bars (braces last) and fixed points, with a brace in each (column, row)."""
    bays = finite_array("braces", braces, 2) if np.size(braces) else np.empty((0, 2))
    if bays.ndim != 2 or not {*map(tuple, bays)} <= {*np.ndindex(COLUMNS, ROWS)}:
        raise InputError(
            f"braces is a list of (column, row), with columns 0 to {COLUMNS - 1} "
            f"and rows 0 to {ROWS - 1}."
        )
    points = np.array([(x, y) for y in range(ROWS + 1) for x in range(COLUMNS + 1)], dtype=float)
    up = COLUMNS + 1
    boards = [(k, k + 1) for k in range(len(points)) if k % up < COLUMNS]
    posts = [(k, k + up) for k in range(len(points) - up)]
    corners = [int(column + up * row) for column, row in bays]
    return points, boards + posts + [(k, k + up + 1) for k in corners], [0, 1]
