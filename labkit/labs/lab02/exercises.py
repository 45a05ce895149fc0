"""The exercises of lab 02."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from labkit.course import Exercise, draw_points, same_angles
from labkit.geometry import Floats, direction
from labkit.labs.lab02._mapping import LINK_DISTANCE, OBSTACLE_MAP
from labkit.labs.lab02._motion import shortest_step
from labkit.labs.lab02._planning import PLAN
from labkit.mechanisms import FiveBar, meet

TITLE = "Configuration space"


def _arm_tip(phi1: float, phi2: float, l1: float, l2: float) -> Floats:
    return l1 * direction(phi1) + l2 * direction(phi1 + phi2)


def _arms(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield np.pi / 2, np.pi / 2, 0.1, 0.08
    yield from [(0.0, 0.0, 0.1, 0.08), (-1.0, -2.0, 0.07, 0.12), (9.0, 14.0, 0.1, 0.05)]
    for _ in range(20):
        yield *rng.uniform(0, 2 * np.pi, 2), *rng.uniform(0.05, 0.15, 2).round(3)


def _journeys(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield np.array([6.0, 1.0]), np.array([0.5, 2.0])
    yield np.array([0.0, 1.0]), np.array([10.0, -20.0])
    yield np.array([2.0, 1.0]), np.array([2.0, 0.9999])
    for turns in [1, 1, 1, 4] * 5:
        yield tuple(rng.uniform(0, turns * 2 * np.pi, (2, 2)))


def _one_turn_at_most(start: Floats, goal: Floats, down: bool = True, up: bool = True) -> Floats:
    step = goal - start
    return step - 2 * np.pi * down * (step > np.pi) + 2 * np.pi * up * (step < -np.pi)


def _meet(p: Floats, r_p: float, q: Floats, r_q: float, side: int) -> Floats:
    return meet(p, r_p, q, r_q, side)


def _circle_pairs(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    yield np.array([0.0, 0.0]), 3.0, np.array([5.0, 0.0]), 4.0, 1
    yield np.array([1.0, 2.0]), 3.0, np.array([1.0, -3.0]), 4.0, -1  # straight down
    yield np.array([1.0, 1.0]), 2.0, np.array([-1.0, 1.5]), 3.5, 1  # an obtuse angle at p
    for side in [1, -1] * 10:
        p, (r_p, r_q) = rng.uniform(-1, 1, 2), rng.uniform(1, 1.5, 2)
        yield p, r_p, p + rng.uniform(0.6, 1.9) * direction(rng.uniform(0, 2 * np.pi)), r_q, side


def _draw_circles(axes: Any, yours: Floats, expected: Floats, *case: Any) -> None:
    p, r_p, q, r_q, _ = case
    for name, centre, radius in ("p", p, r_p), ("q", q, r_q):
        axes.plot(*(centre + radius * direction(np.linspace(0, 2 * np.pi, 90))).T, color="0.7")
        axes.text(*centre, name, ha="center", va="center")
    draw_points(axes, yours, expected)


def _meet_by_arctan(p: Floats, r_p: float, q: Floats, r_q: float, side: int) -> Floats:
    corner = _meet(p, r_p, q, r_q, side)
    return corner if q[0] >= p[0] else 2 * p - corner


def _meet_at(beta: Callable[[float, float, float], float]) -> Callable[..., Floats]:
    """Return a wrong answer, which finds the angle at p as `beta(r_p, r_q, d)`."""

    def wrong(p: Floats, r_p: float, q: Floats, r_q: float, side: int) -> Floats:
        dx, dy = q - p
        return p + r_p * direction(np.arctan2(dy, dx) + side * beta(r_p, r_q, np.hypot(dx, dy)))

    return wrong


def _cosine(a: float, b: float, facing: float) -> float:
    return (a**2 + b**2 - facing**2) / (2 * a * b)


def _inverse(tip: Floats, side1: int, side2: int) -> Floats:
    return FiveBar().inverse(tip, (side1, side2))


def _targets(rng: np.random.Generator) -> Iterator[tuple[Floats, int, int]]:
    yield np.array([0, 0.125]), 1, -1
    for side1, side2 in [*product((1, -1), repeat=2)] * 5:
        yield rng.uniform((-0.03, 0.095), (0.03, 0.155)), side1, side2


def _by_arctan(tip: Floats, side1: int, side2: int) -> Floats:
    return np.arctan(np.tan(_inverse(tip, side1, side2)))


def _angles_from_origin(tip: Floats, side1: int, side2: int) -> Floats:
    x, y = FiveBar().elbows(_inverse(tip, side1, side2)).T
    return np.arctan2(y, x)


EXERCISES = [
    Exercise(
        "arm_tip",
        "The arm's tip",
        _arm_tip,
        cases=_arms,
        parts=("x", "y"),
        mistakes={
            "φ₂ counts from the first link, so the second points along φ₁ + φ₂.": (
                lambda phi1, phi2, l1, l2: _arm_tip(phi1, phi2 - phi1, l1, l2)
            ),
            "That is the second link alone. It starts at the end of the first.": (
                lambda phi1, phi2, l1, l2: l2 * direction(phi1 + phi2)
            ),
            "The angles are in radians already, as `np.cos` wants them.": (
                lambda phi1, phi2, l1, l2: _arm_tip(np.radians(phi1), np.radians(phi2), l1, l2)
            ),
            "Both angles count counter-clockwise, so the second link points along "
            "their sum.": lambda phi1, phi2, l1, l2: _arm_tip(phi1, -phi2, l1, l2),
        },
        hints=[
            "Go to the elbow first. Which angle does the second link make with the x axis?",
            "A link of length l at the angle α reaches (l cos α, l sin α).",
            "The first link's angle is φ₁, and the second's is φ₁ + φ₂. Add what both reach.",
        ],
    ),
    LINK_DISTANCE,
    OBSTACLE_MAP,
    Exercise(
        "shortest_step",
        "The short way round",
        shortest_step,
        cases=_journeys,
        mistakes={
            "That is the plain difference, which may go the long way round. A "
            "turn is 2π.": lambda a, b: b - a,
            "That lies between 0 and 2π, so it never turns backwards.": lambda a, b: (
                (b - a) % (2 * np.pi)
            ),
            "That is half a turn out. Add π before taking the remainder.": lambda a, b: (
                (b - a) % (2 * np.pi) - np.pi
            ),
            "`d % 2 * np.pi` takes the remainder by 2. Write `d % (2 * np.pi)`.": lambda a, b: (
                (b - a + np.pi) % 2 * np.pi - np.pi
            ),
            "After adding π and taking the remainder, take π away again.": lambda a, b: (
                (b - a + np.pi) % (2 * np.pi)
            ),
            "That removes one turn at most, and the angles may be several "
            "turns apart.": _one_turn_at_most,
            "Steps below −π go the long way round too.": partial(_one_turn_at_most, up=False),
            "Steps above π go the long way round too.": partial(_one_turn_at_most, down=False),
            "A whole turn is 2π. Taking away half turns leads to another pose.": lambda a, b: (
                (b - a) % np.pi
            ),
            "`np.fmod` keeps the sign of a negative number. Use `%`.": lambda a, b: (
                np.fmod(b - a + np.pi, 2 * np.pi) - np.pi
            ),
        },
        hints=[
            "Which step leads to the same pose as one of 350°? And as one of −200°?",
            "`d % (2 * np.pi)` lies between 0 and 2π. You want that range, moved down by π.",
            "Add π to the difference, take the remainder, and subtract π.",
        ],
    ),
    PLAN,
    Exercise(
        "meet",
        "Where two circles meet",
        _meet,
        cases=_circle_pairs,
        picture=_draw_circles,
        parts=("x", "y"),
        mistakes={
            "That is the other side: add `side * beta` to the bearing.": (
                lambda p, r_p, q, r_q, side: _meet(p, r_p, q, r_q, -side)
            ),
            "That is always the left point. Use `side`.": lambda p, r_p, q, r_q, side: _meet(
                p, r_p, q, r_q, 1
            ),
            "That is the way from p to the point. Add p.": lambda p, r_p, q, r_q, side: (
                _meet(p, r_p, q, r_q, side) - p
            ),
            "`arctan` cannot tell left from right. Use `np.arctan2(dy, dx)`.": _meet_by_arctan,
            "The fraction is cos β. `np.arccos` turns it into β.": _meet_at(
                lambda r_p, r_q, d: _cosine(r_p, d, r_q)
            ),
            "That takes the triangle's angle at q for β. Which side faces β?": _meet_at(
                lambda r_p, r_q, d: np.arccos(_cosine(r_q, d, r_p))
            ),
            "That takes the triangle's angle at the meeting point for β. Which side faces β?": (
                _meet_at(lambda r_p, r_q, d: np.arccos(_cosine(r_p, r_q, d)))
            ),
            "That puts the point over the middle of p and q, which takes equal radii.": _meet_at(
                lambda r_p, _, d: np.arccos(d / (2 * r_p))
            ),
            "That assumes a right angle at the meeting point. The law of cosines needs none.": (
                _meet_at(lambda r_p, r_q, _: np.arctan2(r_q, r_p))
            ),
            "`np.arctan2` takes y first, then x.": lambda p, r_p, q, r_q, side: _meet(
                p, r_p, p + (q - p)[::-1], r_q, side
            ),
            "β counts from the line from p to q. Add that line's "
            "bearing, α.": lambda p, r_p, q, r_q, side: _meet(
                p, r_p, p + np.array([np.linalg.norm(q - p), 0]), r_q, side
            ),
            "The bearing points from p to q: use `q - p`.": lambda p, *rest: (
                2 * p - _meet(p, *rest)
            ),
        },
        hints=[
            "You know how far the point is from p. In which direction does it lie, by α and β?",
            "d and α are the length and angle of `q - p`. Which side of the triangle faces β?",
            "cos β = (r_p² + d² − r_q²) / (2 r_p d), and the point is r_p from p at the angle "
            "α + side · β.",
        ],
    ),
    Exercise(
        "inverse",
        "From the tip to the motors",
        _inverse,
        cases=_targets,
        same=same_angles,
        parts=("phi1", "phi2"),
        mistakes={
            "A crank's angle is seen from its motor: subtract the motor's position.": (
                _angles_from_origin
            ),
            "The sides are reversed. Go from the motor to the tip, in that order.": (
                lambda tip, side1, side2: _inverse(tip, -side1, -side2)
            ),
            "That points each crank at the tip. A crank points at its elbow: find that first.": (
                lambda tip, *_: np.arctan2(*(tip - FiveBar().motors).T[::-1])
            ),
            "Those are the elbows. Return the angle at which each motor sees its own.": (
                lambda *case: FiveBar().elbows(_inverse(*case))
            ),
            "`np.arctan2` takes y first, then x.": lambda *case: np.pi / 2 - _inverse(*case),
            "`arccos` gives only the upper half of the circle. Use "
            "`np.arctan2(dy, dx)`.": lambda *case: np.arccos(np.cos(_inverse(*case))),
            "`arctan` gives only the right half of the circle. Use "
            "`np.arctan2(dy, dx)`.": _by_arctan,
            "That is the motor as its elbow sees it. Subtract the motor from "
            "the elbow.": lambda *case: _inverse(*case) + np.pi,
            "Use `side1` and `side2`: the elbows may lie on either side.": lambda tip, *_: _inverse(
                tip, 1, -1
            ),
            "The crank is the length from the motor, and the coupler the one from "
            "the tip.": lambda tip, *sides: FiveBar(FiveBar().coupler, FiveBar().crank).inverse(
                tip, sides
            ),
        },
        hints=[
            "Take one half of the linkage. From which two known points is its elbow a known way?",
            "Once you have the elbow, the motor's angle is the direction of its crank.",
            "With `dx, dy = corner(motor1, crank, tip, coupler, side1) - motor1`, φ₁ is "
            "`np.arctan2(dy, dx)`.",
        ],
    ),
]
