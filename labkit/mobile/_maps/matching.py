"""Find how the laser moved between two scans: propose poses, verify them, refine the best."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, LabkitError, require_choice
from labkit.geometry import Floats, Mask, between, wrap
from labkit.mobile._laser.scan import Scan, one_pose
from labkit.mobile._maps.histograms import (
    Histograms,
    Prior,
    angle_histograms,
    histograms_at,
    likely_turns,
    propose,
)
from labkit.mobile._maps.plain import match_plainly
from labkit.mobile._maps.refinement import Refiner, hold
from labkit.mobile._maps.surface import Surface

METHODS = ("plain", "histogram", "refined")
FEWEST_POINTS = 10
TRUSTED = 0.5  # the quality from which a pose can be relied on
CHANCE, AMPLE = 0.3, 0.65  # overlaps that unrelated rooms often reach, and hardly ever do
ROUGH, FINE = 0.15, 0.08  # m off a wall that a point may be, before and after refinement


class MatchError(LabkitError):
    """A scan shows too little to be matched."""


@dataclass(frozen=True, eq=False)
class Match:
    """The `pose` of scan b in scan a's frame, and how far to trust it.

    `overlap` is the share of points that the pose puts on the other scan's walls, less a penalty
    for those it puts where the other scan saw empty space. `quality`, from 0 to 1, also falls if
    few walls hold the pose in some direction, or a different pose fits as well. Do not trust a
    pose with a quality below 0.5. Two places that look alike cannot be told apart.

    `blind_direction` is None, or a unit vector in a's frame along which the scans say nothing,
    as in a bare corridor. Along it the pose is the guess's, or zero without a guess; only the
    plain method does not look out for this.
    """

    pose: Floats
    quality: float
    overlap: float
    blind_direction: Floats | None
    _histograms: Callable[[], tuple[Histograms, ...]] = field(repr=False)

    @cached_property
    def histograms(self) -> tuple[Histograms, ...]:
        """Those of the wall angles, and of the points along each of two axes."""
        return self._histograms()


def match(a: Scan, b: Scan, guess: ArrayLike | None = None, method: str = "refined") -> Match:
    """Find the pose of scan b in the frame of scan a.

    `guess` is a rough (x, y, theta), usually `between(a.pose, b.pose)`. None means that nothing
    is known: any turn is searched, and shifts up to 12 m. The scans' own poses are never used.

    "plain" is the method of the original report, "histogram" its repair, and "refined" adds
    point-to-line refinement, which it tries on the guess first. A scan with fewer than ten points
    on walls raises a MatchError.

    >>> from labkit.mobile import ROOMS
    >>> angles = np.radians(np.arange(-90, 91))
    >>> a = Scan(ROOMS["attic"].ranges((1.0, 1.0, 0.0), angles), angles)
    >>> b = Scan(ROOMS["attic"].ranges((1.6, 0.7, 0.5), angles), angles)
    >>> match(a, b).pose.round(2)
    array([ 0.6, -0.3,  0.5])
    """
    require_choice("method", method, METHODS)
    if not (isinstance(a, Scan) and isinstance(b, Scan)):
        raise InputError("match takes two Scan objects. Make each with Scan(ranges, angles).")
    guess = None if guess is None else one_pose("guess", guess)
    pair = _Pair(_walls(a, "first"), _walls(b, "second"), guess)
    if method == "plain":
        pose, histograms = match_plainly(_in_order(a), _in_order(b), guess)
        return replace(pair.verdict(pose[None]), pose=pose, _histograms=partial(tuple, histograms))
    return pair.search(refine=method == "refined")


class _Pair:
    """Two scans' walls, and what is believed about the motion between them."""

    def __init__(self, a: Surface, b: Surface, guess: Floats | None) -> None:
        self.a, self.b, self.guess = a, b, guess
        self.refiner = Refiner(a, b)
        if guess is None:  # these wide spreads only settle ties, in favour of the smaller motion
            self.prior = Prior(np.zeros(3), shift_spread=3.0, turn_spread=np.pi)
        else:
            self.prior = Prior(guess, shift_spread=0.3, turn_spread=np.radians(15))

    @cached_property
    def angles(self) -> Histograms:
        return angle_histograms(self.a, self.b)

    def histograms(self, turn: float) -> tuple[Histograms, ...]:
        return self.angles, *histograms_at(self.a, self.b, self.angles, turn)

    def search(self, refine: bool) -> Match:
        """Look ever more widely, until a pose convinces."""
        poses = np.empty((0, 3))
        if refine and self.guess is not None:
            poses = self.refiner.refine(self.guess[None])
            result = self.verdict(poses)
            if result.quality >= TRUSTED:
                return result
        count, peaks = (6, 3) if self.guess is None else (2, 2)
        turns = likely_turns(self.angles, self.prior, count)
        poses = np.vstack([poses, self._candidates(turns, peaks, refine)])
        result = self.verdict(poses)
        if result.overlap >= CHANCE + 0.1:
            return result
        # Curved walls face every way, which leaves their angle histograms without a useful peak.
        reach = min(3 * self.prior.turn_spread, np.pi)
        turns = self.prior.centre[2] + np.arange(-reach, reach, np.radians(5))
        more = self._candidates(turns, 2, refine)
        return self.verdict(np.vstack([poses, more]))

    def _candidates(self, turns: Floats, peaks: int, refine: bool) -> Floats:
        """Return the few best poses with these turns, polished."""
        poses = propose(self.a, self.b, self.angles, turns, self.prior, peaks)
        _, scores = self._rank(poses, ROUGH, every=1 + len(self.a.points) // 80)
        order = np.argsort(-scores)
        poses = poses[order[scores[order] > scores.max() - 0.3]]  # the rest are hopeless
        poses = _distinct(poses, 4 if self.guess is None else 2)
        if refine:
            return self.refiner.refine(poses)
        # Clutter can pull an angle peak aside by degrees. The offsets fit best at the true turn.
        turns = poses[0, 2] + np.radians(np.linspace(-6, 6, 9))
        nearby = propose(
            self.a, self.b, self.angles, turns, replace(self.prior, centre=poses[0]), 1
        )
        poses[0] = nearby[self._rank(nearby, FINE)[1].argmax()]
        return poses

    def verdict(self, poses: Floats) -> Match:
        """Choose among the poses, and judge the choice."""
        overlaps, scores = self._rank(poses, FINE)
        best = scores.argmax()
        firmness, blind = self.refiner.firmness(poses[best])
        pose = hold(poses[best], blind, self.prior.centre)
        lead = scores[best] - scores[_differ(poses, poses[best])].max(initial=-np.inf)
        overlap = max(float(overlaps[best]), 0.0)
        # Full marks need ample overlap, five points against any motion, and no close rival.
        marks = [(overlap - CHANCE) / (AMPLE - CHANCE), firmness / 5, lead / 0.2]
        quality = math.prod(min(max(mark, 0), 1) for mark in marks)
        return Match(pose, float(quality), overlap, blind, partial(self.histograms, pose[2]))

    def _rank(self, poses: Floats, tolerance: float, every: int = 1) -> tuple[Floats, Floats]:
        """Return each pose's overlap, and a score that also counts the prior."""
        agree, conflict = self.a.judge(self.b, poses, tolerance, every) + self.b.judge(
            self.a, between(poses, np.zeros(3)), tolerance, every
        )
        overlap = agree / 2 - conflict  # seeing through a wall is worse than missing one
        away = poses - self.prior.centre
        belief = self.prior.belief(np.hypot(away[:, 0], away[:, 1]), wrap(away[:, 2]))
        return overlap, overlap + 0.15 * np.log(belief)


def _walls(scan: Scan, which: str) -> Surface:
    surface = Surface(scan)
    if len(surface.points) < FEWEST_POINTS:
        raise MatchError(
            f"The {which} scan has {len(surface.points)} usable points on walls, and matching "
            f"needs {FEWEST_POINTS}. Check that its ranges are in metres, or use another scan."
        )
    return surface


def _in_order(scan: Scan) -> Floats:
    """Return the points from right to left, whichever way the scanner turns."""
    points = scan.points
    return points[np.arctan2(points[:, 1], points[:, 0]).argsort()]


def _differ(poses: Floats, pose: Floats) -> Mask:
    away = poses - pose
    return (np.hypot(away[:, 0], away[:, 1]) > 0.15) | (np.cos(away[:, 2]) < np.cos(np.radians(3)))


def _distinct(poses: Floats, count: int) -> Floats:
    """Return the first few poses that differ from each other."""
    kept: list[Floats] = []
    while len(poses) and len(kept) < count:
        kept.append(poses[0])
        poses = poses[_differ(poses, poses[0])]
    return np.array(kept)
