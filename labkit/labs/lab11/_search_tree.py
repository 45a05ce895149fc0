"""Pictures of the fixed patterns, and of the search tree that strings strides together."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np

from labkit import gecko
from labkit.gecko import TREE, Pose, Trip
from labkit.geometry import direction, rotate
from labkit.views import Panel, Plot, Slider
from labkit.views.gecko import draw_gecko, floor, sketch_gecko

# The left half of the tree's drawing. The right half is its mirror image.
_LEFT = {"L": (-1, 0), "GL": (-1, 1.4), "TL1": (-2.5, -0.4), "TL2": (-2.5, 1)}
_LEFT |= {"SL1": (-1.9, -1.7), "SL2": (-2.1, -3), "SL3": (-0.8, -3)}
_PLACES = {"N": (0, -1.5), **_LEFT, **{n.replace("L", "R"): (-x, y) for n, (x, y) in _LEFT.items()}}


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
