"""Follow the laser through a whole log, by matching each scan with a recent one."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labkit._errors import require_choice
from labkit._progress import progress
from labkit.geometry import Floats, between, compose
from labkit.mobile._laser.scan import Scan, odometry_between, require_scans
from labkit.mobile._maps.matching import FEWEST_POINTS, METHODS, TRUSTED, Match, MatchError, match
from labkit.mobile._maps.refinement import Refiner, hold
from labkit.mobile._maps.surface import Surface, Walls, move

# Every match adds an error, so scans are matched with a key scan until the laser has left it.
KEY_DISTANCE, KEY_TURN = 0.4, np.radians(15)
MEMORY = 30  # key scans whose walls steady the next one
LOST = 0.2  # with less overlap than this, odometry is the better bet


@dataclass(frozen=True, eq=False, repr=False)
class Track:
    """The laser's `poses` (N x 3), and the `quality` of the match behind each (N, 0 to 1)."""

    poses: Floats
    quality: Floats

    def __repr__(self) -> str:
        return (
            f"<Track of {len(self.poses)} poses, {(self.quality < TRUSTED).sum()} of them doubtful>"
        )


def track(scans: Sequence[Scan], method: str = "refined", *, odometry: bool = True) -> Track:
    """Find every scan's pose, starting from the first one's own, or from zero if it has none.

    Odometry gives the guesses, unless the scans have none or `odometry` is False. A scan that
    cannot be matched gets quality zero, and is placed by odometry or left where the last one was.
    "refined" also fits each key scan to the walls of the last thirty. Loops are not closed, so a
    small drift remains.

    >>> from labkit.mobile import Drive, three_sectors
    >>> scans = Drive("attic", three_sectors).run(6).scans[::10]
    >>> bool(np.abs(track(scans).poses[-1] - scans[-1].truth).max() < 0.02)
    True
    """
    require_scans(scans)
    require_choice("method", method, METHODS)
    poses, quality = np.zeros((len(scans), 3)), np.zeros(len(scans))
    if scans[0].pose is not None:
        poses[0] = scans[0].pose
    quality[0], key = 1, 0
    recent = _RecentWalls()
    recent.add(scans[0], poses[0])
    for i in progress(range(1, len(scans)), "Matching"):
        step = odometry_between(scans[i - 1], scans[i]) if odometry else None
        poses[i] = poses[i - 1] if step is None else compose(poses[i - 1], step)
        expected = between(poses[key], poses[i])
        result = _try_match(scans[key], scans[i], None if step is None else expected, method)
        if step is None and i > 1 and result is not None and result.quality < TRUSTED:
            # Most likely the robot carried on as before, unless the scans clearly say otherwise.
            onward = compose(expected, between(poses[i - 2], poses[i - 1]))
            steady = match(scans[key], scans[i], onward, method)
            if steady.overlap > result.overlap - 0.1:
                result, expected = steady, onward
        if result is not None and (result.overlap >= LOST or method == "plain"):
            motion = hold(result.pose, result.blind_direction, expected)
            poses[i], quality[i] = compose(poses[key], motion), result.quality
            if np.hypot(*motion[:2]) < KEY_DISTANCE and abs(motion[2]) < KEY_TURN:
                continue
        if method == "refined":
            poses[i] = recent.add(scans[i], poses[i])
        if len(Surface(scans[i]).points) >= FEWEST_POINTS:
            key = i
    return Track(poses, quality)


def _try_match(a: Scan, b: Scan, guess: Floats | None, method: str) -> Match | None:
    try:
        return match(a, b, guess, method)
    except MatchError:
        return None


class _RecentWalls:
    """The walls of the last few key scans, in the map's frame."""

    def __init__(self) -> None:
        self._scans: deque[Walls] = deque(maxlen=MEMORY)

    def add(self, scan: Scan, pose: Floats) -> Floats:
        """Fit a scan to the walls, starting from its rough pose; keep it, and return its pose."""
        new = Surface(scan)
        if not len(new.points):
            return pose
        if self._scans:
            parts = zip(*((w.points, w.normals, w.flatness) for w in self._scans), strict=True)
            refiner = Refiner(Walls(*map(np.concatenate, parts)), new)
            fitted = refiner.refine(pose[None])[0]
            pose = hold(fitted, refiner.firmness(fitted)[1], pose)
        self._scans.append(
            Walls(move(pose, new.points), new.normals * np.exp(1j * pose[2]), new.flatness)
        )
        return pose
