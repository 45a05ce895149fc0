"""Is it the same maze, and how far is it turned?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from labkit._errors import require_choice
from labkit.geometry import Mask, rotate, wrap
from labkit.shapes._features import Features, extract_features, match_features
from labkit.shapes._outline import outline
from labkit.shapes._overlay import Overlay, nearest_rotation
from labkit.shapes._polar import correlate, peaks, rings
from labkit.shapes._tray import Tray, as_outlined, find_tray
from labkit.shapes._visited import MapError, Visited, as_visited, explored, is_finished

# The lowest score of equal mazes. `python -m benchmarks.comparison` and `benchmarks.trays` try them
# on other mazes.
SAME = {"polar": 0.88, "features": 0.8, "tray": 0.86}
CANDIDATES = 5  # peaks of the polar correlation that are worth a registration
TIE = 0.04  # two rotations whose scores are closer than this fit equally well
APART = np.radians(20)  # and they count as two if they differ by more than this
WHOLE_RIM = 0.95  # the share of each side that a finished map reaches, unless a wall is in the way
COARSE = 17  # cells across the tray, below which islands lose their shapes
COARSE_FOR_RIM_WALLS = 30  # and below which the passage between a wall and the rim may vanish


@dataclass(frozen=True, repr=False)
class Comparison:
    """The verdict on two maps.

    `score` is at most 1, for a perfect match. `rotation`, from -pi to pi, turns the first map onto
    the second, from axis i towards axis j; it means little unless the mazes are the `same`.
    The five-bar's map is a mirror image, so its maze was turned by minus that angle.
    `alternatives` are other rotations that fit as well, as in a symmetric maze.

    `mirrored` says that one map is the other's mirror image, which only the tray method tries.
    The first map's axis j is then reversed before the `rotation`.
    """

    same: bool
    score: float
    rotation: float
    alternatives: tuple[float, ...] = ()
    mirrored: bool = False

    @property
    def ambiguous(self) -> bool:
        """Whether the maps match at more than one rotation, or both with and without a mirror."""
        return bool(self.alternatives)

    def __repr__(self) -> str:
        if not self.same:
            return f"<Different mazes (score {self.score:.2f})>"
        turns = [f"{np.degrees(turn):.1f}°" for turn in (self.rotation, *self.alternatives)]
        doubt = "ambiguous: " if self.ambiguous else ""
        how = f"{'mirrored and ' * self.mirrored}turned by {' or '.join(turns)}"
        return f"<Same maze (score {self.score:.2f}), {doubt}map {how}>"


class Placing(NamedTuple):
    """One of the eight ways to lay a square on another, and how well the walls then agree."""

    score: float
    mirrored: bool
    angle: float


def compare(a: Visited, b: Visited, method: str = "polar") -> Comparison:
    """Tell whether two visited maps show the same maze, and return a `Comparison`.

    `a` and `b` are boolean arrays [i, j], or explored maps. `method` is one of:

    - "polar", for one mechanism: correlate the walls ring by ring, and register the best turns.
    - "features", for one mechanism: match the islands by their moments. It also takes `Features`.
    - "tray", for any two mechanisms and sizes: `straighten` both maps, and register them in each
      of the square's eight symmetries. A maze and its mirror image count as the same, since
      another body would turn the map of one into that of the other.

    An empty or barely explored map raises MapError. So does, with "tray", a mismatch that may be
    the fault of an unfinished or coarse map.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> visited = free_cells(MAZES["islands"])
    >>> compare(visited, np.rot90(visited))
    <Same maze (score 1.00), map turned by 90.0°>
    >>> result = compare(visited, visited.T, method="tray")
    >>> result.same, result.mirrored
    (True, True)
    """
    require_choice("method", method, SAME)
    if method == "features" and isinstance(a, Features) and isinstance(b, Features):
        return _by_features(a, b)
    if method == "tray":
        return _by_tray(a, b)
    first, second = as_visited(a), as_visited(b)
    _require_alike_extent(first, second)
    if method == "features":
        return _by_features(extract_features(first), extract_features(second))
    return _by_polar(first, second)


def _require_alike_extent(a: Mask, b: Mask) -> None:
    fewer, more = sorted(explored(visited).mean() for visited in (a, b))
    if a.shape == b.shape and fewer < 0.55 * more:
        raise MapError(
            f"One map covers only {fewer / more:.0%} as many cells as the other, too few to tell "
            "a different maze from an unfinished map. Explore it for longer."
        )


def _by_polar(a: Visited, b: Visited) -> Comparison:
    first, second = outline(a), outline(b)
    candidates = peaks(correlate(rings(first), rings(second)))[:CANDIDATES]
    fit = Overlay(first, second).fit
    fits = list(map(fit, candidates))
    # Walls that look alike from every side make no peak, so try the tray's own symmetries too.
    fits += map(fit, max(fits).angle + np.radians([90, 180, 270]))
    fits.sort(reverse=True)
    score = fits[0].score
    return _verdict("polar", score, [angle for other, angle in fits if other > score - TIE])


def _by_features(a: Features, b: Features) -> Comparison:
    match = match_features(a, b)
    if np.isnan(match.rotation):
        return Comparison(same=False, score=0.0, rotation=np.nan)
    score = 1 - max(match.area_difference, match.distance_difference)
    fits = match.distances - match.distances.min() <= 0.1 * np.ptp(match.distances)
    dips = peaks(-match.distances)
    good = fits[np.rint(dips / match.angles[1]).astype(int)]
    return _verdict("features", score, [match.rotation, *dips[good]])


def _by_tray(a: Visited, b: Visited) -> Comparison:
    first, second = find_tray(a), find_tray(b)
    best, *others = placings(first.walls, second.walls)
    rotation = _turn_of_maps(first, second, best)
    if best.score < SAME["tray"]:
        needed = COARSE_FOR_RIM_WALLS if min(first.rim, second.rim) < WHOLE_RIM else COARSE
        for which, tray, visited in ("first", first, a), ("second", second, b):
            if doubt := _doubt(tray, needed, is_finished(visited)):
                raise MapError(
                    f"The maps do not match (score {best.score:.2f}), but the mazes may: "
                    f"the {which} map {doubt}"
                )
        return Comparison(same=False, score=best.score, rotation=rotation)
    ties = [_turn_of_maps(first, second, each) for each in others if each.score > best.score - TIE]
    return Comparison(True, best.score, rotation, tuple(ties), best.mirrored)


def placings(a: Mask, b: Mask) -> list[Placing]:
    """Register two straightened maps in each of the square's eight symmetries: the best first."""
    found = []
    for mirrored in False, True:
        overlay = Overlay(as_outlined(a[:, ::-1] if mirrored else a), as_outlined(b))
        for angle in np.radians([0, 90, 180, 270]):
            fit = overlay.fit(angle)
            found.append(Placing(fit.score, mirrored, fit.angle))
    return sorted(found, key=lambda placing: -placing.score)


