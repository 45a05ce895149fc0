"""The exercises of lab 00."""

from collections.abc import Iterator

import numpy as np

from labkit.course import Exercise, same_angles
from labkit.geometry import Floats, direction

TITLE = "Getting started"


def _lever_tip(phi: float, length: float) -> Floats:
    return length * direction(phi)


def _levers(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield np.pi / 6, 0.06
    for _ in range(20):
        yield rng.uniform(-np.pi, np.pi), round(rng.uniform(0.02, 0.2), 3)


def _rolled(ticks: Floats, diameter: float, ticks_per_turn: float) -> Floats:
    return np.cumsum(ticks) / ticks_per_turn * np.pi * diameter


def _wheels(rng: np.random.Generator) -> Iterator[tuple[np.ndarray, float, float]]:
    yield np.array([50, 50, -25]), 0.1, 100
    for _ in range(20):
        ticks = rng.integers(-50, 200, rng.integers(2, 9))
        yield ticks, round(rng.uniform(0.03, 0.2), 3), int(rng.integers(100, 5000))


def _true_diameter(ticks: Floats, distance: float, ticks_per_turn: float) -> float:
    return float(distance / _rolled(ticks, 1, ticks_per_turn)[-1])


def _measured_drives(rng: np.random.Generator) -> Iterator[tuple[np.ndarray, float, float]]:
    yield np.array([100, 100]), 0.6, 100
    for _ in range(20):
        yield rng.integers(50, 200, 8), round(rng.uniform(0.1, 1), 3), int(rng.integers(100, 5000))


EXERCISES = [
    Exercise(
        "quarter_turn",
        "A quarter turn",
        np.pi / 2,
        same=lambda got, expected: same_angles(got, expected, tolerance=1e-3),
        mistakes={
            "That is in degrees, but radians are asked for.": 90,
            "That is a quarter of π, but a whole turn is 2π.": np.pi / 4,
            "That counts whole turns. In radians, one turn is 2π.": 0.25,
        },
        hints=["A whole turn is 2π radians.", "Divide `2 * np.pi` by four."],
    ),
    Exercise(
        "lever_tip",
        "The tip of a lever",
        _lever_tip,
        cases=_levers,
        mistakes={
            "The angle is in radians already, as `np.cos` wants it.": lambda phi, length: (
                _lever_tip(np.radians(phi), length)
            ),
            "That is a lever of length 1. Multiply by `length`.": lambda phi, length: direction(
                phi
            ),
        },
        hints=["`np.cos(phi)` is the cosine.", "Return both numbers at once: `return x, y`."],
    ),
    Exercise(
        "rolled",
        "From ticks to metres",
        _rolled,
        cases=_wheels,
        mistakes={
            "That is each sample's own step. Add them up as you go, with `np.cumsum`.": (
                lambda ticks, diameter, per_turn: ticks / per_turn * np.pi * diameter
            ),
            "That is only the total. `np.cumsum` keeps every sum along the way.": (
                lambda *case: _rolled(*case)[-1]
            ),
            "The circumference is π times the diameter, or 2π times the radius.": (
                lambda *case: 2 * _rolled(*case)
            ),
            "3.14 is too rough. Use `np.pi`.": lambda *case: _rolled(*case) * 3.14 / np.pi,
        },
        hints=[
            "`np.cumsum(ticks) / ticks_per_turn` is the number of turns so far.",
            "Each turn rolls `np.pi * diameter`.",
        ],
    ),
    Exercise(
        "true_diameter",
        "Measure the wheel",
        _true_diameter,
        cases=_measured_drives,
        mistakes={
            "That is the circumference. Divide it by π.": lambda *case: (
                np.pi * _true_diameter(*case)
            ),
            "That is the radius.": lambda *case: _true_diameter(*case) / 2,
            "`ticks` has a number for each sample. Add them up first, with `np.sum`.": (
                lambda ticks, distance, per_turn: distance * per_turn / (np.pi * ticks)
            ),
            "The last sample holds only its own ticks. Add them all up, with `np.sum`.": (
                lambda ticks, *rest: _true_diameter(ticks[-1:], *rest)
            ),
            "3.14 is too rough. Use `np.pi`.": lambda *case: _true_diameter(*case) * np.pi / 3.14,
        },
        hints=[
            "`np.sum(ticks) / ticks_per_turn` is the number of turns in the whole drive.",
            "The distance is turns · π · diameter. Solve that for the diameter.",
        ],
    ),
]
