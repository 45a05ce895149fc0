"""What the readers tell `inspect` as they go. At any other time, nobody listens."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import ParamSpec, TypeVar

from labkit._files import FileError

P = ParamSpec("P")
T = TypeVar("T")


@dataclass
class Notes:
    """Facts by their label, and guesses with the argument that overrides each."""

    facts: dict[str, str] = field(default_factory=dict)
    guesses: dict[str, str] = field(default_factory=dict)


_notes: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def taking_notes() -> Iterator[Notes]:
    token = _notes.set(notes := Notes())
    try:
        yield notes
    finally:
        _notes.reset(token)


def note(label: str, fact: str) -> None:
    if notes := _notes.get():
        notes.facts[label] = fact


def guess(what: str, override: str) -> None:
    if notes := _notes.get():
        notes.guesses[what] = override


def points_to_inspect(reader: Callable[P, T]) -> Callable[P, T]:
    """Make a reader's errors end with the command that shows how far it got."""

    @wraps(reader)
    def read(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return reader(*args, **kwargs)
        except FileError as error:
            is_told = _notes.get() or "labkit inspect" in error.problem
            if not is_told and os.path.exists(error.path):
                error.problem += (
                    f' `labkit inspect "{error.path}"` shows how the file is understood.'
                )
                error.args = error.path, error.problem, error.line
            raise

    return read
