"""Follow the laser through a whole log, by matching each scan with a recent one.

    pose of scan i = compose(pose of the key scan, match(key scan, scan i))

Every match adds an error, so the key scan is kept until the laser has left it. Each new key scan
is then fitted to the walls of the last few, which averages their errors out.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from labkit._errors import require_choice
from labkit._progress import progress
from labkit.geometry import Floats, between, compose
from labkit.mobile._laser.scan import Scan, require_scans
from labkit.mobile._maps.jumps import find_jumps
from labkit.mobile._maps.matching import (
    FEWEST_POINTS,
    GUESS_SPREAD,
    METHODS,
    TRUSTED,
    Match,
    Matcher,
    match,
)
from labkit.mobile._maps.refinement import Refiner, Support, pin_blind
from labkit.mobile._maps.surface import Surface, Walls, merge

KEY_DISTANCE, KEY_TURN = 0.4, np.radians(15)  # m and rad, up to which two scans share most walls
LOCAL_MAP_SIZE = 30  # key scans: about the 12 m from which a wall stays in view
LOST_OVERLAP = 0.2  # with less, which is below chance, the guess is the better bet
CLEAR_LEAD = 0.1  # in overlap, by which a surprising motion must beat a steady one
STRAYED = 3 * np.array(GUESS_SPREAD)  # m and rad from odometry that only a trusted match may go
MAX_LEAP = 5.0  # m: scans that were lost may hide such a step, but a longer one is a fault
NO_SUPPORT = Support(np.zeros((3, 3)))


@dataclass(frozen=True, eq=False, repr=False)
class Track:
    """The laser's `poses` (N x 3), and the `quality` of the match behind each (N, 0 to 1)."""

    poses: Floats
    quality: Floats

    def __repr__(self) -> str:
        return (
            f"<Track of {len(self.poses)} poses, {(self.quality < TRUSTED).sum()} of them doubtful>"
        )


class KeyScan(NamedTuple):
    """A scan that later ones were matched with, and what is known of how well it is placed."""

    number: int  # in the log
    surface: Surface
    support: Support  # from the local map, in the map's frame
    overlap: float  # with the key scan before
    guess: Floats  # where it was expected, in the map's frame
    by_odometry: bool  # whether odometry gave that guess, and is to be believed


def track(scans: Sequence[Scan], method: str = "refined", *, odometry: bool = True) -> Track:
    """Find every scan's pose, by matching it with a recent scan.

    Loops are not closed, so a small drift remains: `close_loops` removes it.

    Args:
        scans: The log, in the order in which it was taken.
        method: As for `match`. "refined" also fits each key scan to the walls of the last thirty.
        odometry: Whether the scans' own poses give the guesses, where they have them. Where
            odometry jumps, it is believed only if the scans bear it out.

    Returns:
        The poses, starting from the first scan's own, or from zero if it has none. A scan that
        cannot be matched gets quality zero, and is placed by odometry or left where the last was.

    >>> from labkit.mobile import Drive, three_sectors
    >>> scans = Drive("attic", three_sectors).run(6).scans[::10]
    >>> bool(np.abs(track(scans).poses[-1] - scans[-1].truth).max() < 0.02)
    True
    """
    return track_with_keys(scans, method, odometry)[0]


