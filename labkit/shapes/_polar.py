"""A search for the rotation that needs no identities: unroll both maps, and slide one along."""

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats, direction
from labkit.shapes._outline import REACH, Outlined, outline
from labkit.shapes._visited import Visited

RINGS = 24  # a tenth of a spread apart, which is finer than the blur
BLUR = 0.16  # spreads; enough for walls to overlap although the linkage has bent them apart


def unroll(visited: Visited) -> Floats:
    """Return a map's walls on a polar grid, unstretched: 24 rings outwards, by 360 degrees.

    Values run from 0 (free) to 1 (wall). A turn of the maze is a shift along the rows.
    `visited` is a boolean array [i, j], or an explored map. It is squeezed until its outline's
    second moments are equal in all directions, blurred, and sampled round the outline's centroid.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> unroll(free_cells(MAZES["islands"])).shape
    (24, 360)
    """
    return rings(outline(visited))


def rings(outlined: Outlined) -> Floats:
    radii = np.linspace(0, REACH, RINGS + 1)[1:]
    points = radii[:, None, None] * direction(np.radians(np.arange(360)))
    return outlined.sample(outlined.blurred(outlined.walls, BLUR), points)


def correlate(a: ArrayLike, b: ArrayLike) -> Floats:
    """Return how well `a` agrees with `b`, from -1 to 1, for each shift of `a` along its rows.

    `a` and `b` are tables of one shape, as from `unroll`. Each row loses its mean first, since a
    ring's mean is the same at every rotation. The FFT then gives all shifts at once.

    >>> correlate([[1, 0, 0, 0]], [[0, 1, 0, 0]]).round(2)
    array([-0.33,  1.  , -0.33, -0.33])
    """
    a, b = finite_array("a", a), finite_array("b", b)
    if a.ndim != 2 or a.shape != b.shape or not a.size:
        raise InputError(f"Expected two tables of one shape, but got {a.shape} and {b.shape}.")
    a, b = a - a.mean(axis=1, keepdims=True), b - b.mean(axis=1, keepdims=True)
    products = np.fft.irfft((np.fft.rfft(a).conj() * np.fft.rfft(b)).sum(axis=0), a.shape[1])
    return products / (np.linalg.norm(a) * np.linalg.norm(b) or 1.0)


def peaks(agreement: Floats) -> Floats:
    """Return the angles, in radians, at which the agreement peaks: the best first."""
    neighbours = np.maximum(np.roll(agreement, 1), np.roll(agreement, -1))
    at = np.flatnonzero(agreement >= neighbours)
    return at[np.argsort(-agreement[at], kind="stable")] * 2 * np.pi / len(agreement)
