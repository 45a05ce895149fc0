"""A notebook's way to its exercises."""

import os
from functools import partial
from pathlib import Path
from typing import Any

from IPython.display import display

from labkit._errors import LabkitError, require_choice
from labkit._files import FileError
from labkit.course._ballot import Ballot
from labkit.course._exercise import Exercise
from labkit.course._guards import capped_output
from labkit.course._passes import earlier_guess, record_guess, record_pass
from labkit.course._syllabus import syllabus
from labkit.course._verdict import Notice
from labkit.views import use_style


class CheckFailed(LabkitError):
    """An exercise was not right while the notebook was being graded."""


class Lab:
    """The lab with this number or name, such as "01". Also sets Matplotlib's style.

    A lab of one's own is found in the notebook's folder, and labkit's own after that.
    """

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
        with capped_output(0):
            verdict = exercise.verdict(answer)
        if verdict.status == "right":
            return answer
        if verdict.usable:
            display(Notice(f"This uses your `{name}`, which is not right yet.", "orange"))
            return answer
        state = "is still blank" if verdict.status == "not attempted" else "does not work yet"
        display(Notice(f"Your `{name}` {state}, so this uses the reference."))
        return exercise.reference

    def predict(self, name: str) -> None:
        """Ask for a prediction, and explain once the student has committed. It never waits."""
        require_choice("The prediction's name", name, predictions := self._syllabus.predictions)
        place = self._folder, self._syllabus.name, name
        try:
            earlier = earlier_guess(*place)
        except FileError:  # Saving will say what is wrong with the file.
            earlier = None
        display(Ballot(predictions[name], earlier, partial(record_guess, *place)))

    def challenge(self, name: str, answer: Any, *, seed: int = 0) -> None:
        """Show an answer's score beside its rivals'. Another seed draws other cases."""
        require_choice("The challenge's name", name, challenges := self._syllabus.challenges)
        if _graded():
            display(Notice("A challenge earns no marks, so it is not run while grading."))
        else:
            display(challenges[name].attempt(answer, seed))

    def _exercise(self, name: str) -> Exercise:
        require_choice("The exercise's name", name, self.exercises)
        return self.exercises[name]


def _graded() -> bool:
    return bool(os.environ.get("NBGRADER_EXECUTION")) or os.environ.get("LABKIT_GRADED") == "1"
