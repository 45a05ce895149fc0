"""The one kind of input on which an answer fails."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from labkit.course._compare import numbers
from labkit.course._diagnoses._attempt import Attempt

CHANCE = 0.004  # at most, that the failures fall within a kind by accident
FITTED = CHANCE / 50  # for a limit that is read off the failures, and so fits many accidents

Test = Callable[[Any], Any]

# These are rare among the cases, and put there on purpose: one failure is enough.
_EDGES: Mapping[str, Test] = {
    "is 0": lambda a: a.ndim == 0 and a == 0,
    "is empty": lambda a: a.size == 0,
    "has only one entry": lambda a: a.ndim and len(a) == 1,
    "is all infinite": lambda a: a.size and np.isinf(a).all(),
    "is all zero": lambda a: a.ndim and not a.any(),
    "is tiny, but not 0": lambda a: a.ndim == 0 and 0 < abs(a) < 0.005,
    "is 0 or tiny": lambda a: a.ndim == 0 and abs(a) < 0.005,
}
_KINDS: Mapping[str, Test] = {
    "is negative": lambda a: a.ndim == 0 and a < 0,
    "is positive": lambda a: a.ndim == 0 and a > 0,
    "is not 0": lambda a: a.ndim == 0 and a != 0,
    "is not 1": lambda a: a.ndim == 0 and a != 1,
    "is odd": lambda a: a.ndim == 0 and a % 2 == 1,
    "is not square": lambda a: a.ndim == 2 and a.shape[0] != a.shape[1],
    "has more rows than columns": lambda a: a.ndim == 2 and a.shape[0] > a.shape[1],
    "has more columns than rows": lambda a: a.ndim == 2 and a.shape[0] < a.shape[1],
    "has more than one row": lambda a: a.ndim == 2 and len(a) > 1,
    "has more than two entries": lambda a: a.ndim == 1 and len(a) > 2,
    "has an odd number of entries": lambda a: a.ndim == 1 and len(a) % 2,
    "holds infinity": lambda a: np.isinf(a).any(),
    "holds a negative number": lambda a: a.ndim and (a < 0).any(),
    "holds a number other than 1": lambda a: a.ndim and (a != 1).any(),
}


def kind_that_fails(attempt: Attempt, failed: Collection[int]) -> str:
    """Describe what the failing inputs have in common, such as "`turn` is 0", or return ""."""
    total, failures = len(attempt.cases), set(failed)
    if total - len(failures) < 2:
        return ""
    found = []
    for text, holds, most in _kinds(attempt, failures):
        is_edge = most == 1
        members = {k for k in range(total) if holds[k]}
        if failures <= members and len(failures) >= (0.3 if is_edge else 0.7) * len(members):
            chance = comb(len(members), len(failures)) / comb(total, len(failures))
            if chance <= min(most, CHANCE) or (is_edge and len(members) <= total / 3):
                found.append((chance, text))
    return min(found, key=lambda each: each[0])[1] if found else ""


def _kinds(attempt: Attempt, failures: set[int]) -> Iterator[tuple[str, list[bool], float]]:
    """Yield each kind, the cases that are of it, and the chance of an accident that it may have."""
    columns = {
        f"`{name}`": [numbers(case[k]) for case in attempt.cases]
        for k, name in enumerate(attempt.names)
    }
    columns["the right result"] = [*map(numbers, attempt.expected)]
    for tests in _EDGES, _KINDS:
        for name, values in columns.items():
            for text, test in tests.items():
                with suppress(AttributeError):
                    yield (
                        f"{name} {text}",
                        [bool(test(a)) for a in values],
                        1 if tests is _EDGES else CHANCE,
                    )
    scalars = {
        name: np.array(values)
        for name, values in columns.items()
        if all(a is not None and a.ndim == 0 for a in values)
    }
    for name, a in scalars.items():
        wrong = a[sorted(failures)]
        yield f"{name} is {wrong[0]:g}", [*(a == wrong[0])], CHANCE
        yield f"{name} is {wrong.min():g} or more", [*(a >= wrong.min())], FITTED
        yield f"{name} is {wrong.max():g} or less", [*(a <= wrong.max())], FITTED
        least = abs(wrong).min()
        yield f"{name} is {least:g} or more in size", [*(abs(a) >= least)], FITTED
    scalars.pop("the right result", None)
    for (first, a), (second, b) in combinations(scalars.items(), 2):
        yield f"{first} equals {second}", [*(a == b)], 1
        yield f"{first} is greater than {second}", [*(a > b)], CHANCE
        yield f"{first} is less than {second}", [*(a < b)], CHANCE
        gap = abs(a - b)[min(failures)]
        yield f"{first} and {second} differ by exactly {gap:g}", [*(abs(a - b) == gap)], CHANCE
