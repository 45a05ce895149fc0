"""What a function's bytecode gives away. Silent for a callable that has none."""

import dis
import inspect
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np

from labkit.course._diagnoses._attempt import Attempt
from labkit.course._diagnoses._crashes import Crash

_ORIGINS = {
    "arccos": "`arccos` was given a value beyond ±1: check the formula in it, and its brackets.",
    "arcsin": "`arcsin` was given a value beyond ±1: check the formula in it, and its brackets.",
    "arctanh": "`arctanh` was given a value of ±1 or beyond: check the formula in it.",
    "sqrt": "It takes the root of a negative number: check the formula under it.",
    "log": "It takes the logarithm of a number that is not positive.",
    "divide": "It divides by zero: treat that case on its own, or do without the division.",
    "overflow": "A number grows beyond all bounds.",
}


def caret(attempt: Attempt) -> str | None:
    """Look for `^` between numbers. Between truth values it may well be meant."""
    values = (*attempt.cases[0], attempt.expected[0])
    if any(isinstance(v, bool) or getattr(v, "dtype", None) == np.bool_ for v in values):
        return None
    for before, each in pairwise(_instructions(attempt.answer)):
        if each.opname == "BINARY_OP" and each.argrepr == "^" and before.opname != "COMPARE_OP":
            return "In Python a power is `**`, not `^`, which mixes the bits of two integers."
    return None


def unused_variables(function: Any) -> list[str]:
    """Return the names that a function gives a value, and never reads."""
    read: set[str] = set()
    stored, is_handed = [], False
    for each in _instructions(function):
        if each.opname == "STORE_FAST" and not is_handed:
            stored.append(each.argval)
        elif "LOAD_FAST" in each.opname:
            read.update(each.argval if isinstance(each.argval, tuple) else [each.argval])
        if "STORE" not in each.opname:  # A loop or an unpacking hands out more than was wanted.
            is_handed = each.opname in ("FOR_ITER", "UNPACK_SEQUENCE")
    return [name for name in dict.fromkeys(stored) if name not in read and name != "_"]


def data_from_the_notebook(function: Any) -> list[str]:
    """Return the names of the numbers and arrays that a function reads from outside."""
    names = [each.argval for each in _instructions(function) if each.opname == "LOAD_GLOBAL"]
    kinds = int, float, list, tuple, np.ndarray, np.number
    return [name for name in names if isinstance(function.__globals__.get(name), kinds)]


def origin_of_nan(attempt: Attempt) -> tuple[str, str]:
    """Return the operation in which NaN or infinity first arises, and its line, or two blanks."""
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        crash = attempt.probe(attempt.answer, attempt.cases[attempt.shown])
    if not (isinstance(crash, Crash) and isinstance(crash.error, FloatingPointError)):
        return "", ""
    return next((text for key, text in _ORIGINS.items() if key in str(crash.error)), ""), crash.line


def _instructions(function: Any) -> Iterator[dis.Instruction]:
    codes = [function.__code__] if inspect.isfunction(function) else []
    for code in codes:
        yield from dis.get_instructions(code)
        codes.extend(each for each in code.co_consts if isinstance(each, CodeType))
