"""Keeping infinities out of LAPACK, whose SVD then loops for ever where nothing can stop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any

import numpy as np

_USE_THE_SVD = ("svd", "lstsq", "pinv")


@contextmanager
def finite_svd() -> Iterator[None]:
    """Let NumPy's SVD raise LinAlgError for infinity and NaN, as SciPy's does."""
    originals = {name: getattr(np.linalg, name) for name in _USE_THE_SVD}
    try:
        vars(np.linalg).update({name: _refusing(each) for name, each in originals.items()})
        yield
    finally:
        vars(np.linalg).update(originals)


def _refusing(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def refusing(a: Any, *arguments: Any, **keywords: Any) -> Any:
        with suppress(TypeError):  # For what is not numbers, NumPy's own message is better.
            if not np.isfinite(a).all():
                raise np.linalg.LinAlgError("The matrix holds infinity or NaN")
        return function(a, *arguments, **keywords)

    return refusing
