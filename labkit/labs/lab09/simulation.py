"""Simulated drives and scans, for trying a matcher with a laser of one's choice."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, between, direction, transform
from labkit.mobile import ROOMS, Laser, Room, Scan, success_rate

__all__ = ["Log", "bare_corridor", "drive"]

Matcher = Callable[..., ArrayLike]

SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
HALL, LAP = np.array([11.0, 8.0]), np.array([3.6, 2.3])  # m: the sides, and the path's half axes
STEPS_A_LAP = 27  # about 0.7 m each
ODOMETRY_NOISE = (0.06, 0.06, np.radians(3))  # of one step


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """The points of each scan, and the motions between them: odometry's and the true ones."""

    clouds: list[Floats]
    guesses: Floats
    reference: Floats

    def motions(self, matcher: Matcher, *settings: int) -> list[ArrayLike]:
        """Return `matcher(a, b, guess, *settings)` for each scan and the next."""
        pairs = zip(self.clouds, self.clouds[1:], self.guesses, strict=False)
        return [matcher(a.copy(), b.copy(), guess.copy(), *settings) for a, b, guess in pairs]

    def success(self, matcher: Matcher, *settings: int) -> float:
        """Return the share of those motions that are within 10 cm and 2° of the truth."""
        return success_rate(np.array(self.motions(matcher, *settings)), self.reference)


def drive(
    *,
    beams: int = 361,
    noise: float = 0.02,
    pairs: int = 54,
    slant: float = 0.0,
    slip: float = 1.0,
    seed: int = 0,
) -> Log:
    """Drive round a furnished hall, which the seed draws, with a laser that sweeps 180°.

    `noise` is the standard deviation of a range (m). `slant` shears the hall out of square, and
    `slip` multiplies the errors of odometry.
    """
    rng = np.random.default_rng(seed)
    around = 2 * np.pi * np.arange(pairs + 1) / STEPS_A_LAP
    dx, dy = (LAP * direction(around + np.pi / 2)).T
    poses = np.column_stack([LAP * direction(around), np.arctan2(dy, dx)])
    poses += rng.normal(0, (0.08, 0.08, 0.12), poses.shape)
    reference = between(poses[:-1], poses[1:])
    guesses = reference + slip * rng.normal(0, ODOMETRY_NOISE, reference.shape)
    room, laser = _hall(slant, rng), Laser(beams=beams, noise=noise)
    return Log([_scan_at(room, pose, laser, rng).points for pose in poses], guesses, reference)


def bare_corridor(distance: float) -> tuple[Floats, Floats]:
    """Return two scans' points, `distance` (m) apart along a corridor with no end in sight."""
    room, laser, rng = ROOMS["corridor"], Laser(beams=361), np.random.default_rng(0)
    a, b = (_scan_at(room, (x, 0.2, 0), laser, rng).points for x in (0, distance))
    return a, b


def _scan_at(room: Room, pose: ArrayLike, laser: Laser, rng: np.random.Generator) -> Scan:
    return Scan(laser.measure(room, pose, rng), laser.angles, max_range=laser.max_range)


def _hall(slant: float, rng: np.random.Generator) -> Room:
    """Return a hall with a central block, cupboards at the walls and crates in the corners."""
    outlines = [SQUARE * HALL, SQUARE * rng.uniform((2.5, 1.2), (3.5, 2))]
    for axis, side in [(0, -1), (0, 1), (1, -1), (1, 1)]:
        for along in np.array([-0.3, 0, 0.3]) + rng.uniform(-0.05, 0.05, 3):
            centre, size = (side * 0.5, along), rng.uniform((0.5, 0.6), (1.6, 1.6))
            outlines.append(SQUARE * np.roll(size, axis) + np.roll(centre, axis) * HALL)
    for corner in SQUARE * HALL * 0.72:
        outlines.append(transform((*corner, rng.uniform(0, np.pi)), 0.5 * SQUARE))
    return Room([outline @ np.array([(1, 0), (slant, 1)]) for outline in outlines], (*LAP, 0))
