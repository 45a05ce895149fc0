"""From what the servos measure to what the joints do: zeros, directions and whole turns."""

import math

from labkit.rig._profile import Profile
from labkit.rig._reading import Pair, Reading
from labkit.servo import State

UPRIGHT = math.pi / 2  # where a link points straight away from its user, and is calibrated


class Joints:
    """Converts one connection's measurements.

    A servo forgets its whole turns when the power goes, so a stored zero fixes an angle only up to
    a turn. The first reading takes the turn nearest to the middle of the joint's range, and later
    ones count on from it. A joint that has a window cannot go round, so it takes that turn always.
    """

    def __init__(self) -> None:
        self._turns: Pair | None = None  # rad

    def reading(self, profile: Profile, time: float, states: list[State]) -> Reading:
        """Return both servos' measurements as the joints'."""
        a, b = states
        sign_a, sign_b = profile.directions
        first, second = sign_a * (a.angle - profile.zeros[0]), sign_b * (b.angle - profile.zeros[1])
        if self._turns is None or profile.window:
            near = _middle(profile)
            self._turns = _whole_turns(near[0] - first), _whole_turns(near[1] - second)
        return Reading(
            time,
            (first + self._turns[0], second + self._turns[1]),
            (sign_a * a.speed, sign_b * b.speed),
            (sign_a * a.current, sign_b * b.current),
            (sign_a * a.duty, sign_b * b.duty),
            (a.voltage, b.voltage),
            (a.temperature, b.temperature),
        )


def _middle(profile: Profile) -> Pair:
    if window := profile.window:
        low, high = window.low_deg, window.high_deg
        return math.radians(low[0] + high[0]) / 2, math.radians(low[1] + high[1]) / 2
    if profile.body == "rover":
        return 0.0, 0.0
    # Without zeros nobody knows where upright is, so the angles are the servos' own: 0° to 360°.
    return (UPRIGHT, UPRIGHT) if any(profile.zeros) else (math.pi, math.pi)


def _whole_turns(angle: float) -> float:
    return math.tau * round(angle / math.tau)
