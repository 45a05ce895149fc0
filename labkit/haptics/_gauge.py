"""An explorer's first seconds: measuring the friction of its joints, and their idle current."""

import math
import statistics

from labkit._errors import LabkitError
from labkit.haptics._neurons import Pair
from labkit.rig import Reading

RAMP_STEP = 0.001  # duty per cycle; so slow that a delay of two cycles hardly adds to the result
MAX_FRICTION = 0.08  # duty; four times that of a sound joint
MOVING_SPEED = math.radians(3)  # rad/s; just over one encoder pulse in a cycle
STALL_CURRENT = 1.47  # A at 5 V and full duty, from the XL330's data sheet
MIN_MARGIN = 0.0012  # A over the free current; just over one step of the sensor


class FrictionGauge:
    """Raises each joint's duty until it moves: forwards and then backwards, in case of a wall.

    When it is `done`, `friction` holds the lower of the two duties at which each joint broke loose.
    """

    def __init__(self) -> None:
        self.friction = [MAX_FRICTION, MAX_FRICTION]
        self._ramps = [0.0, 0.0]
        self._directions = [1, 1]  # then -1, and 0 for a joint that has been measured
        self._idle_currents: list[float] = []

    @property
    def done(self) -> bool:
        return not any(self._directions)

    def __call__(self, reading: Reading) -> Pair:
        for current, duty in zip(reading.current, reading.duty, strict=True):
            self._idle_currents.append(abs(current) - STALL_CURRENT * duty**2)
        return self._ramp(0, reading.speed[0]), self._ramp(1, reading.speed[1])

    def threshold(self, duty: float) -> float:
        """Return a filtered current, in A, just above that of a joint running free at this duty.

        Friction fixes the current in the winding, and the supply carries `duty` times as much:

            free current = idle current + duty · STALL_CURRENT · friction
        """
        free = statistics.fmean(self._idle_currents) + duty * STALL_CURRENT * max(self.friction)
        return free + max(MIN_MARGIN, statistics.stdev(self._idle_currents) / 2)

    def _ramp(self, joint: int, speed: float) -> float:
        direction, duty = self._directions[joint], self._ramps[joint]
        moves = duty > 0 and direction * speed > MOVING_SPEED
        if direction and not moves and duty < self.friction[joint]:
            self._ramps[joint] += RAMP_STEP
            return direction * self._ramps[joint]
        if direction:
            self.friction[joint], self._ramps[joint] = min(self.friction[joint], duty), 0.0
            self._directions[joint] = -1 if direction > 0 else 0
        if direction < 0 and self.friction[joint] >= MAX_FRICTION:
            self._directions[joint] = 1  # so that it can be armed again
            raise LabkitError(
                f"Joint {joint + 1} does not move at {MAX_FRICTION:.0%} duty. "
                "Check that it turns easily by hand, and that the probe is not wedged."
            )
        return 0.0
