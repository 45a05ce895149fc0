"""Exact maps for lab 06 to practise on: of random mazes, and by another mechanism."""

import numpy as np
from scipy.spatial.distance import pdist

from labkit._errors import require_choice
from labkit.geometry import Floats, Mask, direction, rotate
from labkit.mechanisms import JointWindow, Maze, TwoLinkArm, free_cells

__all__ = ["arm_map", "map_pairs"]

_REACH = 0.025  # m from the tray's centre, which leaves the probe room along the rim
_GAP = 0.004  # m between the circles round two islands


def arm_map(maze: Maze, elbow: int, link: float = 0.06) -> Mask:
    """Return the exact map of an arm with equal links, whose elbow is left (1) or right (-1)."""
    require_choice("elbow", elbow, (1, -1))
    arm, centre = TwoLinkArm(link, link), np.array([1.2 * link, 0])
    corners = centre + 0.043 * direction(np.radians(np.arange(0, 360, 10)))  # at any rotation
    angles = np.degrees(arm.inverse(corners, elbow))
    low, high = np.floor(angles.min(axis=0)) - 3, np.ceil(angles.max(axis=0)) + 3
    return maze.free(arm.forward(JointWindow(tuple(low), tuple(high - low)).grid()) - centre)


def map_pairs(count: int, seed: int) -> list[tuple[Mask, Mask]]:
    """Return two exact five-bar maps, at random rotations, for each of `count` random mazes."""
    rng, pairs = np.random.default_rng(seed), []
    for _ in range(count):
        islands = scattered_islands(int(rng.integers(3, 5)), rng)
        first, second = (free_cells(Maze(islands, turn)) for turn in rng.uniform(0, 2 * np.pi, 2))
        pairs.append((first, second))
    return pairs


def scattered_islands(count: int, rng: np.random.Generator) -> list[Floats]:
    """Return up to four islands, each of which could spin on its spot without touching another."""
    first, second = np.triu_indices(count, 1)
    while True:
        radii = rng.uniform(0.007, 0.01, count)
        centres = rng.uniform(-1, 1, (count, 2)) * (_REACH - radii)[:, None]
        if (pdist(centres) > radii[first] + radii[second] + _GAP).all():
            return [at + radius * _outline(rng) for at, radius in zip(centres, radii, strict=True)]


def _outline(rng: np.random.Generator) -> Floats:
    """Return a bar, a box or a triangle, with its corners on the unit circle."""
    corners_deg = [(-17, 17, 163, 197), (-33, 33, 147, 213), (0, 120, 240)][rng.integers(3)]
    return rotate(direction(np.radians(corners_deg)), rng.uniform(0, 2 * np.pi))
