"""Slips in the use of the arguments, found by calling the answer and the reference again."""

from collections.abc import Callable, Iterator, Mapping
from itertools import combinations, permutations
from typing import Any

import numpy as np

from labkit.course._compare import numbers, same_value
from labkit.course._diagnoses._attempt import OTHER_AMOUNT, Attempt
from labkit.course._diagnoses._code import data_from_the_notebook
from labkit.course._diagnoses._crashes import Crash
from labkit.course._trial import Case

_MISREADINGS: Mapping[str, Callable[[Any], Any]] = {
    "`{}` enters with the wrong sign.": lambda a: -a,
    "It loses the sign of `{}`, which may be negative.": abs,
    "It acts as if `{}` were always 0: a term with it is missing.": lambda a: 0 * a,
    "It acts as if `{}` were always 1: a factor with it is missing.": lambda a: 0 * a + 1,
    "It takes the rows of `{}` for its columns.": np.transpose,
    "It takes the entries of `{}` in the opposite order.": lambda a: a[::-1],
    "It exchanges the columns of `{}`.": lambda a: a[:, ::-1],
}
_AMOUNTS: Mapping[str, Callable[[Any], Any]] = {
    "It converts `{}` from degrees to radians, once too often.": np.radians,
    "It takes `{}` for radians, but that is in degrees: use `np.radians`.": np.degrees,
    "It acts as if `{}` were twice as large: is a factor of ½ missing?": lambda a: 2 * a,
    "It acts as if `{}` were half as large: check the factors of 2.": lambda a: a / 2,
    "It acts as if `{}` were larger by 1: something is off by one.": lambda a: a + 1,
    "It acts as if `{}` were smaller by 1: something is off by one.": lambda a: a - 1,
    "It acts as if `{}` were squared.": lambda a: a**2,
    "It acts as if it had the root of `{}`: is a square missing?": np.sqrt,
    "It divides by `{}` where it should multiply, or the other way round.": lambda a: 1 / a,
    "It cuts the decimals off `{}`.": np.trunc,
}
_PIECES = {
    "Only the first entry of {} counts. Is the `return` inside the loop?": slice(1),
    "Only the last entry of {} counts. Does the loop overwrite what it should add up?": (
        slice(-1, None)
    ),
    "The last entry of {} is left out. A `range` or a slice stops before its end.": slice(-1),
    "The first entry of {} is left out. Indices start at 0.": slice(1, None),
}


def misread(attempt: Attempt) -> str | None:
    """Look for other arguments, for which the reference gives the answer's results."""

    def fits(change: Callable[[Case], Case]) -> bool:
        return attempt.acts_as(lambda case: attempt.probe(lambda *c: reference(*change(c)), case))

    reference = attempt.exercise.reference
    for message, change in _misreadings(attempt):
        if fits(change):
            return message
    for message, amount in _AMOUNTS.items():
        for k, name in enumerate(attempt.names):
            control = _changed([k], lambda a, amount=amount: OTHER_AMOUNT * amount(a))  # type: ignore[misc]
            if fits(_changed([k], amount)) and not fits(control):
                return message.format(name)
    return None


def _misreadings(attempt: Attempt) -> Iterator[tuple[str, Callable[[Case], Case]]]:
    names = dict(enumerate(attempt.names))
    for j, k in combinations(names, 2):
        yield f"`{names[j]}` and `{names[k]}` have changed places.", _moved({j: k, k: j})
    for j, k in permutations(names, 2):
        yield f"It uses `{names[k]}` where `{names[j]}` belongs.", _moved({j: k})
    for message, change in _MISREADINGS.items():
        for k, name in names.items():
            yield message.format(name), _changed([k], change)
    arrays = [k for k in names if isinstance(attempt.cases[0][k], list | np.ndarray)]
    for group in [[k] for k in arrays] + [arrays] * (len(arrays) > 1):
        listed = " and ".join(f"`{names[k]}`" for k in group)
        for message, piece in _PIECES.items():
            yield message.format(listed), _changed(group, lambda a, piece=piece: a[piece])  # type: ignore[misc]


def _moved(sources: dict[int, int]) -> Callable[[Case], Case]:
    return lambda case: tuple(case[sources.get(k, k)] for k in range(len(case)))


def _changed(positions: list[int], change: Callable[[Any], Any]) -> Callable[[Case], Case]:
    def as_array(value: Any) -> Any:
        plain = isinstance(value, list | tuple) and numbers(value) is not None
        return np.array(value) if plain else value

    return lambda case: tuple(
        change(as_array(value)) if k in positions else value for k, value in enumerate(case)
    )


def ignored(attempt: Attempt) -> str | None:
    """Look for an argument that changes the reference's result, and never the answer's."""
    for k, name in enumerate(attempt.names):
        pairs = zip(attempt.results, attempt.cases, strict=True)
        if len(attempt.failed) > 1 and all(same_value(got, case[k]) for got, case in pairs):
            return (
                f"It returns `{name}` unchanged. Is a result computed, and then not kept?"
                + " `subs` returns a new expression, and replaces only the very symbols that it is "
                "given, not your own of the same name." * hasattr(attempt.results[0], "subs")
            )
    unused = [f"`{name}`" for k, name in enumerate(attempt.names) if _ignores(attempt, k)]
    if not unused:
        return None
    message = f"On the inputs tried, its result never depends on {' or '.join(unused)}, but should."
    if outside := data_from_the_notebook(attempt.answer):
        return f"{message} It reads `{outside[0]}` from the notebook: is that meant?"
    return f"{message} Is a fixed number or another name in its place, or is it overwritten?"


def _ignores(attempt: Attempt, position: int) -> bool:
    mattered = 0
    for k, case in enumerate(attempt.cases):
        for other in attempt.cases[k - 1], attempt.cases[k - 2]:
            varied = (*case[:position], other[position], *case[position + 1 :])
            right = attempt.probe(attempt.exercise.reference, varied)
            if isinstance(right, Crash):
                continue
            if not same_value(attempt.probe(attempt.answer, varied), attempt.results[k]):
                return False
            mattered += not attempt.same(right, attempt.expected[k])
    return mattered >= 3


def state_between_calls(attempt: Attempt) -> str | None:
    """Look for a result that changes when the same call is made again."""
    if not attempt.exercise.cases or numbers(attempt.results[0]) is None:
        return None
    before = np.array(attempt.results[0], dtype=float)  # A copy: it may be the list that grows.
    again = numbers(attempt.probe(attempt.answer, attempt.cases[0]))
    if again is None or same_value(again, before):
        return None
    return (
        "It gives another result when the same call is made again. Does it keep a list or a sum "
        "outside the function, or in a default argument? Start afresh in each call."
    )
