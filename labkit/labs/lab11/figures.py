"""The gecko's planners at work, for lab 11."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit import gecko
from labkit._progress import progress
from labkit.gecko import PLANNING, TREE, Planner, Pose, Trip, Walk, stages
from labkit.geometry import Floats, compose, direction, rotate
from labkit.views import Panel, Plot, Point, Slider
from labkit.views.gecko import draw_gecko, floor, sketch_gecko, sketch_goal, sketch_path

__all__ = ["best_gait", "decisions", "detours", "open_and_closed", "patterns", "race", "two_frames"]

Pair = tuple[float, float]
_COLORS = ["orange", "blue", "green", "purple", "red", "sky"]
_RACE_STRIDES = 50

# The left half of the tree's drawing. The right half is its mirror image.
_LEFT = {"L": (-1, 0), "GL": (-1, 1.4), "TL1": (-2.5, -0.4), "TL2": (-2.5, 1)}
_LEFT |= {"SL1": (-1.9, -1.7), "SL2": (-2.1, -3), "SL3": (-0.8, -3)}
_PLACES = {"N": (0, -1.5), **_LEFT, **{n.replace("L", "R"): (-x, y) for n, (x, y) in _LEFT.items()}}


def two_frames(to_robot: Callable[[Floats, Floats, float], ArrayLike]) -> Panel:
    """The goal from above, and where `to_robot(goal, position, heading)` says the robot sees it."""

    def draw(heading: float, goal: Pair, position: Pair) -> tuple[Plot, Plot, str]:
        shape = gecko.straight_law(0)
        seen = np.ravel(to_robot(np.array(goal), np.array(position), heading))
        world = floor((0, 0), 5, "The camera's view")
        draw_gecko(world, Pose(shape, PLANNING.lengths, heading, position), (0, 0, 0, 0), width=2)
        world.line([position, goal], "orange", arrow=True)
        reach = -max(6.0, 1.1 * abs(seen).max()), max(6.0, 1.1 * abs(seen).max())
        labels = "forward (legs)", "left (legs)"
        own = Plot(*labels, xlim=reach, ylim=reach, title="The robot's view", equal=True)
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


def patterns() -> None:
    """Each fixed pattern's third cycle, by which time it has settled."""
    _, plots = plt.subplots(1, len(gecko.PATTERNS), figsize=(9, 2.6), sharex=True, sharey=True)
    for axes, (name, commands) in zip(plots, gecko.PATTERNS.items(), strict=True):
        settled = gecko.walk(commands, cycles=2).poses[-1]
        run = gecko.walk(commands, start=Pose(settled.angles, settled.lengths, 90, (0, 0)))
        sketch_gecko(axes, run.poses[0], "grey", width=1.2)
        sketch_gecko(axes, run.poses[-1], "blue")
        axes.set(title=name, aspect="equal", xticks=[], yticks=[], frame_on=False)
        forward, _, turn = run.motion()
        axes.set_xlabel(f"{forward:.2f} legs forward\nturn {turn:z.0f}°")
    plt.show()


def decisions(trip: Trip) -> Panel:
    """Step through a trip of the tree planner: the graph, and the candidates that it weighed."""
    choices = [index for index, decision in enumerate(trip.decisions) if decision.candidates]

    def draw(number: int) -> tuple[Plot | str, ...]:
        world = floor([*trip.path, trip.goal], 2)
        world.circle(trip.goal, trip.radius, alpha=0.3, label="goal")
        if number > len(choices):
            world.line(trip.path, "grey")
            draw_gecko(
                world, trip.poses[-1], trip.commands[-1].feet if choices else [0] * 4, width=2
            )
            return _graph("", [], ""), world, str(trip)
        index = choices[number - 1]
        pose, decision = trip.poses[index], trip.decisions[index]
        last = trip.decisions[index - 1] if index else gecko.Decision(TREE["L"].command, "L")
        world.line(trip.path[: index + 1], "grey")
        draw_gecko(world, pose, last.command.feet, width=2)
        best = min(decision.candidates, key=lambda candidate: candidate.cost)
        names = _next_strides(last.name)
        for candidate in sorted(decision.candidates, key=lambda candidate: candidate is best):
            shift = rotate((candidate.forward, candidate.left), np.radians(pose.heading))
            facing = 0.8 * direction(np.radians(pose.heading + candidate.turn))
            color = "green" if candidate is best else "orange"
            world.line(pose.position + shift + [0 * facing, facing], color, arrow=True)
            world.points(pose.position + shift, color)
        costs = ", ".join(
            f"{n} {c.cost:.2f}" for n, c in zip(names, decision.candidates, strict=True)
        )
        when = "with the feet changed" if last.name.endswith("+") else "before the feet change"
        chosen = names[decision.candidates.index(best)]
        return (
            _graph(_main(last.name), names, chosen),
            world,
            f"Costs after {_main(last.name)}, {when}: {costs}.",
        )

    slider = Slider("Decision", 1, max(len(choices) + 1, 2), 1, play=True)
    return Panel(draw, plot_height=340, number=slider)


