"""What only the first release of lab 11 uses."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from labkit import gecko
from labkit._progress import progress
from labkit.course import Exercise
from labkit.gecko import PLANNING, Planner, Trip, Walk, symbolic
from labkit.geometry import Floats, compose
from labkit.labs.lab11._race import RUNNER_COLORS, Pair
from labkit.views import COLORS, Panel, Plot, Point
from labkit.views.gecko import draw_gecko, floor, sketch_gecko, sketch_goal, sketch_path

__all__ = ["best_gait", "detours", "open_and_closed"]

n = sp.Symbol("n", integer=True, positive=True)
x1, x2, gx, gy = sp.symbols("x1 x2 g_x g_y", real=True)

_SEEN = symbolic.goal_after(x1, x2, (gx, gy), cycles=2)
_JACOBIAN = 2 * _SEEN.T * _SEEN.jacobian([x1, x2])
_BUDGET = 45  # strides


def detours(planner: str | Planner, goals: Sequence[Pair], noise: float, runs: int = 5) -> None:
    """For each goal, the path without noise, and several with it."""
    _, plots = plt.subplots(1, len(goals), figsize=(9, 4), squeeze=False)
    for axes, goal in zip(plots.flat, goals, strict=True):
        settings = [(0.0, 0), *((noise, seed) for seed in range(runs))]
        clean, *noisy = (
            gecko.walk_to(goal, planner, *setting, max_strides=80)
            for setting in progress(settings, f"Walking to {goal}")
        )
        sketch_goal(axes, clean.goal, clean.radius)
        for index, trip in enumerate(noisy):
            sketch_path(axes, trip.path, RUNNER_COLORS[index % len(RUNNER_COLORS)], _score(trip))
        sketch_path(axes, clean.path, "ink", f"{_score(clean)}, no noise", ".-")
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


def _score(trip: Trip) -> str:
    return f"{trip.strides} strides" if trip.arrived else f"not there after {trip.strides}"


def best_gait(planner: gecko.GradientPlanner) -> Panel:
    """The squared distance over all gaits, with the minima that the planner and a grid find."""
    x1, x2 = np.meshgrid(np.linspace(planner.shortest, 90, 41), np.linspace(-0.5, 0.5, 51))

    def cost(x1: ArrayLike, x2: ArrayLike, goal: ArrayLike) -> Floats:
        return gecko.squared_distance(x1, x2, goal, planner.cycles)

    def draw(goal: Pair) -> tuple[Plot, Plot, str]:
        seen = PLANNING.pose().to_body(goal)
        costs = cost(x1, x2, seen)
        found, best = planner.choose(seen), gecko.GridPlanner(cost, planner.shortest).choose(seen)
        world = floor([(-5, -3), (5, 6)], 0, "Predicted cycles")
        draw_gecko(world, PLANNING.pose(), gecko.DIAGONAL_B, "grey", width=2)
        forward, left, turn = gecko.cycle_motion(*found)
        poses = [np.array([0, 0, np.pi / 2])]
        for _ in range(planner.cycles):
            poses.append(compose(poses[-1], (forward, left, np.radians(turn))))
            world.line([poses[-2][:2], poses[-1][:2]], arrow=True)

        edges = -0.51, 0.51, planner.shortest - 0.5, 90.5
        title = "d², strongest colour where it is least"
        valley = Plot("steering x₂", "stride x₁ (°)", xlim=(-0.55, 0.55), title=title)
        valley.image(1 - np.sqrt((costs - costs.min()) / max(np.ptp(costs), 1e-12)), edges, "sky")
        valley.points(best[::-1], "ink", size=8, hollow=True, label="grid")
        valley.points(found[::-1], "red", size=4, label="gradient")
        results = (
            f"{name}: x₁ = {gait[0]:.1f}°, x₂ = {gait[1]:z.3f}, d² = {cost(*gait, seen):.3f}."
            for name, gait in (("Gradient", found), ("Grid", best))
        )
        return world, valley, "   ".join(results)

    return Panel(draw, goal=Point("Goal", (1.0, 2.7)))


def open_and_closed(plan: Trip, replayed: Walk, steered: Trip) -> None:
    """A plan, its blind replay on another robot, and that robot steered by feedback."""
    _, axes = plt.subplots(figsize=(7.5, 4))
    sketch_goal(axes, plan.goal, plan.radius)
    miss = np.linalg.norm(replayed.path[-1] - plan.goal)
    sketch_path(axes, plan.path, "grey", f"the plan: {_score(plan)}", "--")
    for run, color, label in [
        (replayed, "red", f"open loop: misses by {miss:.1f} legs"),
        (steered, "blue", f"closed loop: {_score(steered)}"),
    ]:
        sketch_path(axes, run.path, color, label, ".-")
        sketch_gecko(axes, run.poses[-1], color, width=1.5)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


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
    if abs(np.ravel(steer(5.0, 0.0))[1]) > 0.4 > abs(np.ravel(steer(0.0, 5.0))[1]):
        return (
            "It steers hard for a goal straight ahead, and less for one at its side. The bearing "
            "is `np.arctan2(left, forward)`, in this order."
        )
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
            "That adds the coordinates of `seen`. For d², square each first.": (
                sp.Matrix([sum(_SEEN)]).jacobian([x1, x2])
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
