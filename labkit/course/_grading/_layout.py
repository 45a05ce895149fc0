"""Laying the labs out as a course for nbgrader."""

import ast
import secrets
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from labkit._files import FileError, write_atomically
from labkit._resources import bundled
from labkit.course._blanks import checked_name, is_answer
from labkit.course._copies._handout import entries
from labkit.course._grading._reading import POINTS_PER_CHECK, handed_out, lab_name
from labkit.course._release import find_course, read_solution
from labkit.course._syllabus import packages_in

POINTS_PER_QUESTION = 2

_CONFIG = """\
from labkit.course.grader import configure

c = get_config()
c.CourseDirectory.course_id = "labkit"
configure(c)
"""


def lay_out(folder: Path) -> list[str]:
    """Write folder/source/<lab>/ and a configuration, and keep any file that is there.

    The labs are those of its own solutions/, or of the nearest, or else those that are installed.
    """
    if folder.exists() and not folder.is_dir():
        raise FileError(folder, "this is a file. Name a folder for the course.")
    try:
        originals = (
            find_course(folder if any(folder.glob("solutions/*.ipynb")) else Path.cwd())
            / "solutions"
        )
    except FileError:
        originals = bundled("notebooks")
    files = {folder / "nbgrader_config.py": _CONFIG.encode()}
    for path in sorted(originals.glob("*.ipynb")):
        notebook, source = read_solution(path), folder / "source" / path.stem
        notebook.metadata["labkit"] = {"released": handed_out(notebook)[1]}
        _mark_for_grading(notebook.cells)
        files[source / path.name] = (nbformat.writes(notebook) + "\n").encode()
        for file in _package_files(originals, lab_name(notebook.cells)):
            files[source / file.relative_to(originals)] = file.read_bytes()
    return [
        f"Kept {path}" if path.exists() else f"Wrote {write_atomically(path, content)}"
        for path, content in files.items()
    ]


def _package_files(folder: Path, lab: str) -> list[Path]:
    """Return the files of an instructor's own lab. labkit's labs have none here."""
    package = packages_in(folder).get(lab.replace("_", "-"))
    found = sorted(package.rglob("*")) if package else []
    return [path for path in found if path.is_file() and "__pycache__" not in path.parts]


def _mark_for_grading(cells: list[NotebookNode]) -> None:
    blanked, _ = handed_out(nbformat.from_dict({"cells": cells}))
    for number, (cell, entry) in enumerate(zip(cells, entries(blanked), strict=True), start=1):
        if cell.cell_type == "code" and (entry.role == "answer" or is_answer(cell)):
            _mark(cell, f"answer-{number}", solution=True)
        elif entry.role == "reply":
            _mark(cell, f"question-{number}", solution=True, points=POINTS_PER_QUESTION)
        elif name := checked_name(cell):
            _mark(cell, f"check-{name}", points=POINTS_PER_CHECK)
            # Inputs that no student has seen, so that a table of the visible ones earns nothing.
            again = f"{_call(cell.source).removesuffix(')')}, seed={secrets.randbits(32)})"
            cell.source += f"\n### BEGIN HIDDEN TESTS\n{again}\n### END HIDDEN TESTS"


def _call(source: str) -> str:
    calls = (ast.unparse(statement) for statement in ast.parse(source).body)
    return next(call for call in calls if call.startswith("lab.check("))


def _mark(cell: NotebookNode, name: str, *, solution: bool = False, points: int = 0) -> None:
    cell.metadata["nbgrader"] = {
        "schema_version": 3,
        "grade_id": name,
        "solution": solution,
        "grade": points > 0,
        "locked": not solution,
        "task": False,
        **({"points": points} if points else {}),
    }
