"""The exercises of lab 00."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from labkit.course import Exercise, same_value
from labkit.geometry import Floats, direction
from labkit.labs.lab00._arrays import FARTHEST, PATH_LENGTH, POSES_NEAR

TITLE = "Getting started"


def _lever_tip(phi: float, length: float) -> Floats:
    return length * direction(phi)


def _levers(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield from [(np.pi / 6, 0.06), (0.0, 0.1), (-np.pi / 2, 0.1), (15.0, 0.05)]
    for _ in range(20):
        yield rng.uniform(-np.pi, np.pi), round(rng.uniform(0.02, 0.2), 3)


def _rolled(ticks: Floats, diameter: float, ticks_per_turn: float) -> Floats:
    return np.cumsum(ticks) / ticks_per_turn * np.pi * diameter


def _wheels(rng: np.random.Generator) -> Iterator[tuple[np.ndarray, float, float]]:
    yield np.array([50, 50, -25]), 0.1, 100
    yield np.array([30]), 0.1, 100
    yield np.array([0, -40, 0, -300]), 0.08, 120
    for _ in range(20):
        ticks = rng.integers(-50, 200, rng.integers(2, 9))
        yield ticks, round(rng.uniform(0.03, 0.2), 3), int(rng.integers(100, 5000))


def _true_diameter(ticks: Floats, distance: float, ticks_per_turn: float) -> float:
    return float(distance / _rolled(ticks, 1, ticks_per_turn)[-1])


def _measured_drives(rng: np.random.Generator) -> Iterator[tuple[np.ndarray, float, float]]:
    yield np.array([100, 100]), 0.6, 100
    for _ in range(20):
        ticks = rng.integers(0, 200, rng.integers(3, 12))
        yield ticks, round(rng.uniform(0.1, 1), 3), int(rng.integers(100, 5000))


EXERCISES = [
    Exercise(
        "quarter_turn",
        "A quarter turn",
        np.pi / 2,
        same=partial(same_value, tolerance=7e-4),  # 1.57 will do,
        mistakes={
            "That is in degrees, but radians are asked for.": 90,
            "That is a quarter of π, but a whole turn is 2π.": np.pi / 4,
            "That counts whole turns. In radians, one turn is 2π.": 0.25,
            "That is clockwise. Counter-clockwise angles have a positive sign.": -np.pi / 2,
            "That ends in the same place, but goes three quarters of a turn clockwise.": -1.5
            * np.pi,
            "That is three quarters of a turn.": 1.5 * np.pi,
            "That is half a turn: a whole one is 2π.": np.pi,
            "That is a whole turn. Take a quarter of it.": 2 * np.pi,
            "That converts the wrong way: from degrees to radians, multiply by "
            "π / 180.": np.degrees(90),
        },
        hints=["A whole turn is 2π radians.", "Divide `2 * np.pi` by four."],
    ),
    Exercise(
        "lever_tip",
        "The tip of a lever",
        _lever_tip,
        cases=_levers,
        parts=("x", "y"),
        mistakes={
            "The angle is in radians already, as `np.cos` wants it.": lambda phi, length: (
                _lever_tip(np.radians(phi), length)
            ),
            "That is a lever of length 1. Multiply by `length`.": lambda phi, length: direction(
                phi
            ),
        },
        hints=[
            "The lever is the longest side of a triangle whose other sides are x and y.",
            "The cosine is the side next to the angle, divided by the longest side.",
            "x = l cos φ and y = l sin φ. Return both numbers at once: `return x, y`.",
        ],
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
            "That is the number of turns. Each turn rolls π times the "
            "diameter.": lambda ticks, _, per_turn: np.cumsum(ticks) / per_turn,
            "Negative ticks roll the wheel back, so keep their sign.": lambda ticks, *rest: _rolled(
                abs(ticks), *rest
            ),
        },
        hints=[
            "`np.cumsum(ticks) / ticks_per_turn` is the number of turns so far.",
            "Each turn rolls `np.pi * diameter`.",
        ],
    ),
    PATH_LENGTH,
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
            "That takes the mean of the ticks. The whole drive is "
            "their sum.": lambda ticks, *rest: len(ticks) * _true_diameter(ticks, *rest),
            "`np.cumsum` gives a sum for each sample. Only the total is needed: "
            "`np.sum`.": lambda ticks, distance, per_turn: distance / _rolled(ticks, 1, per_turn),
        },
        hints=[
            "`np.sum(ticks) / ticks_per_turn` is the number of turns in the whole drive.",
            "The distance is turns · π · diameter. Solve that for the diameter.",
        ],
    ),
    POSES_NEAR,
    FARTHEST,
]
