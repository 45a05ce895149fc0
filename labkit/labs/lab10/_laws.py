"""The exercises that derive the gait law, test it in a mirror, and use it."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from labkit import gecko
from labkit.course import Exercise, numbers, same_value

x1, x2, c1, s, f, tau = sp.symbols("x1 x2 c1 s f tau", real=True)


def _extras(
    turns: tuple[int, ...] = (-1, 1, 1, -1), sides: tuple[int, ...] = (-1, 1, -1, 1)
) -> list[sp.Expr]:
    return [turn * tau + side * x2 * abs(x1) / 2 for turn, side in zip(turns, sides, strict=True)]


EXTRAS = Exercise(
    "extras",
    "The extra bend of each leg",
    _extras(),
    parts=("foot 0", "foot 1", "foot 2", "foot 3"),
    mistakes={
        "τ is lost. Each foot is to be turned by τ from its orientation at rest.": _extras(
            turns=(0, 0, 0, 0)
        ),
        "The rear feet are turned as if they sat at p. At q, the torso leans the other way.": [
            *_extras()[:2],
            tau + x1 + x2 * abs(x1) / 2,
            -tau - x1 - x2 * abs(x1) / 2,
        ],
        "A rear leg curls backwards, and so turns its foot the other way than the front leg "
        "on its side.": [
            *_extras()[:2],
            -tau + x1 + x2 * abs(x1) / 2,
            tau - x1 - x2 * abs(x1) / 2,
        ],
        "The rear feet do not copy the front ones: the torso leans the other way at q, and their "
        "legs curl backwards.": _extras(turns=(-1, 1, -1, 1)),
        "The rear feet are exchanged: foot 2 is on the left.": [_extras()[j] for j in (0, 1, 3, 2)],
    },
    hints=[
        "Go from the heading to each foot as in exercise 2, but turn by the leg's whole bend.",
        "Left legs bend by `left_leg` and right ones by `right_leg`. If x₁ is left in a result "
        "outside |x₁|, a sign in that foot's ψ is wrong.",
        "ψ₁ = θ − α₂/2 + α₁, ψ₂ = θ + α₂/2 + α₃ and ψ₃ = θ + α₂/2 − α₄.",
    ],
)


def _leg(held: sp.Expr, free: sp.Expr) -> sp.Expr:
    return 45 + s * x1 / 2 + f * held + (1 - f) * free


def _same_for_every_leg(got: Any, expected: sp.Expr) -> bool:
    # s and f have two values each, and what a formula does between them does not matter.
    legs = ({"s": side, "f": flag} for side, flag in product((-1, 1), (0, 1)))
    return all(same_value(_put_in(got, leg), _put_in(expected, leg)) for leg in legs)


def _put_in(law: sp.Expr, values: dict[str, int]) -> sp.Expr:
    return law.subs({each: values[each.name] for each in law.free_symbols if each.name in values})


LEG = Exercise(
    "leg",
    "One law for every leg",
    _leg(s * x2 * abs(x1) / 2, x1 * x2),
    same=_same_for_every_leg,
    mistakes={
        "That is only the extra. Add the straight gait.": (
            f * s * x2 * abs(x1) / 2 + (1 - f) * x1 * x2
        ),
        # Only the first release of the notebook has a c1.
        "Assumption 6 says what c1 is: put x2 in its place.": _leg(s * x2 * abs(x1) / 2, c1 * x1),
        "A free foot is turned into the curve, so τ = −x₂|x₁|. Yours turns out of it.": _leg(
            s * x2 * abs(x1) / 2, -x1 * x2
        ),
        "That extra suits the feet that are free when x₁ > 0. The other two have the opposite "
        "sign of τ in theirs.": _leg(s * x2 * abs(x1) / 2, x2 * abs(x1)),
        "That extra suits the feet that are free when x₁ < 0. For the other two, τ enters the "
        "extra with a minus sign.": _leg(s * x2 * abs(x1) / 2, -x2 * abs(x1)),
        "Only a free leg gets the turning term: multiply it by 1 - f.": _leg(
            s * x2 * abs(x1) / 2 + x1 * x2, x1 * x2
        ),
        "Only a held leg gets the term with |x₁|: multiply it by f.": _leg(
            s * x2 * abs(x1) / 2, s * x2 * abs(x1) / 2 + x1 * x2
        ),
        "A held leg's extra has the sign of its side: multiply it by s.": _leg(
            x2 * abs(x1) / 2, x1 * x2
        ),
        "Held and free are exchanged: f is 1 for a held foot.": _leg(x1 * x2, s * x2 * abs(x1) / 2),
        "A held leg's extra has |x₁| in it, not x₁.": _leg(s * x2 * x1 / 2, x1 * x2),
        "A free leg's extra is the same on both sides, without s.": _leg(
            s * x2 * abs(x1) / 2, s * x1 * x2
        ),
    },
    hints=[
        "Make a table of the four feet, with their extras when held and when free. For a free "
        "foot, note also which sign x₁ has just then.",
        "Feet 0 and 3 are free when x₁ > 0, so for them |x₁| is x₁. For the other two it is −x₁.",
        "A held leg gets s x₂|x₁|/2 and a free one x₁x₂. `f * a + (1 - f) * b` is a for a held "
        "foot and b for a free one. Add that to 45 + s x₁/2.",
    ],
)


def _mirrored(leg: sp.Expr) -> sp.Expr:
    return leg.xreplace({x1: -x1, x2: -x2, s: -s})


def _legs(rng: np.random.Generator) -> Iterator[tuple[sp.Expr]]:
    yield (45 + s * x1 / 2 + x2,)
    for a, b, c, d in rng.integers(1, 9, (4, 4)).tolist():
        yield (a * x1 + b * s + c * f * x2 * abs(x1) + d * x1 * x2,)


MIRRORED = Exercise(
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
        "The symbols change sign, and the angle as a whole does not.": lambda leg: -_mirrored(leg),
        "The gait is mirrored too, so x1 and x2 change sign as well as s.": lambda leg: leg.subs(
            s, -s
        ),
    },
    hints=[
        "Take the symbols one by one. In the mirror, is the leg on the same side? Is its foot "
        "still held? Which way does the torso bend, and which way does the robot turn?",
        "Three of the four symbols change sign.",
        "Replace `x1`, `x2` and `s` by their negatives, all in one dictionary.",
    ],
)


def _judge_gait(gait: Any, _: np.random.Generator) -> str | None:
    pair = numbers(gait)
    if pair is None or pair.shape != (2,):
        return "Give two numbers, the stride and the steering, such as `(60, 0.1)`."
    if abs(pair[0]) <= 0.5 and pair[1] > 5:
        return "The stride comes first, and then the steering."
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
        return f"It turns {turn:.2f}° in two cycles, and should turn 38° to 42°. {advice}"
    if forward < 1.2:
        return f"It advances only {forward:.3f} legs in its first cycle. Lengthen the stride."
    if stress > 75:
        return f"Its summed stress is {stress:.1f}. Shorten the stride, or steer a little less."
    return None


GAIT = Exercise(
    "gait",
    "Design a curve",
    (76, -0.26),
    judge=_judge_gait,
    hints=[
        "The advance depends mostly on the stride. Read it from the dots in the middle plot.",
        "Take the shortest stride that is fast enough, then find the steering for 40°.",
        "The stride is in the seventies. The panel above shows the turn and the stress.",
    ],
)
