"""Present Velocity: the mean speed over the last 40 ms, which lags the true speed by 20 ms."""

from collections import deque

WINDOW = 0.04  # s; measured on the logs of a real XL330-M288


class Tachometer:
    """Remembers how a shaft has turned.

    >>> tachometer = Tachometer()
    >>> tachometer.record(0.04, travel=0.0)
    >>> tachometer.record(0.01, travel=0.02)  # 2 rad/s, for a quarter of the window
    >>> tachometer.speed
    0.5
    """

    def __init__(self) -> None:
        self._steps: deque[tuple[float, float]] = deque(maxlen=64)  # the newest first

    def record(self, dt: float, travel: float) -> None:
        """Note that the shaft has turned by `travel` rad in the last `dt` seconds."""
        self._steps.appendleft((dt, travel))

    @property
    def speed(self) -> float:
        """The mean in rad/s. Before its first step, the shaft is taken to have stood still."""
        left, total = WINDOW, 0.0
        for dt, travel in self._steps:
            if dt >= left:
                return (total + travel * left / dt) / WINDOW
            left, total = left - dt, total + travel
        return total / WINDOW
