"""Rigid contact between the probe and the walls, with friction.

A step first finds the joint speeds that the motors would reach. If these would take the probe
across a wall within the step, the walls push back with the least force that prevents it.
"""

import math
from typing import NamedTuple

from labkit.mechanisms import PROBE_RADIUS
from labkit.rig._reading import Pair
from labkit.rig._simulation.chart import DEGREE, Patch, away_from
from labkit.servo import after_friction

WALL_FRICTION = 0.2
SKIN = 4e-5  # m; covers the curvature of the tip's path within a step
_SLACK = 1e-5  # m/s
_SETTLED = 0.005  # rad/s


class Contact(NamedTuple):
    """How the probe moves against one wall, in m/s for each rad/s of joint 1 and of joint 2."""

    out1: float  # away from the wall
    out2: float
    along1: float  # along it
    along2: float
    least: float  # m/s at which it must leave the wall; negative while there is a gap


class Walls:
    """The walls that the probe could reach within this step."""

    def __init__(self) -> None:
        self._contacts: list[Contact] = []
        self._pushes: list[float] = []
        self._rubs: list[float] = []

    def in_the_way(self, patch: Patch, u: float, v: float, w1: float, w2: float, dt: float) -> bool:
        """Tell whether the joint speeds would take the probe from (u, v) into a wall."""
        x0, xu, xv, xuv, y0, yu, yv, yuv = patch.tip
        x, y = x0 + xu * u + (xv + xuv * u) * v, y0 + yu * u + (yv + yuv * u) * v
        xu, xv, yu, yv = xu + xuv * v, xv + xuv * u, yu + yuv * v, yv + yuv * u  # the Jacobian
        self._contacts = contacts = []
        for wall in patch.walls:
            dx, dy = away_from(wall, x, y)
            distance = math.hypot(dx, dy)
            gap = distance - PROBE_RADIUS - SKIN
            if gap < patch.stride and distance:
                dx, dy = dx / distance / DEGREE, dy / distance / DEGREE
                out1, out2 = dx * xu + dy * yu, dx * xv + dy * yv
                along1, along2 = dx * yu - dy * xu, dx * yv - dy * xv
                contacts.append(Contact(out1, out2, along1, along2, -gap / dt))
        return self._crossed_by(w1, w2)

    def slide(
        self, free1: float, free2: float, gain1: float, gain2: float, loss1: float, loss2: float
    ) -> Pair:
        """Return the joint speeds, given those without any friction or walls.

        `gain` is the speed that a unit torque adds, and `loss` what a joint's friction takes. The
        forces are balanced one at a time (projected Gauss-Seidel), starting from the last step's.
        """
        contacts = self._contacts
        if len(self._pushes) != len(contacts):
            self._pushes, self._rubs = [0.0] * len(contacts), [0.0] * len(contacts)
        pushes, rubs = self._pushes, self._rubs
        for (out1, out2, along1, along2, _), push, rub in zip(contacts, pushes, rubs, strict=True):
            free1 += gain1 * (out1 * push + along1 * rub)
            free2 += gain2 * (out2 * push + along2 * rub)
        w1, w2 = after_friction(free1, loss1), after_friction(free2, loss2)
        for _ in range(12):
            start1, start2 = free1, free2
            for n, (out1, out2, along1, along2, least) in enumerate(contacts):
                short = least - out1 * w1 - out2 * w2
                if short <= 0 and not pushes[n]:
                    continue
                push = max(short / (gain1 * out1 * out1 + gain2 * out2 * out2), -pushes[n])
                pushes[n] += push
                slip = along1 * (w1 + gain1 * out1 * push) + along2 * (w2 + gain2 * out2 * push)
                hold = rubs[n] - slip / (gain1 * along1 * along1 + gain2 * along2 * along2)
                grip = WALL_FRICTION * pushes[n]
                rub = (grip if hold > grip else -grip if hold < -grip else hold) - rubs[n]
                rubs[n] += rub
                free1 += gain1 * (out1 * push + along1 * rub)
                free2 += gain2 * (out2 * push + along2 * rub)
                w1, w2 = after_friction(free1, loss1), after_friction(free2, loss2)
            if abs(free1 - start1) + abs(free2 - start2) < _SETTLED:
                break
        return self._kept_out(w1, w2)

    def _crossed_by(self, w1: float, w2: float) -> bool:
        for out1, out2, _, _, least in self._contacts:
            if out1 * w1 + out2 * w2 < least - _SLACK:
                return True
        return False

    def _kept_out(self, w1: float, w2: float) -> Pair:
        """Remove what little the balance has left of a motion into a wall."""
        for _ in range(8):
            if not self._crossed_by(w1, w2):
                return w1, w2
            for out1, out2, _, _, least in self._contacts:
                if (short := least - out1 * w1 - out2 * w2) > 0:
                    short /= out1 * out1 + out2 * out2
                    w1, w2 = w1 + out1 * short, w2 + out2 * short
        return 0.0, 0.0  # wedged
