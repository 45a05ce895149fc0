"""What the browser's echoes tell about a panel, and about the link to it.

A click cannot reach a kernel that is busy with a cell, and a closed tab sends nothing at all. So
silence is what stops the motors. Each frame carries a token, the time at which it was made, and the
browser echoes it. For real servos an echo counts from that time: one that was held up is old, and
keeps nothing alive. A simulation can harm nobody, so there an echo counts from when it arrives.
"""

import math
from collections import deque
from collections.abc import Callable

MAX_TOKEN_AGE = 0.35  # s, for real servos; with the time to brake, still under half a second
MAX_CLICK_AGE = 1.0  # s, of the frame on which Arm was pressed for real servos
PAUSE_AFTER = 1.0  # s without an echo, after which simulated time stands still
STOP_AFTER = 3.0  # s without an echo, after which a simulated rig stops too
# s. A token also waits for its frame's turn and its echo's, so MAX_TOKEN_AGE leaves no more.
MAX_ROUND_TRIP = 0.15
SLOW_TRIPS = 3  # in a row make a slow link; a busy cell causes only one


class Heartbeat:
    """Judges the echoes of one panel. `strict` is for real servos, and `clock` gives seconds."""

    def __init__(self, strict: bool, clock: Callable[[], float]) -> None:
        self._strict, self._clock = strict, clock
        self._arrived = self._newest_token = self._last_timed = -math.inf
        self._round_trips = deque([0.0] * SLOW_TRIPS, maxlen=SLOW_TRIPS)

    @property
    def silence(self) -> float:
        """Seconds since the last echo arrived."""
        return self._clock() - self._arrived

    @property
    def fresh(self) -> bool:
        """Whether the browser has echoed a token that is still young."""
        return self._clock() - self._newest_token <= MAX_TOKEN_AGE

    @property
    def lost(self) -> bool:
        """Whether the motors must stop."""
        return not self.fresh if self._strict else self.silence > STOP_AFTER

    @property
    def slow_round_trip(self) -> float | None:
        """The seconds that a round trip takes, if that is steadily too long for real servos."""
        quickest = min(self._round_trips)
        return quickest if self._strict and quickest > MAX_ROUND_TRIP else None

    def hear(self, token: float, held: float = 0.0) -> None:
        """Take an echo, whose token the browser has kept for `held` seconds."""
        self._arrived = now = self._clock()
        if token > now:
            return
        self._newest_token = max(self._newest_token, token)
        # Echoes that queued up together are one trip: the next is of a token made after them.
        if token > self._last_timed:
            self._round_trips.append(now - token - held)
            self._last_timed = now

    def accepts_click(self, token: float) -> bool:
        """Tell whether a click on the frame with this token may arm the rig."""
        return not self._strict or 0 <= self._clock() - token <= MAX_CLICK_AGE

    def restart(self) -> None:
        """Count from now, as a run begins."""
        self._arrived = self._newest_token = self._clock()
