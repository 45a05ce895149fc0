"""The exercise that proves what a turn does to the second moments."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy as sp

from labkit.course import Exercise

_A, _B, _C, _THETA = sp.symbols("eta20 eta11 eta02 theta")
_COS, _SIN = sp.cos(_THETA), sp.sin(_THETA)
_INVARIANTS = _A + _C, (_A - _C) ** 2 + 4 * _B**2
_TURNED = {
    _A: _COS**2 * _A - 2 * _COS * _SIN * _B + _SIN**2 * _C,
    _B: _COS * _SIN * (_A - _C) + (_COS**2 - _SIN**2) * _B,
    _C: _SIN**2 * _A + 2 * _COS * _SIN * _B + _COS**2 * _C,
}


def _change(h: sp.Expr) -> sp.Expr:
    # Pythagoras is the only identity needed, and is much quicker than `simplify`.
    return sp.expand(sp.expand(h.xreplace(_TURNED) - h).subs(_SIN**2, 1 - _COS**2))


def _with(moment: sp.Symbol, turned: sp.Expr) -> Callable[[sp.Expr], sp.Expr]:
    return lambda h: h.xreplace(_TURNED | {moment: turned}) - h


def _expressions(rng: np.random.Generator) -> Iterator[tuple[sp.Expr]]:
    # Few and linear, since `simplify` is slow. The judge goes on to the invariants.
    return ((h,) for h in (_B, _C, int(rng.integers(2, 9)) * _A))


def _judge(change: Callable[[sp.Expr], Any], _: np.random.Generator) -> str | None:
    for h in _INVARIANTS:
        if change(h) != 0:
            return (
                f"Your three formulas are right, but the proof is not done: for `{h}` the result "
                "is not yet a plain 0. Let SymPy `expand` it, and then `simplify` it."
            )
    return None


CHANGE = Exercise(
    "change",
    "A proof",
    _change,
    cases=_expressions,
    judge=_judge,
    seconds=8,
    mistakes={
        "The moments were replaced one after another, also inside formulas that were already in "
        "place. Replace them all at once: `simultaneous=True`.": lambda h: h.subs(_TURNED) - h,
        "That is h after the turn. Subtract h itself, to get the change.": (
            lambda h: h.xreplace(_TURNED)
        ),
        "That is before minus after. Subtract the other way round.": lambda h: -_change(h),
        "That turns the shape clockwise. Compare your signs with x′ and y′.": (
            lambda h: _change(h).xreplace({_THETA: -_THETA})
        ),
        "A turn changes η₁₁ too. Multiply out x′ y′.": _with(_B, _B),
        "A turn changes η₀₂ too. Multiply out y′².": _with(_C, _C),
        "A turn changes η₂₀ too: the text has its formula.": _with(_A, _A),
        "In the new η₀₂, the mixed term has the wrong sign: y′ has no minus in it.": _with(
            _C, _TURNED[_C] - 4 * _COS * _SIN * _B
        ),
        "The new η₀₂ lacks its mixed term: (a + b)² holds 2ab.": _with(
            _C, _SIN**2 * _A + _COS**2 * _C
        ),
        "In the new η₀₂, the mixed term lacks its 2: (a + b)² holds 2ab.": _with(
            _C, _TURNED[_C] - _COS * _SIN * _B
        ),
        "In the new η₀₂, sine and cosine have changed places: in y′, x comes with the sine.": _with(
            _C, _TURNED[_A] + 4 * _COS * _SIN * _B
        ),
        "In the new η₁₁, η₂₀ and η₀₂ have the wrong signs: x² comes with + cos θ sin θ.": _with(
            _B, _TURNED[_B] - 2 * _COS * _SIN * (_A - _C)
        ),
        "In the new η₁₁, the sign of η₀₂ is wrong: y comes into x′ with a minus.": _with(
            _B, _TURNED[_B] + 2 * _COS * _SIN * _C
        ),
        "x′ y′ has two terms in x y, and the one with sin² θ is negative.": _with(
            _B, _TURNED[_B] + 2 * _SIN**2 * _B
        ),
        "x′ y′ has four terms. Those in x y, which give η₁₁, are missing.": _with(
            _B, _COS * _SIN * (_A - _C)
        ),
        "In the new η₁₁, cos θ sin θ has a 2 too many: x′ y′ is no square.": _with(
            _B, _TURNED[_B] + _COS * _SIN * (_A - _C)
        ),
        "A turn does change most expressions. Put the turned moments into h.": (
            lambda h: sp.Integer(0)
        ),
    },
    hints=[
        "Multiply out x′ y′ and y′². Summed over the shape, x² becomes η₂₀, x y becomes η₁₁, and "
        "y² becomes η₀₂.",
        "Make a dictionary from each of the three symbols to its formula after the turn. Put it "
        "into h, subtract h, and simplify.",
        "With c = cos θ and s = sin θ: η₁₁′ = c s (η₂₀ − η₀₂) + (c² − s²) η₁₁, and "
        "η₀₂′ = s² η₂₀ + 2 c s η₁₁ + c² η₀₂.",
    ],
)
