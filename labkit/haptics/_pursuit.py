"""Driving the joints to a point in C-space, whatever their friction and delay.

With x and v as predicted for the moment when the duty will act, the error and the duty are

    e = aim − x − lead · v
    u = pace · (GAIN · e + CRUISE_DUTY · e / |e|) + push · e / |e| + friction · sign e

where  pace = period / (period + delay)  slows the robot down as far as its news is old.
"""

import math
from collections.abc import Sequence

from labkit.haptics._delay import Predictor
from labkit.haptics._neurons import Pair
from labkit.rig import Rig

GAIN = 0.007  # duty per cell; 0.011 would close the whole error in one cycle
CRUISE_DUTY = 0.025  # two cells a cycle, to run through a goal and not stop on it
LEAD = 0.01  # s; a little damping
LEAD_PER_DELAY = 0.4  # more of it, since a longer prediction is less sure
SIGN_WIDTH = 1 / 3  # cells over which the friction term changes sign, so that it does not chatter
MAX_DUTY = 0.12  # under the five-bar's limit of 0.15, even on a weak supply


class Pursuit:
    """`friction` holds each joint's breakaway duty, and `delay` is in seconds."""

    def __init__(self, friction: Sequence[float], delay: float) -> None:
        self._friction = friction
        self._predictor = Predictor(delay, friction)
        self._pace = Rig.period / (Rig.period + delay)
        self._lead = LEAD + LEAD_PER_DELAY * delay

    def __call__(self, aim: Pair, position: Pair, speeds: Pair, push: float) -> Pair:
        """Return the duties. Places are in cells, speeds in rad/s, and `push` is a duty."""
        errors = []
        for joint in 0, 1:
            x, v = self._predictor.predict(joint, position[joint], math.degrees(speeds[joint]))
            errors.append(aim[joint] - x - self._lead * v)
        distance = max(math.hypot(*errors), 1.0)  # Within a cell, the push fades out.
        gain = self._pace * (GAIN + CRUISE_DUTY / distance) + push / distance
        first, second = (
            max(-MAX_DUTY, min(MAX_DUTY, gain * error + friction * math.tanh(error / SIGN_WIDTH)))
            for error, friction in zip(errors, self._friction, strict=True)
        )
        self._predictor.remember((first, second))
        return first, second
