"""What only earlier notebooks use: the car, the midpoint rule and the calibration route."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.course import Exercise, same_poses
from labkit.geometry import Floats, compose, transform
from labkit.labs.lab07._path_exercises import ARC, midpoint_step, step_cases, straight_step
from labkit.labs.lab07._wheels import TRACK, TYRE, draw_centre, draw_path, draw_robot
from labkit.mobile import DiffDrive, calibrate, dead_reckon, final_error, simulate_wheels
from labkit.views import COLORS, Panel, Plot, Slider

__all__ = ["car_and_robot", "route"]

WHEELBASE = 0.4
NOMINAL = DiffDrive(0.084, 0.084, 0.2, 2796.8)
ACTUAL = DiffDrive(0.0833, 0.0835, 0.203, 2796.8)
SLIP = 0.0004
MAX_DISTANCE, MAX_TURN, MAX_RANGE, MAX_LEGS = 6.0, 4 * np.pi, 2.0, 40
GOAL = 0.013


def car_and_robot(follow_car: Callable[..., tuple[float, float]]) -> Panel:
    """A car, and a differential drive whose wheel speeds come from `follow_car`."""
    speed = 0.4

    def draw(gamma: float, time: float) -> tuple[Plot, Plot, str]:
        car, robot = (
            Plot("x (m)", "y (m)", xlim=(-1.1, 1.5), ylim=(-0.7, 1.5), title=title, equal=True)
            for title in ("Ackermann steering", "Differential drive")
        )
        omega = speed * np.tan(np.radians(gamma)) / WHEELBASE
        inner, outer = _draw_car(car, draw_path(car, speed, omega, time), speed, omega)
        left, right = follow_car(speed, np.radians(gamma), WHEELBASE, TRACK)
        draw_path(robot, speed, omega, 0, color="grey", label="the car's path")
        motion = (left + right) / 2, (right - left) / TRACK
        pose = draw_path(robot, *motion, time, whole=False)
        draw_robot(robot, pose)
        draw_centre(robot, *motion, [pose])
        caption = (
            f"The car's front wheels stand at {inner:.0f}° (left) and {outer:.0f}° (right). "
            f"The robot's wheels roll at {100 * left:.0f} and {100 * right:.0f} cm/s."
        )
        return car, robot, caption

    return Panel(
        draw,
        gamma=Slider("Steering angle γ", -20, 45, 30, unit="°"),
        time=Slider("Time", 0, 10, 1.5, step=0.1, unit="s", play=True),
    )


def _draw_car(plot: Plot, pose: Floats, v: float, omega: float) -> Floats:
    """Draw a car whose rear axle is at `pose`, and return its front wheels' angles in degrees."""
    sides = np.array([TRACK / 2, -TRACK / 2])
    steering = np.arctan2(omega * WHEELBASE, v - omega * sides)
    rear = [(0, side, 0) for side in sides]
    wheels = compose(pose, [*rear, *np.column_stack([[WHEELBASE] * 2, sides, steering])])
    plot.polygon(wheels[[0, 1, 3, 2], :2], "sky", alpha=0.3)
    for wheel in wheels:
        plot.polygon(transform(wheel, TYRE), "ink", alpha=1)
    draw_centre(plot, v, omega, wheels)
    return np.degrees(steering)


def _follow_car(v: float, gamma: float, wheelbase: float, track: float) -> tuple[float, float]:
    omega = v * math.tan(gamma) / wheelbase
    return v - omega * track / 2, v + omega * track / 2


