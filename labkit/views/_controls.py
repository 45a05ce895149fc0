"""The controls of a panel. Each knows its starting value, and which values it accepts."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from numbers import Integral
from typing import Any

from labkit._errors import InputError, finite_array, require_choice, require_positive

FEWEST_STEPS = 50  # over the range of a slider that is not for whole numbers


@dataclass(frozen=True)
class Slider:
    """A number between `low` and `high`. With `play`, a button runs through the range.

    Without a `step`, a slider whose numbers are ints gives ints, so that it can be an index or a
    count. So does one from a whole number over 10 or more. Any other gets 50 or more round steps.
    A `value` between two steps is kept as it is.

    >>> Slider("Scan", 0, 5, 0).step, Slider("Gain", 0, 0.5, 0.1).step, Slider("x", 0, 1.0, 0).step
    (1, 0.01, 0.02)
    """

    label: str
    low: float
    high: float
    value: float
    _: KW_ONLY
    step: float | None = None
    unit: str = ""
    play: bool = False

    def __post_init__(self) -> None:
        require_positive(**{f"The range of {self.label!r}": self.high - self.low})
        if self.step is not None:
            require_positive(step=self.step)
        # A step that is longer than the range would leave the slider stuck at its low end.
        if self.step is None or self.step > (self.high - self.low) * (1 + 1e-9):
            object.__setattr__(self, "step", self._sensible_step())

    def _sensible_step(self) -> float:
        span, value = self.high - self.low, float(finite_array(self.label, self.value))
        ints = all(isinstance(number, Integral) for number in (self.low, self.high, self.value))
        if ints or (span >= 10 and _is_whole(self.low) and _is_whole(value)):
            return 1
        power = math.floor(math.log10(span / FEWEST_STEPS))
        steps = [float(f"{digit}e{power - finer}") for finer in (0, 1) for digit in (5, 2, 1)]
        steps = [step for step in steps if FEWEST_STEPS * step <= span * (1 + 1e-9)]
        # Best is a step that comes back to the first value, and reaches the high end.
        return max(steps, key=lambda s: (_is_whole((value - self.low) / s), _is_whole(span / s)))

    def _accept(self, value: Any) -> float:
        number = float(finite_array(self.label, value))
        if not self.low - 1e-9 <= number <= self.high + 1e-9:
            raise InputError(f"{self.label} is {number:g}, outside {self.low:g} to {self.high:g}.")
        # Whole numbers stay whole, so that a slider can be an index or a count.
        whole = isinstance(self.step, int) and _is_whole(self.low) and _is_whole(number)
        return round(number) if whole else number


@dataclass(frozen=True)
class Choice:
    """One of several names; at first the first, unless `value` says otherwise."""

    label: str
    options: Sequence[str]
    value: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", tuple(self.options))
        if not self.options or not all(isinstance(option, str) for option in self.options):
            raise InputError(f"The options of {self.label!r} must be one or more strings.")

    def _accept(self, value: Any) -> str:
        value = self.options[0] if value is None else value
        require_choice(self.label, value, self.options)
        return str(value)


@dataclass(frozen=True)
class Toggle:
    """On or off."""

    label: str
    value: bool = False

    def _accept(self, value: Any) -> bool:
        return bool(value)


@dataclass(frozen=True)
class Point:
    """A handle (x, y) on the plot with this index: drag it, click, or use the arrow keys."""

    label: str
    value: tuple[float, float]
    _: KW_ONLY
    plot: int = 0

    def _accept(self, value: Any) -> tuple[float, float]:
        x, y = finite_array(self.label, value, 2).tolist()
        return x, y


Control = Slider | Choice | Toggle | Point


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) < 1e-9


def describe(name: str, control: Control) -> dict[str, Any]:
    """Return what panel.js needs to build a control."""
    return {"name": name, "kind": type(control).__name__, **asdict(control)}
