"""The exercises on the robot's geometry, and on how it gives way."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from labkit import gecko
from labkit.course import Exercise, draw_points, numbers
from labkit.geometry import Floats, direction
from labkit.labs.lab10._pinned_limb import ANGLES, lengths_and_stresses
from labkit.views import COLORS
from labkit.views.gecko import X_LABEL, Y_LABEL, sketch_gecko

_ANGLE_TOLERANCE = 0.55  # degrees: the task's half degree, and the reference's own spacing


def _chord(length: float, angle: float) -> float:
    return float(length * np.sinc(angle / 360))


def _limbs(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield from [(1.0, 180.0), (1.2, 0.0), (1.0, -90.0), (1.1, 0.8), (1.1, -1e-7), (1.0, 330.0)]
    for _ in range(12):
        yield round(rng.uniform(0.9, 1.3), 2), round(rng.uniform(-200, 200), 1)


CHORD = Exercise(
    "chord",
    "The chord of a limb",
    _chord,
    cases=_limbs,
    mistakes={
        "A straight limb gives 0/0. Treat `angle == 0` on its own.": lambda length, angle: (
            _chord(length, angle) if angle else np.nan
        ),
        "A straight limb's chord is its whole `length`.": lambda length, angle: (
            _chord(length, angle) if angle else 1
        ),
        "Divide by h in radians too.": lambda length, angle: (
            np.radians(_chord(length, angle)) if angle else length
        ),
        "h is half the bending angle.": lambda length, angle: _chord(length, 2 * angle),
        "h must be in radians: use `np.radians`.": lambda length, angle: _chord(
            length, np.degrees(angle)
        ),
        "`np.sinc(u)` has a π built in: give it h / π.": lambda length, angle: _chord(
            length, np.pi * angle
        ),
        "A limb may bend either way. Test whether the size of the angle "
        "is small.": lambda length, angle: _chord(length, max(angle, 0)),
        "A chord is never negative, whichever way the limb bends.": lambda length, angle: (
            np.copysign(_chord(length, angle), angle)
        ),
        "`length` is the arc, and not the radius, which is the arc over "
        "the angle.": lambda length, angle: np.radians(angle) * _chord(length, angle),
    },
    hints=[
        "The dashed line cuts the slice into two right triangles. Which of their sides is "
        "the radius?",
        "An arc is as long as its radius times its angle in radians. That gives r, unless α is 0.",
        "With `h = np.radians(angle) / 2`, the chord is `length * np.sin(h) / h`, or "
        "`length` if h is 0.",
    ],
)


def _foot_positions(angles: Floats, lengths: Floats, heading: float, position: Floats) -> Floats:
    return gecko.Pose(angles, lengths, heading, position).foot_positions


def _chained(
    angles: Floats,
    lengths: Floats,
    heading: float,
    position: Floats,
    *,
    torso_shares: tuple[float, ...] = (-0.5, -0.5, 0.5, 0.5),
    leg_shares: tuple[float, ...] = (-0.5, 0.5, 0.5, -0.5),
    sides: tuple[float, ...] = (90, -90, 90, -90),
    torso_sign: float = -1,
    arcs: tuple[int, ...] = (),
    limbs: tuple[int, ...] = (0, 1, 3, 4),
) -> Floats:
    """The chain of chords, with a setting for each way of getting it wrong."""
    legs, chords = list(limbs), lengths * np.sinc(angles / 360)
    chords[list(arcs)] = lengths[list(arcs)]
    turns = np.multiply(torso_shares, angles[2]) + sides + np.multiply(leg_shares, angles[legs])
    feet = position + chords[legs, None] * direction(np.radians(heading + turns))
    feet[2:] += torso_sign * chords[2] * direction(np.radians(heading))
    return feet


def _poses(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, float, Floats]]:
    nominal = gecko.FIT.lengths
    yield np.array([60.0, 40, 50, 30, 70]), nominal, 0.0, np.zeros(2)
    yield np.zeros(5), nominal, 90.0, np.array([1.0, 2.0])
    yield np.array([90.0, 0, -90, 90, 0]), nominal, -500.0, np.zeros(2)
    for _ in range(12):
        angles = rng.uniform((-20, -20, -130, -20, -20), 130).round()
        lengths = (nominal * rng.uniform(0.9, 1.1, 5)).round(2)
        yield angles, lengths, round(rng.uniform(-180, 180)), rng.uniform(-3, 3, 2).round(1)


def _draw_feet(axes: Axes, yours: Any, expected: Floats, *pose: Any) -> None:
    sketch_gecko(axes, gecko.Pose(*pose), "grey")
    draw_points(axes, yours, expected)
    axes.set(xlabel=X_LABEL, ylabel=Y_LABEL)


FOOT_POSITIONS = Exercise(
    "foot_positions",
    "Where the feet are",
    _foot_positions,
    cases=_poses,
    picture=_draw_feet,
    mistakes={
        "The rear legs start at q, the torso's rear end, and not at p.": partial(
            _chained, torso_sign=0
        ),
        "The heading points from q to p, so q lies behind p.": partial(_chained, torso_sign=1),
        "The torso is an arc too: from q to p is its chord, not its length.": partial(
            _chained, arcs=(2,)
        ),
        "From hip to foot is a leg's chord, not its length.": partial(_chained, arcs=(0, 1, 3, 4)),
        "The torso's two ends lean to opposite sides of the heading. At q it leans left.": partial(
            _chained, torso_shares=(-0.5,) * 4
        ),
        "The legs leave the torso's tangent, which is not the heading if the torso is bent.": (
            partial(_chained, torso_shares=(0,) * 4)
        ),
        "Feet 2 and 3 belong to limbs 3 and 4: limb 2 is the torso.": partial(
            _chained, limbs=(0, 1, 2, 3)
        ),
        "Foot 1 is the mirror image of foot 0: its leg curls counter-clockwise.": partial(
            _chained, leg_shares=(-0.5, -0.5, 0.5, -0.5)
        ),
        "The rear legs leave the torso's tangent at q, which is not the heading.": partial(
            _chained, torso_shares=(-0.5, -0.5, 0, 0)
        ),
        "A positive angle curls a rear leg backwards, the other way than a front leg.": partial(
            _chained, leg_shares=(-0.5, 0.5, -0.5, 0.5)
        ),
        "A right leg curls the other way round than its left partner.": partial(
            _chained, leg_shares=(-0.5, -0.5, 0.5, 0.5)
        ),
        "All four legs curl clockwise in yours. Follow each one in the first diagram.": partial(
            _chained, leg_shares=(-0.5,) * 4
        ),
        "A chord turns by only half of its limb's bend.": partial(
            _chained, leg_shares=(-1, 1, 1, -1)
        ),
        "The rear feet are exchanged: foot 2 is on the left.": lambda *pose: _foot_positions(*pose)[
            [0, 1, 3, 2]
        ],
    },
    hints=[
        "Find q first. Then, for each leg: where does it start, which way does the torso point "
        "there, to which side does the leg leave, and which way does it curl?",
        "The torso's tangent is θ − α₂/2 at p and θ + α₂/2 at q. Feet 0 and 3 curl clockwise.",
        "The legs' chords point along θ − α₂/2 + 90 − α₀/2, θ − α₂/2 − 90 + α₁/2, θ + α₂/2 + 90 + "
        "α₃/2 and θ + α₂/2 − 90 − α₄/2. The last two start at q = p − c₂ e(θ).",
    ],
)


def _give_way(before: float, asked: float, weight: float) -> float:
    return float(ANGLES[lengths_and_stresses(before, asked, weight)[1].argmin()])


def _without_limit(
    before: float, asked: float, weight: float, limits: tuple[float, float]
) -> float:
    return float(ANGLES[lengths_and_stresses(before, asked, weight, limits)[1].argmin()])


def _with_squares(before: float, asked: float, weight: float) -> float:
    lengths, stresses = lengths_and_stresses(before, asked, weight)
    squares = weight * (lengths - 1) ** 2 + 10 * (ANGLES - asked) ** 2
    return float(ANGLES[np.where(np.isfinite(stresses), squares, np.inf).argmin()])


def _least_stress(before: float, asked: float, weight: float) -> float:
    return float(lengths_and_stresses(before, asked, weight)[1].min())


def _pins_a_leg_apart(_: float, asked: float, weight: float) -> float:
    return _give_way(0, asked, weight)


def _misplaced(before: float, asked: float, weight: float) -> float:
    stresses = lengths_and_stresses(before, asked, weight)[1]
    return float(ANGLES[stresses[np.isfinite(stresses)].argmin()])


def _commands(rng: np.random.Generator) -> Iterator[tuple[float, float, float]]:
    yield from [(90.0, 160.0, 10.0), (60.0, 75.0, 10.0), (150.0, 60.0, 10.0), (0.0, 0.0, 10.0)]
    yield from [(90.0, 120.0, 3500.0), (120.0, 100.0, 20000.0), (0.0, 140.0, 10.0)]
    yield from [(50.0, 0.0, 10.0), (175.0, 200.0, 10.0), (100.0, 125.0, 200000.0)]
    # Straightening against a dear stretch can have two equal minima, so these all bend further.
    for _ in range(6):
        before = float(rng.integers(30, 140))
        yield before, before + float(rng.integers(5, 60)), 100.0 * float(rng.integers(20, 60))


def _same_angle(got: Any, expected: float) -> bool:
    angle = numbers(got)
    return (
        angle is not None and angle.size == 1 and abs(angle.item() - expected) <= _ANGLE_TOLERANCE
    )


def _draw_stress(
    axes: Axes, yours: float, expected: float, before: float, asked: float, weight: float
) -> None:
    axes.plot(
        ANGLES,
        lengths_and_stresses(before, asked, weight)[1],
        color=COLORS["grey"],
        label="within the limits",
    )
    axes.axvline(expected, color=COLORS["blue"], label="expected")
    axes.axvline(yours, color=COLORS["red"], linestyle="--", label="yours")
    axes.set(xlabel="angle α (°)", ylabel="stress σ")


GIVE_WAY = Exercise(
    "give_way",
    "The angle of least stress",
    _give_way,
    cases=_commands,
    same=_same_angle,
    picture=_draw_stress,
    mistakes={
        "That is always the angle asked for, but the pins and the limits "
        "have a say.": lambda before, asked, weight: asked,
        "The limb never moves. It can, if its length changes "
        "with its angle.": lambda before, asked, weight: before,
        "Some of these need a length outside 0.9 to 1.1. Leave those angles out.": partial(
            _without_limit, limits=(0, np.inf)
        ),
        "The length has a lower limit too.": partial(_without_limit, limits=(0, 1.1)),
        "The length has an upper limit too.": partial(_without_limit, limits=(0.9, np.inf)),
        "That is the least stress. Return the angle that has it.": _least_stress,
        "The pins are not a whole leg apart: the limb was bent by `before`.": _pins_a_leg_apart,
        "The place of the best among the allowed angles is not its place among all.": _misplaced,
        "The price of stretching is `weight`, which is "
        "not always 10.": lambda before, asked, weight: _give_way(before, asked, 10),
        "The two terms are sizes, not squares.": _with_squares,
    },
    hints=[
        "The pins are one chord apart, and stay so. If you choose α, what must the length be?",
        "That leaves one unknown. Try many angles, skip those whose length is not allowed, and "
        "keep the one of least stress.",
        "The length at the angle `a` is `my_chord(1, before) / my_chord(1, a)`. Try each `a` in "
        "`np.arange(0, 200.1, 0.25)`.",
    ],
)
