"""A submission as a list of statements, with what was moved or deleted put back."""

import builtins
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from nbformat import NotebookNode

from labkit.course._blanks import is_blank, submission
from labkit.course._copies._names import Statement, statements
from labkit.course._grading._kernel._host import ANSWER
from labkit.course._grading._reading import Edition, Submission, Task

MOST_ATTEMPTS = 6  # at one exercise, in one notebook
_DEFINED = re.compile(r"^(?:(?:def|class)\s+(\w+)|([\w, ]+)=)", re.MULTILINE)
_LINE_MAGIC = re.compile(r"^%time ", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class Step:
    """A statement to run. One with a `task` sets ANSWER to an answer, which is then tried."""

    statement: Statement
    cell: int  # counted from 1; 0 for one that was put back
    is_own: bool = False  # The student wrote it.
    task: Task | None = None

    @property
    def is_import(self) -> bool:
        return self.statement.text.startswith(("import ", "from "))

    def __str__(self) -> str:
        line = self.statement.text.removeprefix(f"{ANSWER} = ").strip().partition("\n")[0]
        return f"`{line[:60].replace('`', ' ')}`" + (f" in cell {self.cell}" if self.cell else "")


def parse(source: str) -> tuple[Statement, ...]:
    """Return the statements of a cell. One that does not compile is a single statement."""
    found = statements(NotebookNode(cell_type="code", source=_LINE_MAGIC.sub("", source)))
    if len(found) == 1 and not found[0].meaning:
        names = re.findall(r"\w+", " ".join(map(" ".join, _DEFINED.findall(source))))
        return (Statement(source, sets=frozenset(names), conditional=True),)
    return found


def answer_names(task: Task) -> frozenset[str]:
    """Return the names that the instructor's check reads."""
    return _attempt(task, task.expression, 0).statement.reads


def _attempt(task: Task, expression: str, cell: int) -> Step:
    (statement,) = parse(f"{ANSWER} = ({expression})")
    return Step(statement, cell, expression != task.expression, task)


def steps_of(work: Submission) -> list[Step]:
    """Return the statements in the order of Run All, each after whatever it needs."""
    edition = work.edition
    given = [Step(each, 0) for cell in _code(edition) for each in parse(cell.source)]
    steps = _without_stale_blanks(list(_written(work, given)), edition)
    for task in edition.tasks:
        steps = _with_attempts(steps, task)
    return _Mender(steps, given).mended()


def _code(edition: Edition) -> list[NotebookNode]:
    return [cell for cell in edition.cells if cell.cell_type == "code"]


def _written(work: Submission, given: list[Step]) -> Iterator[Step]:
    tasks = {task.name: task for task in work.edition.tasks}
    texts = {step.statement.text for step in given}
    # One key turns a code cell into Markdown.
    code_ids = {cell.get("id") for cell in _code(work.edition)}
    answers = {entry.id for entry in work.edition.entries if entry.role == "answer"}
    for number, cell in enumerate(work.cells, start=1):
        if cell.cell_type != "code" and cell.get("id") not in code_ids & answers:
            continue
        for statement in parse(cell.source):
            handed_in = submission(NotebookNode(cell_type="code", source=statement.text))
            if not (handed_in and statement.meaning):
                yield Step(statement, number, statement.text not in texts)
            elif handed_in.to == "check" and handed_in.name in tasks:
                yield _attempt(tasks[handed_in.name], handed_in.answer, number)


def _without_stale_blanks(steps: list[Step], edition: Edition) -> list[Step]:
    """A student who fills in one copy of a cell does not mean the other copy to undo that."""
    blanks = {
        each.text
        for cell in filter(is_blank, _code(edition))
        for each in parse(cell.source)
        if each.text.endswith("...") or "NotImplementedError" in each.text
    }
    filled = {name for step in steps if step.is_own for name in step.statement.sets}
    return [s for s in steps if not (s.statement.text in blanks and s.statement.sets & filled)]


def _with_attempts(steps: list[Step], task: Task) -> list[Step]:
    """Add the instructor's check wherever the student may have answered without checking."""
    names = answer_names(task)
    checks = [k for k, step in enumerate(steps) if step.task is task and not step.is_own]
    cells = {
        step.cell
        for step in steps[checks[0] if checks else 0 :]
        if step.is_own and names & (step.statement.sets | step.statement.fills)
    }
    ends = {step.cell: step for step in steps if step.cell in cells}
    result: list[Step] = []
    for step in steps:
        result.append(step)
        if ends.get(step.cell) is step:
            result.append(_attempt(task, task.expression, step.cell))
    if not (checks or cells):
        result.append(_attempt(task, task.expression, 0))
    attempts = [step for step in result if step.task is task]
    surplus = attempts[1 : 1 - MOST_ATTEMPTS]  # The first and the latest are kept.
    return [step for step in result if step not in surplus]


class _Mender:
    """Runs through the steps, and fetches what one lacks: from further down, or from the lab."""

    def __init__(self, steps: list[Step], given: list[Step]) -> None:
        self._steps, self._given = steps, given
        self._setters: dict[str, Statement] = {}
        self._mended: list[Step] = []
        self._place = 0

    def mended(self) -> list[Step]:
        for place, step in enumerate(self._steps):
            self._place = place
            self._add(step, set(step.statement.sets))
        return self._mended

    def _add(self, step: Step, visited: set[str]) -> None:
        self._provide(step.statement.reads, visited)
        self._mended.append(step)
        self._setters |= dict.fromkeys(step.statement.sets, step.statement)

    def _provide(self, names: Iterable[str], visited: set[str]) -> None:
        for name in sorted(set(names) - visited - set(vars(builtins))):
            visited.add(name)
            if name not in self._setters and (setter := self._find(name)):
                self._add(replace(setter), visited)
            if name in self._setters:
                self._provide(self._setters[name].reads_later, visited)

    def _find(self, name: str) -> Step | None:
        own = [step for step in self._steps[self._place + 1 :] if step.is_own]
        found = [step for step in own + self._given if name in step.statement.sets]
        if "*" in self._setters:  # The name may have come with that.
            found = [step for step in found if step.is_import or name == "lab"]
        return next(iter(found), None)
