"""The poses that the arm passes through between its waypoints."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, wrap

Step = Callable[[Floats, Floats], ArrayLike]

SPACING = np.radians(0.25)  # In such a step, no part of the arm moves more than 0.9 mm.


def shortest_step(start: Floats, goal: Floats) -> Floats:
    """Return the turn of each joint, the short way round."""
    return wrap(goal - start)


def sweep(waypoints: Floats, step: Step = shortest_step) -> Floats:
    """Return closely spaced poses, which follow `step(start, goal)` from each waypoint."""
    legs = []
    for start, goal in pairwise(waypoints):
        move = np.asarray(step(start.copy(), goal.copy()), dtype=float)
        length = min(float(np.linalg.norm(move)), 2 * np.pi)  # A wrong step may be of any size.
        legs.append(np.linspace(start, start + move, 1 + int(length / SPACING), endpoint=False))
    return np.vstack([*legs, waypoints[-1]])
