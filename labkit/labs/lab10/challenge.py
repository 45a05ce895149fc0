"""The challenge of lab 10: a gait law that is fast through any bend, within a limit on stress."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from labkit import InputError, gecko
from labkit.course import Challenge, numbers
from labkit.geometry import Floats
from labkit.views import COLORS
from labkit.views.gecko import sketch_gecko, sketch_path

Law = Callable[[float, float], ArrayLike]

# The settings of the two dials that are tried. One step of steering is about 4° of turn.
_STRIDES, _STEERINGS = np.linspace(50, 90, 5), np.linspace(-0.5, 0.5, 41)
_TURN_EDGES = np.linspace(8, 62, 7)  # degrees in two cycles: one bend is drawn between each two
_TURN_TOLERANCE = 3.0  # degrees
_MAX_STRESS = 75.0  # summed over two cycles, as in the exercise `gait`
_MAX_BEND = 135.0  # degrees: the most that the lab's own law asks of the torso
_SIDES = np.array([-1, 1, -1, 1])


class Bend(NamedTuple):
    """A wanted turn, and the fastest gait that makes it. Without one, the advance is 0."""

    turn: float
    advance: float = 0.0
    gait: tuple[gecko.Command, ...] = ()


def _angles(law: Law, x1: float, x2: float) -> Floats:
    angles = numbers(law(x1, x2))
    if angles is None or angles.shape != (5,) or not np.isfinite(angles).all():
        raise InputError(f"For x1 = {x1:g} and x2 = {x2:g}, the law must return five angles.")
    return angles.clip((0, 0, -_MAX_BEND, 0, 0), _MAX_BEND)


def _run(law: Law, rng: np.random.Generator) -> list[Bend]:
    def on_arrays(x1: ArrayLike, x2: ArrayLike) -> Floats:
        return np.array([_angles(law, float(a), float(b)) for a, b in np.broadcast(x1, x2)])

    strides, steerings = (dial.ravel() for dial in np.meshgrid(_STRIDES, _STEERINGS))
    gaits = gecko.cycle(on_arrays, strides, steerings)
    walked = gecko.walk(gaits, cycles=2, model=gecko.FIT)
    advances = walked.motion(0, 2)[:, 0] + walked.motion(2, 4)[:, 0]
    allowed = (walked.stresses.sum(axis=0) <= _MAX_STRESS) & (advances > 0)

    def fastest(turn: float) -> Bend:
        fitting = allowed & (abs(walked.motion()[:, 2] - turn) <= _TURN_TOLERANCE)
        if not fitting.any():
            return Bend(turn)
        k = np.where(fitting, advances, 0).argmax()
        gait = (gecko.Command(np.asarray(a)[k], np.asarray(feet)[k]) for a, feet in gaits)
        return Bend(turn, advances[k], tuple(gait))

    sizes = rng.uniform(_TURN_EDGES[:-1], _TURN_EDGES[1:])
    return [fastest(turn) for turn in sizes * rng.choice((-1, 1)) * np.resize((1, -1), len(sizes))]


def _draw(axes: Axes, bends: list[Bend]) -> None:
    """Five cycles of each gait, so that a faster law makes a wider fan."""
    for bend in bends:
        if bend.gait:
            walked = gecko.walk(bend.gait, cycles=5, model=gecko.FIT)
            sketch_path(axes, walked.path[::2], "orange")
            sketch_gecko(axes, walked.poses[-1], "blue", width=1)
    axes.plot(0, 0, "o", color=COLORS["grey"])
    axes.set(xlim=(-10, 10), ylim=(-3, 12), aspect="equal")
    axes.set_title(f"{sum(bool(bend.gait) for bend in bends)} of {len(bends)} bends")


def _printed_law(x1: float, x2: float) -> Floats:
    return gecko.main_law(x1, x2)


def _searched_law(x1: float, x2: float) -> Floats:
    """The derived law with a factor of its own on each term, for front legs and rear legs.

    An evolution strategy found the ten factors, on bends of 10°, 20°, … 70°.
    """
    rest, swing = np.repeat([(42, 56), (0.77, 0.845)], 2, axis=1)
    when_held, when_free = np.repeat([(0.74, 0.59), (1.04, 1.53)], 2, axis=1)
    held = np.array(gecko.DIAGONAL_A if x1 > 0 else gecko.DIAGONAL_B)
    extra = np.where(held, when_held * _SIDES * x2 * abs(x1), when_free * x1 * x2)
    return np.insert(rest + swing * _SIDES * x1 + extra, 2, 1.52 * x1 + 1.39 * x2 * abs(x1))


CHALLENGES = [
    Challenge(
        "faster_law",
        "A faster law",
        run=_run,
        score=lambda bends: float(np.mean([bend.advance for bend in bends])),
        draw=_draw,
        baseline=_printed_law,
        best=_searched_law,
        unit="legs forward in two cycles",
        hints=[
            "Start with your own law: `laws['derived'](x1, x2)`. Which bends does it miss?",
            "The stride stops at 90°, but the limbs do not. What if the law exaggerates it?",
            "Front and rear legs need not share a formula. Give each term a factor, and search.",
        ],
    )
]
