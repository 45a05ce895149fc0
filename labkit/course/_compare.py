"""When an answer counts as the same as the expected one."""

from collections.abc import Callable, Mapping, Set
from typing import Any

import numpy as np

from labkit.geometry import wrap

Same = Callable[[Any, Any], bool]


def same_value(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Compare numbers, arrays, text, SymPy expressions, and lists or dictionaries of them.

    >>> same_value([0.1 + 0.2, 1], np.array([0.3, 1.0]))
    True
    """
    if isinstance(expected, str):
        return isinstance(got, str) and got.strip().lower() == expected.lower()
    if expected is None or got is None:
        return got is expected
    if isinstance(expected, Mapping):
        if not isinstance(got, Mapping) or got.keys() != expected.keys():
            return False
        return all(same_value(got[key], expected[key], tolerance) for key in expected)
    if is_symbolic(expected):
        from labkit.course._symbolic import same_expression

        return same_expression(got, expected)
    if isinstance(expected, list | tuple):
        if isinstance(got, str | Mapping | Set) or _length(got) != len(expected):
            return False
        return all(same_value(*pair, tolerance) for pair in zip(got, expected, strict=True))
    a, b = numbers(got), numbers(expected)
    if b is None:
        return bool(got == expected)
    if a is None or not (a.shape == b.shape or a.size == b.size <= 1):
        return False
    return bool(np.allclose(a, b, rtol=tolerance, atol=tolerance / 1000, equal_nan=True))


def same_angles(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Compare angles in radians, whole turns aside.

    >>> same_angles(-np.pi / 2, 3 * np.pi / 2)
    True
    """
    a, b = numbers(got), np.asarray(expected, dtype=float)
    return a is not None and a.shape == b.shape and bool((abs(wrap(a - b)) <= tolerance).all())


def same_poses(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Compare poses (x, y, theta), or rows of them, whole turns aside."""
    a, b = numbers(got), np.asarray(expected, dtype=float)
    if a is None or a.shape != b.shape:
        return False
    close = np.allclose(a[..., :2], b[..., :2], rtol=0, atol=tolerance)
    return close and same_angles(a[..., 2], b[..., 2], tolerance)


def numbers(value: Any) -> np.ndarray | None:
    """Return the value as an array of floats, or None if it is not one."""
    if value is None or isinstance(value, str | bytes):
        return None
    try:
        return None if np.iscomplexobj(value) else np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None


def is_symbolic(value: Any) -> bool:
    """Tell whether the value is SymPy's, without the wait for importing it."""
    return hasattr(value, "free_symbols")


def _length(value: Any) -> int | None:
    try:
        return len(value)
    except TypeError:
        return None
