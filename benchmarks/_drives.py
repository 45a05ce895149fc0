"""Simulated drives through whole floors, made to tempt a mapper into false loops."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from labkit.data._sets.floors import drive as drive
from labkit.geometry import Floats, between, compose, transform
from labkit.mobile import ClosedLoops, Room, Scan

HALF_WIDTH = 1.0  # m, of a corridor
PITCH = 4.0  # m from one room to the next like it


def corridor(corners: ArrayLike, style: str, seed: int = 0) -> Room:
    """Build a corridor with square corners, which is a ring if it ends where it starts.

    Its walls are "bare", or have alcoves that are "varied", or "alike" to the last centimetre.
    """
    rng, corners = np.random.default_rng(seed), np.asarray(corners, dtype=float)
    legs = np.diff(corners, axis=0)
    lengths, headings = np.hypot(*legs.T), np.arctan2(legs[:, 1], legs[:, 0])
    ring = (corners[0] == corners[-1]).all()
    bends = np.sin(headings - np.roll(headings, 1))  # at the start of each leg: 1 is to the left
    sides = []
    for side in (1, -1):
        outline = []
        for k, length in enumerate(lengths):
            start = side * bends[k] * HALF_WIDTH if ring or k else -HALF_WIDTH
            wall, x = [(start, 0.0)], 2.0
            while style != "bare" and x < length - 3.5:
                alike = style == "alike"
                width, depth = (1.0, 0.6) if alike else rng.uniform((0.5, 0.15), (1.5, 0.9))
                wall += [(x, 0), (x, depth), (x + width, depth), (x + width, 0)]
                x += PITCH if alike else width + rng.uniform(0.5, 5)
            if not ring and k == len(legs) - 1:
                wall.append((length + HALF_WIDTH, 0))
            points = np.add(wall, (0, HALF_WIDTH)) * (1, side)
            outline.append(transform((*corners[k], headings[k]), points))
        sides.append(np.vstack(outline))
    return Room(sides if ring else [np.vstack([sides[0], sides[1][::-1]])], (*corners[0], 0))


def rectangle(length: float, width: float) -> list[tuple[float, float]]:
    """Return the corners of a ring."""
    return [(0, 0), (length, 0), (length, width), (0, width), (0, 0)]


def serpentine(length: float, legs: int, apart: float = 4.0) -> list[tuple[float, float]]:
    """Return the corners of corridors that run side by side, to and fro, and never meet."""
    return [(length * ((k + end) % 2), apart * k) for k in range(legs) for end in (0, 1)]


def false_loops(closed: ClosedLoops, scans: Sequence[Scan]) -> int:
    """Count the loops whose measured motion is over half a metre from the reference's.

    A scan without a reference pose is placed by tracking from the nearest that has one.
    """
    known = np.array([k for k, scan in enumerate(scans) if scan.truth is not None])
    nearest = known[np.abs(closed.loops[..., None] - known).argmin(axis=-1)]
    anchors = np.array([scans[k].truth for k in nearest.flat]).reshape(-1, 2, 3)
    tracked = closed.tracked.poses
    ends = compose(anchors, between(tracked[nearest], tracked[closed.loops]))
    errors = between(ends[:, 0], ends[:, 1]) - closed.graph.motions[closed.graph.is_loop]
    return int((np.hypot(*errors.T[:2]) > 0.5).sum())


def aligned_error(poses: Floats, scans: Sequence[Scan]) -> float:
    """Return the RMS distance (m) from the scans' reference, after the best turn and shift."""
    known = [k for k, scan in enumerate(scans) if scan.truth is not None]
    ours = poses[known, :2] @ (1, 1j)
    theirs = np.array([scans[k].truth for k in known])[:, :2] @ (1, 1j)
    ours, theirs = ours - ours.mean(), theirs - theirs.mean()
    turn = np.angle(np.vdot(ours, theirs))
    return float(np.sqrt(np.mean(np.abs(ours * np.exp(1j * turn) - theirs) ** 2)))
