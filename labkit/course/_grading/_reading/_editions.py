"""The editions of each lab that a student may have been given, and what each asks for."""

import hashlib
import json
import re
import secrets
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from labkit._errors import InputError
from labkit._files import MB, FileError, read_text
from labkit._resources import bundled
from labkit.course._blanks import blank_answers, remove_hidden_tests, submission
from labkit.course._copies._copy import read_notebook
from labkit.course._copies._handout import Entry, entries
from labkit.course._release import released_as

POINTS_PER_CHECK = 2
EARLIER = Path(__file__).with_name("earlier.json.gz")
"""The cells of each lab of each earlier release, as they were handed out."""

_LAB = re.compile(r"""\bLab\(\s*["']([\w-]+)["']""")
_SEED = re.compile(r"\bseed=(\d+)")


@dataclass(frozen=True)
class Task:
    """An exercise as a notebook sets it."""

    name: str
    expression: str  # What its check is given.
    points: float
    seed: int
    offered: frozenset[str]  # The names that the notebook has shown the student by then.


@dataclass(frozen=True, eq=False)
class Edition:
    """One version of a lab. Its checks are always today's, or those in `folder`."""

    lab: str  # such as "07-odometry"
    name: str  # what `Lab` is given, such as "07"
    folder: Path
    released: str
    cells: list[NotebookNode]  # with blanks
    entries: list[Entry]
    tasks: list[Task]
    remark: str = ""  # How it stands to the course's own edition, if it is not that.


def lab_name(cells: list[NotebookNode]) -> str:
    """Return what the notebook gives to `Lab`, or "" if it is no lab."""
    found = (_LAB.search(cell.source) for cell in cells if cell.cell_type == "code")
    return next((match[1] for match in found if match), "")


def handed_out(notebook: NotebookNode) -> tuple[list[NotebookNode], str]:
    """Return the cells that students get of a solution, and their fingerprint."""
    blank = deepcopy(notebook)
    blank_answers(blank.cells)
    remove_hidden_tests(blank.cells)
    return blank.cells, released_as(blank)


def read_course(course: Path) -> list[Edition]:
    """Return the editions of the course's labs, each lab's own edition first."""
    editions = []
    for path in sorted(course.glob("source/*/*.ipynb")):
        if (own := read_source(path)).tasks:
            editions += [own, *_other_editions(own)]
    if not editions:
        raise FileError(course / "source", "there is no lab here. Name a new folder as COURSE.")
    return editions


def read_source(path: Path) -> Edition:
    """Return the edition that the instructor has set, with its points and seeds."""
    notebook = read_notebook(path)
    try:
        cells, released = handed_out(notebook)
    except (InputError, SyntaxError) as error:
        raise FileError(path, str(error)) from None
    released = notebook.metadata.get("labkit", {}).get("released", released)
    tasks = _tasks(notebook.cells)
    folder = path.parent.resolve()
    return Edition(path.stem, lab_name(cells), folder, released, cells, entries(cells), tasks)


def _other_editions(own: Edition) -> list[Edition]:
    earlier = _earlier().get(own.lab, {})
    others = [("an earlier release", released, cells) for released, cells in earlier.items()]
    if (installed := bundled("notebooks") / f"{own.lab}.ipynb").exists():
        cells, released = handed_out(read_notebook(installed))
        others.append(("another release than the course's", released, cells))
    set_by_instructor = {task.name: task for task in own.tasks}
    secret = [task.seed for task in own.tasks]

    def adapted(task: Task) -> Task:
        digest = hashlib.sha256(f"{secret}{task.name}".encode()).digest()
        model = set_by_instructor.get(task.name, replace(task, seed=int.from_bytes(digest[:4])))
        return replace(task, points=model.points, seed=model.seed)

    editions: dict[str, Edition] = {}
    for remark, released, cells in others:
        tasks = list(map(adapted, _tasks(cells)))
        editions.setdefault(
            released,
            Edition(own.lab, own.name, own.folder, released, cells, entries(cells), tasks, remark),
        )
    return [edition for released, edition in editions.items() if released != own.released]


@cache
def _earlier() -> Any:
    return nbformat.from_dict(json.loads(read_text(EARLIER, limit=50 * MB)))


def _tasks(cells: list[NotebookNode]) -> list[Task]:
    tasks: dict[str, Task] = {}
    in_code: set[str] = set()
    in_text: set[str] = set()
    for cell in cells:
        if cell.cell_type != "code":
            quoted = " ".join(re.findall(r"`+([^`]+)`", cell.source))
            in_text.update(re.findall(r"\w+", quoted))
            continue
        in_code.update(re.findall(r"\w+", cell.source))
        if (check := submission(cell)) and check.to == "check":
            grading = cell.metadata.get("nbgrader", {"points": POINTS_PER_CHECK})
            seed = _SEED.search(cell.source)
            tasks[check.name] = Task(
                check.name,
                check.answer,
                float(grading.get("points", 0)),
                int(seed[1]) if seed else secrets.randbits(32),
                frozenset((in_code | in_text) - check.reads),
            )
            in_text = set()
    return list(tasks.values())
