"""Finding each student's notebooks, and telling which lab each is, whatever it is called."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from labkit._files import FileError
from labkit.course._blanks import checked_name
from labkit.course._copies._copy import read_notebook
from labkit.course._copies._folder import BACKUPS
from labkit.course._copies._handout import fingerprint
from labkit.course._grading._reading._editions import Edition, lab_name

_NOTEBOOK = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)  # Browsers add the last two.
_ARCHIVES = (".zip", ".7z", ".rar", ".tar", ".gz", ".tgz")


@dataclass(frozen=True, eq=False)
class Submission:
    """One notebook, without its outputs: what it printed counts for nothing."""

    path: Path
    edition: Edition
    cells: list[NotebookNode]

    @property
    def content(self) -> tuple[str, ...]:
        return tuple(fingerprint(cell) for cell in self.cells if cell.source.strip())

    @property
    def is_untouched(self) -> bool:
        return set(self.content) <= {entry.fingerprint for entry in self.edition.entries}


@dataclass
class Student:
    """A folder of submissions. `problems` holds pairs of a lab, or "" for any, and a remark."""

    name: str
    submissions: list[Submission] = field(default_factory=list)
    problems: list[tuple[str, str]] = field(default_factory=list)


def read_students(folder: Path, editions: list[Edition], ignore: Path) -> list[Student]:
    """Return a student for each folder in this one, other than `ignore`."""
    try:
        folders = sorted(path for path in folder.iterdir() if path.is_dir() and _shown(path.name))
    except OSError as error:
        raise FileError(folder, f"cannot be read: {error.strerror}.") from None
    folders = [each for each in folders if each.resolve() != ignore.resolve()]
    if not folders:
        raise FileError(folder, "it holds no folders. Put each student's notebooks in one.")
    return [_read_student(each, editions) for each in folders]


def _shown(name: str) -> bool:
    return not name.startswith((".", "__MACOSX", "__pycache__"))


def _read_student(folder: Path, editions: list[Edition]) -> Student:
    student = Student(folder.name)
    for path in _files(folder):
        if path.suffix.lower() in _ARCHIVES and "datasets" not in path.relative_to(folder).parts:
            student.problems.append(("", f"{path.name} is an archive, which was not unpacked."))
        if not _NOTEBOOK.search(path.name):
            continue
        try:
            if not path.resolve().is_relative_to(folder.resolve()):
                raise FileError(path, "this is a link to a file outside the student's folder.")
            notebook = read_notebook(path)
        except (FileError, OSError, RuntimeError) as error:
            lab = next((each.lab for each in editions if _is_named_after(path, each)), "")
            student.problems.append((lab, f"{path.name}: {getattr(error, 'problem', error)}"))
            continue
        cells = without_outputs(notebook.cells)
        if edition := _identify(path, notebook, editions):
            student.submissions.append(Submission(path.resolve(), edition, cells))
        else:
            student.problems.append(("", f"{path.name} is not a lab of this course."))
    student.submissions = _without_backups(student.submissions)
    return student


def _without_backups(works: list[Submission]) -> list[Submission]:
    """What `labkit update` set aside counts only if the lab has no other notebook with work."""
    backups = [work for work in works if work.path.parent.name == BACKUPS]
    worked = {work.edition.lab for work in works if not (work in backups or work.is_untouched)}
    return [work for work in works if not (work in backups and work.edition.lab in worked)]


def without_outputs(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return only the type, the text and the id of each cell."""
    return [
        NotebookNode(cell_type=cell.cell_type, source=cell.source, id=str(cell.get("id")))
        for cell in cells
    ]


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(filter(_shown, folders))
        yield from (Path(parent, name) for name in sorted(filter(_shown, names)))


def _identify(path: Path, notebook: NotebookNode, editions: list[Edition]) -> Edition | None:
    prints, name = set(map(fingerprint, notebook.cells)), lab_name(notebook.cells)
    checks = set(map(checked_name, notebook.cells))
    try:
        released = notebook.metadata.labkit.released
    except AttributeError:
        released = None

    def evidence(edition: Edition) -> tuple[int, bool]:
        cells = len(prints & {entry.fingerprint for entry in edition.entries})
        named = sum(task.name in checks for task in edition.tasks)
        # Metadata can be stale: a student may have pasted one lab over another.
        is_stamped = released == edition.released
        signs = 3 * (name == edition.name) + 3 * _is_named_after(path, edition) + 3 * is_stamped
        return cells + named + signs, not edition.remark

    best = max(editions, key=evidence)
    is_another_lab = name and name not in {edition.name for edition in editions}
    score = evidence(best)[0]
    return best if score >= (len(best.entries) / 2 if is_another_lab else 3) else None


def _is_named_after(path: Path, edition: Edition) -> bool:
    """Tell it of names such as `07-odometry-Copy1`, `odometry` and `Lab 7 (2)`."""
    name, topic = path.name.lower(), edition.lab.lower().lstrip("0123456789-")
    number = re.search(r"(?:^|lab[ _-]?)(\d{1,2})(?!\d)", name)
    if number and edition.name.isdigit():
        return int(number[1]) == int(edition.name)
    return bool(topic) and topic.replace("_", "-") in re.sub("[ _]", "-", name)
