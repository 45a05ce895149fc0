"""The exercise that works out the spacing of points from a laser's noise."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from labkit.course import Exercise


def _beams(noise: float, distance: float, step: float, tilt: float) -> float:
    return math.sqrt(2) * noise / (distance * step * tilt)


def _spacing_for(noise: float, distance: float, step: float, tilt: float) -> int:
    return max(1, math.ceil(_beams(noise, distance, step, tilt)))


def _lasers(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 0.02, 2.0, 0.01, 0.1
    yield 0.001, 5.0, 0.02, 0.1  # Neighbours are good enough.
    yield 0.0, 2.0, 0.01, 0.1
    # Far from whole numbers, and at small angles, so that tangents give the same answer.
    for beams in rng.integers(1, 20, 16) + np.tile([0.3, 0.7], 8):
        distance, step, tilt = rng.uniform((1, 0.002, 0.03), (6, 0.006, 0.1)).tolist()
        yield float(beams / _beams(1, distance, step, tilt)), distance, step, tilt


def _with_noise(factor: float) -> Callable[..., int]:
    """Return an answer for which the two errors come to `factor` times one."""
    return lambda noise, *rest: _spacing_for(factor * noise / math.sqrt(2), *rest)


def _unclamped(factor: float) -> Callable[..., int]:
    return lambda noise, *rest: math.ceil(_beams(factor * noise / math.sqrt(2), *rest))


_ONE_END = "Both ends of the line are uncertain, and this counts only one."
_WORST_CASE = (
    "Independent errors partly cancel: their variances add, not their standard deviations."
)
_AT_LEAST_ONE = "Even a perfect laser needs two different points: the spacing is at least 1."

SPACING_FOR = Exercise(
    "spacing_for",
    "The spacing that the noise asks for",
    _spacing_for,
    cases=_lasers,
    mistakes={
        _ONE_END: _with_noise(1),
        f"{_ONE_END} {_AT_LEAST_ONE}": _unclamped(1),
        _WORST_CASE: _with_noise(2),
        f"{_WORST_CASE} {_AT_LEAST_ONE}": _unclamped(2),
        _AT_LEAST_ONE: _unclamped(math.sqrt(2)),
        "Averaging two errors would shrink them, but a tilt comes from their difference.": (
            _with_noise(math.sqrt(0.5))
        ),
        "A spacing is a whole number of beams. Round it up.": _beams,
        "Round that up to a whole number of beams.": lambda *laser: max(1, _beams(*laser)),
        "Rounded down, the line tilts by more than is allowed. Round up.": lambda *laser: max(
            1, int(_beams(*laser))
        ),
        "The nearest whole number may be too small. Round up.": lambda *laser: max(
            1, round(_beams(*laser))
        ),
        "Beams fan out: how far apart they meet the wall depends on `distance`.": (
            lambda noise, distance, step, tilt: _spacing_for(noise, 1, step, tilt)
        ),
        "That is the variance of the difference. Take its square root.": (
            lambda noise, *rest: _spacing_for(math.sqrt(2) * noise**2, *rest)
        ),
        "`step` and `tilt` are in radians already.": lambda noise, distance, step, tilt: (
            _spacing_for(noise, distance, math.radians(step), math.radians(tilt))
        ),
    },
    hints=[
        "The dashed line is the long side of a thin triangle. How long is its base, for points s "
        "beams apart? Its height is the difference of the two errors.",
        "Each error has the variance σ². Find the standard deviation of their difference, and "
        "divide it by the base to get that of the tilt. Then solve for s.",
        "s = √2 σ / (r δ · tilt). Round it up with `np.ceil`, and take at least 1.",
    ],
)
