"""From solutions/ to notebooks/, which is what students get."""

import hashlib
import itertools
import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from labkit._errors import InputError
from labkit._files import MB, FileError, read_bytes, read_text, write_atomically
from labkit.course._authoring.packages import outdated_packages, was_edited
from labkit.course._blanks import blank_answers, remove_hidden_tests, require_paired_markers
from labkit.course._copies._handout import record

_SIZE_LIMIT = 100 * MB
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def find_course(start: Path) -> Path:
    """Return the nearest folder, from this one upwards, that holds solutions/."""
    for folder in (start, *start.parents):
        if any(folder.glob("solutions/*.ipynb")):
            return folder
    raise FileError(start, "there is no solutions/ folder here. Run this in the course's folder.")


def read_solutions(course: Path) -> dict[str, NotebookNode]:
    """Return each solution by its file name, without outputs or a trace of its last run."""
    return {path.name: read_solution(path) for path in sorted(course.glob("solutions/*.ipynb"))}


def read_solution(path: Path) -> NotebookNode:
    """Return one solution, likewise."""
    text = read_text(path, limit=_SIZE_LIMIT)
    try:
        notebook = nbformat.reads(text, as_version=4)
        require_paired_markers(notebook.cells)
    except InputError as error:
        raise FileError(path, str(error)) from None
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise FileError(path, "this is not a valid notebook. Open it in JupyterLab.") from None
    notebook.metadata = nbformat.from_dict({"kernelspec": KERNEL})
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict({k: v for k, v in cell.metadata.items() if k == "tags"})
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def student_versions(course: Path) -> dict[Path, str]:
    """Return each lab as students get it, by its path in notebooks/."""
    versions = {}
    for name, notebook in read_solutions(course).items():
        try:
            blank_answers(notebook.cells)
        except (InputError, SyntaxError) as error:
            raise FileError(course / "solutions" / name, str(error)) from None
        remove_hidden_tests(notebook.cells)
        path, released = course / "notebooks" / name, released_as(notebook)
        notebook.metadata["labkit"] = record(
            path.stem, notebook.cells, released, _date(path, released)
        )
        versions[path] = nbformat.writes(notebook) + "\n"
    return versions


def _date(path: Path, released: str) -> str:
    """Return when the lab last changed. It only grows, so that no copy is ever taken back."""
    date = datetime.now(UTC)
    try:
        before = json.loads(read_text(path, limit=_SIZE_LIMIT))["metadata"]["labkit"]
        then = datetime.fromisoformat(before["date"])
        date = then if before["released"] == released else max(date, then + timedelta(seconds=1))
    except (FileError, ValueError, KeyError, TypeError):
        pass
    return date.isoformat(timespec="seconds")


def released_as(notebook: NotebookNode) -> str:
    """Return the fingerprint by which a notebook that was handed out is known."""
    cells = [(cell.source, cell.get("outputs", [])) for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def outdated(course: Path) -> dict[Path, str | bytes | None]:
    """Return each file in notebooks/ that differs from its solution, and what it should hold."""
    versions = student_versions(course)
    paths = sorted({*versions, *course.glob("notebooks/*.ipynb")})
    current = {path: read_text(path, limit=_SIZE_LIMIT) for path in paths if path.exists()}
    labs = {path: versions.get(path) for path in paths if current.get(path) != versions.get(path)}
    return {**labs, **outdated_packages(course)}


def release(course: Path) -> list[str]:
    """Bring notebooks/ up to date, and return a line for each thing done."""
    report = []
    for path, text in outdated(course).items():
        is_lab = path.parent == course / "notebooks"
        if path.exists() and (_was_worked_in(path) if is_lab else was_edited(path, course)):
            kept = _rescue(path, course / "my-labs" / "rescued")
            report.append(f"{path.name} held someone's work, which is now in {kept}")
        if text is None:
            path.unlink()
        else:
            write_atomically(path, text, overwrite=True)
        name = path.relative_to(course).as_posix()
        report.append(f"{'Removed' if text is None else 'Wrote'} {name}")
    return report


def _was_worked_in(path: Path) -> bool:
    try:
        notebook = nbformat.reads(read_text(path, limit=_SIZE_LIMIT), as_version=4)
        return bool(notebook.metadata.labkit.released != released_as(notebook))
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        return True


def _rescue(path: Path, folder: Path) -> Path:
    names = (folder / f"{path.stem}-{number}{path.suffix}" for number in itertools.count(1))
    free = next(name for name in names if not name.exists())
    return write_atomically(free, read_bytes(path, limit=_SIZE_LIMIT))
