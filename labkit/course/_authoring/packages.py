"""Handing out a lab of one's own: its package goes from solutions/ to notebooks/."""

from pathlib import Path

from labkit.course._syllabus import packages_in


def outdated_packages(course: Path) -> dict[Path, bytes | None]:
    """Return each file of a package in notebooks/ that differs, and what it should hold."""
    wanted, there = _files(course / "solutions"), _files(course / "notebooks")
    return {
        course / "notebooks" / path: wanted.get(path)
        for path in sorted({*wanted, *there})
        if wanted.get(path) != there.get(path)
    }


def was_edited(copy: Path, course: Path) -> bool:
    """Tell whether a file in notebooks/ may hold a change that solutions/ lacks."""
    original = course / "solutions" / copy.relative_to(course / "notebooks")
    return not original.exists() or copy.stat().st_mtime > original.stat().st_mtime


def _files(folder: Path) -> dict[Path, bytes]:
    paths = (path for package in packages_in(folder).values() for path in package.rglob("*"))
    return {
        path.relative_to(folder): path.read_bytes()
        for path in paths
        if path.is_file()
        and not any(
            part.startswith((".", "__pycache__")) for part in path.relative_to(folder).parts
        )
    }
