"""The exercises that are judged by walking: the closed loop, and the cost that steers it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from labkit import InputError
from labkit.course import Exercise, numbers
from labkit.geometry import Floats
from labkit.labs.lab11._search import Cost, choose, distance
from labkit.labs.lab11.robot import GAITS, RADIUS, Gait, Robot, Steering
from labkit.views.gecko import sketch_gecko, sketch_goal, sketch_path

Complaint = tuple[str, Callable[[Axes], None]]

_COST_GOALS = (0, 6), (-5, 5), (8, 0), (-4, -4), (0, -5)
_COST_BUDGET = 30  # strides
_STEERING_GAIN = 1 / 40  # per degree of bearing: full steering from 20° on
_RUNAWAY = 20  # strides past its limit, after which a loop is stopped


def drive(robot: Robot, goal: Floats, planner: Steering, limit: int) -> None:
    for _ in range(limit):
        g = robot.poses[-1].to_body(goal)
        if distance(g) <= RADIUS:
            return
        robot.stride(*planner(g))


def _draw(robot: Robot, goal: Floats, axes: Axes) -> None:
    sketch_goal(axes, goal, RADIUS)
    sketch_path(axes, robot.path, "red", "yours", ".-")
    sketch_gecko(axes, robot.poses[-1], "red", width=1)
    axes.set_aspect("equal", adjustable="datalim")


def _by_bearing(g: Floats) -> Gait:
    """A planner whose gait changes with every change of g, so that a stale g shows."""
    bearing = np.degrees(np.arctan2(g[1], g[0]))
    return 90 - 20 / (1 + distance(g)), float(np.clip(-_STEERING_GAIN * bearing, -0.5, 0.5))


class _Tethered(Robot):
    """A robot that refuses to walk on for ever."""

    def __init__(self, limit: int, seed: int) -> None:
        super().__init__(noise=2, seed=seed)
        self._limit = limit

    def stride(self, x1: float, x2: float | None = None) -> None:
        if x2 is None:
            raise InputError("`robot.stride` takes x1 and x2 as two arguments. Unpack the gait.")
        if len(self.gaits) >= self._limit + _RUNAWAY:
            raise InputError(f"It walks on and on. It must give up after {self._limit} strides.")
        super().stride(x1, x2)


def _fault(robot: Robot, goal: Floats, limit: int) -> str | None:
    """Go through a finished walk, and name the first thing in it that the loop should not do."""
    for count, (pose, gait) in enumerate(zip(robot.poses, robot.gaits, strict=False)):
        g = pose.to_body(goal)
        if distance(g) <= RADIUS:
            return (
                f"After {count} strides it is {distance(g):.2f} legs from the goal, but walks on."
            )
        if count == limit:
            return f"It walks {len(robot.gaits)} strides, but `limit` is {limit}."
        if np.allclose(gait, _by_bearing(g)):
            continue
        if count and np.allclose(gait, robot.gaits[count - 1]):
            return f"Stride {count + 1} repeats the one before. Look and plan again every time."
        return (
            f"Stride {count + 1} is not what the planner chooses there. "
            "Give it the goal as the robot sees it just then."
        )
    if limit and not robot.gaits and robot.distance_to(goal) > 2 * RADIUS:
        return (
            f"It takes no stride, though the goal is {robot.distance_to(goal):.1f} legs away. "
            "Check the test for arrival, and that the gait reaches `robot.stride`."
        )
    if len(robot.gaits) < limit and robot.distance_to(goal) > RADIUS:
        return (
            f"It stops {robot.distance_to(goal):.2f} legs from the goal, after "
            f"{len(robot.gaits)} of the {limit} strides that it may take."
        )
    return None


def _judge_drive(answer: Callable[..., Any], rng: np.random.Generator) -> Complaint | None:
    tasks = [(rng.uniform((-3, 5), (3, 7)).round(1).tolist(), 25) for _ in range(3)]
    tasks += [((6.0, -7.0), int(rng.integers(3, 8))), ((2.0, 2.0), 0)]  # too far for the limit
    tasks += [((0.3, -0.38), 5), ((0.0, 0.53), 1)]  # just there already, and just not
    for place, limit in tasks:
        goal, robot = np.array(place), _Tethered(limit, seed=int(rng.integers(2**31)))
        answer(robot, goal.copy(), _by_bearing, limit)
        if fault := _fault(robot, goal, limit):
            return fault, partial(_draw, robot, goal)
    return None


DRIVE = Exercise(
    "drive",
    "Look, plan, walk",
    drive,
    judge=_judge_drive,
    hints=[
        "What must the robot know before it can decide anything? When should it not walk at all?",
        "The planner wants the goal in the robot's frame, and that changes with every stride.",
        "Up to `limit` times: `g = my_to_robot(goal, *robot.look())`; return if g is at most 0.5 "
        "long; else `robot.stride(*planner(g))`.",
    ],
)


def _cost(g: Floats) -> float:
    return distance(g) + 5 * abs(np.arctan2(g[1], g[0]))


def _one_number(cost: Cost, g: Floats) -> float:
    value = numbers(cost(g))
    if value is None or value.size != 1 or np.isnan(value).any():
        raise InputError(f"The cost must be one number, but for g = {g.round(2)} it is not.")
    return value.item()


def _cost_advice(cost: Cost, robot: Robot, goal: Floats) -> str:
    def at(forward: float, left: float) -> float:
        return cost(np.array([forward, left], dtype=float))

    if not np.isclose(at(3, 4), at(3, -4)):
        return "It prices a goal on the left and one on the right differently."
    if at(8, 0) <= at(4, 0):
        return "A far goal costs no more than a near one, so it has no reason to walk."
    if at(-4, 3) <= at(4, 3) or np.isclose(at(-4, 3), at(4, 3)):
        return "A goal behind costs no more than one ahead, so it has no reason to turn round."
    if robot.gaits[-1] != GAITS[-1]:
        return "It keeps walking, but wastes strides. Try another balance of your terms."
    if robot.poses[-1].to_body(goal)[0] < 0:
        return "It stands still with the goal behind it: turning towards the goal gains too little."
    return "It stands still with the goal ahead: coming closer gains too little."


def _judge_cost(answer: Cost, _: np.random.Generator) -> Complaint | None:
    cost = partial(_one_number, answer)
    for goal in np.array(_COST_GOALS, dtype=float):
        robot = Robot()
        drive(robot, goal, partial(choose, gaits=GAITS, cost=cost), _COST_BUDGET)
        if (miss := robot.distance_to(goal)) > RADIUS:
            place = "({:g}, {:g})".format(*goal)
            state = f"After {_COST_BUDGET} strides it is {miss:.1f} legs from {place}."
            return f"{state} {_cost_advice(cost, robot, goal)}", partial(_draw, robot, goal)
    return None


COST = Exercise(
    "cost",
    "A cost that gets there",
    _cost,
    judge=_judge_cost,
    hints=[
        "Two goals are five legs away, one ahead and one behind. Which is more work to reach?",
        "Add a price for the size of the bearing. A full stride gains 0.9 legs, or turns by 21°. "
        "How many legs is a degree worth?",
        "Try the distance plus 5 times `abs(np.arctan2(g[1], g[0]))`, which is in radians.",
    ],
)
