"""Values as a verdict shows them: short, and never alike where they differ."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from labkit.course._compare import is_symbolic, numbers, same_value

_LONGEST_VALUE = 400
_MOST_ITEMS = 24
_EASILY_READ = 60  # characters of a formula


def brief(value: Any, digits: int = 6) -> str:
    """Return a value as a student would type it, cut short if it is long."""
    try:
        text = _brief(value, digits)
    except Exception:  # A list that holds itself, or an integer of a million digits.
        text = f"a {type(value).__name__} too large to show"
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + " …"


def side_by_side(got: Any, expected: Any) -> dict[str, str]:
    """Return the rows Expected and Yours, and where they differ if that cannot be seen."""
    rows = {"Expected": brief(expected), "Yours": brief(got)}
    if not _hides_the_difference(*rows.values()):
        return rows | symbolic_difference(got, expected)
    wanted, given, place = contrast(expected, got)
    if place and rows["Expected"] != rows["Yours"]:
        rows |= {f"Expected at {place}": wanted, f"Yours at {place}": given}
    elif place:
        rows = {"Expected": f"{wanted} at {place}", "Yours": f"{given} at {place}"}
    else:
        rows = {"Expected": wanted, "Yours": given}
    return rows | symbolic_difference(got, expected)


def symbolic_difference(got: Any, expected: Any) -> dict[str, str]:
    """Return rows that show how a SymPy answer differs, if it is too long to see that."""
    with suppress(Exception):
        if len(brief(got)) > _EASILY_READ:
            place = ""
            while not hasattr(expected, "as_coeff_Add") or hasattr(expected, "shape"):
                expected, got, part = _first_difference(expected, got) or (None, None, "")
                if not part:
                    return {}
                place += part
            from labkit.course._symbolic import difference

            return {f"Yours − expected{place and ' at '}{place}": difference(got, expected)}
    return {}


def contrast(a: Any, b: Any) -> tuple[str, str, str]:
    """Return two values as texts that differ, and the part, such as "[3]", that they show."""
    place = ""
    while _hides_the_difference(brief(a), brief(b)) and (part := _first_difference(a, b)):
        a, b, place = part[0], part[1], place + part[2]
    for digits in (6, 9, 12, 17):
        if brief(a, digits) != brief(b, digits):
            return brief(a, digits), brief(b, digits), place
    if is_symbolic(a) and str(a) != str(b):  # Both go on beyond what is shown.
        pairs = enumerate(zip(str(a), str(b), strict=False))
        start = max(
            0, next((k for k, (x, y) in pairs if x != y), min(len(str(a)), len(str(b)))) - 40
        )
        return f"… {str(a)[start:][:200]} …", f"… {str(b)[start:][:200]} …", place
    kinds = _kind(a), _kind(b)
    other = kinds[1] if kinds[0] != kinds[1] else f"another {kinds[1]}"
    return f"{brief(a)} ({kinds[0]})", f"{brief(b)} ({other})", place


def _hides_the_difference(a: str, b: str) -> bool:
    alike = a.translate(_PUNCTUATION) == b.translate(_PUNCTUATION)
    return alike or any("..." in text or len(text) > 160 for text in (a, b))


_PUNCTUATION = str.maketrans("()", "[]", " \n")


def _first_difference(a: Any, b: Any) -> tuple[Any, Any, str] | None:
    """Go one level into two values of the same build, to a part in which they differ."""
    parts: list[tuple[Any, Any, str]] = []
    x, y = numbers(a), numbers(b)
    if x is not None and y is not None and x.shape == y.shape and x.ndim and x.size:
        gaps = np.where((x == y) | (np.isnan(x) & np.isnan(y)), 0, abs(x - y))
        index = np.unravel_index(np.nan_to_num(gaps, nan=np.inf).argmax(), x.shape)
        place = f"[{', '.join(map(str, index))}]"
        return (np.asarray(a)[index], np.asarray(b)[index], place) if gaps[index] else None
    if isinstance(a, Mapping) and isinstance(b, Mapping) and a.keys() == b.keys():
        parts = [(a[key], b[key], f"[{key!r}]") for key in a]
    elif is_dataclass(a) and type(a) is type(b):
        parts = [(getattr(a, f.name), getattr(b, f.name), f".{f.name}") for f in fields(a)]
    elif not isinstance(a, str | Mapping) and not isinstance(b, str | Mapping):
        with suppress(TypeError, ValueError):
            parts = [(*pair, f"[{k}]") for k, pair in enumerate(zip(a, b, strict=True))]
    with suppress(Exception):
        return next((part for part in parts if not same_value(part[1], part[0])), None)
    return None


def _kind(value: Any) -> str:
    if is_symbolic(value):
        return "SymPy expression"
    shape = getattr(value, "shape", None)
    if shape:
        return f"array of shape {shape}"
    size = f" of {len(value)}" if isinstance(value, list | tuple) else ""
    return type(value).__name__ + size


def _brief(value: Any, digits: int) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if isinstance(value, np.ndarray):
        formatter: Any = {"all": lambda item: _brief(item, digits)}
        return np.array2string(
            value, separator=", ", threshold=_MOST_ITEMS, edgeitems=2, formatter=formatter
        )
    if isinstance(value, list | tuple):
        shown = [_brief(item, digits) for item in value[:_MOST_ITEMS]]
        items = ", ".join([*shown, *["..."] * (len(value) > _MOST_ITEMS)])
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, Mapping):
        pairs = (f"{key!r}: {_brief(item, digits)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    return getattr(value, "__name__", None) or repr(value)
