"""Results of the wrong type or shape, with which nothing could be computed."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from labkit.course._compare import is_symbolic, numbers


def malformed(got: Any, expected: Any) -> str:
    """Say why nothing could be computed with this value, or return "" if something could."""
    if got is None and expected is not None:
        return "It gives None. Is a `return` missing? A `print` does not return anything."
    if isinstance(got, Set) and not isinstance(expected, Set):
        return "Braces make a set, which has no order. Use round or square brackets."
    if isinstance(got, Iterator) and not isinstance(expected, Iterator):
        return "That is a generator, a `map` or a `zip`. Make a list of it, with `list(...)`."
    if is_symbolic(expected):
        return _malformed_formula(got, expected)
    if isinstance(expected, Mapping):
        if not isinstance(got, Mapping) or got.keys() != expected.keys():
            return f"A dictionary with the keys {', '.join(map(repr, expected))} is asked for."
        return next(filter(None, (malformed(got[key], expected[key]) for key in expected)), "")
    given, wanted = numbers(got), numbers(expected)
    if wanted is None and isinstance(expected, list | tuple):
        several = isinstance(got, Sequence) or bool(getattr(got, "ndim", 0))
        if not several or len(got) != len(expected):
            return f"{len(expected)} values are asked for."
        flaws = enumerate(map(malformed, got, expected), start=1)
        return next((f"Look at value {k} of {len(got)}. {flaw}" for k, flaw in flaws if flaw), "")
    if wanted is None:
        return ""
    if given is None:
        return f"It should be {_form(wanted)}, but {_instead_of_numbers(got)}"
    if given.shape != wanted.shape:
        advice = _shape_advice(got, given, wanted)
        return f"It is {_form(given)}, but should be {_form(wanted)}. {advice}".rstrip()
    return "It holds NaN or infinity." if (np.isfinite(wanted) & ~np.isfinite(given)).any() else ""


def _malformed_formula(got: Any, expected: Any) -> str:
    if isinstance(got, str):
        return "A SymPy expression is asked for, not text: leave out the quotation marks."
    if not (is_symbolic(got) or numbers(got) is not None or isinstance(got, list | tuple)):
        return f"A SymPy expression is asked for, not a {type(got).__name__}."
    if getattr(got, "is_Relational", False) and not getattr(expected, "is_Relational", False):
        return "That is an equation. An expression is asked for: only what the unknown equals."
    wanted = getattr(expected, "shape", ())
    items = list(got) if isinstance(got, list | tuple) else [got]
    shape = np.array(got, object).shape if items != [got] else getattr(got, "shape", ())
    vectors = 1 in wanted and shape in (wanted[::-1], (len(expected),))
    if shape != wanted and not vectors:
        forms = [f"of shape {each}" if each else "one expression" for each in (shape, wanted)]
        given = f"a list of {len(items)}" if isinstance(got, list | tuple) else forms[0]
        return f"It is {given}, but should be {forms[1]}."
    names = {str(symbol) for item in items for symbol in getattr(item, "free_symbols", ())}
    strangers = sorted(names - {*map(str, expected.free_symbols)})
    return f"It should not contain {', '.join(strangers)}." if strangers else ""


def _instead_of_numbers(got: Any) -> str:
    if is_symbolic(got) and got.free_symbols:
        return f"it still holds the symbols {', '.join(sorted(map(str, got.free_symbols)))}."
    if callable(got):
        return "it is a function. Are the brackets that call it missing?"
    if isinstance(got, complex):
        return "it is complex. Look for a root of a negative number."
    if isinstance(got, list | tuple):
        return "its parts differ in size, or are not all real numbers."
    return f"its type is {type(got).__name__}."


def _shape_advice(got: Any, given: np.ndarray, wanted: np.ndarray) -> str:
    if given.ndim == 2 and given.shape == wanted.shape[::-1]:
        return "Rows and columns are exchanged: `.T` turns them round."
    if not wanted.ndim and isinstance(got, tuple) and [*map(type, got)] == [int, int]:
        return "A comma makes a pair: a decimal number is written with a point."
    if not wanted.ndim and isinstance(got, np.ndarray) and given.size > 1:
        return "Some array is never reduced to a number: is a sum, an index or a bracket missing?"
    if given.size == wanted.size:
        return "It has as many numbers as it should, but they are nested differently."
    return ""


def _form(array: np.ndarray) -> str:
    if array.size == 1 and array.ndim == 1:
        return "a list of one number"
    forms = {0: "one number", 1: f"{array.size} numbers"}
    return forms.get(array.ndim, f"an array of shape {array.shape}")
