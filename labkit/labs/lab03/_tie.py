"""The controller that the student writes: its exercise, and what lets a rig run it."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.haptics import NOMINAL_VOLTS, error_to_line
from labkit.rig import Reading

Line = tuple[float, float, float]
TieFunction = Callable[..., Any]
"""`tie(angles, before, line, kp, kd)` returns `duties, errors`."""

LINES: dict[str, Line] = {
    "same angle": (1, -1, 0),
    "mirror": (1, 1, -180),
    "gear 2 : 1": (2, -1, -90),
}


class Tie:
    """Calls a `tie` in each cycle, and hands it back the errors that it returned in the last."""

    def __init__(self, tie: TieFunction, line: Line = LINES["same angle"]) -> None:
        error_to_line((0, 0), line)  # A bad line should fail now, and not once the rig is armed.
        self._tie, self._line = tie, line
        self.reset()

    def reset(self) -> None:
        """Forget the last errors, so that a new run starts without a kick."""
        self._before: Floats | None = None

    def __call__(self, reading: Reading, kp: float, kd: float = 0.0) -> Floats:
        duties, errors = self._tie(np.degrees(reading.angle), self._before, self._line, kp, kd)
        self._before = np.array(errors, dtype=float)
        # A motor answers to volts, so a higher supply would otherwise raise the gains.
        return np.multiply(duties, NOMINAL_VOLTS) / reading.voltage


def points_along(line: Line, reach: float, count: int) -> Floats:
    """Return points on the line a φ₁ + b φ₂ + c = 0, to either side of its foot."""
    a, b, c = np.divide(line, math.hypot(*line[:2]))
    return np.outer(np.linspace(-reach, reach, count), (-b, a)) - (a * c, b * c)


def _wrap(degrees: Any) -> Any:
    return (degrees + 180) % 360 - 180


def _unwrapped(angles: ArrayLike, line: Line) -> Floats:
    normal = np.array(line[:2])
    return -(normal @ angles + line[2]) * normal / (normal @ normal)


def _miss_taken_for_c(angles: Floats, line: Line) -> Floats:
    a, b, c = line
    return _unwrapped(angles, (a, b, _wrap(angles @ (a, b) + c)))


def _errors(angles: Floats, line: Line) -> Floats:
    return np.degrees(error_to_line(np.radians(angles), (*line[:2], math.radians(line[2]))))


def _tie(
    angles: Floats, before: Floats | None, line: Line, kp: float, kd: float
) -> tuple[Floats, Floats]:
    return _variant(angles, before, line, kp, kd)


def _variant(
    angles: Floats,
    before: Floats | None,
    line: Line,
    kp: float,
    kd: float,
    *,
    find: Callable[[Floats, Line], Floats] = _errors,
    change: Callable[[Floats, Floats], Any] = np.subtract,
    duty: Callable[[Floats], Floats] = lambda percent: percent / 100,
) -> tuple[Floats, Floats]:
    """The right controller, unless one of its three steps is replaced by a mistaken one."""
    errors = find(angles, line)
    damping = 0 if before is None else kd * change(errors, before)
    return duty(kp * errors + damping), errors


def _first_cycle_pushes_nothing(angles: Floats, before: Any, *rest: Any) -> tuple[Floats, Floats]:
    duties, errors = _tie(angles, before, *rest)
    return duties * (before is not None), errors


def _hands_back_before(angles: Floats, before: Any, *rest: Any) -> tuple[Floats, Floats]:
    duties, errors = _tie(angles, before, *rest)
    return duties, errors if before is None else before


def _cycles(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    same, mirror, gear = LINES.values()
    for angles, before, line in [
        ((70, 110), (24, -24), same),
        ((70, 110), None, same),
        ((350, 10), (12, -12), same),
        ((170, 190), (9, -9), same),
        ((90, 90), (0, 0), same),
        ((-700, 400), None, same),
        ((20, 340.5), (60, 60), mirror),
        ((300, 20), None, gear),
        ((60, 140), (40, -20), gear),
    ]:
        yield np.array(angles, float), before and np.array(before, float), line, 0.7, 0.25
    for line in [same, mirror, gear, (3, -2, 40)] * 3:
        angles = rng.integers(0, 360, 2) + np.array([0.1, 0.3])  # never just half a turn off
        earlier = (_errors(angles, line) * rng.uniform(0.5, 1.5)).round(1)
        yield angles, earlier, line, *rng.uniform(0.2, 2, 2).round(2).tolist()


TIE = Exercise(
    "tie",
    "The whole controller",
    _tie,
    cases=_cycles,
    mistakes={
        "Those duties are in per cent. The motors take a share, from −1 to 1.": partial(
            _variant, duty=lambda percent: percent
        ),
        "Those duties push away from the line. An error already points towards it.": partial(
            _variant, duty=lambda percent: -percent / 100
        ),
        "Do not clip the duties here. The rig does that.": partial(
            _variant, duty=lambda percent: np.clip(percent / 100, -0.5, 0.5)
        ),
        "Leave the limiting of the duties to the rig.": partial(
            _variant, duty=lambda percent: np.clip(percent / 100, -1, 1)
        ),
        "It takes the long way across the seam. Aim for the nearest copy of the line.": partial(
            _variant, find=_unwrapped
        ),
        "Wrapping each angle only moves the seam to 180°. Wrap the miss, a φ₁ + b φ₂ + c.": partial(
            _variant, find=lambda angles, line: _unwrapped(_wrap(angles), line)
        ),
        "An error is only a share of the miss, so wrapping it comes too late. Wrap the miss, "
        "a φ₁ + b φ₂ + c.": partial(_variant, find=lambda *place: _wrap(_unwrapped(*place))),
        "The wrapped miss is not the copy's c. Which c makes a φ₁ + b φ₂ + c equal to it?": partial(
            _variant, find=_miss_taken_for_c
        ),
        "That serves the line φ₁ = φ₂ alone. Use the a, b and c in `line`.": partial(
            _variant, find=lambda angles, _: _errors(angles, LINES["same angle"])
        ),
        "The angles are in degrees already.": partial(
            _variant, find=lambda angles, line: _errors(np.degrees(angles), line)
        ),
        "The change is new minus old. This damper would push instead of brake.": partial(
            _variant, change=lambda now, before: before - now
        ),
        "Do not divide by Δt: Kd is per degree of change in one cycle.": partial(
            _variant, change=lambda now, before: (now - before) / 0.04
        ),
        "Kd acts on the change of the error, not on the old error.": partial(
            _variant, change=lambda _, before: before
        ),
        "The damper does nothing. Is `before` overwritten, or Kd left out?": partial(
            _variant, change=lambda *_: 0
        ),
        "Only the damper is divided by 100. Divide the whole sum.": (
            lambda angles, before, line, kp, kd: _tie(angles, before, line, 100 * kp, kd)
        ),
        "In the first cycle nothing has changed yet. Taking `before` as zero gives a kick.": (
            lambda angles, before, *rest: _tie(
                angles, np.zeros(2) if before is None else before, *rest
            )
        ),
        "In the first cycle only the damper rests. The spring pulls already.": (
            _first_cycle_pushes_nothing
        ),
        "Return this cycle's errors, and not `before`: they are the next cycle's `before`.": (
            _hands_back_before
        ),
        "Return the duties first, and then the errors.": lambda *cycle: _tie(*cycle)[::-1],
    },
    hints=[
        "Four steps: the nearest copy of the line, the errors, their change, the duties. With "
        "`errors = np.array(...)`, one line of arithmetic serves both motors.",
        "The nearest copy has another c: the one that turns the miss into `wrap_deg(miss)`. In the "
        "first cycle, `if before is None`, let `before` be the errors themselves.",
        "Give `to_line` the constant `c + wrap_deg(miss) - miss`. The duties are "
        "`(kp * errors + kd * (errors - before)) / 100`.",
    ],
)
