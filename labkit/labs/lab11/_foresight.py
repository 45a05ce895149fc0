"""The exercises on where the robot sees its goal: now, and after some strides."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from labkit import gecko
from labkit.course import Exercise
from labkit.geometry import Floats, rotate
from labkit.labs.lab11.robot import Gait

q, g, t = sp.symbols("q g t")
n = sp.Symbol("n", integer=True, positive=True)


def _to_robot(goal: Floats, position: Floats, heading: float) -> Floats:
    return rotate(goal - position, -np.radians(heading))


def _sightings(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, float]]:
    yield np.array([3.0, 4.0]), np.array([1.0, 1.0]), 90.0
    yield np.array([-3.0, 4.0]), np.zeros(2), 0.0
    yield np.array([1.0, -2.0]), np.array([2.0, 2.0]), -1100.0
    for _ in range(12):
        goal, position = rng.uniform(-5, 5, (2, 2)).round(1)
        yield goal, position, round(rng.uniform(-400, 400))


TO_ROBOT = Exercise(
    "to_robot",
    "The goal as the robot sees it",
    _to_robot,
    cases=_sightings,
    parts=("forward", "left"),
    mistakes={
        "Turn by minus the heading, to undo it.": lambda goal, position, heading: _to_robot(
            goal, position, -heading
        ),
        "The heading is in degrees: use `np.radians`.": lambda goal, position, heading: rotate(
            goal - position, -heading
        ),
        "Subtract the position before you rotate, not after.": lambda goal, position, heading: (
            _to_robot(goal, 0 * position, heading) - position
        ),
        "Subtract the robot's position first.": lambda goal, position, heading: _to_robot(
            goal, 0 * position, heading
        ),
    },
    hints=[
        "Try a robot at the origin that faces along y, with the goal at (0, 5). What "
        "should come out?",
        "First find the way from the robot to the goal. Then turn the whole picture until the "
        "robot faces along x.",
        "With (dx, dy) for that way, forward is dx cos θ + dy sin θ, and left is −dx sin θ "
        "+ dy cos θ.",
    ],
)


def _motions(strides: Sequence[Gait], share: float = 0.5) -> Floats:
    """Rows of (forward, left, turn) for strides that each do this share of a cycle."""
    return share * np.reshape([gecko.cycle_motion(*gait) for gait in strides], (-1, 3))


def _after(g: Floats, motions: Floats) -> Floats:
    for motion in motions:
        g = _to_robot(g, motion[:2], motion[2])
    return g


def _turned_first(g: Floats, strides: Sequence[Gait]) -> Floats:
    for motion in _motions(strides):
        g = rotate(g, -np.radians(motion[2])) - motion[:2]
    return g


def predict(g: Floats, strides: Sequence[Gait]) -> Floats:
    return _after(g, _motions(strides))


def _plans(rng: np.random.Generator) -> Iterator[tuple[Floats, list[Gait]]]:
    yield np.array([5.0, 0.0]), [(90.0, -0.5)]
    yield np.array([-2.0, 3.0]), [(90.0, 0.0), (50.0, 0.5)]
    yield np.array([1.0, -4.0]), []
    for count in rng.integers(1, 6, 12):
        strides = rng.uniform((0, -0.5), (90, 0.5), (count, 2)).round(2)
        yield rng.uniform(-6, 6, 2).round(1), [(x1, x2) for x1, x2 in strides.tolist()]


PREDICT = Exercise(
    "predict",
    "The goal after some strides",
    predict,
    cases=_plans,
    parts=("forward", "left"),
    mistakes={
        "That is a whole cycle for each stride. A stride does half of it.": lambda g, strides: (
            _after(g, _motions(strides, 1))
        ),
        "A stride also turns only half as far as a cycle.": lambda g, strides: _after(
            g, _motions(strides) * (1, 1, 2)
        ),
        "The robot turns too, and then sees the goal in another direction.": lambda g, strides: (
            _after(g, _motions(strides) * (1, 1, 0))
        ),
        "When the robot turns left, the goal swings to its right.": lambda g, strides: _after(
            g, _motions(strides) * (1, 1, -1)
        ),
        "A stride shifts the robot sideways too.": lambda g, strides: _after(
            g, _motions(strides) * (1, 0, 1)
        ),
        "`my_to_robot` takes the turn in degrees, as `cycle_motion` gives it.": lambda g, strides: (
            _after(g, _motions(strides) * (1, 1, np.radians(1)))
        ),
        "The shift is (forward, left), in that order.": lambda g, strides: _after(
            g, _motions(strides)[:, [1, 0, 2]]
        ),
        "The robot moves by the shift, so the goal moves by minus the shift.": lambda g, strides: (
            _after(g, _motions(strides) * (-1, -1, 1))
        ),
        "The shift is measured in the frame before the turn, so take it off first.": _turned_first,
        "Only the last stride counts in yours. Each starts from what the one "
        "before left.": lambda g, strides: predict(g, strides[-1:]),
        "Only the first stride counts in yours.": lambda g, strides: predict(g, strides[:1]),
        "The strides cannot be added up first: each is in the frame that the one "
        "before left.": lambda g, strides: _after(g, _motions(strides).sum(axis=0, keepdims=True)),
    },
    hints=[
        "Let the frame before the stride be the world. Where is the robot afterwards, and what is "
        "its heading? You have a function for the rest.",
        "After a stride, the new `g` takes the place of the old one.",
        "For each stride, halve the three results of `gecko.cycle_motion`, and set `g = "
        "my_to_robot(g, np.array([forward, left]), turn)`.",
    ],
)


CLOSED_FORM = Exercise(
    "closed_form",
    "The goal after n cycles",
    q**n * g - t * q * (1 - q**n) / (1 - q),
    mistakes={
        "The sum starts at q¹, not at q⁰, so it has one term fewer.": (
            q**n * g - t * (1 - q ** (n + 1)) / (1 - q)
        ),
        "That sums q⁰ to qⁿ⁻¹. Each term needs one more factor q.": (
            q**n * g - t * (1 - q**n) / (1 - q)
        ),
        "Each cycle subtracts t: check the sign of the sum.": (
            q**n * g + t * q * (1 - q**n) / (1 - q)
        ),
        "The robot advances by t in every cycle, not only in the first.": q**n * (g - t),
        "The goal is turned in every cycle too.": g - t * q * (1 - q**n) / (1 - q),
    },
    hints=[
        "In the three lines above, what multiplies g, and what multiplies t?",
        "q + q² + … + qⁿ is q times 1 + q + … + qⁿ⁻¹.",
        "gₙ is qⁿ g, minus t q times the geometric sum.",
    ],
)
