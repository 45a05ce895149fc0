"""Where the notebooks, data sets and pages that come with labkit are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled(name: str) -> Path:
    """Return "notebooks", say, or "README.md": in an installed wheel, or else in the checkout."""
    in_wheel = _PACKAGE / "_bundled" / name
    return in_wheel if in_wheel.exists() else _PACKAGE.parent / name
