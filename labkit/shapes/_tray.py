"""A map without the body that made it: the tray is square whatever feels it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage import measure, morphology

from labkit.geometry import Floats, Mask
from labkit.shapes._outline import FEWEST_WALLS, NO_WALLS, Outlined, silhouette, spread_of
from labkit.shapes._rim import fit_rim, monomials
from labkit.shapes._visited import (
    FEWEST_CELLS,
    MapError,
    Visited,
    as_visited,
    require_settled,
    require_solid,
)

SIDE = 48  # cells of a straightened map: about as fine as the kit's own
BORDER = 2  # of those cells, along the rim, where a ragged outline would pass for walls
MOST_CELLS = 8000  # visited; a finer map is thinned out, which saves time and loses no wall
SPECK = 0.004  # of the visited cells: a smaller gap is no wall
CRACKS_FROM = 35  # cells across the tray; on a coarser map, a crack may be a real wall
FREE_FROM = 0.9  # not 0.5, since an explorer also marks the cells beside its track as visited
INVERSE_DEGREE = 4  # one more than that of the cubic which it undoes
NARROWEST = 10  # cells across the tray; with fewer, a wall of 3 mm lies between two cells
LEAST_RIM = 0.35  # the share of each side that must have been felt, to tell where it runs
LEAST_ON_RIM = 0.88  # the share of the outline that must lie on the fitted square


@dataclass(frozen=True, eq=False)
class Tray:
    """A straightened map, and how well the visited map supports it."""

    walls: Mask
    axes: Floats
    """The matrix that takes a row (x, y) of the unstretched map most nearly to (u, v)."""
    rim: float
    """The share of the tray's least felt side that the probe has reached."""
    cells_across: float
    """How many of the visited map's cells span the tray, in its narrowest direction."""


def straighten(visited: Visited) -> Mask:
    """Return a map's walls as they lie in the square tray, whichever mechanism has felt them.

    `visited` is a boolean array [i, j] of any size, or an explored map. The result has 48 x 48
    cells, which are True in a wall. It is the maze seen from above, but for one of the square's
    eight symmetries: nothing tells which side is which, or whether the map is a mirror image.

    A cubic is fitted that takes the map's outline to the square, and the map is resampled through
    its inverse. A map that is too empty, has no walls or shows no tray raises MapError.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> walls = straighten(free_cells(MAZES["pebbles"].rotated(1.0)))
    >>> walls.shape, ndimage.label(walls)[1]
    ((48, 48), 5)
    """
    return find_tray(visited).walls


def find_tray(visited: Visited) -> Tray:
    """Fit the tray to a visited map, as `straighten` describes."""
    free = _cleaned(as_visited(visited))
    require_settled(visited)
    whole = silhouette(free, spread_of(free))
    cells = np.argwhere(whole)
    centre = cells.mean(axis=0)
    # A square from -1 to 1 has the variance 1/3 in every direction.
    variances, axes = np.linalg.eigh(np.cov(cells.T))
    unstretch = axes / np.sqrt(3 * variances) @ axes.T

    outline = (_outline_points(free, whole) - centre) @ unstretch
    to_tray = fit_rim(outline)
    points = (cells - centre) @ unstretch
    places = to_tray(points)
    shade = _resampled(free, cells, places)

    across = _cells_across(whole)
    rim = min((np.rot90(shade, k)[: BORDER + 1] > 0.5).any(axis=0).mean() for k in range(4))
    off_rim = abs(abs(to_tray(outline)).max(axis=1) - 1)
    rounding = 2 * max(1 / SIDE, 0.6 / across)  # A good half cell of the map, in half sides.
    if rim < LEAST_RIM or np.mean(off_rim < rounding) < LEAST_ON_RIM:
        raise MapError(
            "The map's outline does not show the four sides of a square tray. Explore for longer, "
            "in a window that holds the whole tray. Or do walls hide most of one side?"
        )
    walls = np.pad(shade[BORDER:-BORDER, BORDER:-BORDER] < FREE_FROM, BORDER)
    walls = morphology.remove_small_objects(walls, max_size=int(SPECK * walls.size))
    if walls.mean() < FEWEST_WALLS:
        raise MapError(NO_WALLS)
    return Tray(walls, np.linalg.lstsq(points, places, rcond=None)[0], float(rim), across)


def as_outlined(walls: Mask) -> Outlined:
    """Return a straightened map in the form that an `Overlay` takes."""
    margin = SIDE // 12  # cells of the surroundings, so that the rim is an edge
    inside = np.pad(np.ones(np.subtract(walls.shape, 2 * BORDER), dtype=bool), BORDER + margin)
    centre = (np.array(inside.shape) - 1) / 2
    return Outlined(np.pad(~walls, margin), inside, centre, np.eye(2) * SIDE / np.sqrt(12))


def _cleaned(visited: Mask) -> Mask:
    """Return the visited part of a map without cracks and specks, which scale with its size."""
    _require_enough(visited)
    block = int(np.ceil(np.sqrt(visited.sum() / MOST_CELLS)))
    (box,) = ndimage.find_objects(visited.astype(np.uint8))
    raw = np.pad(measure.block_reduce(visited[box], block, np.mean) >= 0.5, 2)
    _require_enough(raw)
    free = ndimage.binary_closing(raw, np.ones((2, 2))) if _cells_across(raw) > CRACKS_FROM else raw
    speck = int(SPECK * raw.sum())
    free = morphology.remove_small_holes(free, max_size=speck)
    free = morphology.remove_small_objects(free, max_size=speck)
    _require_enough(free)
    require_solid(raw, free)
    return free


def _require_enough(free: Mask) -> None:
    if free.sum() < FEWEST_CELLS or _cells_across(free) < NARROWEST:
        raise MapError(
            f"The map has too few visited cells to compare: it needs a patch of {FEWEST_CELLS}, at "
            f"least {NARROWEST} across. Explore for longer, or with shorter links."
        )


def _cells_across(mask: Mask) -> float:
    """Return the shorter side of the rectangle that has the same second moments."""
    return float(np.sqrt(12 * abs(np.linalg.eigvalsh(np.cov(np.argwhere(mask).T))[0])))


def _outline_points(free: Mask, whole: Mask) -> Floats:
    """Return the middle of each edge between a visited cell and the surroundings."""
    steps = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
    return np.vstack([np.argwhere(free & ~np.roll(whole, s, (0, 1))) - s / 2 for s in steps])


def _resampled(free: Mask, cells: NDArray[np.int_], places: Floats) -> Floats:
    """Read a map on the tray's grid, given the place (u, v) of each of its cells."""
    inverse = np.linalg.lstsq(monomials(places, INVERSE_DEGREE), cells, rcond=None)[0]
    grid = (np.argwhere(np.ones((SIDE, SIDE))) + 0.5) * 2 / SIDE - 1
    sources = monomials(grid, INVERSE_DEGREE) @ inverse
    return ndimage.map_coordinates(free.astype(float), sources.T, order=1).reshape(SIDE, SIDE)
