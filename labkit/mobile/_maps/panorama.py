"""The view all round from one pose, put together from the scans before and after it.

A robot that comes back the other way sees the other half of a room. Panoramas match all the same.
A piece of wall at p with the normal n meets the beam of direction u at

    range = (n · p) / (n · u)
"""

import numpy as np

from labkit.geometry import Floats
from labkit.mobile._laser.scan import Scan
from labkit.mobile._maps.surface import BEARINGS, SPACING, Surface, Walls, bearing, dot

STEP = 2 * np.pi / BEARINGS  # rad between beams
ANGLES = np.arange(BEARINGS, dtype=float) * STEP - np.pi
HALF_WIDTH = 0.8 * SPACING  # m of wall on each side of a point, so that the pieces overlap
GRAZING = 0.1  # cos 84°: a wall seen more obliquely than this gives no reliable range
MIN_RANGE = 0.2  # m: the robot stood here, so whatever was nearer has walked away


def panorama(own: Walls, around: Walls) -> Surface:
    """Return the laser's `own` walls, and elsewhere the nearest of those `around`, in its frame."""
    seen = _cast_beams(own)
    ranges = np.where(np.isfinite(seen), seen, _cast_beams(around))
    return Surface(Scan(ranges, ANGLES, max_range=np.inf))


def _cast_beams(walls: Walls) -> Floats:
    """Return the range from the origin to the first wall that faces it, along each beam."""
    distances = np.abs(walls.points)
    depths = -dot(walls.normals, walls.points)  # from the origin to each wall's line
    visible = (depths > GRAZING * distances) & (distances > MIN_RANGE)
    points, normals = walls.points[visible], walls.normals[visible]
    distances, depths = distances[visible], depths[visible]
    # Each piece covers the beam nearest to it, and so many more on either side.
    more = (HALF_WIDTH * depths / distances**2 / STEP).round().astype(np.intp)
    counts = 2 * more + 1
    piece = np.arange(len(points)).repeat(counts)
    middle = ((bearing(points) + np.pi) / STEP).round().astype(np.intp)
    beams = (np.arange(len(piece)) + (middle + more + 1 - counts.cumsum())[piece]) % BEARINGS
    ranges = np.full(BEARINGS, np.inf)
    np.minimum.at(ranges, beams, -depths[piece] / dot(normals[piece], np.exp(1j * ANGLES)[beams]))
    return ranges
