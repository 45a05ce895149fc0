"""The challenge of lab 11: the fewest strides to unseen goals, with a weak and noisy robot."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from labkit.course import Challenge
from labkit.geometry import Floats, direction
from labkit.labs.lab11._loop import drive
from labkit.labs.lab11._search import choose, distance
from labkit.labs.lab11.robot import GAITS, RADIUS, Gait, Robot, Steering, as_gait
from labkit.views.gecko import sketch_goal, sketch_path

_GOALS = 16  # one in each of so many equal sectors round the robot
_NEAREST, _FARTHEST = 3.0, 9.0  # legs
_LIMIT = 80  # strides: what a goal costs that is never reached
_TURNING = 0.6  # of the model's turn, as measured on the real robot
_NOISE = 5.0  # degrees, as in Schiller's simulations

_TURNING_RADIUS = 4.5  # legs: the weak robot's tightest circle, with a margin for noise
_STEERING_GAIN = 1 / 60  # per degree of bearing. More would chase the sway of each stride.


class Errand(NamedTuple):
    """A goal, and the robot that was sent there."""

    goal: Floats
    robot: Robot


def _run(planner: Steering, rng: np.random.Generator) -> list[Errand]:
    bearings = (np.arange(_GOALS) + rng.uniform(size=_GOALS)) * 2 * np.pi / _GOALS
    goals = rng.uniform(_NEAREST, _FARTHEST, (_GOALS, 1)) * direction(bearings)
    errands = [
        Errand(goal, Robot(turning=_TURNING, noise=_NOISE, seed=int(rng.integers(2**31))))
        for goal in goals
    ]
    for goal, robot in errands:
        drive(robot, goal, lambda g: as_gait(planner(g)), _LIMIT)
    return errands


def _draw(axes: Axes, errands: list[Errand]) -> None:
    arrivals = [robot.distance_to(goal) <= RADIUS for goal, robot in errands]
    for (goal, robot), arrived in zip(errands, arrivals, strict=True):
        sketch_path(axes, robot.path, "sky" if arrived else "red")
        sketch_goal(axes, goal, RADIUS)
        axes.plot(*goal, "k.", markersize=3, zorder=3)
    axes.set(title=f"{sum(arrivals)} of {len(errands)}", xlim=(-13, 13), ylim=(-13, 13))


def _greedy(g: Floats) -> Gait:
    return choose(g, GAITS[:-1], distance)


def _with_room_to_turn(g: Floats) -> Gait:
    """Steer by the bearing, but swing away from a goal behind that is inside the turning circle."""
    forward, left = g
    if forward < 0 and np.hypot(forward, abs(left) - _TURNING_RADIUS) < _TURNING_RADIUS - RADIUS:
        return 90, np.copysign(0.5, left)
    return 90, np.clip(-_STEERING_GAIN * np.degrees(np.arctan2(left, forward)), -0.5, 0.5)


CHALLENGES = [
    Challenge(
        "courier",
        "The courier",
        run=_run,
        score=lambda errands: float(np.mean([len(robot.gaits) for _, robot in errands])),
        draw=_draw,
        baseline=_greedy,
        best=_with_room_to_turn,
        unit="strides to a goal",
        lower_is_better=True,
        hints=[
            "Start with one of your planners, and look at the paths that take longest.",
            "Measure the tightest circle of `Robot(turning=0.6)`. No goal inside it can be "
            "reached by steering towards it.",
            "You may not need a search. Steer gently by the bearing, and make room first when the "
            "goal is behind you and inside that circle.",
        ],
    )
]
