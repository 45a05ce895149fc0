"""An exception from a student's code, in a beginner's words."""

import re
import traceback
from collections.abc import Callable
from copy import deepcopy
from typing import Any

from labkit._errors import LabkitError
from labkit.course._guards import is_students

# Python's words for a beginner's error, and what lies behind them.
_ADVICE = {
    "truth value of an array": "`if`, `and`, `or`, `not`, `min` and `max` need single values. For "
    "arrays use `np.where`, `&`, `|` and `~`, with each comparison in brackets, or a loop.",
    "arrays can be converted": "One number is needed here. For arrays, use `np`, not `math`.",
    r"for \^|bitwise_xor": "In Python a power is `**`, not `^`.",
    r"for [&|]|bitwise_(and|or)": "`&` and `|` bind tighter than `<`: bracket each comparison.",
    "is not defined": "Check its spelling, a missing `np.`, and that the cells above have run.",
    "local variable": "It is read before it has a value: set it first, on every way through.",
    "can't multiply sequence|can only concatenate|operand type.*'(list|tuple)'": "Arithmetic on "
    "all elements needs `np.array(...)`, not a list or a tuple.",
    "only integers, slices|indices must be integers|as indices must be": "An index must be a "
    "whole number: use `//`, `round(...)` or `.astype(int)`. `np.round` gives floats.",
    "Cannot interpret .* as a data type": "NumPy takes one list or tuple: `np.array([x, y])`.",
    "cannot be interpreted as an integer": "A count or an axis must be one whole number here. "
    "Of two values, `max(a, b)` or `np.maximum` takes the larger, and `np.max` does not.",
    "positional argument": "Keep the `def` line as it was given, and check what you pass on.",
    "object is not callable": "Brackets after a value call it. Is a `*` missing, is `[...]` "
    "meant, or has a variable taken a function's name?",
    "'(builtin_function_or_)?method'|'function'": "A function is not called: add its brackets.",
    "NoneType": "Something is None: a function without `return`, or the result of `.append`.",
    "not subscriptable|invalid index to scalar": "That is a single value, and has no `[...]`.",
    "not iterable|cannot unpack non|has no len": "One value stands where several are needed.",
    "values to unpack": "The names left of `=` must be as many as the values. An array unpacks "
    "into its rows: `.T` gives its columns.",
    "does not support item assignment": "A tuple cannot be changed. Make a new one.",
    "out of bounds|index out of range": "Indices run from 0 to one less than the length. Test the "
    "limits before you look, with `shape[0]` for the first index and `shape[1]` for the second.",
    "too many indices": "The array has fewer dimensions than the index has parts.",
    "boolean index did not match": "The mask has another length than the array: filter both alike.",
    "broadcast|not aligned|mismatch in its core|must match exactly|same number of dim": "Two "
    "arrays do not fit together. Print their `.shape`: are rows and columns exchanged, or was only "
    "one of them filtered or cut?",
    "inhomogeneous|with a sequence": "The rows differ in length, or an array stands for a number.",
    "zero-size array|empty sequence|(argument|iterable) is empty|at least one array": "Nothing is "
    "left to choose from: treat the empty case first.",
    "holds infinity or NaN": "Look for a division by zero, or a miss that was not left out.",
    "by zero": "A divisor is 0 for this input. If it should be, treat that case on its own.",
    "math domain|expected a .* input": "A root, logarithm or arc function got an impossible value.",
    "Cannot cast ufunc": "`+=` cannot put floats in an array of integers. Write `a = a + ...`.",
    "ufunc 'invert'|for unary ~": "`~` needs True and False, not floats.",
    "boolean (subtract|negative)": "For arrays of True and False, use `&` and `~`, not `-`.",
    "'(list|tuple)' object has no attr": "That needs an array: use `np.array(...)` first.",
    "has no attribute": "Check its spelling, and what kind of value stands before the dot.",
    "loop of ufunc|Cannot convert expression": "For symbols, use `sp` functions, not `np`.",
}


class Crash:
    """Stands for the result of a call that raised."""

    def __init__(self, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        typed = [frame.line for frame in frames if is_students(frame.filename) and frame.line]
        self.line = typed[-1] if typed else ""
        self.evidence = {"In the line": self.line} if typed else {}
        self.is_refusal = isinstance(error, LabkitError)
        self.error = error.with_traceback(None)  # Its frames may hold a lot.


def outcome(function: Callable[..., Any], case: tuple[Any, ...]) -> Any:
    """Return what a function gives for a copy of these arguments, or its Crash."""
    arguments = deepcopy(case)
    try:
        return function(*arguments)
    except NotImplementedError:
        raise
    except (Exception, SystemExit) as error:
        return Crash(error)


def explain(error: BaseException) -> str:
    """Describe an exception from a student's code, with advice if it is a common one."""
    if isinstance(error, LabkitError):  # Already written for a student.
        return str(error)[:600]
    if isinstance(error, RecursionError):
        return (
            "It calls itself without end (RecursionError). A recursion needs a case that returns "
            "at once, and each call must come nearer to it. Or was another function meant?"
        )
    if isinstance(error, MemoryError):
        return "It asks for more memory than there is. Check the size of what it builds."
    text = str(error)[:300].rstrip(". ")
    # It used an earlier exercise's blank. NumPy has the word for any bad index, though.
    if "ellipsis" in text and not isinstance(error, IndexError):
        return "It uses a value that is still `...`."
    advice = next((advice for sign, advice in _ADVICE.items() if re.search(sign, text)), "")
    return f"It raised {type(error).__name__}: {text}. {advice}".rstrip()
