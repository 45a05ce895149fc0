"""Equality of SymPy expressions, by trying numbers: `simplify` can be slow, and can miss."""

from typing import Any

import numpy as np
import sympy as sp

TRIALS = 8


def same_expression(got: Any, expected: Any) -> bool:
    """Tell whether two expressions, equations or matrices agree. Symbols are matched by name."""
    if isinstance(expected, sp.MatrixBase):
        try:
            got = sp.Matrix(got)
        except (TypeError, ValueError):
            return False
        vectors = 1 in expected.shape and got.shape[::-1] == expected.shape
        return (got.shape == expected.shape or vectors) and all(map(same_expression, got, expected))
    if isinstance(expected, sp.Equality):
        if not isinstance(got, sp.Equality):
            return False
        balance = expected.lhs - expected.rhs
        return any(same_expression(sign * (got.lhs - got.rhs), balance) for sign in (1, -1))
    try:
        got = sp.sympify(got, strict=True)  # Strict, so that text is never run as code.
    except sp.SympifyError:
        return False
    return isinstance(got, sp.Expr) and _agree(got, expected)


def with_symbols_of(expected: Any, got: Any) -> Any:
    """Return `got`, with the expected symbols in place of others of the same name."""
    symbols = {symbol.name: symbol for symbol in expected.free_symbols}
    return got.xreplace({own: symbols.get(own.name, own) for own in got.free_symbols})


def difference(got: Any, expected: sp.Expr) -> str:
    """Return got − expected as a formula if that is short, and otherwise at one point."""
    gap = with_symbols_of(expected, sp.sympify(got, strict=True)) - expected
    if sp.count_ops(gap) < 150 and all(
        abs(p.exp) < 5 for p in gap.atoms(sp.Pow) if p.exp.is_Number
    ):
        gap = min(gap, sp.expand(gap), key=sp.count_ops)
    if len(str(gap)) <= 200:
        return str(gap)
    symbols = sorted(gap.free_symbols, key=str)
    point = {symbol: sp.Integer(k + 2) for k, symbol in enumerate(symbols)}
    value = _evaluate(gap, point)
    where = ", ".join(f"{symbol} = {number}" for symbol, number in point.items())
    return f"{value if value.imag else value.real:.6g} where {where}"


def _agree(got: sp.Expr, expected: sp.Expr) -> bool:
    rng = np.random.default_rng(0)
    # Where a name occurs in both, the expected symbol's assumptions decide what it may be.
    symbols = {symbol.name: symbol for symbol in [*got.free_symbols, *expected.free_symbols]}
    got = got.xreplace({symbol: symbols[symbol.name] for symbol in got.free_symbols})
    got, expected = (side.doit() if side.has(sp.Derivative) else side for side in (got, expected))
    compared = 0
    for _ in range(5 * TRIALS):
        values = {symbol: _sample(symbol, rng) for _, symbol in sorted(symbols.items())}
        target = _evaluate(expected, values)
        if not np.isfinite(target):
            continue
        if not np.isclose(_evaluate(got, values), target, rtol=1e-7, atol=1e-9):
            return False
        compared += 1
        if compared == TRIALS:
            return True
    # No numbers to be had, as with undefined functions.
    return compared > 0 or got == expected or sp.simplify(got - expected) == 0


def _sample(symbol: sp.Symbol, rng: np.random.Generator) -> sp.Expr:
    size = sp.Integer(rng.integers(1, 7)) if symbol.is_integer else sp.Float(rng.uniform(0.2, 3))
    if symbol.is_nonnegative or symbol.is_nonpositive:
        return size if symbol.is_nonnegative else -size
    return size * int(rng.choice([-1, 1]))


def _evaluate(expression: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> complex:
    try:
        return complex(expression.xreplace(values).doit())
    except (TypeError, ValueError, AttributeError):
        try:
            return complex(expression.subs(values).doit())
        except (TypeError, ValueError):
            return complex("nan")
