"""What all comparisons need of a visited map: that it is one, and that it is full enough."""

from typing import Any

import numpy as np
from scipy import ndimage
from skimage import morphology

from labkit._errors import InputError, finite_array
from labkit.geometry import Mask

SMALLEST_HOLE = 20  # cells; even a thin pin keeps the probe out of more than that
FEWEST_CELLS = 400
SMALLEST_SHARE = 0.1  # of the whole map
LARGEST_FILL = 0.15  # the share of a cleaned map that the cleaning itself may have supplied
LATEST = 0.2  # the last part of a run, in which a map should have all but stopped growing
LARGEST_GROWTH = 0.05  # the share of its cells that it may still gain then

Visited = Any
"""A boolean array [i, j], or anything that has one as `.visited`, as an explored map does."""


class MapError(InputError):
    """A map that holds too little to be compared."""


def as_visited(visited: Visited) -> Mask:
    """Return a visited map as a boolean array."""
    cells = visited.visited if hasattr(visited, "visited") else visited
    values = finite_array("A visited map", cells)
    if values.ndim != 2 or not values.size:
        raise InputError(f"A visited map has two axes, but this one has the shape {values.shape}.")
    if np.unique(values[values != 0]).size > 1:
        raise InputError(
            "A visited map holds True and False only, but this one holds other values. "
            "To read a picture, use labkit.data.read_map."
        )
    return values != 0


def clean(visited: Visited) -> Mask:
    """Fill the cracks and specks that an explorer leaves between its tracks.

    `visited` is a boolean array [i, j], or an explored map, and the result has its shape. A closing
    fills cracks of one cell. Then holes and stray patches of up to 20 cells are removed.

    >>> cracked = np.ones((9, 9), dtype=bool)
    >>> cracked[4, :] = False
    >>> bool(clean(cracked).all())
    True
    """
    padded = np.pad(as_visited(visited), 2)
    closed = ndimage.binary_closing(padded, np.ones((2, 2)))[2:-2, 2:-2]
    filled = morphology.remove_small_holes(closed, max_size=SMALLEST_HOLE)
    return morphology.remove_small_objects(filled, max_size=SMALLEST_HOLE)


def explored(visited: Visited) -> Mask:
    """Return the cleaned map, and refuse one that is too empty or too patchy to tell anything."""
    raw = as_visited(visited)
    free = clean(raw)
    if free.sum() < max(FEWEST_CELLS, SMALLEST_SHARE * min(free.size, 112**2)):
        raise MapError(
            f"Only {raw.sum()} of the map's {raw.size} cells were visited, which is too few to "
            "compare. Explore for longer."
        )
    require_solid(raw, free)
    return free


def require_solid(raw: Mask, free: Mask) -> None:
    """Refuse a map of which the cleaning has supplied too much."""
    if (free & ~raw).sum() > LARGEST_FILL * free.sum():
        raise MapError(
            "The map is barely explored: its tracks leave so many gaps that walls cannot be told "
            "from places not yet visited. Explore for longer."
        )


def is_finished(visited: Visited) -> bool:
    """Tell whether the map comes with its explorer's word that nothing is left."""
    return bool(getattr(visited, "finished", False))


def require_settled(visited: Visited) -> None:
    """Refuse an explored map that was still growing at its end. A bare array does not tell."""
    if is_finished(visited) or not getattr(visited, "seconds", 0):
        return
    times = np.asarray(getattr(visited, "visited_at", 0.0))
    growth = np.mean(times[np.isfinite(times)] > (1 - LATEST) * visited.seconds)
    if growth > LARGEST_GROWTH:
        raise MapError(
            f"The map was still growing: {growth:.0%} of its cells were found in the last "
            f"{LATEST * visited.seconds:.0f} s. Explore for longer."
        )
