"""The thread that stops a call which takes too long, or too much memory.

Signals exist neither on Windows nor off the main thread, and tracing every line would slow right
answers down. So this thread looks at the calls now and then, and has Python raise an exception in
one that must end. Python does that between two of its own instructions: a single long operation
in C, such as `10**10**10` or `time.sleep(3600)`, ends first.
"""

import ast
import ctypes
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

import psutil

from labkit._errors import LabkitError
from labkit.course._guards._frames import is_students, loop_around, quote_line

TICK = 0.02  # seconds between looks
LINGER = 0.25  # seconds without a call until the thread ends
RETRY = 0.25  # seconds until a call that has not ended is stopped again
MOST_BYTES = 500_000_000  # by which one call may grow the process


class TimeLimitError(LabkitError):
    """A student's function did not return. The message points at its loop."""


@dataclass
class Budget:
    """Seconds of computing for each call, and for all of them together."""

    each: float
    total: float = float("inf")
    spent: float = 0.0


@dataclass
class _Level:
    """A frame of a call's stack, how long it has been there, and the lines it was last seen on."""

    frame: FrameType
    spent: float = 0.0
    lines: deque[int] = field(default_factory=lambda: deque(maxlen=25))


class Call:
    """A call under way in `frame`."""

    def __init__(self, budget: Budget, thread: int, frame: FrameType) -> None:
        self.budget, self.thread = budget, thread
        self.frame: FrameType | None = frame
        self.running = True
        self.reason = ""  # Why it must end, once it must.
        self._spent, self._stops, self._next_stop = 0.0, 0, 0.0
        self._bytes_at_first = 0
        self._levels: list[_Level] = []

    def look(self, top: FrameType | None, seconds: float) -> None:
        """Charge the call for the time since the last look, and stop it if it is over a limit."""
        frames = self._frames_below(top)
        if frames is None:  # It has returned, or had not begun when the stack was taken.
            return
        if not self.reason:
            self._charge(frames, seconds)
            self.reason = self._limit_passed()
        if self.reason and time.monotonic() >= self._next_stop:
            self._stop()

    def forget(self) -> None:
        """Let go of the frames, and so of whatever the function has piled up in them."""
        self.running = False
        calls.discard(self)
        self.frame, self._levels = None, []
        if self.reason and threading.get_ident() == self.thread:
            # This replaces a stop that is still on its way. Merely taking that back would leave
            # Python 3.11 waiting for it, which hangs any code that is traced, as by a debugger.
            with _stopping, suppress(InterruptedError):
                _raise_in(self.thread, InterruptedError)
                time.sleep(0)

    def _frames_below(self, top: FrameType | None) -> list[FrameType] | None:
        """Return this call's part of a stack, outermost first, or None if it has returned."""
        frames = []
        for frame in _stack(top):
            if frame.f_globals.get("__package__") != __package__:
                frames.append(frame)
            if frame is self.frame:
                return frames[::-1]
        return None

    def _charge(self, frames: list[FrameType], seconds: float) -> None:
        if any(frame.f_code.co_filename.startswith("<frozen importlib") for frame in frames):
            seconds /= 20  # A first import of SciPy from a slow disk is not the answer's fault.
        self._spent += seconds
        self.budget.spent += seconds
        before = {level.frame: level for level in self._levels}
        levels = [before.get(frame) or _Level(frame) for frame in frames]
        for level in levels:
            level.spent += seconds
            level.lines.extend(filter(None, [level.frame.f_lineno]))
        self._levels = levels

    def _limit_passed(self) -> str:
        used = psutil.Process().memory_info().rss
        self._bytes_at_first = self._bytes_at_first or used
        if used - self._bytes_at_first > MOST_BYTES:
            return f"It kept filling the memory, and was stopped. {self._place()}".rstrip()
        if self._spent > self.budget.each:
            return f"It did not finish, and was stopped. {self._place()}".rstrip()
        if self.budget.spent > self.budget.total:
            return (
                f"It is too slow: its calls took over {self.budget.total:g} s in all. "
                "Let NumPy work on whole arrays, in place of long loops."
            )
        return ""

    def _place(self) -> str:
        # A helper that the loop calls comes and goes. The frame with the loop stays.
        for level in reversed(self._levels):
            code = level.frame.f_code
            if level.spent < self._spent / 2 or not (level.lines and is_students(code.co_filename)):
                continue
            loop = loop_around(code, level.lines)
            if loop is None:
                place = quote_line(code, min(level.lines))
                return f"It was still at {place}. Is there a loop or a recursion that never ends?"
            advice = (
                "Does anything in it change what its condition tests, or reach a `break`?"
                if isinstance(loop, ast.While)
                else "Does it add to the list that it runs over, or is its range too long?"
            )
            return f"It never left the loop in {quote_line(code, loop.lineno)}. {advice}"
        return "Is there a loop that never ends?"

    def _stop(self) -> None:
        call = self

        class Stopped(TimeLimitError):
            """Python raises a class, without arguments. This one also outlasts an `except`."""

            def __init__(self) -> None:
                super().__init__(call.reason)
                if call._stops > 1:  # The first one was caught, and kept.
                    call._raise_on_next_line(type(self))

            def __del__(self) -> None:  # An `except` clause has finished with it.
                call._raise_on_next_line(type(self))

        self._stops, self._next_stop = self._stops + 1, time.monotonic() + RETRY
        with _stopping:
            if self.running:
                _raise_in(self.thread, Stopped)

    def _raise_on_next_line(self, error: type[BaseException]) -> None:
        """That line is outside the `try` that caught the last one, so each gets further out."""

        def trace(frame: FrameType, event: str, _: Any) -> Any:
            if event == "exception":
                return trace
            raise error  # Python then ends the tracing.

        if self.running and (frames := self._frames_below(sys._getframe())):
            for frame in frames:
                frame.f_trace = trace
            sys.settrace(lambda *_: None)


calls: set[Call] = set()

_stopping, _starting = threading.Lock(), threading.Lock()
_thread: threading.Thread | None = None
_wake = threading.Event()


def start() -> None:
    """Make sure that the watchdog is awake. It ends by itself once there is nothing to watch."""
    global _thread
    with _starting:
        if _thread is None or not _thread.is_alive():
            _thread = threading.Thread(target=_patrol, name="labkit time limit", daemon=True)
            _thread.start()
    if not _wake.is_set():
        _wake.set()


def _patrol() -> None:
    global _thread
    cpu, wall = time.process_time(), time.monotonic()
    while True:
        _wake.clear()
        if calls:
            time.sleep(TICK)
        elif _wake.wait(LINGER):
            cpu, wall = time.process_time(), time.monotonic()
            time.sleep(TICK)
        else:
            with _starting:
                if not calls:
                    _thread = None
                    return
        before, (cpu, wall) = (cpu, wall), (time.process_time(), time.monotonic())
        _look(cpu - before[0], wall - before[1])


def _look(cpu: float, wall: float) -> None:
    # Time spent waiting for a busy machine counts half, and a laptop's sleep hardly at all.
    # The process's time includes other threads, so it may exceed the clock's.
    seconds = max(min(cpu, wall), min(wall, 1.0) / 2)
    tops = sys._current_frames()
    for call in calls.copy():
        call.look(tops.get(call.thread), seconds)


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame is not None:
        yield frame
        frame = frame.f_back


def _raise_in(thread: int, error: type[BaseException]) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))
