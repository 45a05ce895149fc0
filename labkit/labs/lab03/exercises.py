"""The exercises of lab 03."""

from collections.abc import Iterator

import numpy as np

from labkit.course import Exercise
from labkit.labs.lab03._detector import DETECTOR
from labkit.labs.lab03._gains import BENCH_GAINS, CRITICAL_GAIN
from labkit.labs.lab03._tie import TIE

TITLE = "PD teleoperation"


def _winding_current(u: float, omega: float) -> float:
    return (5.0 * u - 0.115 * omega) / 3.4


def _operating_points(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield 0.2, 5.0
    yield from [(0.2, 0.0), (0.0, 10.0), (1.0, -30.0)]
    for _ in range(15):
        yield round(rng.uniform(-1, 1), 2), round(rng.uniform(-30, 30), 1)


def _to_line(phi1: float, phi2: float, a: float, b: float, c: float) -> tuple[float, float]:
    s = (a * phi1 + b * phi2 + c) / (a**2 + b**2)
    return -s * a, -s * b


def _points_and_lines(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 70, 110, 1, -1, 0
    yield 60, 140, 2, -1, -90
    yield from [
        (30, 80, 0, 1, -45),
        (30, 80, 2, 0, -100),
        (50, 50, 1, -1, 0),
        (10.5, 20.0, 0.5, 1.5, 3.0),
    ]
    for _ in range(15):
        a, b = (rng.integers(1, 5, 2) * rng.choice([-1, 1], 2)).tolist()
        yield *rng.integers(0, 360, 2).tolist(), a, b, int(rng.integers(-180, 180))


def _wrap_deg(angle: float) -> float:
    return (angle + 180) % 360 - 180


def _differences(rng: np.random.Generator) -> Iterator[tuple[float]]:
    yield from [(-340.0,), (20.0,), (340.0,), (-20.0,), (725.0,), (-900.5,)]
    yield from [(0.0,), (360.0,), (-720.0,), (179.9,), (180.1,), (-180.1,), (-0.001,), (7300.0,)]
    for whole in rng.integers(-1000, 1000, 15):
        yield (float(whole) + 0.5,)  # never ±180, where either answer is right


EXERCISES = [
    Exercise(
        "winding_current",
        "The current in the winding",
        _winding_current,
        cases=_operating_points,
        mistakes={
            "The generated voltage opposes the supply: subtract it.": lambda u, omega: (
                _winding_current(u, -omega)
            ),
            "The motor sees the duty times the supply, `u * U`.": lambda u, omega: _winding_current(
                u / 5, omega
            ),
            "That is a blocked motor. One that turns also generates kω.": lambda u, omega: (
                _winding_current(u, 0)
            ),
            "Divide the whole difference by R: use brackets.": lambda u, omega: (
                5.0 * u - 0.115 * omega / 3.4
            ),
        },
        hints=[
            "Go once round the loop. The resistance takes R·i, by Ohm's law.",
            "The supply's uU is shared between the resistance and the generator.",
            "uU = R·i + kω. Take kω from uU, and divide what is left by R.",
        ],
    ),
    Exercise(
        "to_line",
        "The way to the line",
        _to_line,
        cases=_points_and_lines,
        parts=("e1", "e2"),
        mistakes={
            "That is the nearest point itself. Return the step that leads to it.": (
                lambda phi1, phi2, *line: np.add((phi1, phi2), _to_line(phi1, phi2, *line))
            ),
            "Divide by a² + b², not by its root.": lambda phi1, phi2, a, b, c: (
                np.hypot(a, b) * np.array(_to_line(phi1, phi2, a, b, c))
            ),
            "The line need not pass through the origin: `c` is missing.": (
                lambda phi1, phi2, a, b, c: _to_line(phi1, phi2, a, b, 0)
            ),
            "Divide by a² + b²: (a, b) is not a unit vector.": lambda phi1, phi2, a, b, c: (
                (a**2 + b**2) * np.array(_to_line(phi1, phi2, a, b, c))
            ),
            "Halving serves only where a² + b² is 2. Solve for s with any a and b.": (
                lambda phi1, phi2, a, b, c: (
                    (a**2 + b**2) / 2 * np.array(_to_line(phi1, phi2, a, b, c))
                )
            ),
            "That is right for φ₁ = φ₂ alone. Use a, b and c.": lambda phi1, phi2, *_: _to_line(
                phi1, phi2, 1, -1, 0
            ),
            "That step runs along the line. The normal is (a, b).": lambda *case: (
                np.flip(_to_line(*case)) * (1, -1)
            ),
            "Square a and b each on its own: a² + b² is not "
            "(a + b)².": lambda phi1, phi2, a, b, c: (
                (a**2 + b**2) / (a + b) ** 2 * np.array(_to_line(phi1, phi2, a, b, c))
            ),
        },
        hints=[
            "The step is some multiple of the normal: e₁ = −s·a and e₂ = −s·b. Only s is unknown.",
            "The point (φ₁ − s·a, φ₂ − s·b) must satisfy the line's equation. Solve that for s.",
            "`s = (a * phi1 + b * phi2 + c) / (a**2 + b**2)`, and `return -s * a, -s * b`.",
        ],
    ),
    Exercise(
        "wrap_deg",
        "The short way round",
        _wrap_deg,
        cases=_differences,
        mistakes={
            "That lies between 0° and 360°, so -20° becomes the long way round.": lambda angle: (
                angle % 360
            ),
            "That removes one turn at most, and there may be several.": lambda angle: (
                angle - 360 * (angle > 180) + 360 * (angle < -180)
            ),
            "That is half a turn out. Add 180 before taking the remainder.": lambda angle: (
                angle % 360 - 180
            ),
            "A whole turn is 360°. Taking away half turns gives another angle.": lambda angle: (
                angle % 180
            ),
            "After adding 180 and taking the remainder, take 180 away again.": lambda angle: (
                (angle + 180) % 360
            ),
            "Angles below −180° are left as they are. They need whole turns added.": lambda angle: (
                _wrap_deg(angle) if angle > 0 else angle
            ),
            "That takes one turn off large angles only. Negative ones need turns added, and there "
            "may be several.": lambda angle: angle - 360 * (angle > 180),
            "`fmod` keeps the sign of a negative number. Use `%`.": lambda angle: (
                np.fmod(angle + 180, 360) - 180
            ),
            "That cuts the angle off at ±180°. Add or subtract whole turns "
            "instead.": lambda angle: np.clip(angle, -180, 180),
        },
        hints=[
            "`% 360` gives a range of the right width, but it starts at 0 instead of -180.",
            "Add 180, take the remainder, and subtract 180 again.",
        ],
    ),
    TIE,
    CRITICAL_GAIN,
    BENCH_GAINS,
    DETECTOR,
]
