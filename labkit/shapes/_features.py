"""Chen's comparison: describe each island, pair the islands that look alike, and turn them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from skimage import measure, segmentation

from labkit._errors import InputError, finite_array, require_positive
from labkit.geometry import Floats, rotate
from labkit.shapes._visited import MapError, Visited, explored

DESCRIPTORS = ("perimeter", "length", "width", "area", "Hu 1", "Hu 2")
SMALLEST_ISLAND = 15  # cells of the halved map

Integers = NDArray[np.int_]


@dataclass(frozen=True, eq=False)
class Features:
    """The islands of one map, a row each.

    `descriptors` has the columns of `DESCRIPTORS`, or at least the first four of them.
    `positions` are the centroids (i, j), measured from the centre of the map.
    Both are in cells of the halved map.
    """

    descriptors: Floats
    positions: Floats

    def __post_init__(self) -> None:
        descriptors = finite_array("descriptors", self.descriptors)
        positions = finite_array("positions", self.positions, 2)
        rows = descriptors.shape[0] if descriptors.ndim == 2 else 0
        if not rows or descriptors.shape[1] < 4 or positions.shape != (rows, 2):
            raise InputError(
                "Features need one row per island, of at least four descriptors and of one "
                f"position, but the shapes are {descriptors.shape} and {positions.shape}."
            )
        object.__setattr__(self, "descriptors", descriptors)
        object.__setattr__(self, "positions", positions)


@dataclass(frozen=True, eq=False)
class FeatureMatch:
    """Every step of the comparison of two sets of features. Pairs are (first map, second map)."""

    scaled: tuple[Floats, Floats]
    identities: tuple[Integers, Integers]
    angles: Floats
    """The rotations that were tried, in radians."""
    distances: Floats
    """At each angle, the distances from the first map's islands to their partners, summed."""
    area_difference: float
    distance_difference: float

    @property
    def rotation(self) -> float:
        """The angle that brings partners nearest, from 0 to 2 pi; NaN if no island has one."""
        if not np.isin(*self.identities).any():
            return np.nan
        return float(self.angles[self.distances.argmin()])


def label_islands(visited: Visited) -> Integers:
    """Clean and halve a visited map, and number its islands from 1; all other cells are 0.

    `visited` is a boolean array [i, j], or an explored map. An island is a group of at least 15
    unvisited cells of the halved map, joined by edges or corners, that does not reach its border.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> labels = label_islands(free_cells(MAZES["pebbles"]))
    >>> labels.shape, int(labels.max())
    ((56, 56), 5)
    """
    unvisited = measure.block_reduce(~explored(visited), 2, np.mean, cval=True) > 0.5
    labels = segmentation.clear_border(measure.label(unvisited, connectivity=2))
    labels[np.bincount(labels.ravel())[labels] < SMALLEST_ISLAND] = 0
    return segmentation.relabel_sequential(labels)[0]


def extract_features(visited: Visited) -> Features:
    """Describe each island of a visited map, and return their `Features`.

    `visited` is a boolean array [i, j], or an explored map. The islands are those of
    `label_islands`. Length and width are the axes of the ellipse with the same second moments, and
    the perimeter counts the cells on an island's edge. A map without islands raises MapError.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> features = extract_features(free_cells(MAZES["islands"]))
    >>> features.descriptors.shape, features.positions.shape
    ((4, 6), (4, 2))
    """
    labels = label_islands(visited)
    islands = measure.regionprops(labels)
    if not islands:
        raise MapError(
            "The map has no free-standing island to describe. Explore for longer, or, if all "
            'its walls touch the rim, compare with method="polar".'
        )
    descriptors = [
        (
            segmentation.find_boundaries(np.pad(island.image, 1), mode="inner").sum(),
            island.axis_major_length,
            island.axis_minor_length,
            island.area,
            *island.moments_hu[:2],
        )
        for island in islands
    ]
    centre = (np.array(labels.shape) - 1) / 2
    return Features(np.array(descriptors), [island.centroid for island in islands] - centre)


def match_features(
    a: Features, b: Features, *, threshold: float | None = None, step: float = np.pi / 180
) -> FeatureMatch:
    """Give the islands of two maps identities, and search for the rotation between them.

    Islands whose scaled descriptors lie closer than `threshold` share an identity. It
    defaults to the values that give Chen's results: 0.7, or 0.5 without the Hu moments.
    `step` is the spacing of the angles to try, in radians. The `FeatureMatch` holds every step.

    >>> shapes = [(20, 9, 3, 24), (12, 4, 4, 16)]
    >>> a, b = Features(shapes, [(10, 0), (0, 5)]), Features(shapes, [(0, 10), (-5, 0)])
    >>> round(np.degrees(match_features(a, b).rotation))
    90
    """
    if threshold is None:
        threshold = 0.7 if a.descriptors.shape[1] > 4 else 0.5
    require_positive(threshold=threshold, step=step)
    if a.descriptors.shape[1] != b.descriptors.shape[1]:
        raise InputError("Both sets of features must have the same descriptors.")
    count = len(a.descriptors)
    scaled = _scale(np.vstack([a.descriptors, b.descriptors]))
    identities = _identify(scaled, threshold)
    angles = np.arange(0, 2 * np.pi, step)

    turned = rotate(a.positions, angles[:, None])
    gaps = np.linalg.norm(turned[:, :, None] - b.positions, axis=-1)  # angle, island of a, of b
    partners = identities[:count, None] == identities[count:]
    nearest = np.where(partners, gaps, np.inf).min(axis=2)

    areas = scaled[:, DESCRIPTORS.index("area")]
    return FeatureMatch(
        scaled=(scaled[:count], scaled[count:]),
        identities=(identities[:count], identities[count:]),
        angles=angles,
        distances=nearest[:, partners.any(axis=1)].sum(axis=1),
        area_difference=_difference(areas[:count].sum(), areas[count:].sum()),
        distance_difference=_difference(
            np.hypot(*a.positions.T).sum(), np.hypot(*b.positions.T).sum()
        ),
    )


def _scale(descriptors: Floats) -> Floats:
    """Stretch each column to run from 0 to 1, so that no descriptor outweighs the others."""
    span = np.ptp(descriptors, axis=0)
    # A span that is only rounding error must not be stretched into a difference.
    varies = span > 1e-9
    return (descriptors - descriptors.min(axis=0)) / np.where(varies, span, np.inf)


def _identify(descriptors: Floats, threshold: float) -> Integers:
    """Let each island join the most similar earlier one, or start a new identity."""
    distances = cdist(descriptors, descriptors)
    identities = [0]
    for index in range(1, len(descriptors)):
        nearest = distances[index, :index].argmin()
        similar = distances[index, nearest] < threshold
        identities.append(identities[nearest] if similar else max(identities) + 1)
    return np.array(identities)


def _difference(a: float, b: float) -> float:
    """Return the difference of two sums as a fraction of their mean."""
    return float(abs(a - b) / ((a + b) / 2)) if a + b else 0.0
