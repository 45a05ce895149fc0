"""The simulated robot that lab 11 drives, and the gaits that its planners choose from."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from labkit import InputError, gecko
from labkit.course import numbers
from labkit.geometry import Floats

__all__ = ["GAITS", "Robot"]

Gait = tuple[float, float]  # the stride x1 in degrees, and the steering x2
Steering = Callable[[Floats], Any]  # from the goal as (forward, left) to a gait

RADIUS = 0.5  # legs from the goal that count as arriving
# Standing still comes last, so that it loses a tie.
GAITS: tuple[Gait, ...] = (*product((50, 90), (-0.5, -0.25, 0, 0.25, 0.5)), (0, 0))


def as_gait(value: Any) -> Gait:
    """Return a planner's answer as (x1, x2), or say why the robot cannot walk it."""
    gait = numbers(value)
    if gait is None or gait.shape != (2,):
        raise InputError(f"A gait is two numbers, (x1, x2), but this is {value!r:.60}.")
    x1, x2 = gait.tolist()
    if not (0 <= x1 <= 90 and abs(x2) <= 0.5):
        raise InputError(
            f"The robot cannot walk x1 = {x1:g}, x2 = {x2:g}. "
            "Keep x1 within 0 to 90, and x2 within ±0.5."
        )
    return x1, x2


class Robot:
    """A gecko at the origin, facing along y, under a camera. It keeps its `poses` and `gaits`.

    It turns by the share `turning` of what the pose model says, and misses every angle by a random
    error with the standard deviation `noise`, in degrees.

    >>> robot = Robot()
    >>> robot.stride(90, 0)
    >>> position, heading = robot.look()
    >>> position.round(2), round(heading)
    (array([-0.19,  0.71]), 90)
    """

    def __init__(self, *, turning: float = 1.0, noise: float = 0.0, seed: int = 0) -> None:
        self._turning, self._noise, self._rng = turning, noise, np.random.default_rng(seed)
        self.poses = [gecko.PLANNING.pose()]
        self.gaits: list[Gait] = []

    def look(self) -> tuple[Floats, float]:
        """Return the position of the torso's front end in legs, and the heading in degrees."""
        return self.poses[-1].position.copy(), self.poses[-1].heading

    def stride(self, x1: float, x2: float) -> None:
        """Walk one stride of the gait law. The diagonals take turns by themselves."""
        x1, x2 = gait = as_gait((x1, x2))
        angles, feet = gecko.stride(gecko.main_law, -x1 if len(self.gaits) % 2 else x1, x2)
        command = gecko.Command(np.add(angles, self._rng.normal(0, self._noise, 5)), feet)
        walked = gecko.walk([command], start=self.poses[-1], turning=self._turning)
        self.poses.append(walked.poses[-1])
        self.gaits.append(gait)

    @property
    def path(self) -> Floats:
        """Every position so far, (strides + 1, 2)."""
        return np.array([pose.position for pose in self.poses])

    def distance_to(self, goal: Any) -> float:
        """Return how many legs the robot is from a point (x, y)."""
        return float(np.linalg.norm(self.poses[-1].position - goal))
