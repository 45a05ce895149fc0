"""A time limit on calls to a student's function."""

import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any

from labkit._errors import require_positive
from labkit.course._guards import _watchdog
from labkit.course._guards._watchdog import Budget, Call, TimeLimitError

SECONDS = 4.0  # Waiting counts half, so even on a busy machine a call ends within 8 s.


class TimeLimit:
    """Stops a call after `seconds` of computing, or once all calls have taken `total`.

    `total` is ten times `seconds` unless it is given. A call that piles up half a gigabyte is
    stopped too. It raises TimeLimitError, which is kept as `exceeded`, and every later call raises
    at once. This works on any thread, and whatever `except` clauses the function has.

    >>> limit = TimeLimit(2)
    >>> limit.guard(abs)(-3), limit.exceeded
    (3, None)
    """

    def __init__(self, seconds: float = SECONDS, total: float | None = None) -> None:
        total = 10 * seconds if total is None else total
        require_positive(seconds=seconds, total=total)
        self.exceeded: TimeLimitError | None = None
        self._budget = Budget(seconds, total)

    def guard(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Return the function, with this limit on its calls."""

        @wraps(function, updated=())
        def guarded(*arguments: Any, **keywords: Any) -> Any:
            if self.exceeded is None:
                result = self._call(function, arguments, keywords)
            if self.exceeded is not None:
                raise self.exceeded
            return result

        return guarded

    def _call(self, function: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
        call, tracing = Call(self._budget, threading.get_ident(), sys._getframe()), sys.gettrace()
        try:
            try:
                _watchdog.calls.add(call)
                _watchdog.start()
                return function(*arguments, **keywords)
            finally:
                call.running = False  # First, so that one more stop at most can arrive.
                call.forget()
        except Exception:
            if not call.reason:
                raise
            call.forget()
            return None
        finally:
            if call.reason:
                sys.settrace(tracing)
                self.exceeded = TimeLimitError(call.reason)
