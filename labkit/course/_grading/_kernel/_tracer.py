"""Noticing when an answer lets labkit do its work."""

import inspect
import sys
import threading
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import CodeType, FrameType
from typing import Any

import numpy as np

from labkit.course._compare import same_value

Place = tuple[str, int]
_TOOLS = ("labkit.geometry", "labkit.course", "labkit._")  # for any answer to build on


def places(reference: Any) -> set[Place]:
    """Return where the code of a function, or of a class's methods, stands in its file."""
    if isinstance(reference, partial):
        return places(reference.func)
    if inspect.isroutine(reference):
        functions = [inspect.unwrap(reference)]
    elif callable(reference):
        kind = reference if isinstance(reference, type) else type(reference)
        functions = list(vars(kind).values())
    else:
        return set()
    codes = [each.__code__ for each in functions if hasattr(each, "__code__")]
    return {_place(code) for code in codes if not code.co_filename.startswith("<")}


def _place(code: CodeType) -> Place:
    return code.co_filename, code.co_firstlineno


class Tracer:
    """Follows the calls that an answer makes into labkit, or into the lab's own `package`.

    `forbidden` is the code of its reference. `granted` is that of the earlier exercises, and
    `offered` names the helpers that the notebook has shown.
    """

    def __init__(
        self,
        package: str,
        forbidden: Collection[Place] = (),
        granted: Collection[Place] = (),
        offered: Collection[str] = (),
    ) -> None:
        self.called_reference = False
        self.returned: deque[tuple[str, Any]] = deque(maxlen=50)
        self._libraries = ("labkit.", f"{package}.")
        self._forbidden, self._granted, self._offered = forbidden, granted, offered
        self._arguments: tuple[Any, ...] = ()
        self._suspects: set[str] | None = None
        self._kinds: dict[str, bool] = {}

    @property
    def passed_on(self) -> str:
        """The name of a function whose result the answer has merely passed on, every time."""
        return min(self._suspects or {""})

    @contextmanager
    def following(self, *arguments: Any) -> Iterator[None]:
        """Follow this thread, and any that it starts."""
        before, self._arguments = sys.gettrace(), arguments
        threading.settrace(self._on_call)
        sys.settrace(self._on_call)
        try:
            yield
        finally:
            sys.settrace(before)
            threading.settrace(None)

    def compare(self, result: Any) -> None:
        """Note which of labkit's functions has returned this very result."""
        # Two functions agree on yes or no by chance.
        if result is not None and not isinstance(result, bool | np.bool_):
            names = {
                name
                for name, value in self.returned
                if (self._suspects is None or name in self._suspects)
                and name not in self._offered
                and _same(result, value)
            }
            self._suspects = names
        self.returned.clear()

    def _on_call(self, frame: FrameType, *_: Any) -> Any:
        if not self._is_library(frame):
            return None
        place = _place(frame.f_code)
        if place in self._forbidden and not self._is_granted(frame):
            self.called_reference = True
        if self._suspects == set() or not frame.f_back or self._is_library(frame.f_back):
            return None
        if frame.f_globals["__name__"].startswith(_TOOLS) or self._is_granted(frame):
            return None
        owner = frame.f_locals.get("self", self)
        if any(owner is argument for argument in self._arguments):
            return None
        frame.f_trace_lines = False
        return self._on_return

    def _on_return(self, frame: FrameType, event: str, value: Any) -> None:
        if event == "return" and value is not None:
            # A copy, since the answer may go on to change it.
            kept = value.copy() if isinstance(value, np.ndarray | list | dict) else value
            self.returned.append((frame.f_code.co_name, kept))

    def _is_library(self, frame: FrameType) -> bool:
        file = frame.f_code.co_filename
        if file not in self._kinds:
            module = f"{frame.f_globals.get('__name__')}."
            self._kinds[file] = module.startswith(self._libraries) and not file.startswith("<")
        return self._kinds[file]

    def _is_granted(self, frame: FrameType | None) -> bool:
        while frame and _place(frame.f_code) not in self._granted:
            frame = frame.f_back
        return frame is not None


def _same(result: Any, value: Any) -> bool:
    with suppress(Exception):
        return result is value or same_value(result, value, 1e-12)
    return False
