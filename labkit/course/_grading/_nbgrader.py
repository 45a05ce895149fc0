"""Steps for nbgrader's own commands."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute, NbGraderPreprocessor

from labkit.course._blanks import blank_answers, submission
from labkit.course._copies._copy import read_notebook
from labkit.course._grading._marking._pool import mark_all
from labkit.course._grading._marking._results import Limits, Mark
from labkit.course._grading._reading import Submission, read_source
from labkit.course._grading._reading._submissions import without_outputs

_FENCES = (
    "from labkit.course._grading._kernel._fences import close_ports as _, limit_memory as __; "
    f"_(); __({2 * Limits().most_bytes})"
)


class BlankAnswers(NbGraderPreprocessor):
    """nbgrader's own blank raises even outside a function, which would stop Run All."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        blank_answers(nb.cells)
        return nb, resources


def _source(step: Any, resources: Any) -> Path:
    converter = step.parent.parent  # The parent is its exporter.
    course, names = converter.coursedir, resources["nbgrader"]
    folder = course.format_path(course.source_directory, ".", names["assignment"])
    return Path(folder, f"{names['notebook']}.ipynb")


def _grade_id(cell: NotebookNode) -> Any:
    with suppress(AttributeError):
        return str(cell.metadata.nbgrader.grade_id)
    return None


class MendMetadata(NbGraderPreprocessor):
    """Gives each graded cell the instructor's metadata, and takes it from any copy of the cell.

    nbgrader leaves a copy with empty metadata, and then stops the whole run at it.
    """

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        originals = read_notebook(_source(self, resources)).cells
        unused = {_grade_id(cell): cell for cell in originals if _grade_id(cell)}
        blanks = {cell.source for cell in read_source(_source(self, resources)).cells}
        # Of two copies, the one that holds work is the one to show.
        last_first = nb.cells[::-1]
        for cell in sorted(last_first, key=lambda cell: cell.source in blanks):
            original = unused.pop(_grade_id(cell), None)
            cell.metadata.pop("nbgrader", None)
            if original:
                cell.metadata["nbgrader"] = original.metadata.nbgrader
                cell.metadata.nbgrader["cell_type"] = original.cell_type
        return nb, resources


class MarkAndExecute(Execute):
    """Runs the notebook for its figures and any tests of the instructor's, but not for its checks.

    nbgrader scores a cell by its output. A check's output is the verdict of labkit's judge.
    """

    extra_arguments: Any

    def preprocess(self, nb: NotebookNode, resources: Any = None, km: Any = None) -> Any:
        source, names = _source(self, resources), resources["nbgrader"]
        edition = read_source(source)
        path = Path(resources["metadata"]["path"], source.name).resolve()
        work = Submission(path, edition, without_outputs(nb.cells))
        marks, notes = {}, []
        if edition.tasks:
            ((_, sheet),) = mark_all([work], Limits(), jobs=1)
            marks, notes = {mark.task.name: mark for mark in sheet.marks}, sheet.notes
        for note in notes:
            self.log.warning("%s: %s", names["student"], note)
        checks = {_grade_id(c): submission(c) for c in read_notebook(source).cells if _grade_id(c)}
        self._checks = {
            key: marks[call.name] for key, call in checks.items() if call and call.name in marks
        }
        self._unrun = self._challenge_cells(nb, edition)
        self._execute(nb, resources, km)
        for cell in nb.cells:
            if mark := self._checks.get(_grade_id(cell)):
                cell.outputs = _outputs(mark)
        return nb, resources

    def _challenge_cells(self, nb: NotebookNode, edition: Any) -> set[int]:
        ids = {entry.id for entry in edition.entries if entry.key.startswith("challenge:")}
        calls = ("lab.predict(", "lab.challenge(")
        cells = enumerate(nb.cells)
        return {k for k, c in cells if c.get("id") in ids or c.source.lstrip().startswith(calls)}

    def _execute(self, nb: NotebookNode, resources: Any, km: Any) -> None:
        self._finished: set[int] = set()
        self.extra_arguments = [*self.extra_arguments, f"--IPKernelApp.exec_lines={_FENCES}"]
        try:
            super().preprocess(nb, resources, km)
        except (DeadKernelError, TimeoutError, RuntimeError) as error:
            self.log.warning("The notebook did not run to its end: %s", error)
            # A test without output would count as passed.
            for index, cell in enumerate(nb.cells):
                if cell.cell_type == "code" and index not in self._finished and _grade_id(cell):
                    cell.outputs = [_error("NotRun", "The kernel had ended before this cell.")]

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        if index not in self._unrun and _grade_id(cell) not in self._checks:
            cell, resources = super().preprocess_cell(cell, resources, index)
        self._finished.add(index)
        return cell, resources


def _outputs(mark: Mark) -> list[NotebookNode]:
    forms = {"text/plain": repr(mark.verdict), "text/html": mark.verdict._repr_html_()}
    shown = new_output("display_data", forms)
    return [shown] if mark.is_right else [shown, _error("CheckFailed", mark.verdict.status)]


def _error(name: str, text: str) -> NotebookNode:
    return new_output("error", ename=name, evalue=text, traceback=[f"{name}: {text}"])
