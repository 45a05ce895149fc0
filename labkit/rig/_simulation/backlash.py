"""Play in the gears between each motor and the link that it drives.

Motor and link are one mass while a flank of the gap presses on the link, and two while the motor
crosses the gap. They meet again without a bounce. The encoder sits on the output shaft, so it
follows the link, and stands still while the motor crosses.
"""

import math
from collections.abc import Sequence
from typing import Any

from labkit.servo import Shaft, after_friction

STEP = 0.005  # s; a motor needs about five of these to cross a gap of 1.5° from rest
LINK_FRICTION_SHARE = 0.2  # of the dry friction, which acts beyond the gap; a guess
LEAST_LINK_INERTIA = (
    3e-5  # kg·m² with horn and last gear; a hand's damper would shake a lighter one
)


class LooseJoint:
    """A servo's `shaft`, and the `link` that a body moves in its place. `play` is in rad."""

    def __init__(self, shaft: Shaft, link: Shaft, play: float) -> None:
        self._shaft, self._link, self._half_play = shaft, link, play / 2
        # What the body has added to the link.
        self._inertia = link.inertia - link.motor.inertia
        self._friction = link.friction - link.motor.dry_friction
        self._lead = 0.0  # rad by which the motor is ahead of the link
        self._engaged = False
        self._link_was_at = shaft.angle = link.angle

    def begin_step(self) -> None:
        """Give the link the motor's drive, inertia and friction, or leave it on its own."""
        shaft, link = self._shaft, self._link
        if self._engaged:
            link.voltage = shaft.voltage
            link.inertia = self._inertia + shaft.inertia
            link.friction = self._friction + shaft.friction
        else:
            link.voltage = None
            link.inertia = max(self._inertia, LEAST_LINK_INERTIA)
            link.friction = self._friction + LINK_FRICTION_SHARE * shaft.friction
        self._link_was_at = link.angle

    def end_step(self, dt: float) -> None:
        """Move the motor as if it were free. If it then overlaps the link, they are engaged."""
        shaft, link = self._shaft, self._link
        keep, gain, drive = shaft.response(dt)
        loss = gain * (shaft.friction_under() - LINK_FRICTION_SHARE * shaft.friction)
        free_speed = after_friction(keep * shaft.speed + gain * drive, loss)
        if self._engaged:
            self._engaged = (free_speed - link.speed) * self._lead >= 0
        else:
            self._lead += free_speed * dt - (link.angle - self._link_was_at)
            if abs(self._lead) >= self._half_play:
                self._lead, self._engaged = math.copysign(self._half_play, self._lead), True
                momentum = shaft.inertia * free_speed + link.inertia * link.speed
                link.speed = momentum / (shaft.inertia + link.inertia)
        shaft.speed = link.speed if self._engaged else free_speed
        shaft.angle = link.angle


class Backlash:
    """Stands between the servos' `shafts` and a `body` that was built on `links`."""

    def __init__(
        self, body: Any, shafts: Sequence[Shaft], links: Sequence[Shaft], play: float
    ) -> None:
        self._body = body
        self._joints = [LooseJoint(*pair, play) for pair in zip(shafts, links, strict=True)]

    def advance(self, dt: float) -> None:
        steps = max(1, math.ceil(dt / STEP - 1e-6))
        for _ in range(steps):
            for joint in self._joints:
                joint.begin_step()
            self._body.advance(dt / steps)
            for joint in self._joints:
                joint.end_step(dt / steps)
