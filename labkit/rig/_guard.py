"""The limits that a rig checks in every cycle while it is armed."""

import math

from labkit.rig._oscillation import OscillationWatch
from labkit.rig._profile import Profile
from labkit.rig._reading import Pair, Reading

STALL_DUTY = 0.05  # Less than this may not overcome friction, and cannot heat a motor.
STALL_TRAVEL = math.radians(2)
COMMAND_TIMEOUT = 2.0  # s


class Guard:
    """Watches one run, from the reading at which it was armed."""

    def __init__(self, profile: Profile, first: Reading, *, may_oscillate: bool = False) -> None:
        self._oscillation = None if may_oscillate else OscillationWatch(first)
        self._profile = profile
        self._started = self._commanded = self._checked = first.time
        # Where each joint last moved to, and for how long it has pushed since.
        self._places, self._pushed = list(first.angle), [0.0, 0.0]

    def commanded(self, time: float) -> None:
        """Note that the controller is alive."""
        self._commanded = time

    def objection(self, reading: Reading, duty: Pair) -> str | None:
        """Return the reason to stop, if there is one."""
        profile, dt = self._profile, reading.time - self._checked
        self._checked = reading.time
        if reading.time - self._started > profile.run_seconds:
            return f"The run has reached its time limit of {profile.run_seconds:g} s."
        if reading.time - self._commanded > COMMAND_TIMEOUT and any(duty + reading.duty):
            return f"No new duty has come for {COMMAND_TIMEOUT:g} s. Call drive() in every cycle."
        for joint in (0, 1):
            if reading.temperature[joint] > profile.max_temperature:
                return (
                    f"Servo {profile.ids[joint]} is overheating: {reading.temperature[joint]} °C, "
                    f"and the limit is {profile.max_temperature:g} °C. Let it cool."
                )
            self._pushed[joint] += dt * (abs(duty[joint]) >= STALL_DUTY)
            if cause := self._outside(joint, reading) or self._stalled(joint, reading):
                return cause
        return self._oscillation.objection(reading) if self._oscillation else None

    def _outside(self, joint: int, reading: Reading) -> str | None:
        window = self._profile.window
        if window is None:
            return None
        angle, low = math.degrees(reading.angle[joint]), window.low_deg[joint]
        high = low + window.shape[joint] - 1
        if low - 0.5 <= angle <= high + 0.5:
            return None
        return (
            f"Joint {joint + 1} is at {angle:.0f}°, outside its window of {low:g}° to {high:g}°. "
            "Move it back by hand; if it looks to be inside, calibrate the rig."
        )

    def _stalled(self, joint: int, reading: Reading) -> str | None:
        if abs(reading.angle[joint] - self._places[joint]) > STALL_TRAVEL:
            self._places[joint], self._pushed[joint] = reading.angle[joint], 0.0
        elif self._pushed[joint] > self._profile.stall_seconds:
            return (
                f"Joint {joint + 1} has stalled for {self._profile.stall_seconds:g} s. "
                "Free it, or let go of it."
            )
        return None
