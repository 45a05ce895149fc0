"""Runs a controller in a thread, for as long as a panel proves that it could stop the rig."""

import math
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any

from labkit._errors import LabkitError
from labkit.rig._causes import describe_failure
from labkit.rig._controller import apply, reset
from labkit.rig._heartbeat import MAX_ROUND_TRIP, PAUSE_AFTER, STOP_AFTER, Heartbeat
from labkit.rig._reading import Controller, Reading
from labkit.rig._rig import PERIOD, Rig

CONTROLLER_TIMEOUT = 1.0  # s for which one call may take
FAST_FORWARD_SHARE = 0.6  # of each cycle, so that the kernel has time left to answer

HEARTBEAT_LOST = (
    "The panel could not reach Python, so the motors were stopped. That happens while a cell "
    "runs, and when the tab is hidden or closed."
)
LATE_CLICK = "Arm was pressed while Python was busy, and ignored. Press it again."
SLOW_LINK = (
    "The link between this browser and Python is too slow for real servos, so the motors are off. "
    "A round trip takes {:.0f} ms, and must stay under {:.0f} ms. Run Jupyter on the computer that "
    "the servos are plugged into, and open it there."
)

_loops: "weakref.WeakKeyDictionary[Rig, weakref.ref[ControlLoop]]" = weakref.WeakKeyDictionary()


class ControlLoop:
    """Reads the rig in every cycle, and drives it while armed. It replaces the rig's last loop.

    This is a panel's whole hold on the motors: it sends a `token` with each frame, hands each one
    that comes back to `echo`, and passes a press of the button to `arm`.

    `observe(reading, shown)` is called from the thread after each cycle; `shown` is False for
    those that fast-forward passes over. `settings` go to the controller as keywords.
    """

    def __init__(
        self, rig: Rig, controller: Controller | None, observe: Callable[[Reading, bool], None]
    ) -> None:
        self.rig, self._controller, self._observe = rig, controller, observe
        self.settings: dict[str, Any] = {}
        self.speed = 1  # cycles of a simulated rig per cycle of the wall clock
        self.problem = ""
        self.replaced = False
        self._own_run: object = None  # the rig's guard, if this loop armed it
        self._heartbeat = Heartbeat(strict=not rig.simulated, clock=self.token)
        self._busy_since = math.inf
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()
        if rig in _loops and (earlier := _loops[rig]()):
            earlier.retire()
        _loops[rig] = weakref.ref(self)

    @property
    def armed(self) -> bool:
        """Whether the rig is armed, and by this loop."""
        return self.rig.armed and self.rig._guard is self._own_run

    @property
    def keeping_up(self) -> bool:
        """Whether the browser has dealt with all but the newest frames."""
        return self._heartbeat.fresh

    @staticmethod
    def token() -> float:
        """Return what the next frame carries."""
        return time.perf_counter()

    def echo(self, token: float, held: float = 0.0) -> None:
        """Take back a token that the browser has `held` for some seconds, and wake the thread."""
        if self.armed and self._heartbeat.lost:
            self.rig.stop(HEARTBEAT_LOST)  # The thread was held up, and has not noticed yet.
        self._heartbeat.hear(token, held)
        self._blame_slow_link()
        if self.armed and self.token() - self._busy_since > CONTROLLER_TIMEOUT:
            self.rig.stop("The controller has not returned for a second. Look for an endless loop.")
        self._wake()

    def arm(self, token: float) -> None:
        """Arm the rig, if the click was made on a fresh frame."""
        if self.armed or self.replaced or self._controller is None:
            return
        if not self._heartbeat.accepts_click(token):
            self.rig.cause = LATE_CLICK
            self._blame_slow_link()
        elif self.token() - self._busy_since > CONTROLLER_TIMEOUT:
            self.rig.cause = "The controller has still not returned. Restart the kernel."
        else:
            try:
                reset(self._controller)
                self.rig._arm()
            except Exception as error:
                self.rig.cause = describe_failure(error)
            else:
                self._heartbeat.restart()
                self._own_run = self.rig._guard
                self._wake()

    def retire(self) -> None:
        """Stop for good, and leave the rig to others."""
        if not self.replaced:
            self.replaced = True
            self.rig.stop("A newer panel has taken over the rig.")
        if thread := self._thread:
            thread.join(CONTROLLER_TIMEOUT)

    def _wake(self) -> None:
        with self._lock:
            if self._thread is None and self._wanted():
                self._thread = threading.Thread(target=self._run, name="control loop", daemon=True)
                self._thread.start()

    def _stop_for_silence(self) -> None:
        self.rig.stop(HEARTBEAT_LOST)
        self._blame_slow_link()

    def _blame_slow_link(self) -> None:
        """Put the cause right. At first a link that has turned slow looks just like a busy cell."""
        if (round_trip := self._heartbeat.slow_round_trip) is None:
            return
        truth = SLOW_LINK.format(1000 * round_trip, 1000 * MAX_ROUND_TRIP)
        with self.rig._lock:
            for guess in HEARTBEAT_LOST, LATE_CLICK:
                self.rig.cause = self.rig.cause and self.rig.cause.replace(guess, truth)

    def _wanted(self) -> bool:
        return not (self.replaced or self.rig.closed) and self._heartbeat.silence < STOP_AFTER

    def _run(self) -> None:
        tick = time.perf_counter()
        try:
            while self._wanted():
                if not self._tick():  # Reading real servos does the waiting by itself.
                    tick = max(tick + PERIOD, time.perf_counter())
                    time.sleep(max(0.0, tick - time.perf_counter()))
        finally:
            if self.armed:
                self.rig.stop(HEARTBEAT_LOST)
            with self._lock:
                self._thread = None

    def _tick(self) -> bool:
        """Do the work of 40 ms, and tell whether that has taken the time already."""
        if self.rig.armed and not self.armed:  # A cell is driving it.
            return False
        if not self.rig.simulated:
            return self._cycle(shown=True)
        if self._heartbeat.silence < PAUSE_AFTER:
            end = time.perf_counter() + FAST_FORWARD_SHARE * PERIOD
            for _ in range(self.speed - 1):
                if not self.armed or time.perf_counter() > end:
                    break
                self._cycle(shown=False)
            self._cycle(shown=True)
        return False

    def _cycle(self, shown: bool) -> bool:
        try:
            reading = self.rig.read()
        except LabkitError as error:
            self.problem = str(error)
            return False
        if self.armed and self._heartbeat.lost:
            self._stop_for_silence()
        self._busy_since, problem = self.token(), ""
        try:
            if self.armed and self._controller:
                apply(self._controller, self.rig, reading, self.settings)
            self._observe(reading, shown)
        except BaseException as error:  # Even sys.exit() in a controller must stop the motors.
            problem = describe_failure(error)
            self.rig.stop(problem)
        self._busy_since, self.problem = math.inf, problem
        return True
