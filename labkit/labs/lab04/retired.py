"""What only earlier notebooks of lab 04 use."""

import math
from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from labkit.course import Exercise, numbers
from labkit.haptics import Pair, Weights, corner_starts, drive_into_corner
from labkit.views import COLORS

__all__ = ["wiring"]


def wiring() -> None:
    """Draw the two-neuron network."""
    _, axes = plt.subplots(figsize=(5.5, 3))
    axes.set(xlim=(-2.3, 2.3), ylim=(-1.25, 1.25), aspect="equal")
    axes.axis("off")
    for x, side, name in (-1, "L", "left"), (1, "R", "right"):
        disc = {"boxstyle": "circle,pad=0.5", "facecolor": "white"}
        axes.text(x, 0, f"$o_{side}$", ha="center", va="center", bbox=disc, size="large")
        axes.text(x, 1.1, f"{name} sensor, $s_{side}$", ha="center")
        axes.text(x, -1.1, f"{name} wheel", ha="center", va="top")
        _arrow(axes, (x, -0.25), (x, -1.05), "grey")
        _arrow(axes, (x, 1.03), (-0.83 * x, 0.2), "blue")
        _arrow(axes, (0.75 * x, 0.08 * x), (-0.75 * x, 0.08 * x), "red")
        _arrow(axes, (1.2 * x, 0.17), (1.2 * x, -0.17), "green", bend=-2.2 * x)
        axes.text(1.68 * x, 0, "own", color=COLORS["green"], ha=("left", "right")[x < 0])
    axes.text(0, -0.33, "mutual", color=COLORS["red"], ha="center")
    axes.text(0.4, 0.6, "sensor", color=COLORS["blue"])
    plt.show()


def _arrow(axes: Axes, start: Pair, end: Pair, color: str, bend: float = 0) -> None:
    style = {"arrowstyle": "-|>", "color": COLORS[color], "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", end, start, arrowprops=style | {"linewidth": 1.8})


def _braitenberg(s_left: float, s_right: float) -> Pair:
    return Weights(own=0, mutual=0).step((0, 0), (s_left, s_right))


def _views(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 0.1, -1.0
    yield from map(tuple, rng.uniform(-0.5, 0.5, (12, 2)).round(2).tolist())


def _judge_weights(answer: Any, rng: np.random.Generator) -> str | None:
    values = numbers(answer)
    if values is None or values.shape != (3,) or not np.isfinite(values).all():
        return "Give three numbers: own, mutual and sensor."
    own, mutual, sensor = values.tolist()
    network, opening = Weights(own=own, mutual=mutual, sensor=sensor).step, math.radians(40)
    starts = corner_starts(40, opening=opening, seed=int(rng.integers(1 << 30)))
    runs = [drive_into_corner(network, s, opening=opening, seed=n) for n, s in enumerate(starts)]
    if np.median([run.poses[:, 0].max() for run in runs]) < -0.7:
        return "The robot does not drive into the corner at all. With a clear view it must advance."
    stuck = [run for run in runs if not run.escaped]
    if len(stuck) <= 8:
        return None
    spins = np.median([abs(run.poses[-1, 2]) for run in stuck]) > 4 * np.pi
    cause = (
        "It spins: it holds a turn even with a clear view. `own` and `mutual` are too strong "
        "against `sensor`."
        if spins
        else "It gives up its turn: `own` and `mutual` are too weak against `sensor` to hold it."
    )
    return f"{40 - len(stuck)} of 40 get out, and 32 must. {cause}"


EXERCISES = [
    Exercise(
        "braitenberg",
        "A vehicle without memory",
        _braitenberg,
        cases=_views,
        parts=("o_left", "o_right"),
        mistakes={
            "The wires cross: each wheel listens to the sensor on the other side.": (
                lambda left, right: _braitenberg(right, left)
            ),
            "Pass each sum through tanh, so that it stays between −1 and 1.": (
                lambda left, right: (-7 * right, -7 * left)
            ),
            "The weight belongs inside the tanh: multiply first, then squeeze.": (
                lambda left, right: (-7 * math.tanh(right), -7 * math.tanh(left))
            ),
            "That is the tangent. The squeeze is `np.tanh`, with an h.": (
                lambda left, right: (math.tan(-7 * right), math.tan(-7 * left))
            ),
        },
        hints=["Return two numbers, the left wheel's first.", "One is `np.tanh(-7 * s_right)`."],
    ),
    Exercise(
        "sharp_weights",
        "A sharper corner",
        (6.0, -3.0, -7.0),
        judge=_judge_weights,
        hints=[
            "In the panel, set the corner to 40° and watch the heading. Is the turn given up?",
            "A turn is held by `own` and `mutual` together, against `sensor`.",
            "Change one weight at a time, by 1 at most. Start with `own`.",
        ],
    ),
]
