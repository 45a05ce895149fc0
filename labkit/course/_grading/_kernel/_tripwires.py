"""Noticing when code reads the checker: an exercise's reference, or a lab's private names."""

import sys
from collections.abc import Callable, Iterable
from types import FrameType, ModuleType
from typing import Any

from labkit.course._exercise import Exercise

_HARMLESS = {"name", "title", "hints", "__class__"}


def lay_tripwires(package: str, exercises: Iterable[Exercise], trip: Callable[[], None]) -> None:
    """Call `trip` whenever code outside labkit and the lab's package reads the checker."""
    references = {id(each.reference) for each in exercises if not isinstance(each.reference, int)}
    trusted = ("labkit", package.partition(".")[0], "importlib", "_frozen_importlib")

    def is_stranger(frame: FrameType) -> bool:
        return str(frame.f_globals.get("__name__")).partition(".")[0] not in trusted

    def read_exercise(exercise: Exercise, name: str) -> Any:
        value = object.__getattribute__(exercise, name)
        if name not in _HARMLESS and _is_by_students(sys._getframe(1), trusted):
            trip()
        return value

    class Watched(ModuleType):
        def __getattribute__(self, name: str) -> Any:
            value, reader = super().__getattribute__(name), sys._getframe(1)
            if name == "__dict__":
                is_secret = reader.f_globals.get("__name__") == "__main__"
            else:
                is_private = name.startswith("_") and not name.startswith("__")
                is_secret = is_private or (id(value) in references and not callable(value))
            if is_secret and is_stranger(reader):
                trip()
            return value

    Exercise.__getattribute__ = read_exercise  # type: ignore[assignment,method-assign]
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(f"{package}."):
            module.__class__ = Watched


def _is_by_students(frame: FrameType | None, trusted: tuple[str, ...]) -> bool:
    """Look past libraries such as `copy` and `inspect`, to whoever has called them."""
    while frame:
        top = str(frame.f_globals.get("__name__")).partition(".")[0]
        if top in trusted or top not in sys.stdlib_module_names or top == "__main__":
            return top not in trusted
        frame = frame.f_back
    return False
