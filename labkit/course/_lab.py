"""A notebook's way to its exercises."""

import io
import os
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from IPython.display import display

from labkit._errors import LabkitError, require_choice
from labkit._files import FileError
from labkit.course._exercise import Exercise
from labkit.course._passes import record_pass
from labkit.course._syllabus import syllabus
from labkit.course._verdict import Notice
from labkit.views import use_style


class CheckFailed(LabkitError):
    """An exercise was not right while the notebook was being graded."""


class Lab:
    """The exercises of the lab with this number, such as "01". Also sets Matplotlib's style."""

    def __init__(self, number: str) -> None:
        self.number = number
        self._folder = Path.cwd()
        self._syllabus = syllabus(number, self._folder)
        self.title = self._syllabus.title
        self.exercises = self._syllabus.exercises | self._syllabus.retired
        self._passed: dict[str, Any] = {}
        use_style()

    def __repr__(self) -> str:
        return f"<Lab {self.number}, {self.title}: {', '.join(self._syllabus.exercises)}>"

    def check(self, name: str, answer: Any, *, seed: int = 0) -> None:
        """Show the verdict on an answer. When graded, raise unless it is right."""
        verdict = self._exercise(name).verdict(answer, seed)
        display(verdict)
        self._passed.pop(name, None)
        if verdict.status != "right":
            if _graded():
                raise CheckFailed(repr(verdict))
            return
        self._passed[name] = answer
        if not _graded():
            try:
                record_pass(self._folder, self._syllabus.name, name)
            except FileError as error:
                display(Notice(f"Your progress was not saved. {error}", "orange"))

    def use(self, name: str, answer: Any) -> Any:
        """Return the answer, or the reference if the answer is blank or cannot run. Say which."""
        exercise = self._exercise(name)
        if name in self._passed and self._passed[name] is answer:
            return answer
        with redirect_stdout(io.StringIO()):
            verdict = exercise.verdict(answer)
        if verdict.status == "right":
            return answer
        if verdict.usable:
            display(Notice(f"This uses your `{name}`, which is not right yet.", "orange"))
            return answer
        state = "is still blank" if verdict.status == "not attempted" else "does not work yet"
        display(Notice(f"Your `{name}` {state}, so this uses the reference."))
        return exercise.reference

    def _exercise(self, name: str) -> Exercise:
        require_choice("The exercise's name", name, self.exercises)
        return self.exercises[name]


def _graded() -> bool:
    return bool(os.environ.get("NBGRADER_EXECUTION")) or os.environ.get("LABKIT_GRADED") == "1"
