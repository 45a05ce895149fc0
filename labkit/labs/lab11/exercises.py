"""The exercises of lab 11."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from labkit import gecko
from labkit.course import Exercise
from labkit.gecko import symbolic
from labkit.geometry import Floats, rotate
from labkit.views import COLORS

TITLE = "Gait planning"

q, g, t = sp.symbols("q g t")
n = sp.Symbol("n", integer=True, positive=True)
x1, x2, gx, gy = sp.symbols("x1 x2 g_x g_y", real=True)

_SEEN = symbolic.goal_after(x1, x2, (gx, gy), cycles=2)
_JACOBIAN = 2 * _SEEN.T * _SEEN.jacobian([x1, x2])
_BUDGET = 45  # strides


def _to_robot(goal: Floats, position: Floats, heading: float) -> Floats:
    return rotate(goal - position, -np.radians(heading))


def _sightings(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, float]]:
    yield np.array([3.0, 4.0]), np.array([1.0, 1.0]), 90.0
    yield np.array([-3.0, 4.0]), np.zeros(2), 0.0
    yield np.array([1.0, -2.0]), np.array([2.0, 2.0]), -1100.0
    for _ in range(12):
        goal, position = rng.uniform(-5, 5, (2, 2)).round(1)
        yield goal, position, round(rng.uniform(-400, 400))


def _edge_costs(distances: Floats, misalignments: Floats) -> Floats:
    return (distances / distances.min() + misalignments / misalignments.max()) / 2


def _edges(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    yield np.array([2.0, 3.0]), np.array([40.0, 10.0])
    yield np.array([0.5, 0.2, 4.0]), np.array([0.0, 0.5, 0.25])
    for count in rng.integers(2, 5, 12):
        yield rng.uniform(0.5, 9, count).round(2), rng.uniform(1, 180, count).round()


def _steer(forward: float, left: float) -> tuple[float, float]:
    bearing = np.degrees(np.arctan2(left, forward))
    return 80.0, float(np.clip(-bearing / 40, -0.5, 0.5))


def _judge_steering(
    steer: Callable[..., Any], rng: np.random.Generator
) -> tuple[str, Callable[..., None]] | None:
    # The goals vary a little, so that a list of moves learnt by heart is no answer.
    goals = np.array([(3, 8), (-8, 5), (9, -6), (-3, -9)]) + rng.uniform(-0.3, 0.3, (4, 2)).round(1)
    for goal in goals:
        # A gait out of range raises, so that later cells know that the rule cannot be run.
        trip = gecko.walk_to(goal, gecko.RulePlanner(steer), turning=0.6, max_strides=_BUDGET)
        if not trip.arrived:
            place = "({:.1f}, {:.1f})".format(*goal)
            miss = (
                f"After {trip.strides} strides it is still {trip.distance:.1f} legs from {place}."
            )
            return f"{miss} {_steering_advice(steer)}", partial(_draw_trip, trip)
    return None


def _draw_trip(trip: gecko.Trip, axes: Any) -> None:
    axes.plot(*trip.path.T, ".-", color=COLORS["red"], label="path")
    axes.plot(*trip.path[0], "o", color=COLORS["grey"], label="start")
    axes.plot(*trip.goal, "*", color=COLORS["green"], markersize=12, label="goal")
    axes.set(xlabel="x (legs)", ylabel="y (legs)")
    axes.set_aspect("equal", adjustable="datalim")


def _steering_advice(steer: Callable[..., Any]) -> str:
    ahead, behind = (np.ravel(steer(forward, 3.0))[1] for forward in (5.0, -5.0))
    if ahead > 0:
        return "It steers away from the goal: one on the left needs a negative x2."
    if behind >= 0 > ahead:
        return "It does not turn towards a goal behind it. `np.arctan2` tells behind from ahead."
    if np.ravel(steer(5.0, -3.0))[1] <= 0:
        return "It does not turn towards a goal on its right, which needs a positive x2."
    if np.ravel(steer(5.0, 3.0))[0] < 60:
        return "Its strides are short, so it both advances and turns little: lengthen them."
    return "This robot turns weakly: steer harder and sooner, and take long strides."


EXERCISES = [
    Exercise(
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
            "First find the way from the robot to the goal, then turn it.",
            "With (dx, dy) for that way, forward is dx cos θ + dy sin θ.",
        ],
    ),
    Exercise(
        "edge_costs",
        "The cost of an edge",
        _edge_costs,
        cases=_edges,
        mistakes={
            "That rewards facing away from the goal: add the two terms.": lambda d, a: (
                (d / d.min() - a / a.max()) / 2
            ),
            "Divide the distances by the least of them.": lambda d, a: (
                (d / d.max() + a / a.max()) / 2
            ),
            "Divide the misalignments by the greatest of them.": lambda d, a: (
                (d / d.min() + a / a.min()) / 2
            ),
            "Return all the costs. The planner picks the least.": lambda d, a: min(
                _edge_costs(d, a)
            ),
            "That is the number of the best edge. Return all the costs.": lambda d, a: np.argmin(
                _edge_costs(d, a)
            ),
            "Scale each term first: the distances by their least, the misalignments by their "
            "greatest.": lambda d, a: (d + a) / 2,
        },
        hints=["NumPy divides a whole array at once.", "Use `.min()` and `.max()`."],
    ),
    Exercise(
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
        ],
    ),
    Exercise(
        "limits",
        "Walking straight",
        [n, sp.Integer(0), sp.Integer(0), n * (n + 1) / 2],
        parts=("C", "S", "dC/dδ", "dS/dδ"),
        mistakes={
            "The order is C, S, then their derivatives.": [n, 0, n * (n + 1) / 2, 0],
            "Putting δ = 0 in gives 0/0. Take the limit instead.": [sp.nan] * 4,
            "Give the limits for any n, not only for 4.": [4, 0, 0, 10],
            "The last is 1 + 2 + … + n, and that includes n.": [n, 0, 0, n * (n - 1) / 2],
            "Differentiate first, and take the limit afterwards.": [n, 0, 0, 0],
        },
        hints=[
            "`sp.limit(C, delta, 0)` is the first, and `C.diff(delta)` is a derivative.",
            "Or go back to the sums themselves, and put δ = 0 in each term.",
        ],
    ),
    Exercise(
        "jacobian",
        "The Jacobian of d²",
        _JACOBIAN,
        mistakes={
            "The derivative of a square has a factor 2.": _JACOBIAN / 2,
            "The derivative by x1 comes first.": _JACOBIAN[:, ::-1],
            "That is the Jacobian of d. Square the distance first.": (
                _JACOBIAN / (2 * sp.sqrt(_SEEN.dot(_SEEN)))
            ),
            "Differentiate by the gait, x1 and x2, not by the goal.": (
                2 * _SEEN.T * _SEEN.jacobian([gx, gy])
            ),
            "That is the Jacobian of `seen`. Form d² from it first.": _SEEN.jacobian([x1, x2]),
        },
        hints=[
            "d² is `seen[0]**2 + seen[1]**2`.",
            "A list of two derivatives will do: `d2.diff(x1)` and `d2.diff(x2)`.",
        ],
    ),
    Exercise(
        "steer",
        "Steer the weak robot",
        _steer,
        judge=_judge_steering,
        hints=[
            "`np.arctan2(left, forward)` is the goal's bearing, even if the goal is behind.",
            "Steer in proportion to the bearing. A goal on the left needs a negative x2.",
            "Take long strides, steer fully from about 20° of bearing, and limit x2 by `np.clip`.",
        ],
    ),
]
