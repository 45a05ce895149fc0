"""Steering through a delay: measure it, and aim from where the joints are going to be.

Both use one model of a joint, in cells, which are degrees. At the duty u, its speed v obeys

    TIME_CONSTANT · dv/dt = SPEED_PER_DUTY · (u − friction · sign v) − v
"""

import math
from collections import deque
from collections.abc import Sequence

from labkit.haptics._neurons import Pair
from labkit.rig import Rig
from labkit.servo import after_friction

SPEED_PER_DUTY = 2340.0  # cells/s; the XL330-M077's at 5 V
TIME_CONSTANT = 0.04  # s; the same motor's, with a link on it
PULSE_DUTY = 0.03  # above friction, for one cycle: it moves a joint by about two cells
PULSE_CYCLES = 6  # from one pulse to the next, which bounds the delay that can be found
FIRST_MOTION = 0.25  # cells; three encoder pulses
RESOLUTION = 0.002  # s; finer than the model is true


def respond(speed: float, duty: float, friction: float, dt: float) -> Pair:
    """Return a joint's travel in cells during `dt` seconds at one duty, and its speed after it.

    >>> respond(0.0, duty=0.01, friction=0.02, dt=0.04)
    (0.0, 0.0)
    """
    keep = math.exp(-dt / TIME_CONSTANT)
    gain = (1 - keep) * SPEED_PER_DUTY
    after = after_friction(keep * speed + gain * duty, gain * friction)
    return (speed + after) / 2 * dt, after


class DelayGauge:
    """Gives both joints a pulse each way, and times their first motion against the model's.

    A wall or backlash only makes a joint later, so `delay` is the least of the four times, in s.
    The `longest_delay` includes the crossing of the backlash, since the second pulse reverses.
    """

    def __init__(self) -> None:
        self._delays: list[float] = []
        self._cycle = PULSE_CYCLES // 2  # The joints first come to rest.
        self._direction = 0
        self._starts: dict[int, float] = {}  # of the joints that have yet to answer the pulse

    @property
    def done(self) -> bool:
        return self._cycle >= 3 * PULSE_CYCLES

    @property
    def delay(self) -> float:
        return max(0.0, min(self._delays, default=0.0))

    @property
    def longest_delay(self) -> float:
        return max([0.0, *self._delays])

    def __call__(self, position: Pair, friction: Sequence[float]) -> Pair:
        pulses, waited = divmod(self._cycle, PULSE_CYCLES)
        self._cycle += 1
        if not waited:
            self._direction, self._starts = (-1) ** pulses, dict(enumerate(position))
            first, second = (self._direction * (duty + PULSE_DUTY) for duty in friction)
            return first, second
        for joint, start in list(self._starts.items()):
            if (travel := self._direction * (position[joint] - start)) > FIRST_MOTION:
                self._delays.append(waited * Rig.period - _time_to_travel(travel))
                del self._starts[joint]
        return 0.0, 0.0


def _time_to_travel(cells: float) -> float:
    time = speed = 0.0
    while cells > 0:
        travel, speed = respond(speed, PULSE_DUTY, 0.0, RESOLUTION)
        cells, time = cells - travel, time + RESOLUTION
    return time


class Predictor:
    """Smith's predictor: the model is run through the duties that are sent but have yet to act."""

    def __init__(self, delay: float, friction: Sequence[float]) -> None:
        whole, part = divmod(delay, Rig.period)
        self._durations = [part] + [Rig.period] * int(whole)  # that each has left, oldest first
        self._sent = deque([(0.0, 0.0)] * len(self._durations), maxlen=len(self._durations))
        self._friction = friction

    def remember(self, duties: Pair) -> None:
        """Note what was sent in this cycle."""
        self._sent.append(duties)

    def predict(self, joint: int, place: float, speed: float) -> Pair:
        """Return a joint's place and speed at the time when the next duty will begin to act."""
        for duties, duration in zip(self._sent, self._durations, strict=True):
            travel, speed = respond(speed, duties[joint], self._friction[joint], duration)
            place += travel
        return place, speed
