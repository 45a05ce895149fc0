"""Where the main law takes the robot, by Schiller's polynomial fits, and two costs built on them.

A goal is (forward, left) as the robot sees it, in legs.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import finite_array
from labkit.gecko._planner import misalignment
from labkit.gecko._walk import require_count
from labkit.geometry import Floats, rotate

# What `one_cycle_cost` divides by must not vanish for a goal at the robot, or dead ahead.
_LEAST_DISTANCE = 1e-9  # legs
_LEAST_MISALIGNMENT = 1.0  # degrees


def cycle_motion(x1: Any, x2: Any) -> tuple[Any, Any, Any]:
    """Return (forward, left, turn in degrees) for one cycle, from numbers, arrays or symbols.

    The fits hold for 0 <= x1 <= 90 and |x2| <= 0.5, to about 0.25 legs, 0.1 legs and 3°.

    Args:
        x1: The stride in degrees.
        x2: The steering. Positive is to the right, and gives a negative turn.

    Returns:
        The shift in legs, as seen from where the cycle starts, and the counter-clockwise turn.

    >>> [round(value, 2) for value in cycle_motion(80, -0.2)]
    [1.56, 0.35, 15.12]
    """
    forward = 0.02 * x1 + 0.13 * x2 - 0.47 * x2**2
    left = -0.07 * x2 + 0.29 * x2**2 - 0.02 * x1 * x2
    turn = -0.005 * x1 - 10.85 * x2 - 0.255 * x2**2 - 0.835 * x1 * x2
    return forward, left, turn


def goal_after(x1: ArrayLike, x2: ArrayLike, goal: ArrayLike, cycles: int = 2) -> Floats:
    """Return the goal as the robot will see it after some equal cycles.

    With the shift t and the turn δ of `cycle_motion`, each cycle takes the goal g to R(-δ) (g - t).

    Args:
        x1: The stride in degrees, or an array of them.
        x2: The steering, or an array of them.
        goal: (forward, left) in legs, as the robot sees it now.
        cycles: How many cycles to look ahead.

    Returns:
        (forward, left) in legs, on a new last axis.

    >>> goal_after(80, 0, (5, 0), cycles=2).round(2)
    array([1.8 , 0.04])
    """
    require_count("cycles", cycles)
    forward, left, turn = cycle_motion(finite_array("x1", x1), finite_array("x2", x2))
    seen, shift = finite_array("goal", goal, 2), np.stack([forward, left], axis=-1)
    for _ in range(cycles):  # The closed form of this loop is 0/0 for straight walking.
        seen = rotate(seen - shift, -np.radians(turn))
    return seen


def squared_distance(x1: ArrayLike, x2: ArrayLike, goal: ArrayLike, cycles: int = 2) -> Floats:
    """Return the squared length of `goal_after`, which takes the same arguments.

    >>> print(squared_distance(80, 0, (5, 0)).round(2))
    3.24
    """
    return np.sum(goal_after(x1, x2, goal, cycles) ** 2, axis=-1)


def one_cycle_cost(x1: ArrayLike, x2: ArrayLike, goal: ArrayLike) -> Floats:
    """Return the mean of the distance and the misalignment after a cycle, each relative to now.

    The misalignment is the size of the goal's bearing. The arguments are those of `goal_after`.

    >>> print(one_cycle_cost(0, 0, (3, 4)))  # Standing still changes neither.
    1.0
    """
    goal = finite_array("goal", goal, 2)
    after = goal_after(x1, x2, goal, cycles=1)
    distance = np.linalg.norm(after, axis=-1) / np.maximum(
        np.linalg.norm(goal, axis=-1), _LEAST_DISTANCE
    )
    return (
        distance + misalignment(after) / np.maximum(misalignment(goal), _LEAST_MISALIGNMENT)
    ) / 2
