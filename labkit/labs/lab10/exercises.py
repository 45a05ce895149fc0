"""The exercises of lab 10."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from labkit import gecko
from labkit.course import Exercise, numbers, same_value
from labkit.geometry import Floats

TITLE = "The gait law"

x1, x2, c1, s, f = sp.symbols("x1 x2 c1 s f", real=True)


def _chord(length: float, angle: float) -> float:
    return float(length * np.sinc(angle / 360))


def _limbs(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield from [(1.0, 180.0), (1.2, 0.0), (1.0, -90.0), (1.1, 0.8), (1.1, -1e-7), (1.0, 330.0)]
    for _ in range(12):
        yield round(rng.uniform(0.9, 1.3), 2), round(rng.uniform(-200, 200), 1)


def _stress(stretch: Floats, bend: Floats, twist: Floats) -> float:
    norm = np.linalg.norm
    return float(10 * norm(stretch) + 10 * norm(bend) + norm(twist))


def _strains(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, Floats]]:
    yield np.array([0.1, 0, 0, 0, 0]), np.array([0.0, 3, -4, 0, 0]), np.array([0.0, 6, 8, 0])
    for _ in range(12):
        sizes = (0.1, 5), (10, 5), (20, 4)
        stretch, bend, twist = (rng.uniform(-most, most, count).round(2) for most, count in sizes)
        yield stretch, bend, twist


def _leg(held: sp.Expr, free: sp.Expr) -> sp.Expr:
    return 45 + s * x1 / 2 + f * held + (1 - f) * free


def _same_for_every_leg(got: Any, expected: sp.Expr) -> bool:
    # s and f have two values each, and what a formula does between them does not matter.
    legs = ({"s": side, "f": flag} for side, flag in product((-1, 1), (0, 1)))
    return all(same_value(_put_in(got, leg), _put_in(expected, leg)) for leg in legs)


def _put_in(law: sp.Expr, values: dict[str, int]) -> sp.Expr:
    return law.subs({each: values[each.name] for each in law.free_symbols if each.name in values})


def _mirrored(leg: sp.Expr) -> sp.Expr:
    return leg.xreplace({x1: -x1, x2: -x2, s: -s})


def _legs(rng: np.random.Generator) -> Iterator[tuple[sp.Expr]]:
    yield (45 + s * x1 / 2 + x2,)
    for a, b, c, d in rng.integers(1, 9, (4, 4)).tolist():
        yield (a * x1 + b * s + c * f * x2 * abs(x1) + d * x1 * x2,)


def _judge_gait(gait: Any, _: np.random.Generator) -> str | None:
    pair = numbers(gait)
    if pair is None or pair.shape != (2,):
        return "Give two numbers, the stride and the steering, such as `(60, 0.1)`."
    if not (0 <= pair[0] <= 90 and abs(pair[1]) <= 0.5):
        return "Keep the stride within 0 to 90, and the steering within ±0.5."
    if pair[0] < np.pi / 2:
        return f"The stride is in degrees, and {pair[0]:g}° is hardly a step."
    walked = gecko.sweep(gecko.main_law, *pair)
    turn, forward, stress = walked.total_turn.item(), walked.forward.item(), walked.stress.item()
    if turn < 0:
        return f"It turns {-turn:.1f}° to the right. Left turns need a negative steering."
    if not 38 <= turn <= 42:
        advice = "Steer less." if turn > 42 else "Steer harder, or lengthen the stride."
        return f"It turns {turn:.1f}° in two cycles, and should turn 38° to 42°. {advice}"
    if forward < 1.2:
        return f"It advances only {forward:.3f} legs in its first cycle. Lengthen the stride."
    if stress > 75:
        return f"Its summed stress is {stress:.1f}. Shorten the stride, or steer a little less."
    return None


EXERCISES = [
    Exercise(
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
            "`length` is the arc, and not the radius, which is the arc over "
            "the angle.": lambda length, angle: np.radians(angle) * _chord(length, angle),
        },
        hints=[
            "Start with `h = np.radians(angle) / 2`.",
            "If h is zero, return the length itself. Otherwise multiply it by sin(h) / h.",
        ],
    ),
    Exercise(
        "stress",
        "The stress",
        _stress,
        cases=_strains,
        mistakes={
            "The norms are not squared.": lambda a, b, c: 10 * a @ a + 10 * b @ b + c @ c,
            "Use the Euclidean norm, not the sum of the sizes.": lambda a, b, c: (
                10 * abs(a).sum() + 10 * abs(b).sum() + abs(c).sum()
            ),
            "Leave the angles in degrees.": lambda a, b, c: _stress(a, *map(np.radians, (b, c))),
            "Stretch and bend each have the weight 10.": lambda a, b, c: _stress(a / 10, b / 10, c),
            "Take the norm of each array, and add the three. That is one norm of "
            "them all.": lambda a, b, c: np.linalg.norm(np.r_[10 * a, 10 * b, c]),
            "Signs cancel in a plain sum. Take the norm of each array.": lambda a, b, c: (
                10 * a.sum() + 10 * b.sum() + c.sum()
            ),
            "Twist has the weight 1.": lambda a, b, c: _stress(a, b, 10 * c),
        },
        hints=["`np.linalg.norm(bend)` is ‖bend‖.", "Add three norms, each times its weight."],
    ),
    Exercise(
        "extra",
        "The extra bend",
        c1 * x1 - x2 * abs(x1) / 2,
        mistakes={
            "`sp.solve` returns a list of solutions. Take its first entry.": [
                c1 * x1 - x2 * abs(x1) / 2
            ],
            "Check your signs: both α₂/2 and α₀ are subtracted from θ.": c1 * x1 + x2 * abs(x1) / 2,
            "At rest the foot's orientation is θ₀ − 45, not θ₀.": c1 * x1 - x2 * abs(x1) / 2 - 45,
            "The torso's extra bend has |x₁| in it, not x₁.": c1 * x1 - x2 * x1 / 2,
            "The term with c₁ is lost. The heading is θ₀ + c₁x₁ on the left of the equation, but "
            "only θ₀ on the right, which is the foot at rest.": -x2 * abs(x1) / 2,
            "The foot keeps the orientation that it has at rest, θ₀ − 45, which is not 0.": c1 * x1
            - x2 * abs(x1) / 2
            + sp.Symbol("theta0", real=True)
            - 45,
            "Only half of the torso's bend turns the front: subtract `torso / 2`.": c1 * x1
            - x1 / 2
            - x2 * abs(x1),
        },
        hints=[
            "Write ψ₀ with the names `theta`, `torso` and `front_left` from the cell above.",
            "`sp.solve(sp.Eq(psi, theta0 - 45), x3)` returns a list with one solution.",
        ],
    ),
    Exercise(
        "leg",
        "One law for every leg",
        _leg(s * x2 * abs(x1) / 2, x1 * x2),
        same=_same_for_every_leg,
        mistakes={
            "That is only the extra. Add the straight gait.": (
                f * s * x2 * abs(x1) / 2 + (1 - f) * x1 * x2
            ),
            "Assumption 6 says what c1 is: put x2 in its place.": _leg(
                s * x2 * abs(x1) / 2, c1 * x1
            ),
            "Only a free leg gets the turning term: multiply it by 1 - f.": _leg(
                s * x2 * abs(x1) / 2 + x1 * x2, x1 * x2
            ),
            "Only a held leg gets the term with |x₁|: multiply it by f.": _leg(
                s * x2 * abs(x1) / 2, s * x2 * abs(x1) / 2 + x1 * x2
            ),
            "A held leg's extra has the sign of its side: multiply it by s.": _leg(
                x2 * abs(x1) / 2, x1 * x2
            ),
            "Held and free are exchanged: f is 1 for a held foot.": _leg(
                x1 * x2, s * x2 * abs(x1) / 2
            ),
            "A held leg's extra has |x₁| in it, not x₁.": _leg(s * x2 * x1 / 2, x1 * x2),
            "A free leg's extra is the same on both sides, without s.": _leg(
                s * x2 * abs(x1) / 2, s * x1 * x2
            ),
        },
        hints=[
            "Start from the straight gait, 45 + s x₁/2, and add the extra.",
            "`f * a + (1 - f) * b` is a for a held foot and b for a free one.",
        ],
    ),
    Exercise(
        "mirrored",
        "The law in a mirror",
        _mirrored,
        cases=_legs,
        mistakes={
            "Left legs become right legs, so s changes sign too.": lambda leg: leg.subs(
                {x1: -x1, x2: -x2}
            ),
            "The torso bends the other way, so x1 changes sign too.": lambda leg: leg.subs(
                {x2: -x2, s: -s}
            ),
            "A right turn becomes a left turn, so x2 changes sign too.": lambda leg: leg.subs(
                {x1: -x1, s: -s}
            ),
            "A held foot's image is held as well: leave f alone.": lambda leg: _mirrored(leg).subs(
                f, 1 - f
            ),
            "A mirror does not negate the leg's angle. It changes the signs of the "
            "symbols in it.": lambda leg: -leg,
            "The symbols change sign, and the angle as a whole does not.": lambda leg: (
                -_mirrored(leg)
            ),
            "The gait is mirrored too, so x1 and x2 change sign as well as s.": lambda leg: (
                leg.subs(s, -s)
            ),
        },
        hints=[
            "Three of the four symbols change sign.",
            "`leg.subs({x1: -x1})` replaces one symbol. The dictionary may hold more.",
        ],
    ),
    Exercise(
        "gait",
        "Design a curve",
        (76, -0.26),
        judge=_judge_gait,
        hints=[
            "The advance depends mostly on the stride. Read it from the dots in the middle plot.",
            "Take the shortest stride that is fast enough, then find the steering for 40°.",
            "The stride is in the seventies. The panel above shows the turn and the stress.",
        ],
    ),
]
