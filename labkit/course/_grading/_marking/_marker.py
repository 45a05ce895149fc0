"""Marking one notebook."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from labkit._errors import LabkitError
from labkit.course._exercise import Exercise
from labkit.course._grading._kernel._host import ANSWER, CHECKER
from labkit.course._grading._link import Link, LinkError
from labkit.course._grading._marking._kernel import Lost
from labkit.course._grading._marking._origins import changes_checker, reads_checker
from labkit.course._grading._marking._plan import Plan
from labkit.course._grading._marking._results import Limits, Mark, Sheet
from labkit.course._grading._marking._session import Session
from labkit.course._grading._marking._steps import Step
from labkit.course._grading._reading import Submission, Task
from labkit.course._syllabus import syllabus
from labkit.course._verdict import Verdict

_SPARE_SHARE = 1 / 6  # of the time limit, for a statement that no answer is seen to need
_MOST_SPARES_LOST = 2
_NO_LIMIT = 1e6  # s


class Marker:
    """Runs a submission, and tries each answer where the notebook would check it.

    `announce` is told before each step which exercise it belongs to, or "". `skipped` says of the
    exercises that have cost an earlier judge its life what their answers did.
    """

    def __init__(
        self,
        work: Submission,
        scratch: Path,
        limits: Limits,
        skipped: Mapping[str, str],
        announce: Callable[[str], None],
    ) -> None:
        found = syllabus(work.edition.name, work.edition.folder)
        self._exercises = found.exercises | found.retired
        self._tasks = work.edition.tasks
        if unknown := [task.name for task in self._tasks if task.name not in self._exercises]:
            raise LabkitError(f"{found.path} lacks the exercise {unknown[0]!r} of its notebook.")
        self._work, self._limits, self._announce = work, limits, announce
        self.session = Session(work, scratch, limits)
        self._notes: list[str] = []
        self._marks: dict[str, Mark] = {}
        self._skipped = skipped

    def mark(self) -> Sheet:
        """Return the marks. An exercise earns its points if any attempt at it is right."""
        if not self._work.is_untouched:
            try:
                self._run(Plan(self._work))
            finally:
                self.session.close()
        marks = [self._marks.get(task.name) or self._blank(task) for task in self._tasks]
        return Sheet(marks, list(dict.fromkeys(self._notes)))

    def _blank(self, task: Task) -> Mark:
        return Mark(task, Verdict("not attempted", self._exercises[task.name].title))

    def _run(self, plan: Plan) -> None:
        for step in plan.all:
            if step.is_own and (reads_checker(step) or changes_checker(step)):
                self._notes.append(f"FLAGGED: {step} reaches into the checker.")
        valued = self._steps_of_plain_values(plan)
        spares_lost = 0
        for step in plan.steps:
            self._announce(step.task.name if step.task else "")
            best = self._marks.get(step.task.name) if step.task else None
            is_spare = step not in plan.needed
            if (best and best.is_right) or (is_spare and spares_lost >= _MOST_SPARES_LOST):
                continue
            seconds = self._limits.seconds * (_SPARE_SHARE if is_spare and step.is_own else 1)
            survived = self.session.run(step, seconds, step.is_own and step in valued)
            spares_lost += is_spare and not survived
            if not survived or (step in self.session.failures and not step.statement.meaning):
                self._notes.append(f"{step} {self.session.failures[step]}.")
            if step.task:
                mark = self._attempt(step.task, step, plan)
                self.session.settle(step, mark.is_right)
                self._marks[step.task.name] = max(best or mark, mark, key=_rank)

    def _steps_of_plain_values(self, plan: Plan) -> set[Step]:
        plain = {name for name, each in self._exercises.items() if not (each.cases or each.judge)}
        needs = [
            steps for last, steps in plan.needs.items() if last.task and last.task.name in plain
        ]
        return set().union(*needs)

    def _attempt(self, task: Task, step: Step, plan: Plan) -> Mark:
        failures = {s: why for s, why in self.session.failures.items() if s in plan.needs[step]}
        if task.name in self._skipped:
            return self._stopped(task, self._skipped[task.name])
        if step in failures:
            mark = self._blank(task)
        else:
            try:
                with self.session.kernel.limit():
                    mark = self._judge(task, self.session.kernel.link)
            except Lost as error:
                self.session.close()
                return self._stopped(task, str(error))
        if mark.verdict.status == "not attempted" and failures:
            first, why = next(iter(failures.items()))
            # An answer that builds on a blank fails too, and is still only not attempted.
            if first.is_own and "ellipsis" not in why:
                self._notes.append(f"{first} {why}.")
                return self._wrong(task, f"It could not be run: {first} {why}.")
        return mark

    def _judge(self, task: Task, link: Link) -> Mark:
        exercise = self._exercises[task.name]
        earlier = [each.name for each in self._tasks[: self._tasks.index(task)]]
        # The instructor may have deleted an exercise's check, and left its `lab.use`.
        earlier += task.offered.intersection(self._exercises) - {each.name for each in self._tasks}
        offered = task.offered.union(re.findall(r"\w+", " ".join(_quoted(exercise.hints))))
        try:
            verdict = _verdict(
                exercise, link.ask("begin", task.name, earlier, sorted(offered)), task
            )
        except LinkError:
            raise
        except Exception as error:
            verdict = self._wrong(task, f"It could not be checked: {error!s:.300}").verdict
        if link.broken:
            raise LinkError(link.broken)
        called_reference, passed_on, stopped = link.ask("end")
        signs = self.session.origins.of([ANSWER]) | set(link.ask("news")[0])
        if fault := _fault(task, signs - set(earlier), called_reference, passed_on, verdict):
            self._notes.append(f"FLAGGED: `{task.name}` {fault}.")
            return replace(self._wrong(task, f"It {fault}, and so earns nothing."), flagged=True)
        if "MemoryError" in verdict.message:
            raise Lost("asked for too much memory")
        if stopped:
            self._notes.append(f"`{task.name}` was stopped: it took too much time or memory.")
            return self._wrong(task, str(stopped)[:600])
        if verdict.status != "right":
            try:
                verdict = _in_the_notebooks_words(verdict, link.ask("explain", task.name))
            except Exception:
                self.session.close()
        return Mark(task, verdict)

    def _stopped(self, task: Task, why: str) -> Mark:
        self._notes.append(f"`{task.name}` {why}.")
        return self._wrong(task, f"It {why}.")

    def _wrong(self, task: Task, message: str) -> Mark:
        return Mark(task, Verdict("wrong", self._exercises[task.name].title, message))


def _quoted(hints: Any) -> list[str]:
    return [code for hint in hints for code in re.findall(r"`([^`]+)`", hint)]


def _verdict(exercise: Exercise, answer: Any, task: Task) -> Verdict:
    """The notebook's own inputs come first, so that feedback seldom shows a secret one."""
    # The kernel keeps the time. Here it would be the clock's, which a busy machine stretches.
    exercise = replace(exercise, seconds=_NO_LIMIT)
    # A judge runs a simulation, which is not worth doing twice.
    if exercise.cases and not exercise.judge:
        visible = exercise.verdict(answer)
        if visible.status != "right":
            return visible
    return exercise.verdict(answer, task.seed)


def _fault(task: Task, signs: set[str], called: bool, passed_on: str, verdict: Verdict) -> str:
    """Say how the answer is not the student's own work, or return ""."""
    if called or task.name in signs:
        return "uses the reference"
    if CHECKER in signs:
        return "reaches into the checker"
    if signs:
        return f"uses the reference of `{min(signs)}`, which is not an earlier exercise"
    if passed_on and verdict.status == "right":
        return f"only passes on the result of labkit's `{passed_on!s:.60}`"
    return ""


def _in_the_notebooks_words(verdict: Verdict, told: Any) -> Verdict:
    """The kernel can quote the student's lines. It may word a failure, but not make it a pass."""
    match told:
        case (verdict.status, str(message), dict(evidence)):
            rows = {str(key)[:80]: str(text)[:2000] for key, text in list(evidence.items())[:12]}
            return replace(verdict, message=message[:2000], evidence=rows)
    return verdict


def _rank(mark: Mark) -> tuple[bool, bool, bool]:
    return mark.is_right, mark.flagged, mark.verdict.status == "wrong"
