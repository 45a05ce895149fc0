"""Flats that nobody has seen, and how much of their floor a path covers."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from labkit.geometry import Floats, transform
from labkit.mobile import Drive, Room

LENGTH, WIDTH = 7.0, 4.5  # m
DOOR, WALL, CELL = 0.8, 0.1, 0.05  # m


def _block(left: float, bottom: float, right: float, top: float) -> Floats:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def flat(rng: np.random.Generator) -> Room:
    """Return three rooms in a row, with doors between them, and a box and a table's leg in each."""
    walls = rng.uniform((2.0, 4.4), (2.6, 5.0))
    outlines = [_block(0, 0, LENGTH, WIDTH)]
    for x, door in zip(walls, rng.uniform(0.4, WIDTH - DOOR - 0.4, 2), strict=True):
        outlines += [_block(x, 0, x + WALL, door), _block(x, door + DOOR, x + WALL, WIDTH)]
    middles = (np.append(0, walls) + np.append(walls, LENGTH)) / 2
    for x in middles:
        box, leg = rng.permutation([1.0, WIDTH - 1.0]) + rng.uniform(-0.3, 0.3, 2)
        for y, half in (box, 0.22), (leg, 0.03):
            place = x + rng.uniform(-0.1, 0.1), y, rng.uniform(0, np.pi)
            outlines.append(transform(place, _block(-half, -half, half, half)))
    return Room(outlines, start=(middles[0], WIDTH / 2, rng.uniform(-np.pi, np.pi)))


def covered(drive: Drive) -> float:
    """Return the share of the flat's floor that the robot's body has passed over."""
    xy = drive.path[:, :2]
    passed = np.linspace(xy[:-1], xy[1:], 5).reshape(-1, 2)
    untouched = np.ones((round(LENGTH / CELL), round(WIDTH / CELL)), dtype=bool)
    untouched[*(passed // CELL).astype(int).T] = False
    swept = (distance_transform_edt(untouched) * CELL < Drive.radius).sum() * CELL**2
    blocks = sum(np.prod(np.hypot(*np.diff(o[:3], axis=0).T)) for o in drive.room.outlines[1:])
    return float(swept / (LENGTH * WIDTH - blocks))
