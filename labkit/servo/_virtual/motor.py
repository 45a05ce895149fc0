"""The DC motor and gears inside a virtual servo. Everything refers to the output shaft."""

import math

from labkit.servo._motor import Motor


class Shaft:
    """A motor in motion: `angle` in rad, `speed` in rad/s and dry `friction` in N·m."""

    def __init__(self, motor: Motor) -> None:
        self.motor = motor
        self.angle = 0.0
        self.speed = 0.0
        self.friction = motor.dry_friction
        self.inertia = motor.inertia
        # None is an open circuit, in which the shaft coasts. Zero volts brake it.
        self.voltage: float | None = None

    @property
    def winding_current(self) -> float:
        """The current through the motor in A, which its torque is proportional to."""
        if self.voltage is None:
            return 0.0
        return (self.voltage - self.motor.constant * self.speed) / self.motor.resistance

    def friction_under(self, load: float = 0.0) -> float:
        """Return the friction in N·m, while an outside torque and the motor's load the gears."""
        motor = self.motor
        if not motor.load_friction:
            return self.friction
        pressing = abs(motor.constant * self.winding_current - load)
        return self.friction + motor.load_friction * pressing

    def response(self, dt: float) -> tuple[float, float, float]:
        """Return (keep, gain, drive): after dt the speed is keep·speed + gain·(drive + load).

        This solves the motor equation exactly for a constant load, so any dt is stable.
        """
        motor = self.motor
        damping, drive = motor.viscous_friction, 0.0
        if self.voltage is not None:
            damping += motor.constant**2 / motor.resistance
            drive = motor.constant * self.voltage / motor.resistance
        keep = math.exp(-damping * dt / self.inertia)
        return keep, (1 - keep) / damping, drive

    def advance(self, dt: float, load: float = 0.0) -> None:
        """Turn for dt seconds, with an outside torque in N·m."""
        keep, gain, drive = self.response(dt)
        before, loss = self.speed, gain * self.friction_under(load)
        self.speed = after_friction(keep * before + gain * (drive + load), loss)
        self.angle += (before + self.speed) / 2 * dt


def after_friction(speed: float, loss: float) -> float:
    """Take `loss` off a speed. Dry friction can stop a motion but never reverse it.

    >>> after_friction(-3.0, 1.0), after_friction(0.5, 1.0)
    (-2.0, 0.0)
    """
    return speed - loss if speed > loss else speed + loss if speed < -loss else 0.0
