"""Trying an exercise as it stands in a solved notebook, without a kernel."""

import linecache
import secrets
from contextlib import chdir
from typing import Any

from nbformat import NotebookNode

from labkit._errors import InputError, require_choice
from labkit._files import PathLike, as_path
from labkit.course._blanks import blank_answers, is_answer, submission
from labkit.course._lab import Lab
from labkit.course._release import read_solution
from labkit.course._syllabus import packages_in, syllabus


def rehearse(
    notebook: PathLike,
    name: str,
    *,
    blank: bool = False,
    change: tuple[str, str] | None = None,
    code: str | None = None,
    seed: int = 0,
) -> Any:
    """Return the `Verdict` on an exercise's solution, or what a challenge shows.

    Only the first code cell, the answer cells and those tagged `given` are run. With `blank`, the
    answers are as a student gets them. `change` replaces one piece of text in this exercise's
    answer cell by another, and `code` replaces the whole cell.
    """
    path = as_path(notebook).resolve()
    cells = [cell for cell in read_solution(path).cells if cell.cell_type == "code"]
    handed_in = {found.name: (k, found) for k, c in enumerate(cells) if (found := submission(c))}
    require_choice("The exercise's name", name, handed_in)
    end, check = handed_in[name]
    answers = [cell for cell in cells[:end] if is_answer(cell)]
    if not answers:
        raise InputError(f"No cell with ### BEGIN SOLUTION comes before the check of {name!r}.")
    needed = [c for c in cells[:end] if c is cells[0] or is_answer(c) or _is_given(c)]
    if blank:
        blank_answers(cells)
    if change:
        if change[0] not in answers[-1].source:
            raise InputError(f"The answer to {name!r} does not contain {change[0]!r}.")
        answers[-1].source = answers[-1].source.replace(*change)
    if code is not None:
        answers[-1].source = code
    namespace: dict[str, Any] = {"__name__": "__main__"}
    with chdir(path.parent):
        for own in packages_in(path.parent):  # A kernel could import these from its folder.
            syllabus(own, path.parent)
        for cell in needed:
            _run(cell.source, namespace)
        lab: Lab = namespace["lab"]
        answer = eval(check.answer, namespace)
        if check.to == "challenge":
            return syllabus(lab.number, path.parent).challenges[name].attempt(answer, seed)
        return lab.exercises[name].verdict(answer, seed)


def _is_given(cell: NotebookNode) -> bool:
    return "given" in cell.metadata.get("tags", [])


def _run(source: str, namespace: dict[str, Any]) -> None:
    """Run a cell so that, as in a kernel, a verdict can quote its lines."""
    file = f"<ipykernel cell {secrets.token_hex(4)}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    exec(compile(source, file, "exec"), namespace)
