"""Slips that show in the results alone."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from labkit.course._compare import is_symbolic, numbers, same_value
from labkit.course._diagnoses._attempt import Attempt

Change = Callable[[Any], Any]

# What undoes each slip.
_REPAIRS: Mapping[str, Change] = {
    "The sign is the wrong way round.": lambda value: -value,
    "That is in degrees, but radians are asked for.": np.radians,
    "That is a factor of π/180 too small: check degrees against radians.": np.degrees,
    "That is 1000 times too large: millimetres instead of metres?": lambda value: value / 1000,
    "That is twice too large: look for a missing factor of ½.": lambda value: value / 2,
    "That is half of what it should be: look for a missing factor of 2.": lambda value: value * 2,
}

# What each slip makes of the right value.
_OTHER_VALUES: Mapping[str, Change] = {
    "The size is right, but it is never negative: an `abs` or a root loses the sign.": np.abs,
    "Negative values have become 0, and should be kept.": lambda right: np.maximum(right, 0),
    "The decimals are cut off. Look for `//`, `int`, or an array of integers, which "
    "`np.zeros_like` makes from integers.": np.trunc,
    "It is rounded down to whole numbers. `//` does that, and `/` does not.": np.floor,
    **{
        f"It is rounded to {digits} decimals. Return it with all its digits.": (
            lambda right, digits=digits: np.round(right, digits)
        )
        for digits in range(6)
    },
    "That is the square of what is asked for: take the root.": np.square,
    "That is the root of what is asked for.": np.sqrt,
    "The fraction is upside down.": np.reciprocal,
}
_OTHER_ARRAYS: Mapping[str, Change] = {
    "Rows and columns are exchanged: `.T` turns them round.": np.transpose,
    "The values are in the opposite order.": lambda right: right[::-1],
    "The numbers are right, but mixed up. `reshape` does not turn rows into columns: `.T` does.": (
        lambda right: right.T.reshape(right.shape)
    ),
    "Each value comes one place too late: an index is off by one.": lambda r: np.roll(r, 1, 0),
    "Each value comes one place too early: an index is off by one.": lambda r: np.roll(r, -1, 0),
    "The last value is missing. A `range` or a slice stops before its end.": lambda r: r[:-1],
    "The first value is missing. Indices start at 0.": lambda right: right[1:],
    "There is a 0 too many at the start.": lambda right: np.insert(right, 0, 0, axis=0),
    "That is only the first value. Is the `return` inside the loop?": lambda right: right[0],
    "It stops after the first value. Is the `return` inside the loop?": lambda right: right[:1],
    "That is only the last value. Collect every one.": lambda right: right[-1],
    "Only the last value is kept. Start the list before the loop, and append inside it.": (
        lambda right: right[-1:]
    ),
    "That is the sum of the values. Return each of them.": np.sum,
    "The values are sorted, and should keep their order.": lambda right: np.sort(right, axis=0),
    "True and False are exchanged.": lambda right: 1 - right if {*right.flat} <= {0, 1} else right,
}
_FACTORS = {"π": np.pi, "2π": 2 * np.pi, "π/2": np.pi / 2, "π²": np.pi**2, "√2": np.sqrt(2)}
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"]


def common_slip(attempt: Attempt) -> str | None:
    """Look for a wrong sign, unit or order, in the whole result or in one part of it."""
    return next((text for text, undo in _common_slips(attempt) if attempt.is_mended_by(undo)), None)


def _common_slips(attempt: Attempt) -> Iterator[tuple[str, Change]]:
    right = attempt.expected[0]
    if is_symbolic(right):
        yield from _REPAIRS.items()
    elif isinstance(right, list | tuple) and any(map(is_symbolic, right)):
        for text, repair in _REPAIRS.items():
            yield text, lambda value, repair=repair: [*map(repair, value)]  # type: ignore[misc]
    elif numbers(right) is not None:
        yield from ((text, _on_part(repair, ...)) for text, repair in _REPAIRS.items())
        if names := _part_names(attempt):
            yield "The values are in the opposite order.", lambda value: np.flip(value, axis=-1)
        for k, name in enumerate(names):
            for text, repair in _REPAIRS.items():
                yield f"Only {name} is off. {text}", _on_part(repair, (..., k))


def other_value(attempt: Attempt) -> str | None:
    """Look for a value that is made from the right one: its size, its square, a piece of it."""
    if not attempt.exercise.cases or numbers(attempt.expected[0]) is None:
        return None
    changes = {text: _on_part(change, ...) for text, change in _OTHER_VALUES.items()}
    for k, name in enumerate(_part_names(attempt)):
        for text, change in _OTHER_VALUES.items():
            changes[f"Only {name} is off. {text}"] = _on_part(change, (..., k))
    for k, name in enumerate(attempt.exercise.parts):
        wanted = ", ".join(attempt.exercise.parts)
        changes[f"That is only `{name}`. Return all of `{wanted}`."] = itemgetter((..., k))
        changes[f"`{name}` is missing. Return all of `{wanted}`."] = partial(
            np.delete, obj=k, axis=-1
        )
    rights = [np.asarray(right, dtype=float) for right in attempt.expected]
    for text, change in (changes | dict(_OTHER_ARRAYS if rights[0].ndim else {})).items():
        if attempt.is_explained_by(_applied(change, rights)):
            return text
    return None


def factor_or_offset(attempt: Attempt) -> str | None:
    """Look for one number, or one argument, by which all results are off."""
    if len(attempt.failed) < 3:  # Any one number is a multiple of any other.
        return None
    parts = [(f"Only {name} is off. ", (..., k)) for k, name in enumerate(_part_names(attempt))]
    for lead, part in [("", ...), *parts]:
        for text, change in _distortions(attempt, part):

            def predict(k: int, part: Any = part, change: Any = change) -> Any:
                return _on_part(lambda v: change(v, attempt.cases[k]), part)(attempt.expected[k])

            if attempt.is_explained_by(predict):
                return lead + text
    return None


def _distortions(attempt: Attempt, part: Any) -> Iterator[tuple[str, Callable[[Any, Any], Any]]]:
    got, right = (
        np.concatenate([np.ravel(np.asarray(each[k], float)[part]) for k in attempt.failed])
        for each in (attempt.results, attempt.expected)
    )
    if len(np.unique(right)) >= 3:
        factor, offset = np.median(got[right != 0] / right[right != 0]), np.median(got - right)
        times = f"{_named(factor)} times what it should be" + " (3.14 for π?)" * bool(
            abs(abs(np.log(abs(factor))) - np.log(np.pi / 3.14)) < 1e-6
        )
        yield f"It is always {times}: check your constants.", lambda v, _: v * factor
        advice = "Is a count or an index off by one?" if abs(offset) == 1 else "Check each term."
        side = "large" if offset > 0 else "small"
        yield f"It is always too {side} by {_named(abs(offset))}. {advice}", lambda v, _: v + offset
    for k, name in enumerate(attempt.names):
        for text, change in {
            "It is `{0}` times too small: a factor `{0}` is missing.": lambda v, a: v / a,
            "It is `{0}` times too large: a division by `{0}` is missing.": lambda v, a: v * a,
            "It multiplies by `{0}` where it should divide. Brackets?": lambda v, a: v * a**2,
            "It divides by `{0}` where it should multiply.": lambda v, a: v / a**2,
            "It is off by `{0}`, which is never added.": lambda v, a: v - a,
            "It is off by `{0}`, which is added once too often.": lambda v, a: v + a,
        }.items():
            yield text.format(name), lambda v, c, k=k, f=change: f(v, np.asarray(c[k], float))  # type: ignore[misc]


def wrong_parts(attempt: Attempt) -> str:
    """Name the parts of the result that are wrong, if others are always right."""
    with suppress(Exception):
        names, wrong = _part_names(attempt), set()
        for k in attempt.failed:
            got, right = attempt.results[k], attempt.expected[k]
            wrong |= {n for n in range(len(names)) if _differs_in(attempt, got, right, n)}
        if 0 < len(wrong) < len(names):
            *others, last = (names[n] for n in sorted(wrong))
            listed = f"{', '.join(others)} and {last} are" if others else f"{last} is"
            return f"Only {listed} wrong, and the rest is right."
        return _wrong_end(attempt)
    return ""


def _wrong_end(attempt: Attempt) -> str:
    rows = [
        {n for n, pair in enumerate(zip(got, right, strict=True)) if not same_value(*pair)}
        for got, right in ((attempt.results[k], attempt.expected[k]) for k in attempt.failed)
    ]
    sizes = [len(attempt.expected[k]) for k in attempt.failed]
    if max(sizes) > 3 and all(wrong == {0} for wrong in rows):
        return "Only the first entry is wrong: look at how it starts."
    if max(sizes) > 3 and all(wrong == {size - 1} for wrong, size in zip(rows, sizes, strict=True)):
        return "Only the last entry is wrong: look at how it ends."
    return ""


def _differs_in(attempt: Attempt, got: Any, right: Any, n: int) -> bool:
    """Put one part of the answer into the right result, so that the exercise's `same` decides."""
    if numbers(right) is None:
        mixed: Any = [*right[:n], got[n], *right[n + 1 :]]
    else:
        mixed = np.array(right, dtype=float)
        mixed[..., n] = np.asarray(got, dtype=float)[..., n]
    return not attempt.same(mixed, right)


def _part_names(attempt: Attempt) -> list[str]:
    if attempt.exercise.parts:
        return [f"`{name}`" for name in attempt.exercise.parts]
    first = attempt.expected[0]
    if (array := numbers(first)) is None:
        count, noun = len(first) if isinstance(first, list | tuple) else 0, "value"
    elif array.ndim and len({np.shape(right)[-1:] for right in attempt.expected}) == 1:
        count, noun = array.shape[-1], "value" if array.ndim == 1 else "column"
    else:
        return []
    return [f"the {place} {noun}" for place in _ORDINALS[:count] if 1 < count <= len(_ORDINALS)]


def _named(number: float) -> str:
    for name, value in _FACTORS.items():
        if np.isclose(number, value) or np.isclose(number, 1 / value):
            return name if number > 1 else f"1/({name})"
    return f"{number:.6g}"


def _applied(change: Change, values: list[Any]) -> Callable[[int], Any]:
    return lambda k: change(values[k])


def _on_part(change: Change, part: Any) -> Change:
    def changed(value: Any) -> Any:
        array = np.array(value, dtype=float)
        array[part] = change(array[part])
        return array

    return changed