def _turn_of_maps(a: Tray, b: Tray, placing: Placing) -> float:
    """Follow a's axes into its tray, across to the other tray, and out into b."""
    mirror = np.diag([1, -1 if placing.mirrored else 1])
    axes = rotate(mirror @ a.axes @ mirror, placing.angle) @ np.linalg.inv(b.axes)
    return nearest_rotation(axes.T)


def _doubt(tray: Tray, cells_needed: float, finished: bool) -> str:
    """Say why a mismatch may be this map's fault and not its maze's, or return ""."""
    if tray.cells_across < cells_needed:
        return (
            f"is only {tray.cells_across:.0f} cells across, and may have lost a narrow wall or "
            "passage. Explore with shorter links, which make a finer map."
        )
    if tray.rim < WHOLE_RIM and not finished:
        return (
            "does not reach the rim all round, and a wall there looks like a place not yet "
            "visited. Let the frontier explorer finish, and pass its map, not only `.visited`."
        )
    return ""


def _verdict(method: str, score: float, angles: list[float]) -> Comparison:
    """Sum up a score and the angles that earn it, the best first."""
    distinct: list[float] = []
    for angle in angles:
        if all(abs(wrap(angle - other)) > APART for other in distinct):
            distinct.append(float(wrap(angle)))
    same = bool(score >= SAME[method])
    return Comparison(same, score, distinct[0], tuple(distinct[1:]) if same else ())
