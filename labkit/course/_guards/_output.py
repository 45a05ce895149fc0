"""Keeping what an answer prints from flooding the notebook."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any

from IPython import get_ipython

CHARACTERS = 2000
_DISPLAY = 200  # as many characters as one `display` counts for
_CUT = "\n… (the rest of what it prints is left out)\n"


class _Allowance:
    """What one thread may still print. Other threads are not held to it."""

    def __init__(self, characters: int) -> None:
        self.left, self.thread = characters, threading.get_ident()
        self.open = True

    def cut(self, text: str) -> str:
        if not self.open or threading.get_ident() != self.thread:
            return text
        if self.left <= 0:
            return ""
        self.left -= len(text)
        return text if self.left > 0 else text[: len(text) + self.left] + _CUT

    def pass_display(self, message: Any) -> Any:
        return message if self.cut(" " * _DISPLAY) else None


class _Stream:
    def __init__(self, stream: Any, allowance: _Allowance) -> None:
        self._stream, self._allowance = stream, allowance

    def write(self, text: str) -> int:
        if shown := self._allowance.cut(text):
            self._stream.write(shown)
        return len(text)

    def flush(self) -> None:
        if self._allowance.left > 0 or not self._allowance.open:
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def capped_output(characters: int = CHARACTERS) -> Iterator[None]:
    """Show only the beginning of what this thread prints or displays: enough to debug with."""
    allowance = _Allowance(characters)
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(_Stream(sys.stdout, allowance)))
        stack.enter_context(redirect_stderr(_Stream(sys.stderr, allowance)))
        publisher: Any = getattr(get_ipython(), "display_pub", None)
        if hasattr(publisher, "register_hook"):  # A Jupyter kernel's has, for each thread.
            publisher.register_hook(allowance.pass_display)
            stack.callback(publisher.unregister_hook, allowance.pass_display)
        try:
            yield
        finally:
            allowance.open = False  # A log handler may have kept the stream.
