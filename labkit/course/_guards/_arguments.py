"""Noticing that a function has changed what it was given."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def snapshot(value: Any) -> Any:
    """Return what the value holds now, in a form that `==` compares.

    Arrays, containers and frozen dataclasses are data. Anything else, such as a random generator,
    may well change by being used.
    """
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, value.tobytes()
    if isinstance(value, list | tuple):
        return [snapshot(item) for item in value]
    if isinstance(value, dict):
        return {key: snapshot(item) for key, item in value.items()}
    if isinstance(value, set):
        return frozenset(value)
    if isinstance(value, int | float | complex | str | np.generic):
        return value if value == value else "nan"
    if is_dataclass(value) and value.__dataclass_params__.frozen:  # type: ignore[union-attr]
        return [snapshot(getattr(value, field.name)) for field in fields(value)]
    return None


def changed(before: list[Any], arguments: tuple[Any, ...]) -> list[int]:
    """Return the positions of the arguments that differ from their snapshot."""
    return [k for k, value in enumerate(arguments) if snapshot(value) != before[k]]