def _cars(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 1.0, 0.5, 0.4, 0.2
    yield from [(0.5, 0.0, 0.4, 0.2), (0.0, 0.3, 0.4, 0.2), (1.0, -5e-4, 0.4, 0.2)]
    for _ in range(20):
        yield tuple(rng.uniform((-1, -0.7, 0.2, 0.1), (1, 0.7, 1, 0.6)).round(3).tolist())


@dataclass(frozen=True)
class RouteTrial:
    """The planned path (N x 2), and the error (m) that each calibration on it leaves."""

    path: Floats
    errors: Floats


def try_route(legs: ArrayLike, repeats: int = 30) -> RouteTrial:
    """Calibrate on the legs (distance, turn), and test on a square in each direction."""
    route = finite_array("The route", legs, 2).reshape(-1, 2)
    distance, turn = abs(route).sum(axis=0)
    if len(route) > MAX_LEGS:
        raise InputError(f"The route has {len(route)} legs, and {MAX_LEGS} are allowed.")
    if distance > MAX_DISTANCE + 0.01:
        raise InputError(f"The route is {distance:.2f} m long, and {MAX_DISTANCE:g} m are allowed.")
    if turn > MAX_TURN + 0.01:
        raise InputError(f"The route turns by {turn:.2f} radians in all, and 4π are allowed.")
    logs = [
        simulate_wheels(NOMINAL, ACTUAL, route, slip=SLIP, dt=0.25, seed=seed)
        for seed in range(repeats)
    ]
    path = dead_reckon(NOMINAL, logs[0])[:, :2]
    if (farthest := np.linalg.norm(path, axis=1).max()) > MAX_RANGE + 0.01:
        raise InputError(
            f"The route gets {farthest:.2f} m from its start, and the cameras see {MAX_RANGE:g} m."
        )
    # The test squares have no slip, so that all of their error is the calibration's.
    squares = [
        simulate_wheels(NOMINAL, ACTUAL, [(1.7, 0), (0, corner)] * 4)
        for corner in (-np.pi / 2, np.pi / 2)
    ]
    with warnings.catch_warnings(action="ignore"):  # The errors show how poor a route is.
        drives = [calibrate(NOMINAL, log) for log in logs]
    errors = [[final_error(drive, square) for square in squares] for drive in drives]
    return RouteTrial(path, np.mean(errors, axis=1))


def route(legs: ArrayLike) -> None:
    """Draw a calibration route of legs (distance, turn), and the errors that it leaves."""
    try:
        trial = try_route(legs)
    except InputError as refusal:
        print(refusal)
        return
    _, (floor, spread) = plt.subplots(1, 2, figsize=(9, 3.2), width_ratios=(1, 1.6))
    floor.add_patch(plt.Circle((0, 0), MAX_RANGE, color=COLORS["grey"], alpha=0.15))
    floor.plot(*trial.path.T, "-o", markevery=[0])
    floor.set(
        xlabel="x (m)", ylabel="y (m)", aspect="equal", title="The route, in the cameras' view"
    )
    errors = 100 * trial.errors
    spread.hist(errors, bins=np.linspace(0, max(errors.max(), 5), 21), color=COLORS["sky"])
    spread.axvline(errors.mean(), color=COLORS["blue"], label=f"mean, {errors.mean():.2f} cm")
    spread.axvline(100 * GOAL, color="black", linestyle="--", label=f"goal, {100 * GOAL:g} cm")
    spread.set(xlabel="error on the test squares (cm)", ylabel="calibrations")
    spread.legend()
    plt.show()


def _judge_route(
    route: Any, _: np.random.Generator
) -> str | tuple[str, Callable[..., None]] | None:
    try:
        trial = try_route(route)
    except InputError as refusal:
        if "one line or one circle" in str(refusal):
            return (
                "This route stands, or keeps to one line or one circle, which cannot tell the "
                "track from the wheels. Mix straight legs with turns."
            )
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
        midpoint_step,
        cases=step_cases,
        same=same_poses,
        parts=("x", "y", "theta"),
        mistakes={
            "That is Euler's step, along the old heading.": lambda p, s, a: straight_step(
                p, s, 0, a
            ),
            "That steps along the new heading. Go halfway.": lambda p, s, a: straight_step(
                p, s, a, a
            ),
            "Halve only the turn, not the old heading: `theta + turn / 2`.": (
                lambda p, s, a: straight_step(p, s, (a - p[2]) / 2, a)
            ),
            "The step points halfway, but the robot still makes the whole turn.": (
                lambda p, s, a: straight_step(p, s, a / 2, a / 2)
            ),
            "That is the exact arc. Here the step has the whole `distance` as its length.": (
                ARC.reference
            ),
        },
        hints=[
            "Start from `euler`. Only the angle inside `cos` and `sin` changes.",
            "Halfway through the step, the heading is `theta + turn / 2`.",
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