def track_with_keys(
    scans: Sequence[Scan], method: str, odometry: bool
) -> tuple[Track, list[KeyScan]]:
    """Do as `track` does, and also return the key scans."""
    require_scans(scans)
    require_choice("method", method, METHODS)
    poses, quality = np.zeros((len(scans), 3)), np.zeros(len(scans))
    if scans[0].pose is not None:
        poses[0] = scans[0].pose
    quality[0] = 1
    steps = _odometry_steps(scans) if odometry else np.full((len(scans), 3), np.nan)
    jumps = find_jumps(steps, [scan.time for scan in scans])
    believed = ~np.isnan(steps[:, 0]) & ~jumps
    keys = [KeyScan(0, Surface(scans[0]), NO_SUPPORT, 1.0, poses[0], True)]
    local_map = deque([keys[0].surface.placed(poses[0])], maxlen=LOCAL_MAP_SIZE)
    for i in progress(range(1, len(scans)), "Matching"):
        key, surface = keys[-1], Surface(scans[i])
        origin, overlap = poses[key.number], 0.0
        poses[i] = guess = compose(poses[i - 1], steps[i]) if believed[i] else poses[i - 1]
        if len(surface.points) < FEWEST_POINTS:
            continue
        if len(key.surface.points) >= FEWEST_POINTS:
            attempt = partial(_match, scans[key.number], key.surface, scans[i], surface, method)
            expected = between(origin, guess)
            if believed[i]:
                result = attempt(expected)
                if method != "plain":
                    result = _unless_strayed(result, expected)
            else:
                steady = between(poses[max(i - 2, 0)], poses[i - 1])
                leap = steps[i] if jumps[i] else None
                result, expected = _match_unaided(attempt, expected, steady, leap)
                guess = compose(origin, expected)
            overlap = result.overlap
            if overlap >= LOST_OVERLAP or method == "plain":
                motion = pin_blind(result.pose, result.blind_direction, expected)
                poses[i], quality[i] = compose(origin, motion), result.quality
                if np.hypot(*motion[:2]) < KEY_DISTANCE and abs(motion[2]) < KEY_TURN:
                    continue
            elif jumps[i] and np.hypot(*steps[i, :2]) < MAX_LEAP:  # nothing speaks against it
                poses[i] = guess = compose(poses[i - 1], steps[i])
        support = NO_SUPPORT
        if method == "refined":
            poses[i], support = _fit(merge(local_map), surface, poses[i])
        local_map.append(surface.placed(poses[i]))
        keys.append(KeyScan(i, surface, support, overlap, guess, bool(believed[i])))
    return Track(poses, quality), keys


def _match(
    a: Scan, surface_a: Surface, b: Scan, surface_b: Surface, method: str, guess: Floats | None
) -> Match:
    """Do as `match` does, without preparing the scans again."""
    if method == "plain":
        return match(a, b, guess, method)
    return Matcher(surface_a, surface_b, guess).search(refine=method == "refined")


def _match_unaided(
    attempt: Callable[[Floats | None], Match], last: Floats, steady: Floats, leap: Floats | None
) -> tuple[Match, Floats]:
    """Match a scan that has no odometry to believe. Return the match, and the guess behind it.

    The scan before was at `last`, after the step `steady`. Odometry claims the `leap`, if any.
    Most likely the robot carried on as before, so any other story must fit clearly better.
    """
    free = attempt(None)
    if leap is None and free.quality >= TRUSTED:
        return free, last
    guesses = [compose(last, step) for step in (steady, leap) if step is not None]
    stories = [*((attempt(guess), guess) for guess in guesses), (free, last)]
    if leap is not None:
        stories = [(_unless_strayed(result, guess), guess) for result, guess in stories]
    scores = [result.overlap - k * CLEAR_LEAD for k, (result, _) in enumerate(stories)]
    return stories[np.argmax(scores)]


def _unless_strayed(result: Match, guess: Floats) -> Match:
    """Void a doubtful match that is far from its guess. A corridor fits itself back to front."""
    x, y, theta = between(guess, result.pose)
    if result.quality < TRUSTED and (np.array([np.hypot(x, y), abs(theta)]) > STRAYED).any():
        return replace(result, quality=0.0, overlap=0.0)
    return result


def _fit(walls: Walls, surface: Surface, pose: Floats) -> tuple[Floats, Support]:
    """Fit a scan to the local map, starting from its rough pose."""
    if not len(walls.points):
        return pose, NO_SUPPORT
    refiner = Refiner(walls, surface)
    fitted = refiner.refine(pose)
    support = refiner.support(fitted)
    return pin_blind(fitted, support.blind_direction, pose), support


def _odometry_steps(scans: Sequence[Scan]) -> Floats:
    """Return each scan's pose in the frame of the one before (N x 3), or NaN where unknown."""
    poses = np.array([np.full(3, np.nan) if scan.pose is None else scan.pose for scan in scans])
    return between(np.vstack([np.full(3, np.nan), poses[:-1]]), poses)
