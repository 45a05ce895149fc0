"""Two levers: a hand may hold the first, and an obstacle may block the second."""

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.rig._reading import Pair, one_pair
from labkit.rig._simulation.hand import STEP, hand_torque
from labkit.servo import Shaft

LEVER_LENGTH = 0.06  # m
LEVER_INERTIA = 1e-5  # kg·m²
OBSTACLE_HALF_WIDTH = math.radians(8)  # the angle from the obstacle to a lever that touches it


class Levers:
    """`hand` is the angle that lever 1 is led to, `obstacle` that of a pin in the way of lever 2.

    Either may be None, and both may change at any time.
    """

    def __init__(
        self,
        shafts: Sequence[Shaft],
        *,
        start: ArrayLike = (math.pi / 2, math.pi / 2),
        obstacle: float | None = None,
    ) -> None:
        self._shafts = shafts
        for shaft, angle in zip(shafts, one_pair("start", start), strict=True):
            shaft.angle = angle
            shaft.inertia += LEVER_INERTIA
        self.hand: float | None = None
        self.obstacle = obstacle
        _angle("obstacle", obstacle)

    @property
    def angles(self) -> Pair:
        """The true joint angles."""
        return self._shafts[0].angle, self._shafts[1].angle

    def advance(self, dt: float) -> None:
        first, second = self._shafts
        hand, obstacle = _angle("hand", self.hand), _angle("obstacle", self.obstacle)
        steps = math.ceil(dt / STEP - 1e-6)
        for _ in range(steps):
            pull = 0.0 if hand is None else hand_torque(hand - first.angle, first.speed)
            first.advance(dt / steps, pull)
            second.advance(dt / steps)
            if obstacle is not None:
                _block(second, obstacle)


def _block(shaft: Shaft, obstacle: float) -> None:
    """No step is as long as the obstacle's half-width, so the nearer side is the right one."""
    offset = math.remainder(shaft.angle - obstacle, math.tau)
    if abs(offset) < OBSTACLE_HALF_WIDTH:
        shaft.angle += math.copysign(OBSTACLE_HALF_WIDTH, offset) - offset
        if shaft.speed * offset < 0:
            shaft.speed = 0.0


def _angle(name: str, value: float | None) -> float | None:
    if value is not None and finite_array(name, value).ndim:
        raise InputError(f"{name} must be one angle in radians, or None, but it is {value!r:.80}.")
    return None if value is None else float(value)
