"""A rover with the two servos as its wheels, joint 1 on the left. They never slip."""

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from labkit._errors import require_positive
from labkit.rig._reading import Pair, one_pair
from labkit.servo import Shaft

WHEEL_DIAMETER = 0.06  # m
TRACK = 0.10  # m
MASS = 0.2  # kg; each wheel has half of it to accelerate
ROLLING_FRICTION = 0.0006  # N·m
STEP = 0.005  # s


class Rover:
    """`pose` is where the rover truly is: (x, y, theta), from (0, 0, 0)."""

    def __init__(
        self,
        shafts: Sequence[Shaft],
        *,
        wheel_diameters: ArrayLike = (WHEEL_DIAMETER, WHEEL_DIAMETER),
        track: float = TRACK,
    ) -> None:
        left, right = one_pair("wheel_diameters", wheel_diameters)
        require_positive(left_diameter=left, right_diameter=right, track=track)
        self._shafts = shafts
        self.wheel_diameters, self.track = (left, right), track
        self.pose = 0.0, 0.0, 0.0
        for shaft, diameter in zip(shafts, self.wheel_diameters, strict=True):
            shaft.inertia += MASS / 2 * (diameter / 2) ** 2
            shaft.friction += ROLLING_FRICTION

    @property
    def angles(self) -> Pair:
        """The true wheel angles, positive forwards."""
        return self._shafts[0].angle, self._shafts[1].angle

    def advance(self, dt: float) -> None:
        x, y, theta = self.pose
        steps = math.ceil(dt / STEP - 1e-6)
        for _ in range(steps):
            left, right = (self._roll(wheel, dt / steps) for wheel in (0, 1))
            forward, turn = (left + right) / 2, (right - left) / self.track
            x += forward * math.cos(theta + turn / 2)
            y += forward * math.sin(theta + turn / 2)
            theta += turn
        self.pose = x, y, theta

    def _roll(self, wheel: int, dt: float) -> float:
        shaft = self._shafts[wheel]
        before = shaft.angle
        shaft.advance(dt)
        return (shaft.angle - before) * self.wheel_diameters[wheel] / 2
