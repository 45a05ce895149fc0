"""What a controller may add to the picture, and how its maps are kept in a recording."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit._errors import InputError

Grid = NDArray[np.uint8]
VISITED, OBSTACLE = 1, 2  # the bits of a Grid


@dataclass(frozen=True, kw_only=True)
class Overlay:
    """Extras for one frame of a `LivePanel`. All are optional.

    `visited` and `obstacles` are maps over the rig's window. Each of `lines` is N x 2 joint angles,
    drawn in C-space. `pose` is where a rover believes it is. A recording keeps all but the lines
    and the note.
    """

    visited: ArrayLike | None = None
    obstacles: ArrayLike | None = None
    lines: Sequence[ArrayLike] = ()
    contact: bool = False
    pose: ArrayLike | None = None
    note: str = ""


def grid_of(overlay: Overlay, shape: tuple[int, int]) -> Grid | None:
    """Return a copy of both maps in one array, or None if there are none."""
    if overlay.visited is None and overlay.obstacles is None:
        return None
    grid = np.zeros(shape, np.uint8)
    for bit, mask in (VISITED, overlay.visited), (OBSTACLE, overlay.obstacles):
        if mask is not None:
            if np.shape(mask) != shape:
                raise InputError(
                    f"A map must have the window's shape {shape}, not {np.shape(mask)}."
                )
            grid[np.asarray(mask, dtype=bool)] |= bit
    return grid


def catch_up(known: Grid, grid: Grid, most: int | None = None) -> str:
    """Change up to `most` cells of `known` to match `grid`, and list them as "index:value".

    >>> catch_up(np.zeros((2, 2), np.uint8), np.array([[0, 1], [0, 2]], np.uint8))
    '1:1 3:2'
    """
    changed = np.flatnonzero(known != grid)[:most]
    known.flat[changed] = grid.flat[changed]
    return " ".join(f"{index}:{grid.flat[index]}" for index in changed)


def parse_marks(text: str) -> list[tuple[int, int]]:
    """Read what `catch_up` wrote."""
    return [(int(index), int(value)) for index, value in (m.split(":") for m in text.split())]
