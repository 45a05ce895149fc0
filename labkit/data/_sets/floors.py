"""Makes the catalogue's simulated drive round a whole floor."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from labkit.data._laser.drives import save_scans
from labkit.geometry import Floats, between, compose, transform, wrap
from labkit.mobile import Laser, Room, Scan

__all__ = ["make_floor_drive"]

STEP, TURN = 0.45, np.radians(20)  # m and rad between scans, at most
WING, DEPTH = 16.0, 14.0  # m between the middles of the corridors


def make_floor_drive(path: Path, seed: int, skew: float) -> None:
    """Simulate a figure of eight round two blocks, and half a lap more."""
    rng = np.random.default_rng(seed)
    block = _walls((1, 1), (WING - 1, DEPTH - 1), 1, rng)
    outside = _walls((-1, -1), (2 * WING + 1, DEPTH + 1), -1, rng)
    room = Room([outside, block, block + np.array([WING, 0])], start=(0, 0, 0))
    eight = [(0, 0), (1, 0), (1, 1), (2, 1), (2, 0), (1, 0), (1, 1), (0, 1)]
    corners = [*eight, (0, 0), (2, 0), (2, 0.6)]
    scans = drive(room, np.multiply(corners, (WING, DEPTH)), seed, skew=skew)
    for scan in scans:
        scan.ranges = scan.ranges.round(2)
    save_scans(path, scans)


def _walls(low: ArrayLike, high: ArrayLike, side: int, rng: np.random.Generator) -> Floats:
    """Return a rectangle with alcoves, which go into it (side 1) or out of it (-1)."""
    corners = np.where([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], high, low)
    outline = []
    for k, (start, end) in enumerate(pairwise(corners)):
        wall, x = [(0.0, 0.0)], rng.uniform(1.5, 3)
        while x < np.hypot(*(end - start)) - 3:
            width, depth = rng.uniform((0.6, 0.3), (1.6, 1.2)) * (1, side)
            wall += [(x, 0), (x, depth), (x + width, depth), (x + width, 0)]
            x += width + rng.uniform(1, 3.5)
        outline.append(transform((*start, k * np.pi / 2), wall))
    return np.vstack(outline)


def drive(
    room: Room, waypoints: ArrayLike, seed: int = 0, noise: float = 0.01, skew: float = 0.0
) -> list[Scan]:
    """Drive from waypoint to waypoint with poor odometry.

    `noise` is the laser's (m). `skew` is the share by which ranges grow from its middle beam to its
    leftmost: a flaw that bends every corridor the same way, which no averaging removes.
    """
    rng, laser = np.random.default_rng(seed), Laser(noise=noise)
    truths = _path(np.asarray(waypoints, dtype=float))
    truths += rng.normal(0, 0.02, truths.shape)
    odometry = [truths[0]]
    for step in between(truths[:-1], truths[1:]):
        counted = step * (1.02, 1, 1.03) + (0, 0, 0.01 * step[0])
        odometry.append(compose(odometry[-1], counted + rng.normal(0, (0.01, 0.005, 0.01))))
    angles, stretch = laser.angles, 1 + skew * laser.angles / (np.pi / 2)
    return [
        Scan(laser.measure(room, truth, rng) * stretch, angles, pose, 1.0 * k, truth=truth)
        for k, (truth, pose) in enumerate(zip(truths, odometry, strict=True))
    ]


def _path(waypoints: Floats) -> Floats:
    """Turn on the spot towards each waypoint, and then go straight to it."""
    poses: list[tuple[float, float, float]] = []
    for start, end in pairwise(waypoints):
        dx, dy = end - start
        heading = np.arctan2(dy, dx)
        turn = wrap(heading - poses[-1][2]) if poses else 0.0
        for left in np.linspace(turn, 0, int(np.ceil(abs(turn) / TURN)), endpoint=False):
            poses.append((*start, heading - left))
        for point in np.linspace(start, end, int(np.ceil(np.hypot(dx, dy) / STEP)), endpoint=False):
            poses.append((*point, heading))
    return np.array(poses)
