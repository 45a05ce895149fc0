"""An exercise, and how an answer to it is judged."""

import inspect
import traceback
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit.course._compare import Same, same_value
from labkit.course._diagnoses import Attempt, Crash, diagnose, explain, malformed, outcome
from labkit.course._evidence import brief, side_by_side, symbolic_difference
from labkit.course._guards import SECONDS, TimeLimit, capped_output, finite_svd
from labkit.course._pictures import Draw, render
from labkit.course._trial import Case, Trial, is_function
from labkit.course._verdict import Verdict

Judge = Callable[[Any, np.random.Generator], str | tuple[str, Draw] | None]


@dataclass(frozen=True)
class Exercise:
    """A task whose answer is a value, or a function.

    A function is called with each tuple of arguments from `cases(rng)`, and its results are
    compared with the reference's by `same`. `mistakes` maps an explanation to the wrong value or
    function that earns it. Where many answers are right, `judge(answer, rng)` decides instead:
    it returns what is wrong, with or without a `draw(axes)` to show it, or None.

    `parts` names the elements of a result, and `picture(axes, yours, expected, *arguments)` draws
    a wrong one. A call may take `seconds`, and change only the arguments in `may_change`.

    >>> double = Exercise(
    ...     "double", "Doubling", lambda x: 2 * x,
    ...     cases=lambda rng: [(3,), (rng.uniform(),)], hints=["Add it to itself."],
    ... )
    >>> double.verdict(lambda x: -2 * x)
    Wrong: Doubling. The sign is the wrong way round.
      Input: x=3
      Expected: 6
      Yours: -6
    """

    name: str
    title: str
    reference: Any
    _: KW_ONLY
    hints: Sequence[str]
    cases: Callable[[np.random.Generator], Iterable[Case]] | None = None
    same: Same = same_value
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    judge: Judge | None = None
    parts: Sequence[str] = ()
    picture: Callable[..., object] | None = None
    may_change: Collection[str] = ()
    seconds: float = SECONDS

    def __post_init__(self) -> None:
        if inspect.isroutine(self.reference) and not (self.cases or self.judge):
            raise InputError(f"The exercise {self.name!r} needs cases or a judge.")

    def verdict(self, answer: Any, seed: int = 0) -> Verdict:
        """Try the answer. The seed chooses the inputs."""
        if _is_blank(answer):
            return self._not_attempted("Replace each `...` with your answer, and run both cells.")
        if answer is self.reference and inspect.isroutine(answer):
            return self._not_attempted("That is labkit's own function. Write yours.")
        if is_function(self.reference) and not callable(answer):
            return self._wrong("form", "A function is asked for: give its name, without brackets.")
        try:
            with warnings.catch_warnings(action="ignore"), capped_output(), finite_svd():
                return self._try(answer, np.random.default_rng(seed))
        except NotImplementedError as error:
            blank = traceback.extract_tb(error.__traceback__)[-1].name
            if blank != getattr(answer, "__name__", blank):
                return self._not_attempted(f"It needs `{blank}`, which is still blank.")
            return self._not_attempted("Replace the `raise` with your code, and run both cells.")

    def _try(self, answer: Any, rng: np.random.Generator) -> Verdict:
        trial = Trial(answer, self.reference, self.seconds, self.may_change)
        message = ""
        if self.cases or not self.judge:
            cases = list(self.cases(rng)) if self.cases else [()]
            if wrong := self._compare(answer, trial, cases, rng):
                return wrong
            message = f"It agrees on all {len(cases)} inputs." if self.cases else ""
        if self.judge and (wrong := self._ask(self.judge, answer, trial, rng)):
            return wrong
        return self._misconduct(trial) or Verdict("right", self.title, message, usable=True)

    def _compare(
        self, answer: Any, trial: Trial, cases: list[Case], rng: np.random.Generator
    ) -> Verdict | None:
        results = []
        for case in cases:
            results.append(outcome(trial.function, case) if self.cases else answer)
            if trial.limit.exceeded:
                return self._wrong("limit", str(trial.limit.exceeded), _input(trial, case))
        attempt = Attempt(self, answer, cases, results, trial.names, rng)
        if not attempt.failed:
            return None

        with capped_output(0):
            finding = diagnose(attempt)
        k = attempt.shown
        got, expected, evidence = results[k], attempt.expected[k], _input(trial, cases[k])
        if isinstance(got, Crash):
            evidence |= got.evidence
        elif self.cases:
            evidence |= side_by_side(got, expected)
        else:  # For a plain value, the expected one would be the whole solution.
            evidence |= {"Yours": brief(got), **symbolic_difference(got, expected)}
        evidence |= {"In the line": finding.line} if finding.line else {}
        if misconduct := self._misconduct(trial):
            message = f"{misconduct.message} Its results are wrong too. {finding.message}"
            return replace(
                misconduct, message=message, evidence={**misconduct.evidence, **evidence}
            )
        verdict = self._wrong(finding.diagnosis, finding.message, evidence, not attempt.flaws)
        if (picture := self.picture) and k not in attempt.flaws:
            drawn = render(lambda axes: picture(axes, got, expected, *cases[k]))
            return replace(verdict, picture=drawn)
        return verdict

    def _ask(
        self, judge: Judge, answer: Any, trial: Trial, rng: np.random.Generator
    ) -> Verdict | None:
        if isinstance(answer, type):  # Its methods run inside the judge, where no guard sees them.
            judge = TimeLimit(10 * self.seconds).guard(judge)
        try:
            reason = judge(trial.function, rng)
        except NotImplementedError:
            raise
        except (Exception, SystemExit) as error:
            crash = Crash(error)
            flaw = "" if callable(answer) or crash.is_refusal else malformed(answer, self.reference)
            wrong = self._wrong("error", flaw or explain(error), crash.evidence)
            return self._misconduct(trial) or wrong
        if not reason:
            return None
        message, draw = (reason, None) if isinstance(reason, str) else reason
        if not callable(answer):
            known = Attempt(self, answer, [()], [answer], [], rng).is_like
            message = next((text for text, value in self.mistakes.items() if known(value)), message)
        usable = callable(answer) or not malformed(answer, self.reference)
        wrong = self._wrong("judge", message, usable=usable)
        return self._misconduct(trial) or replace(wrong, picture=render(draw) if draw else "")

    def _misconduct(self, trial: Trial) -> Verdict | None:
        """Return the verdict on a function that the lab must not call, whatever it returns."""
        if trial.limit.exceeded:
            return self._wrong("limit", str(trial.limit.exceeded))
        return self._wrong("changed argument", *trial.change) if trial.change else None

    def _wrong(
        self,
        diagnosis: str,
        message: str,
        evidence: Mapping[str, str] | None = None,
        usable: bool = False,
    ) -> Verdict:
        return Verdict("wrong", self.title, message, evidence or {}, self.hints, usable, diagnosis)

    def _not_attempted(self, message: str) -> Verdict:
        return Verdict("not attempted", self.title, message, hints=self.hints)


def _input(trial: Trial, case: Case) -> dict[str, str]:
    named = ", ".join(f"{trial.name(k)}={brief(value)}" for k, value in enumerate(case))
    return {"Input": named} if case else {}


def _is_blank(answer: Any, depth: int = 0) -> bool:
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple) and depth < 5:  # A list may hold itself.
        return any(_is_blank(item, depth + 1) for item in answer)
    return answer is ...
