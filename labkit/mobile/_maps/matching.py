"""Find how the laser moved between two scans: propose poses, verify them, refine the best.

Histograms propose (histograms.py), and ICP refines (refinement.py). A pose is verified by laying
each scan on the other (surface.py), and the one with the highest score wins:

    score = overlap + PRIOR_WEIGHT * log(prior)

Its quality is the product of three marks, each held between 0 and 1:

    (overlap - CHANCE_OVERLAP) / (AMPLE_OVERLAP - CHANCE_OVERLAP)      does it fit?
    points against the easiest motion / AMPLE_SUPPORT                  is it held in place?
    lead in score over the best different pose / AMPLE_LEAD            is it the only one?
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, LabkitError, require_choice
from labkit.geometry import Floats, Mask, wrap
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
from labkit.mobile._maps.refinement import Refiner, pin_blind
from labkit.mobile._maps.surface import Surface, rotation_and_shift

METHODS = ("plain", "histogram", "refined")
FEWEST_POINTS = 10  # on walls: fewer fit almost anywhere
TRUSTED = 0.5  # the quality from which a pose can be relied on

# Judging a pose
ROUGH, FINE = 0.15, 0.08  # m off a wall that a point may be, before and after refinement
CHANCE_OVERLAP = 0.3  # unrelated rooms often reach this
AMPLE_OVERLAP = 0.65  # and hardly ever this
AMPLE_SUPPORT = 5  # points: 25 cm of wall, such as a door's frame
AMPLE_LEAD = 0.2  # in score: more than clutter or a passer-by can make up
PRIOR_WEIGHT = 0.15  # a pose three spreads from the guess needs about that lead
SAME_SHIFT, SAME_TURN = 0.15, np.radians(3)  # m and rad within which ICP ends at one pose

# Searching
GUESS_SPREAD = 0.3, np.radians(15)  # m and rad that poor odometry is off between two scans
NO_GUESS = Prior(np.zeros(3), 3.0, np.pi)  # so wide that it only settles ties, for less motion
RANKING_POINTS = 80  # at most, of each scan: enough to tell hopeful poses from hopeless ones
HOPELESS = 0.3  # in score behind the best: more than refinement makes up
CONVINCING_OVERLAP = 0.4  # clear of chance, so the search ends
SWEEP_STEP = np.radians(5)  # between turns that are tried blindly: ICP bridges half of it
NEARBY_TURNS = np.radians(np.linspace(-6, 6, 9))  # as far as clutter pulls an angle peak aside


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

    Args:
        a, b: The scans. Their own poses are never used.
        guess: A rough (x, y, theta), usually `between(a.pose, b.pose)`. None means that nothing
            is known: any turn is searched, and shifts up to 12 m.
        method: "plain" is the histogram method of the original report. "histogram" is its repair,
            which verifies several peaks. "refined" adds point-to-line ICP, and tries that on the
            guess first.

    Returns:
        The pose (m, m, rad), with how far to trust it.

    Raises:
        MatchError: A scan has fewer than ten points on walls.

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
    surfaces = _usable_surface(a, "first"), _usable_surface(b, "second")
    if method == "plain":
        pose, histograms = match_plainly(_in_order(a), _in_order(b), guess)
        judged = Matcher(*surfaces, guess).choose(pose[None])
        return replace(judged, pose=pose, _histograms=partial(tuple, histograms))
    return Matcher(*surfaces, guess).search(refine=method == "refined")


class Matcher:
    """Two prepared scans, and what is believed about the pose of b in a's frame."""

    def __init__(self, a: Surface, b: Surface, guess: Floats | Prior | None) -> None:
        """Take a guess as good as odometry's, or a wide prior to search, or no guess."""
        self.a, self.b = a, b
        if guess is None or isinstance(guess, Prior):
            self.guess, self.prior = None, guess or NO_GUESS
        else:
            self.guess, self.prior = guess, Prior(guess, *GUESS_SPREAD)
        self.refiner = Refiner(a, b)

    def search(self, refine: bool = True) -> Match:
        """Look ever more widely, until a pose convinces."""
        poses = np.empty((0, 3))
        if refine and self.guess is not None:
            poses = self.refiner.refine(self.guess)[None]
            result = self.choose(poses)
            if result.quality >= TRUSTED:
                return result
        turn_peaks, shift_peaks = (6, 3) if self.guess is None else (2, 2)
        turns = likely_turns(self._angles, self.prior, turn_peaks)
        poses = np.vstack([poses, self._candidates(turns, shift_peaks, refine)])
        result = self.choose(poses)
        if result.overlap >= CONVINCING_OVERLAP:
            return result
        # Curved walls face every way, which leaves their angle histograms without a useful peak.
        sweep = min(3 * self.prior.turn_spread, np.pi)
        turns = self.prior.centre[2] + np.arange(-sweep, sweep, SWEEP_STEP)
        return self.choose(np.vstack([poses, self._candidates(turns, 2, refine)]))

    def choose(self, poses: Floats) -> Match:
        """Take the pose (of K x 3) with the highest score, and judge its quality."""
        overlaps = self.overlaps(poses, FINE)
        best, lead = 0, math.inf
        if len(poses) > 1:
            scores = overlaps + self._log_prior(poses)
            best = int(scores.argmax())
            lead = scores[best] - scores[_differ(poses, poses[best])].max(initial=-np.inf)
        overlap, support = max(float(overlaps[best]), 0.0), self.refiner.support(poses[best])
        marks = (
            (overlap - CHANCE_OVERLAP) / (AMPLE_OVERLAP - CHANCE_OVERLAP),
            support.least / AMPLE_SUPPORT,
            lead / AMPLE_LEAD,
        )
        quality = math.prod(min(max(mark, 0), 1) for mark in marks)
        blind = support.blind_direction
        pose = pin_blind(poses[best], blind, self.prior.centre)
        return Match(pose, float(quality), overlap, blind, partial(self._histograms, pose[2]))

    def overlaps(self, poses: Floats, tolerance: float, every: int = 1) -> Floats:
        """Return for each pose the mean of b's overlap with a, and a's with b."""
        a, b = self.a, self.b
        rotation, shift = rotation_and_shift(poses)
        back = rotation.conj()
        b_in_a = b.points[::every] * rotation + shift, b.normals[::every] * rotation
        a_in_b = (a.points[::every] - shift) * back, a.normals[::every] * back
        return (a.overlap(*b_in_a, tolerance) + b.overlap(*a_in_b, tolerance)) / 2

    def _log_prior(self, poses: Floats) -> Floats:
        away = poses - self.prior.centre
        density = self.prior.density(np.hypot(away[:, 0], away[:, 1]), wrap(away[:, 2]))
        return PRIOR_WEIGHT * np.log(density)

    def _candidates(self, turns: Floats, shift_peaks: int, refine: bool) -> Floats:
        """Return the few best poses with these turns, polished."""
        poses = propose(self.a, self.b, self._angles, turns, self.prior, shift_peaks)
        every = 1 + len(self.a.points) // RANKING_POINTS
        scores = self.overlaps(poses, ROUGH, every) + self._log_prior(poses)
        order = np.argsort(-scores)
        hopeful = poses[order[scores[order] > scores.max() - HOPELESS]]
        poses = _distinct(hopeful, 4 if self.guess is None else 2)
        if refine:
            return self.refiner.refine(poses)
        # Without ICP, polish the best turn by the offsets, which fit best at the true one.
        turns, prior = poses[0, 2] + NEARBY_TURNS, replace(self.prior, centre=poses[0])
        nearby = propose(self.a, self.b, self._angles, turns, prior, 1)
        poses[0] = nearby[(self.overlaps(nearby, FINE) + self._log_prior(nearby)).argmax()]
        return poses

    @cached_property
    def _angles(self) -> Histograms:
        return angle_histograms(self.a, self.b)

    def _histograms(self, turn: float) -> tuple[Histograms, ...]:
        return self._angles, *histograms_at(self.a, self.b, self._angles, turn)


def _usable_surface(scan: Scan, which: str) -> Surface:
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
    return (np.hypot(away[:, 0], away[:, 1]) > SAME_SHIFT) | (np.abs(wrap(away[:, 2])) > SAME_TURN)


def _distinct(poses: Floats, count: int) -> Floats:
    """Return the first few poses that differ from each other."""
    kept: list[Floats] = []
    while len(poses) and len(kept) < count:
        kept.append(poses[0])
        poses = poses[_differ(poses, poses[0])]
    return np.array(kept)
