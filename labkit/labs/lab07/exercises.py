"""The exercises of lab 07."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, same_poses
from labkit.labs.lab07._route_trial import GOAL, try_route

TITLE = "Odometry"

Pose = tuple[float, float, float]


def _wheels_to_motion(left: float, right: float, track: float) -> tuple[float, float]:
    return (left + right) / 2, (right - left) / track


def _wheels(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 0.4, 0.6, 0.25
    yield -0.1, 0.1, 0.2
    yield 0.3, 0.3, 0.2
    for _ in range(20):
        yield tuple(rng.uniform((-1, -1, 0.1), (1, 1, 0.6)).round(3).tolist())


def _follow_car(v: float, gamma: float, wheelbase: float, track: float) -> tuple[float, float]:
    omega = v * math.tan(gamma) / wheelbase
    return v - omega * track / 2, v + omega * track / 2


def _cars(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 1.0, 0.5, 0.4, 0.2
    yield 0.5, 0.0, 0.4, 0.2
    for _ in range(20):
        yield tuple(rng.uniform((-1, -0.7, 0.2, 0.1), (1, 0.7, 1, 0.6)).round(3).tolist())


def _step(pose: Pose, length: float, bearing: float, turn: float) -> Pose:
    x, y, theta = pose
    heading = theta + bearing
    return x + length * math.cos(heading), y + length * math.sin(heading), theta + turn


def _midpoint(pose: Pose, distance: float, turn: float) -> Pose:
    return _step(pose, distance, turn / 2, turn)


def _arc(pose: Pose, distance: float, turn: float) -> Pose:
    shortening = math.sin(turn / 2) / (turn / 2) if turn else 1.0
    return _midpoint(pose, distance * shortening, turn)


def _about_the_centre(pose: Pose, distance: float, turn: float) -> Pose:
    """The textbook's form, with only the division by zero patched."""
    if not turn:
        return _midpoint(pose, distance, turn)
    x, y, theta = pose
    radius, end = distance / turn, theta + turn
    dx, dy = math.sin(end) - math.sin(theta), math.cos(theta) - math.cos(end)
    return x + radius * dx, y + radius * dy, end


def _steps(rng: np.random.Generator) -> Iterator[tuple[Pose, float, float]]:
    yield (0.0, 0.0, 0.0), 1.0, 1.0
    for turn in [0.0, 1e-9, -1e-13, 1e-16, *rng.uniform(-3, 3, 20).round(3).tolist()]:
        x, y, theta, distance = rng.uniform(-3, 3, 4).round(3).tolist()
        yield (x, y, theta), distance, turn


def _correct(alpha: float, beta: float, side: float, track: float) -> tuple[float, float]:
    new_track = track * (math.pi / 2) / (math.pi / 2 - alpha)
    return new_track, (2 * side + beta * new_track) / (2 * side - beta * new_track)


def _umbmark(x_cw: float, x_ccw: float, side: float, track: float) -> tuple[float, float]:
    return _correct(-(x_cw + x_ccw) / (4 * side), -(x_cw - x_ccw) / (4 * side), side, track)


