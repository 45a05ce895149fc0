"""The exercise and the figure that only earlier notebooks of lab 05 use."""

import math
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from labkit.course import Exercise
from labkit.data import Recording
from labkit.geometry import wrap
from labkit.haptics import filter_current, virtual_drive
from labkit.views import COLORS

__all__ = ["currents"]


def currents(free: Recording, blocked: Recording, threshold: float) -> None:
    """Plot the larger filtered current of a free and a blocked run, with a threshold in A."""
    _, axes = plt.subplots(figsize=(7, 2.8))
    for name, run in {"blocked": blocked, "free": free}.items():
        axes.plot(run["time"], 1000 * filter_current(run["current"]).max(axis=1), label=name)
    calibrated = f"calibrated: {1000 * threshold:.1f} mA"
    axes.axhline(1000 * threshold, color=COLORS["green"], linestyle="--", label=calibrated)
    axes.axhline(17, color=COLORS["grey"], linestyle=":", label="17 mA")
    axes.set(xlabel="time (s)", ylabel="smoothed current (mA)", ylim=(12, None))
    axes.legend(loc="lower right", ncols=2)
    plt.show()


def _outputs(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield from [(0.5, 1.0, 1.0), (0.5, 0.5, 1.0), (1.0, -1.0, -1.0), (20.0, 0.1, 0.05)]
    yield from map(tuple, rng.uniform((-3, -1, -1), (3, 1, 1), (16, 3)).round(2).tolist())


def _same_drive(got: Any, expected: Any) -> bool:
    heading, first, second = np.subtract(got, expected)
    return bool(np.allclose([wrap(heading), first, second], 0))


def _drive_unlimited(
    heading: float, left: float, right: float, most: float = math.inf
) -> tuple[float, ...]:
    heading, u = heading + 0.4 * (right - left), min(0.04 * (left + right), most)
    return heading, u * math.cos(heading), u * math.sin(heading)


def _drive_in_degrees(heading: float, left: float, right: float) -> tuple[float, ...]:
    heading, *duties = virtual_drive(heading, left, right)
    u, angle = math.hypot(*duties), math.radians(heading)
    return heading, u * math.cos(angle), u * math.sin(angle)


def _drive_then_turn(heading: float, left: float, right: float) -> tuple[float, ...]:
    turned = virtual_drive(heading, left, right)[0]
    return turned, *virtual_drive(2 * heading - turned, left, right)[1:]


EXERCISES = [
    Exercise(
        "drive",
        "From neurons to motors",
        virtual_drive,
        cases=_outputs,
        same=_same_drive,
        parts=("heading", "u1", "u2"),
        mistakes={
            "The duty u must never fall below 0.01.": _drive_unlimited,
            "`min` sets a ceiling. A floor needs `max`.": lambda heading, left, right: (
                _drive_unlimited(heading, left, right, most=0.01)
            ),
            "The heading is in radians already.": _drive_in_degrees,
            "Add the turn to the old heading.": lambda _, left, right: virtual_drive(
                0, left, right
            ),
            "Turn first, and use the new heading for the duties.": _drive_then_turn,
            "A faster right wheel turns the robot to the left, which raises θ.": (
                lambda heading, left, right: virtual_drive(heading, right, left)
            ),
            "The floor of 0.01 holds for u as a whole, whatever its sign: "
            "no `abs`.": lambda heading, left, right: (
                virtual_drive(heading, left, right)
                if left + right > 0
                else virtual_drive(heading, -right, -left)
            ),
            "The floor of 0.01 is for u, before it is split: u₁ and u₂ may be "
            "negative.": lambda *case: np.maximum(_drive_unlimited(*case), (-np.inf, 0.01, 0.01)),
        },
        hints=["Three lines: the heading, u, and the `return`.", "`max(x, 0.01)` sets the floor."],
    ),
]
