"""Ending a process that computes for too long, or grows too large."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

_TICK = 0.1  # s
_BUSY_MACHINE = 0.05  # The least that a second of the clock counts for.


class Watchdog:
    """Counts the processor's time and not the clock's, so that a busy machine costs no marks.

    A second in which the process does nothing at all counts for `idle`.
    """

    def __init__(self, pid: int, most_bytes: int, idle: float) -> None:
        self.reason = ""  # Why it has ended the process, once it has.
        self._process, self._most_bytes, self._idle = psutil.Process(pid), most_bytes, idle
        self._allowed, self._spent = math.inf, 0.0
        threading.Thread(target=self._patrol, daemon=True).start()

    @contextmanager
    def limit(self, seconds: float) -> Iterator[None]:
        """Allow this much from now on. Within another limit, that one goes on instead."""
        if self._allowed < math.inf:
            yield
            return
        self._spent, self._allowed = 0.0, seconds
        try:
            yield
        finally:
            self._allowed = math.inf

    def kill(self) -> None:
        """End the process, and any that it has started."""
        with suppress(psutil.Error):
            for process in [self._process, *self._process.children(recursive=True)]:
                with suppress(psutil.Error):
                    process.kill()

    def _patrol(self) -> None:
        with suppress(psutil.Error):
            now = sum(self._process.cpu_times()[:2]), time.monotonic()
            while not self.reason and self._process.is_running():
                time.sleep(_TICK)
                before, now = now, (sum(self._process.cpu_times()[:2]), time.monotonic())
                cpu, clock = now[0] - before[0], min(now[1] - before[1], 1.0)
                self._spent += max(cpu, clock * (_BUSY_MACHINE if cpu else self._idle))
                if self._process.memory_info().rss > self._most_bytes:
                    self.reason = f"took more than {self._most_bytes / 1e9:g} GB of memory"
                elif self._spent > self._allowed:
                    self.reason = f"did not finish within {self._allowed:g} s"
            self.kill()