def _squares(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield -0.3, -0.1, 2.0, 0.2
    yield 0.0, 0.0, 2.0, 0.2
    yield -0.1, -0.1, 2.0, 0.2
    for _ in range(20):
        yield tuple(rng.uniform((-0.3, -0.3, 1, 0.1), (0.3, 0.3, 4, 0.6)).round(3).tolist())


def _judge_route(route: Any, _: np.random.Generator) -> str | None:
    try:
        error = try_route(route).errors.mean()
    except InputError as refusal:
        return str(refusal)
    if error > GOAL:
        return f"This route leaves {100 * error:.2f} cm on average. The goal is {100 * GOAL:g} cm."
    return None


EXERCISES = [
    Exercise(
        "wheels_to_motion",
        "From wheels to motion",
        _wheels_to_motion,
        cases=_wheels,
        mistakes={
            "The wheels are swapped: a faster right wheel turns the robot left, which is "
            "positive.": lambda left, right, b: _wheels_to_motion(right, left, b),
            "Put the sum and the difference in brackets before you divide.": (
                lambda left, right, b: (left + right / 2, right - left / b)
            ),
            "The track is the whole distance between the wheels: do not halve it.": (
                lambda left, right, b: _wheels_to_motion(left, right, b / 2)
            ),
        },
        hints=[
            "Multiply the formulas for v and ω by Δt: speeds become distances.",
            "The distance is the mean of the two wheels. The turn is their difference over b.",
        ],
    ),
    Exercise(
        "follow_car",
        "Follow the car",
        _follow_car,
        cases=_cars,
        mistakes={
            "The wheels are swapped: in a left turn the right wheel is the faster.": (
                lambda v, gamma, length, b: _follow_car(v, -gamma, length, b)
            ),
            "Each wheel is only half the track from the middle.": (
                lambda v, gamma, length, b: _follow_car(v, gamma, length, 2 * b)
            ),
            "The turn rate has tan γ in it, not γ.": (
                lambda v, gamma, length, b: _follow_car(v, math.atan(gamma), length, b)
            ),
        },
        hints=[
            "First find the car's ω. Do not go through R, which is infinite when γ = 0.",
            "The wheels roll at ω (R ∓ b/2), and ω R is v.",
        ],
    ),
    Exercise(
        "midpoint",
        "The midpoint rule",
        _midpoint,
        cases=_steps,
        same=same_poses,
        mistakes={
            "That is Euler's step, along the old heading.": lambda p, s, a: _step(p, s, 0, a),
            "That steps along the new heading. Go halfway.": lambda p, s, a: _step(p, s, a, a),
            "Halve only the turn, not the old heading: `theta + turn / 2`.": (
                lambda p, s, a: _step(p, s, (a - p[2]) / 2, a)
            ),
            "The step points halfway, but the robot still makes the whole turn.": (
                lambda p, s, a: _step(p, s, a / 2, a / 2)
            ),
        },
        hints=[
            "Start from `euler`. Only the angle inside `cos` and `sin` changes.",
            "Halfway through the step, the heading is `theta + turn / 2`.",
        ],
    ),
    Exercise(
        "arc",
        "An arc that may be straight",
        _arc,
        cases=_steps,
        same=same_poses,
        mistakes={
            "That is the midpoint rule: the chord is shorter than the arc.": _midpoint,
            "`np.sinc(u)` has a π built in: give it `turn / (2 * np.pi)`.": (
                lambda p, s, a: _midpoint(p, s * np.sinc(a / 2), a)
            ),
            "The chord depends on half the turn.": (
                lambda p, s, a: _midpoint(p, s * np.sinc(a / np.pi), a)
            ),
            "A turn of exactly zero works, but a tiny one loses its digits. Use the chord.": (
                _about_the_centre
            ),
        },
        hints=[
            "It is the midpoint rule, with the chord c in place of the distance.",
            "For sin(Δθ/2) / (Δθ/2), `np.sinc` needs u = Δθ / (2π).",
        ],
    ),
    Exercise(
        "umbmark",
        "Two squares, two faults",
        _umbmark,
        cases=_squares,
        mistakes={
            "The ratio is upside down: check the sign of β, and that the right wheel is on top.": (
                lambda cw, ccw, side, b: _umbmark(ccw, cw, side, b)
            ),
            "α has the wrong sign.": lambda cw, ccw, side, b: _umbmark(-ccw, -cw, side, b),
            "`/ 4 * side` multiplies by the side. Write `/ (4 * side)`.": (
                lambda cw, ccw, side, b: _umbmark(cw * side**2, ccw * side**2, side, b)
            ),
            "α and β both have the wrong sign.": (
                lambda cw, ccw, side, b: _umbmark(-cw, -ccw, side, b)
            ),
            "α and β are twice too large: adding the two equations gives −4ℓα.": (
                lambda cw, ccw, side, b: _umbmark(2 * cw, 2 * ccw, side, b)
            ),
            "Use the corrected track in the ratio.": lambda cw, ccw, side, b: (
                _umbmark(cw, ccw, side, b)[0],
                _correct(0, (ccw - cw) / (4 * side), side, b)[1],
            ),
        },
        hints=[
            "Add the two equations, and β drops out. Subtract them, and α does.",
            "α = −(x_cw + x_ccw) / (4ℓ), and β is alike. Compute b′ next, and the ratio last.",
        ],
    ),
    Exercise(
        "route",
        "A better route than the square",
        [(2, 0), (0, math.pi), (2, 0), (0, -math.pi), (2, 0)],
        judge=_judge_route,
        hints=[
            "A route that only turns left confuses a wrong track with unequal wheels.",
            "A heading error shows only in the driving that follows it. Do not end on a turn.",
            "Try a figure of eight, or long lines with a half turn each way between them.",
        ],
    ),
]
