"""Pairs of scans with a known relative pose: from real logs, and from random simulated floors.

The matcher's constants are chosen on the simulated floors, so as not to fit them to three logs.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from labkit.data import read_scans
from labkit.geometry import Floats, between, compose, direction, transform, wrap
from labkit.mobile import Laser, Room, Scan

DATA = Path(os.environ.get("LABKIT_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
LOGS = {
    "intel": "intel-raw910.log.gz",
    "csail": "csail-oldcarmen.log.gz",
    "fr101": "fr101.carmen.log.gz",
}
CORRECTED = {
    "intel": "intel.gfs.log.gz",
    "csail": "csail.corrected.log.gz",
    "fr101": "fr101.carmen.gfs.log.gz",
}
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


class Pair(NamedTuple):
    a: Scan
    b: Scan
    guess: Floats
    truth: Floats

    def solved_by(self, pose: Floats) -> bool:
        """A pose succeeds within 10 cm and 2 degrees."""
        error = pose - self.truth
        return bool(np.hypot(*error[:2]) < 0.1 and abs(wrap(error[2])) < np.radians(2))


def real_pairs(folder: Path) -> list[Pair]:
    """Read a building's log, and the reference poses in the pairs.csv beside it."""
    scans = read_scans(folder / LOGS[folder.name])
    pairs = []
    for row in np.loadtxt(folder / "pairs.csv", delimiter=",", skiprows=1):
        a, b = scans[int(row[0])], scans[int(row[1])]
        assert a.pose is not None and b.pose is not None
        pairs.append(Pair(a, b, between(a.pose, b.pose), row[2:]))
    return pairs


def relation_error(poses: Floats, scans: list[Scan], path: Path) -> tuple[float, float]:
    """Return the mean error (m, rad) on published relations: two times, and the motion between."""
    relations, times = np.loadtxt(path), np.array([scan.time for scan in scans])
    a, b = (np.abs(times - relations[:, [k]]).argmin(axis=1) for k in range(2))
    errors = between(poses[a], poses[b]) - relations[:, [2, 3, 7]]
    return float(np.hypot(*errors.T[:2]).mean()), float(np.abs(wrap(errors[:, 2])).mean())


def _offices(rng: np.random.Generator) -> list[Floats]:
    """A corridor of 24 m, with doors to rooms of random sizes on both sides."""
    width, outline = rng.uniform(1.5, 3), []
    for side in (1, -1):
        x, corners = -12.0, [(-12.0, 0.0)]
        while (end := x + rng.uniform(2.5, 7)) < 12:
            door, depth = rng.uniform(x + 0.3, end - 1.3), rng.uniform(3, 7)
            room = [(x + 0.15, 0.15), (x + 0.15, depth), (end, depth), (end, 0.15)]
            inside = room if rng.random() < 0.6 else []  # or else the door is shut
            corners += [(door, 0), (door, 0.15), *inside, (door + 0.9, 0.15), (door + 0.9, 0)]
            x = end
        outline.append(side * np.add([*corners, (12, 0)], (0, width / 2)))
    return [np.vstack(outline)]


def _skewed(rng: np.random.Generator) -> list[Floats]:
    """Offices sheared and then kinked, so that no corner is square."""
    x, y = _offices(rng)[0].T
    return [np.column_stack([x + rng.uniform(0.3, 0.8) * y, y + rng.uniform(0, 0.4) * abs(x)])]


def _curved(rng: np.random.Generator) -> list[Floats]:
    """A hall without one straight wall."""
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    waves = np.zeros(len(angles))
    for k in range(2, 8):
        waves += rng.uniform(0, 0.3 / k) * np.cos(k * angles + rng.uniform(0, 7))
    return [(rng.uniform(3, 9) * (1 + waves))[:, None] * direction(angles)]


FLOORS: dict[str, Callable[[np.random.Generator], list[Floats]]] = {
    "square": _offices,
    "skewed": _skewed,
    "curved": _curved,
}


def _clutter(rng: np.random.Generator, walls: Floats, count: int) -> list[Floats]:
    """Furniture, bins and table legs, mostly near the walls."""
    things = []
    for i in rng.integers(len(walls), size=count):
        centre = walls[i] + rng.random() * (walls[i - 1] - walls[i]) + rng.normal(0, 0.6, 2)
        size = rng.uniform(0.5, 1.5, 2) * rng.choice([0.04, 0.2, 0.6], p=[0.5, 0.3, 0.2])
        things.append(transform((*centre, rng.uniform(0, 7)), SQUARE * size))
    return things


def simulated_pairs(floor: str, count: int, seed: int = 0) -> list[Pair]:
    """Make pairs up to 1.2 m and 60 degrees apart, with clutter, a passer-by and poor odometry."""
    rng = np.random.default_rng(seed)
    pairs: list[Pair] = []
    while len(pairs) < count:
        outlines = FLOORS[floor](rng)
        outlines += _clutter(rng, outlines[0], rng.choice([15, 80, 250]))
        laser = Laser(
            beams=int(rng.choice([181, 361])),
            max_range=rng.choice([8.0, 30.0]),
            noise=rng.choice([0.005, 0.01, 0.02]),
            misses=rng.choice([0.01, 0.1]),
        )
        room = Room(outlines, start=(0, 0, 0))
        pose = np.array([0, 0, rng.uniform(0, 7)])
        for _ in range(40):  # a random walk, which takes only steps with room to spare
            turn, distance = rng.uniform(-1, 1) * np.radians(60), rng.uniform(0, 1.2)
            motion = np.append(distance * direction(turn / 2), turn)
            after = compose(pose, motion)
            ahead = min(room.ranges(pose, [turn / 2])[0] - distance, room.ranges(after, [0])[0])
            if ahead < 1 or min(room.clearance(pose[:2]), room.clearance(after[:2])) < 0.3:
                pose[2] += 0.5
                continue
            person = transform(after, direction(rng.uniform(0, 7)) * rng.uniform(1, 4) + SQUARE / 3)
            a = laser.measure(room, pose, rng)
            b = laser.measure(Room([*outlines, person], start=after), after, rng)
            guess = motion + rng.standard_t(4, 3) * (0.06, 0.06, np.radians(4))
            if np.isfinite([a, b]).mean(axis=1).min() > 0.5:
                pairs.append(Pair(Scan(a, laser.angles), Scan(b, laser.angles), guess, motion))
            pose = after
    return pairs[:count]
