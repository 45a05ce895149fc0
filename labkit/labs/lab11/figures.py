"""The gecko's planners at work, for lab 11."""

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit import gecko
from labkit.gecko import PLANNING, Pose
from labkit.geometry import Floats, direction
from labkit.labs.lab11._race import RUNNER_COLORS, Pair, race
from labkit.labs.lab11._search_tree import decisions, patterns
from labkit.labs.lab11.robot import RADIUS, Gait, Robot, Steering, as_gait
from labkit.views import COLORS, Panel, Plot, Point, Slider
from labkit.views.gecko import draw_gecko, floor, sketch_gecko, sketch_goal, sketch_path

__all__ = ["choices", "decisions", "foresight", "patterns", "race", "trips", "two_frames"]

_FORWARD, _LEFT = "forward (legs)", "left (legs)"


def two_frames(to_robot: Callable[[Floats, Floats, float], ArrayLike]) -> Panel:
    """The goal from above, and where `to_robot(goal, position, heading)` says the robot sees it."""

    def draw(heading: float, goal: Pair, position: Pair) -> tuple[Plot, Plot, str]:
        shape = gecko.straight_law(0)
        seen = np.ravel(to_robot(np.array(goal), np.array(position), heading))
        world = floor((0, 0), 5, "The camera's view")
        draw_gecko(world, Pose(shape, PLANNING.lengths, heading, position), (0, 0, 0, 0), width=2)
        world.line([position, goal], "orange", arrow=True)
        reach = -max(6.0, 1.1 * abs(seen).max()), max(6.0, 1.1 * abs(seen).max())
        own = Plot(_FORWARD, _LEFT, xlim=reach, ylim=reach, title="The robot's view", equal=True)
        draw_gecko(own, Pose(shape, PLANNING.lengths, 0, (0, 0)), (0, 0, 0, 0), width=2)
        own.line([0 * seen, seen], "orange", arrow=True)
        return (
            world,
            own,
            f"The goal is {seen[0]:z.1f} legs forward and {seen[1]:z.1f} to the left.",
        )

    return Panel(
        draw,
        plot_height=290,
        heading=Slider("Heading θ", -180, 180, 90, step=3, unit="°", play=True),
        goal=Point("Goal", (2, 3)),
        position=Point("Robot", (0, 0)),
    )


def foresight(predict: Callable[[Floats, list[Gait]], ArrayLike]) -> Panel:
    """Where the robot sees a goal after each stride: by `predict`, and in the simulator."""
    goal = np.array([-2.0, 6.0])

    def draw(strides: int, x1: float, x2: float) -> tuple[Plot, str]:
        robot = Robot()
        for _ in range(strides):
            robot.stride(x1, x2)
        real = np.array([pose.to_body(goal) for pose in robot.poses])
        plans = ([(x1, x2)] * count for count in range(strides + 1))
        predicted = np.array([predict(real[0].copy(), plan) for plan in plans], dtype=float)
        plot = Plot(_FORWARD, _LEFT, xlim=(-5, 8), ylim=(-4, 7), equal=True)
        draw_gecko(
            plot, Pose(gecko.straight_law(0), PLANNING.lengths, 0, (0, 0)), [0] * 4, "grey", width=2
        )
        for points, color, label in (real, "blue", "simulated"), (predicted, "orange", "predicted"):
            plot.line(points, color, width=1)
            plot.points(points, color, label=f"goal, {label}")
        error = np.linalg.norm(predicted[-1] - real[-1])
        return plot, f"The last prediction is {error:.2f} legs off."

    return Panel(
        draw,
        plot_height=300,
        strides=Slider("Strides", 1, 8, 4),
        x1=Slider("Stride x₁", 0, 90, 90, unit="°"),
        x2=Slider("Steering x₂", -0.5, 0.5, -0.25, step=0.05),
    )


def choices(planners: Mapping[str, Steering]) -> None:
    """For goals all round the robot, the gait that each planner chooses first."""
    _, plots = plt.subplots(
        1, len(planners), figsize=(3.2 * len(planners) + 1.6, 3.3), squeeze=False
    )
    around = direction(np.radians(np.arange(0, 360, 10)))
    goals = np.concatenate([2.5 * around[::2], 5 * around])
    for axes, (name, planner) in zip(plots.flat, planners.items(), strict=True):
        x1, x2 = np.transpose([as_gait(planner(goal.copy())) for goal in goals])
        for label, marker, color, chosen in [
            ("steers left", "<", "orange", (x1 > 0) & (x2 < 0)),
            ("walks straight", "^", "green", (x1 > 0) & (x2 == 0)),
            ("steers right", ">", "blue", (x1 > 0) & (x2 > 0)),
            ("stands still", "x", "grey", x1 == 0),
        ]:
            forward, left = goals[chosen].T
            axes.plot(left, forward, marker, color=COLORS[color], label=label)
        sketch_gecko(axes, PLANNING.pose(gecko.straight_law(0)), "ink", width=1.2)
        axes.set(
            title=name, xlabel=_LEFT, ylabel=_FORWARD, xlim=(6, -6), ylim=(-6, 6), aspect="equal"
        )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


def trips(robots: Mapping[str, Robot], goals: Sequence[Pair] | Pair) -> None:
    """The paths that some robots have walked, to a goal each or all to the same one."""
    _, axes = plt.subplots(figsize=(8, 3.8))
    places = np.broadcast_to(goals, (len(robots), 2))
    for index, ((name, robot), goal) in enumerate(zip(robots.items(), places, strict=True)):
        color, miss = RUNNER_COLORS[index % len(RUNNER_COLORS)], robot.distance_to(goal)
        state = "there" if miss <= RADIUS else f"{miss:.1f} legs off"
        sketch_goal(axes, goal, RADIUS)
        sketch_path(
            axes, robot.path, color, f"{name}: {state} after {len(robot.gaits)} strides", ".-"
        )
        sketch_gecko(axes, robot.poses[-1], color, width=1.2)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()
