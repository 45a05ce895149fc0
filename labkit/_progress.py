"""The one progress bar, for notebooks and terminals alike."""

import sys
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")
_DELAY = 0.5  # s


def progress(items: Iterable[T], label: str, *, total: int | None = None) -> "tqdm[T]":
    """Yield the items, with a bar once the work has taken half a second.

    Only a terminal or a notebook gets a bar. In a pipe or a log file it would be clutter.
    """
    # Not stderr: JupyterLab paints that red, and nbgrader scores it zero.
    return tqdm(
        items,
        desc=label,
        total=total,
        file=sys.stdout,
        disable=not _is_watched(sys.stdout),
        delay=_DELAY,
        mininterval=0.25,
        bar_format="{desc}: {percentage:3.0f} % |{bar:24}| {elapsed}",
    )


def _is_watched(stream: object) -> bool:
    # A kernel's stream is no terminal, but it alone can be told which cell it writes to.
    return hasattr(stream, "set_parent") or bool(getattr(stream, "isatty", bool)())
