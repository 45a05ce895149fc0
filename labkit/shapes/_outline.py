"""Undoing a linkage's stretch without its kinematics, from the outline of the map alone."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from labkit.geometry import Floats, Mask
from labkit.shapes._visited import MapError, Visited, explored

# Lengths are in spreads: standard deviations of the outline. The kit's maze is 3.5 of them wide.
REACH = 2.4  # almost to the corners of a square
BRIDGE = 1.0  # the radius of the disc that is rolled around the map to find its outline
MARGIN = 0.12  # dents in the rim that are shallower than this are not walls
FEWEST_WALLS = 0.005  # of the area within the outline: less is only a ragged edge
NO_WALLS = (
    "The map shows no walls within its outline, so there is nothing to compare. "
    "Explore for longer, or put obstacles in the maze."
)


@dataclass(frozen=True, eq=False)
class Outlined:
    """A cleaned map, and the frame in which its outline spreads equally in every direction.

    A linkage stretches every maze along the same direction, whichever way the maze is turned.
    The outline's second moments measure that stretch.
    """

    free: Mask
    inside: Mask
    centre: Floats
    stretch: Floats
    """The symmetric matrix that takes a point of the unstretched frame to cells from `centre`."""

    @property
    def walls(self) -> Mask:
        return self.inside & ~self.free

    def blurred(self, mask: Mask, blur: float) -> Floats:
        """Smooth one of this map's masks over `blur` spreads."""
        cells = blur * np.sqrt(np.linalg.det(self.stretch))
        return ndimage.gaussian_filter(mask.astype(float), cells, mode="constant")

    def sample(self, image: Floats, points: Floats) -> Floats:
        """Read an image of this map's cells at points (..., 2) of the unstretched frame."""
        cells = points @ self.stretch + self.centre
        return ndimage.map_coordinates(image, np.moveaxis(cells, -1, 0), order=1)


def outline(visited: Visited) -> Outlined:
    """Find a visited map's outline and its stretch."""
    free = explored(visited)
    spread = spread_of(free)
    whole = silhouette(free, spread)
    inside = ndimage.distance_transform_edt(np.pad(whole, 1))[1:-1, 1:-1] > MARGIN * spread
    if (inside & ~free).sum() < FEWEST_WALLS * whole.sum():
        raise MapError(NO_WALLS)
    cells = np.argwhere(whole)
    variances, axes = np.linalg.eigh(np.cov(cells.T))
    return Outlined(free, inside, cells.mean(axis=0), axes * np.sqrt(variances) @ axes.T)


def spread_of(free: Mask) -> float:
    """Return the standard deviation of the cells' places: the geometric mean of both axes'."""
    return float(np.linalg.det(np.cov(np.argwhere(free).T)) ** 0.25)


def silhouette(free: Mask, spread: float) -> Mask:
    """Return all that lies within a map's outline, walls included."""
    return ndimage.binary_fill_holes(_close(free, BRIDGE * spread))


def _close(mask: Mask, radius: float) -> Mask:
    """Bridge the notches left by walls that touch the rim.

    A convex hull would do that too, but it would also fill the hollow of a rim that looks bent.
    """
    pad = int(radius) + 2
    grown = ndimage.distance_transform_edt(~np.pad(mask, pad)) <= radius
    return (ndimage.distance_transform_edt(grown) > radius)[pad:-pad, pad:-pad]