def _main(name: str) -> str:
    """Return the vertex that stands for this one in the drawing, which omits changes of feet."""
    return {"NR": "R", "NL": "L"}.get(name, name.rstrip("*+"))


def _next_strides(name: str) -> list[str]:
    """Return where each edge of a vertex leads in the drawing."""
    onward = [edge.to for edge in TREE[name].edges]
    if f"{name}*" in onward:
        onward = [edge.to for edge in TREE[f"{name}+"].edges] + [n for n in onward if n[-1] != "*"]
    return [_main(target) for target in onward]


def _graph(here: str, offered: Sequence[str], chosen: str) -> Plot:
    plot = Plot(xlim=(-3.1, 3.1), ylim=(-3.5, 1.9), equal=True, axes=False)
    for name, place in _PLACES.items():
        for target in _next_strides(name):
            way = np.subtract(_PLACES[target], place)
            along = way / np.linalg.norm(way)
            # Keep to the right, so that edges in both directions stay apart.
            ends = (
                np.array([0.4 * along, way - 0.4 * along])
                + place
                + rotate(0.07 * along, -np.pi / 2)
            )
            live = name == here and target in offered
            color = ("green" if target == chosen else "orange") if live else "grey"
            plot.line(ends, color, width=3 if live else 1, arrow=True)
        plot.circle(
            place, 0.34, "blue" if name == here else "grey", alpha=0.5 if name == here else 0.1
        )
        plot.text(place, name)
    return plot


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
            sketch_path(axes, trip.path, _COLORS[index % len(_COLORS)], _score(trip))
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


class _Runner:
    """A trip that is walked only as far as anyone has asked."""

    def __init__(self, goal: Pair, planner: str | Planner, noise: float) -> None:
        self._stages = stages(goal, planner, noise)
        self._by_strides = [next(self._stages)]
        self._error: Exception | None = None

    def advance(self, strides: int) -> bool:
        """Walk until that stride is known, and tell whether the trip lasts so long."""
        try:
            while len(self._by_strides) <= strides and (trip := next(self._stages, None)):
                if trip.strides == len(self._by_strides) or trip.arrived:
                    self._by_strides[trip.strides :] = [trip]
        except Exception as error:  # A student's planner may fail while nobody is looking.
            self._error = error
        return strides < len(self._by_strides)

    def after(self, strides: int) -> Trip:
        if not self.advance(strides) and self._error:
            raise self._error
        return self._by_strides[min(strides, len(self._by_strides) - 1)]


async def _walk_ahead(runners: Sequence[_Runner]) -> None:
    """Finish a race in the kernel's idle time, with a pause for messages after every stride."""
    await asyncio.sleep(0.1)  # The goal may still be on the move.
    for strides in range(_RACE_STRIDES + 1):
        for runner in runners:
            if runner.advance(strides):
                await asyncio.sleep(0.002)


def race(planners: Mapping[str, str | Planner]) -> Panel:
    """Several planners walk to the same goal, stride for stride.

    A whole race takes longer than a control may take to answer. So the first is run at once, and
    later ones between the browser's messages.
    """
    first_goal = (-4.0, -4.0)
    ahead: list[asyncio.Task[None]] = []

    @lru_cache(maxsize=1)
    def runners(goal: Pair, noise: float) -> list[_Runner]:
        field = [_Runner(goal, planner, noise) for planner in planners.values()]
        while ahead:
            ahead.pop().cancel()
        with suppress(RuntimeError):  # Outside a kernel there is no event loop.
            ahead.append(asyncio.get_running_loop().create_task(_walk_ahead(field)))
        return field

    for runner in runners(first_goal, 0):
        runner.advance(_RACE_STRIDES)

    def draw(strides: int, noise: float, goal: Pair) -> tuple[Plot, str]:
        plot, scores = floor([(-12, -6), (12, 7)], 0), []
        plot.circle(goal, 0.5, alpha=0.3)
        for index, (name, runner) in enumerate(zip(planners, runners(goal, noise), strict=True)):
            trip, color = runner.after(strides), _COLORS[index % len(_COLORS)]
            plot.line(trip.path, color, width=1)
            feet = trip.commands[-1].feet if trip.commands else gecko.DIAGONAL_B
            draw_gecko(plot, trip.poses[-1], feet, color, width=2, label=name)
            state = f"arrived in {trip.strides}" if trip.arrived else f"{trip.distance:.1f} to go"
            scores.append(f"{name} {state}")
        return plot, f"With {noise:g}° of noise: {', '.join(scores)}."

    def back_to_start(name: str, _: Mapping[str, Any]) -> dict[str, int]:
        return {} if name == "strides" else {"strides": 0}

    return Panel(
        draw,
        link=back_to_start,
        plot_height=380,
        strides=Slider("Strides", 0, _RACE_STRIDES, 0, play=True),
        noise=Slider("Noise", 0, 10, 0, unit="°"),
        goal=Point("Goal", first_goal),
    )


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
