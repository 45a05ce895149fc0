"""Telling a controller that has gone unstable from a robot that merely moves to and fro.

A joint's motion is cut into swings, from one reversal to the next. An unstable loop makes quick
swings that grow until the duty saturates, and then last. It is the motors that feed them, whereas
a lever that a hand shakes moves faster than its motor's voltage U could make it. Over a period,

    the motor's share  =  MOTOR_GAIN · Σ U Δφ / Σ ω Δφ

is about 1 for a joint that only its motor drives, and is near or below 0 for one in a hand.
"""

import math
from typing import NamedTuple

from labkit.rig._reading import Reading

LONGEST_SWING = 0.46  # s; an unstable loop with 100 ms of delay still reverses sooner
LEAST_SWING = math.radians(10)  # Less than this is chatter, and harms nothing.
GROWING_SWINGS = 3  # in a row; a stable loop's third swing is smaller than its second
GROWTH = 1.3  # of the last swing over the first
HARMFUL_SPEED = math.radians(250)  # rad/s, as a swing's mean; an explorer's duties give less
LASTING_SWINGS = 10  # five periods, or under two seconds
WILD_SWING = math.radians(20)  # so wide that it need not grow to be stopped
DECAY = 0.9  # of the last swing over the one two periods before; under this, it is dying down
HAND_TRAVEL = 0.25  # of the other joint's swing; a hand that only holds a lever gives way by less
MOTOR_GAIN = 8.2  # rad/s per V; the XL330-M077's, and no servo that labkit drives is faster
# A duty is known only once in a cycle, which can lower a free joint's share as far as 0.25. But
# that befalls both joints alike.
LEAST_MOTOR_SHARE = 0.15
UNEQUAL_SHARES = 0.2


class Swing(NamedTuple):
    """One joint's motion between two reversals."""

    travel: float = 0.0  # rad, with its sign
    seconds: float = 0.0
    supplied: float = 0.0  # MOTOR_GAIN · Σ U Δφ, which stands for the motor's work
    dissipated: float = 0.0  # Σ ω Δφ, which stands for the work that the motion took


class OscillationWatch:
    """Follows both joints through one run, from its `first` reading."""

    def __init__(self, first: Reading) -> None:
        self._last = first
        self._current = [Swing(), Swing()]
        self._quick: list[list[Swing]] = [[], []]  # each joint's latest quick swings in a row

    def objection(self, reading: Reading) -> str | None:
        """Take the next reading, and return the reason to stop, if there is one."""
        last, self._last = self._last, reading
        for joint in 0, 1:
            step = reading.angle[joint] - last.angle[joint]
            volts = reading.duty[joint] * reading.voltage[joint]
            reversed_ = self._follow(joint, step, max(reading.time - last.time, 1e-3), volts)
            if reversed_ and _is_unstable(self._quick[joint]) and not self._is_led_by_hand(joint):
                size = abs(math.degrees(self._quick[joint][-1].travel))
                return (
                    f"Joint {joint + 1} oscillates, in swings of {size:.0f}° that do not die down. "
                    "Lower the gains, or shorten the delay: `labkit doctor` tells how."
                )
        return None

    def _follow(self, joint: int, step: float, dt: float, volts: float) -> bool:
        """Add a cycle to the joint's swing, and tell whether it began a new one."""
        swing, quick = self._current[joint], self._quick[joint]
        if reversed_ := step * swing.travel < 0:
            quick[:] = (
                [*quick[1 - LASTING_SWINGS :], swing] if abs(swing.travel) > LEAST_SWING else []
            )
            swing = Swing()
        self._current[joint] = swing = Swing(
            swing.travel + step,
            swing.seconds + dt,
            swing.supplied + MOTOR_GAIN * volts * step,
            swing.dissipated + step**2 / dt,
        )
        if swing.seconds > LONGEST_SWING:
            quick.clear()
        return reversed_

    def _is_led_by_hand(self, joint: int) -> bool:
        """Tell whether this joint, or the other one that it may be following, is being shaken."""
        least = HAND_TRAVEL * abs(self._quick[joint][-1].travel)
        shares = [
            _motor_share(swings[-2:])
            for swings in self._quick
            if swings and abs(swings[-1].travel) > least
        ]
        return min(shares) < max(LEAST_MOTOR_SHARE, max(shares) - UNEQUAL_SHARES)


def _motor_share(period: list[Swing]) -> float:
    return sum(swing.supplied for swing in period) / sum(swing.dissipated for swing in period)


def _is_unstable(swings: list[Swing]) -> bool:
    sizes = [abs(swing.travel) for swing in swings]
    if len(sizes) < GROWING_SWINGS or sizes[-1] < HARMFUL_SPEED * swings[-1].seconds:
        return False
    growing = sizes[-1] > sizes[-2] > sizes[-3] and sizes[-1] > GROWTH * sizes[0]
    lasting = len(sizes) == LASTING_SWINGS and sizes[-1] > max(WILD_SWING, DECAY * sizes[-5])
    return growing or lasting
