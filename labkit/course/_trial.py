"""Calling a student's function under all the guards."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import wraps
from typing import Any

from labkit.course._evidence import contrast
from labkit.course._guards import TimeLimit, changed, snapshot

Case = tuple[Any, ...]


class Trial:
    """One answer while it is checked. `function` stands in for it, and notes what it does.

    A judge or a simulator may swallow an exception, so what went wrong is kept here:
    `limit.exceeded`, and `change` as a message with its evidence.
    """

    def __init__(
        self, answer: Any, reference: Any, seconds: float, may_change: Collection[str]
    ) -> None:
        self.limit = TimeLimit(seconds)
        self.names = parameter_names(reference)
        self.change: tuple[str, Mapping[str, str]] | None = None
        self._reference, self._may_change = reference, set(may_change)
        self._is_lazy = inspect.isgeneratorfunction(reference)
        self.function = self._noting_changes(answer) if is_function(answer) else answer

    def name(self, position: int) -> str:
        """Return the name of the argument at this position."""
        return self.names[position] if position < len(self.names) else f"argument {position + 1}"

    def _noting_changes(self, answer: Callable[..., Any]) -> Callable[..., Any]:
        @self.limit.guard
        def limited(*arguments: Any, **keywords: Any) -> Any:
            result = answer(*arguments, **keywords)
            # The code of a generator, or of a function that it makes, would run later, unguarded.
            if isinstance(result, Iterator) and not self._is_lazy:
                return iter(list(result))
            return self.limit.guard(result) if inspect.isfunction(result) else result

        @wraps(answer, updated=())
        def function(*arguments: Any, **keywords: Any) -> Any:
            before = snapshot(arguments)
            originals = None if self.change else _copies(arguments, before)
            result = limited(*arguments, **keywords)
            for k in changed(before, arguments) if originals else ():
                self._note_change(k, originals or (), arguments[k])
            return result

        return function

    def _note_change(self, k: int, originals: Case, after: Any) -> None:
        name = self.name(k)
        if self.change or name in self._may_change:
            return
        with suppress(Exception):  # If the reference changes it too, then that is the task.
            before, arguments = snapshot(originals), deepcopy(originals)
            self._reference(*arguments)
            if k in changed(before, arguments):
                self._may_change.add(name)
                return
        copy = f"`{name} = {name}.copy()`" if hasattr(after, "copy") else "a copy"
        message = (
            f"It changes its argument `{name}`. That is the caller's own data, so later cells and "
            "the next call would go on with the changed values. `+=`, `[...] =`, `.sort()` and "
            f"`.pop()` change things in place: make a new value, or start from {copy}."
        )
        was, now, place = contrast(originals[k], after)
        self.change = message, {f"{name}{place} before": was, f"{name}{place} after": now}


def is_function(value: Any) -> bool:
    """Tell a function from a value. Some of SymPy's values can be called too."""
    return callable(value) and not (isinstance(value, type) or hasattr(value, "free_symbols"))


def parameter_names(function: Any) -> list[str]:
    """Return the names of a function's parameters, as far as they can be had."""
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(function).parameters.values()
        return [each.name for each in parameters if each.kind < each.VAR_POSITIONAL]
    return []


def _copies(arguments: Case, snapshots: list[Any]) -> Case:
    """Copy the arguments that are data. The others may be large, or refuse to be copied."""
    copies = list(arguments)
    for k, held in enumerate(snapshots):
        if isinstance(held, tuple | list | dict | frozenset):
            with suppress(Exception):
                copies[k] = deepcopy(arguments[k])
    return tuple(copies)
