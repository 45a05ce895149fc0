"""Slips in a SymPy answer."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

from labkit.course._compare import is_symbolic, same_value
from labkit.course._diagnoses._attempt import Attempt

_USE_THE_GIVEN = "Use the symbols that the notebook defines, and do not make them again."


def narrower_symbols(attempt: Attempt) -> str | None:
    """Look for the student's own symbols with stronger assumptions, which change a formula."""
    for claim in "positive", "nonnegative", "negative", "integer":
        names = [
            f"`{own}`"
            for own, given in _twins(attempt)
            if own.assumptions0.get(claim) and not given.assumptions0.get(claim)
        ]
        if names:
            return (
                f"You have made symbols of your own ({', '.join(names)}), declared {claim}. SymPy "
                f"simplifies by that, and may drop an `abs`. {_USE_THE_GIVEN}"
            )
    return None


def slip(attempt: Attempt) -> str | None:
    """Look for a symbol that is missing or foreign, and for one piece of a formula that is off."""
    got, right = (_entries(each[attempt.shown]) for each in (attempt.results, attempt.expected))
    wanted = _symbols(right)
    if attempt.exercise.cases or not wanted:
        return None
    if all(entry == 0 for entry in got):
        return (
            "It is zero throughout. A derivative is zero if the formula does not hold that very "
            f"symbol, and one of your own is another symbol, whatever its name. {_USE_THE_GIVEN}"
        )
    if attempt.flaws:
        return None
    if twins := _twins(attempt):
        return (
            f"Your `{twins[0][0]}` is a symbol of your own. For SymPy it is not the notebook's "
            f"`{twins[0][0]}`, so `subs`, `diff` and `solve` miss it. {_USE_THE_GIVEN}"
        )
    if missing := sorted(map(str, wanted - _symbols(got))):
        return (
            f"It does not contain {', '.join(f'`{name}`' for name in missing)}, and must. Is a "
            "term missing, or does a number or another name stand in its place?"
        )
    for message, changed in _variants(got, right):
        if attempt.effort > 1:
            break
        if same_value(changed, right):
            return message
    return None


def _variants(got: list[Any], right: list[Any]) -> Iterator[tuple[str, list[Any]]]:
    import sympy as sp

    got = [sp.sympify(entry, strict=True) for entry in got]

    def replaced(old: Any, new: Any) -> list[Any]:
        return [entry.xreplace({old: new}) for entry in got]

    for symbol in sorted(_symbols(got), key=str):
        yield f"`{symbol}` has the wrong sign throughout.", replaced(symbol, -symbol)
        for step in (-1, 1) if symbol.is_integer else ():
            yield f"`{symbol}` is off by one throughout.", replaced(symbol, symbol + step)
    if sum(map(sp.count_ops, got)) > 100:
        return
    for node in (node for entry in got for node in sp.preorder_traversal(entry)):
        for term in node.args if node.is_Add else ():
            for message, factor in {
                "has the wrong sign": -1,
                "does not belong there": 0,
                "is twice too large": sp.S.Half,
                "is half of what it should be": 2,
            }.items():
                yield f"The term `{term}` {message}.", replaced(node, node + (factor - 1) * term)
            for symbol in sorted(_symbols(right), key=str):
                for message, new in {
                    f"lacks a factor `{symbol}`": symbol * term,
                    f"needs the size of `{symbol}`: use `abs`": term.xreplace(
                        {symbol: abs(symbol)}
                    ),
                }.items():
                    yield f"The term `{term}` {message}.", replaced(node, node - term + new)
        for fraction, term in permutations(node.args, 2) if node.is_Add else ():
            (top, bottom), rest = fraction.as_numer_denom(), node - fraction - term
            for side, whole in ("below", top / (bottom + term)), ("above", (top + term) / bottom):
                message = f"The term `{term}` belongs {side} the line of a fraction: use brackets."
                yield message, replaced(node, rest + whole)
        for step in (-1, 1) if node.is_Pow else ():
            changed = replaced(node, node.base ** (node.exp + step))
            yield f"The exponent in `{node}` is off by one.", changed
    if len(got) == len(right) == 1:
        gap = sp.expand(right[0] - got[0])
        if gap.is_number:
            yield "It is off by a constant: look at the terms without a symbol.", right
        elif sound := sorted(map(str, right[0].free_symbols - gap.free_symbols)):
            names = " or ".join(f"`{name}`" for name in sound)
            yield f"The terms with {names} are right. Check the others, and their brackets.", right


def _twins(attempt: Attempt) -> list[tuple[Any, Any]]:
    """Return the student's symbols that share only their name with an expected one, with it."""
    got, right = (_entries(each[attempt.shown]) for each in (attempt.results, attempt.expected))
    given = {str(symbol): symbol for symbol in _symbols(right)}
    own = sorted(_symbols(got), key=str)
    return [(each, given[str(each)]) for each in own if given.get(str(each), each) != each]


def _entries(value: Any) -> list[Any]:
    if isinstance(value, list | tuple) or (is_symbolic(value) and hasattr(value, "shape")):
        return [entry for item in value for entry in _entries(item)]
    return [value]


def _symbols(entries: list[Any]) -> set[Any]:
    return {symbol for entry in entries for symbol in getattr(entry, "free_symbols", ())}
