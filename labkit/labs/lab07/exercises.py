"""The exercises of lab 07."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, same_poses
from labkit.labs.lab07._route_trial import GOAL, try_route
from labkit.views import COLORS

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
    yield from [(0.5, 0.0, 0.4, 0.2), (0.0, 0.3, 0.4, 0.2), (1.0, -5e-4, 0.4, 0.2)]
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


def _straight_below(least: float) -> Callable[..., Pose]:
    return lambda pose, distance, turn: _arc(pose, distance, turn * (abs(turn) >= least))


def _steps(rng: np.random.Generator) -> Iterator[tuple[Any, float, float]]:
    yield (0.0, 0.0, 0.0), 1.0, 1.0
    yield np.array([1.0, 2.0, 0.5]), 0.5, -0.4
    yield (1.0, 2.0, 0.5), 0.0, 0.7
    for turn in 5e-5, -5e-6:  # One sample of a gentle curve: thousands of them add up.
        yield (1.0, 2.0, 0.5), 0.005, turn
    edges = [0.0, 1e-9, -1e-13, 1e-16, 5e-3, -5e-4, 7.0, -15.0]
    for turn in [*edges, *rng.uniform(-3, 3, 20).round(3).tolist()]:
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


def _judge_route(
    route: Any, _: np.random.Generator
) -> str | tuple[str, Callable[..., None]] | None:
    try:
        trial = try_route(route)
    except InputError as refusal:
        degrees = "radians in all" in str(refusal) and np.abs(route).max() > 20
        return f"{refusal} Are your turns in degrees?" if degrees else str(refusal)
    if (error := trial.errors.mean()) <= GOAL:
        return None

    def draw(axes: Any) -> None:
        axes.plot(*trial.path.T, color=COLORS["red"], label="your route")
        axes.plot(0, 0, "o", color=COLORS["grey"], label="start")
        axes.set(xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect("equal", adjustable="datalim")

    score = f"This route leaves {100 * error:.2f} cm on average. The goal is {100 * GOAL:g} cm."
    return f"{score} {_route_advice(route)}".rstrip(), draw


def _route_advice(route: Any) -> str:
    distances, turns = np.reshape(route, (-1, 2)).T
    if abs(distances).sum() < 4.5:
        return "It is short, so the errors have little room to show: use more of the 6 m."
    if abs(turns).sum() < 3:
        return "It turns little, and the track shows only in turns."
    if turns.min() >= 0 or turns.max() <= 0:
        return "It turns one way only, which makes a wrong track look much like unequal wheels."
    return "A heading error shows only in the driving that follows it: put long lines after turns."


EXERCISES = [
    Exercise(
        "wheels_to_motion",
        "From wheels to motion",
        _wheels_to_motion,
        cases=_wheels,
        parts=("distance", "turn"),
        mistakes={
            "The wheels are swapped: a faster right wheel turns the robot left, which is "
            "positive.": lambda left, right, b: _wheels_to_motion(right, left, b),
            "Put the sum and the difference in brackets before you divide.": (
                lambda left, right, b: (left + right / 2, right - left / b)
            ),
            "The track is the whole distance between the wheels: do not halve it.": (
                lambda left, right, b: _wheels_to_motion(left, right, b / 2)
            ),
            "The turn is the difference divided by the track.": lambda left, right, b: (
                (left + right) / 2,
                right - left,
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
        parts=("v_left", "v_right"),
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
            "The turn rate has tan γ in it, not sin γ.": lambda v, gamma, length, b: _follow_car(
                v, math.atan(math.sin(gamma)), length, b
            ),
            "Right turns come out straight. Test the size of γ: it may be "
            "negative.": lambda v, gamma, length, b: _follow_car(v, max(gamma, 0), length, b),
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
        parts=("x", "y", "theta"),
        mistakes={
            "That is Euler's step, along the old heading.": lambda p, s, a: _step(p, s, 0, a),
            "That steps along the new heading. Go halfway.": lambda p, s, a: _step(p, s, a, a),
            "Halve only the turn, not the old heading: `theta + turn / 2`.": (
                lambda p, s, a: _step(p, s, (a - p[2]) / 2, a)
            ),
            "The step points halfway, but the robot still makes the whole turn.": (
                lambda p, s, a: _step(p, s, a / 2, a / 2)
            ),
            "That is the exact arc. Here the step has the whole `distance` as its length.": _arc,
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
        parts=("x", "y", "theta"),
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
            "Right turns are taken for straight. Test the size of the turn: it may be "
            "negative.": lambda p, s, a: _arc(p, s, a) if a > 0 else _midpoint(p, s, a),
            "Small turns are dropped, and thousands of them make a curve. Keep "
            "every turn.": _straight_below(1e-3),
            "The chord points along the heading halfway through the turn.": lambda p, s, a: _step(
                p, s * np.sinc(a / (2 * np.pi)), 0, a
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
        parts=("track", "ratio"),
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
            "Those are α and β. Go on to the corrected track and "
            "the ratio.": lambda cw, ccw, side, _: (
                -(cw + ccw) / (4 * side),
                (ccw - cw) / (4 * side),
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
