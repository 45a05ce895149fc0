"""What is known about a wrong answer, and the ways to try an explanation against it."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit.course._compare import numbers, same_value
from labkit.course._diagnoses._crashes import Crash, explain, outcome
from labkit.course._diagnoses._form import malformed
from labkit.course._guards import TimeLimit
from labkit.course._trial import Case

if TYPE_CHECKING:
    from labkit.course._exercise import Exercise

PROBE_SECONDS = 0.3  # for one call of code that was changed, or is given changed arguments
SEARCH_SECONDS = 2.5  # of computing, for all such calls
# Where a result is a choice or a count, many amounts give the same one. A claim such as "that is in
# degrees" has no evidence if this many times the amount does as well.
OTHER_AMOUNT = 1.5


@dataclass(frozen=True)
class Finding:
    """A cause, how it was found, and the student's line that holds it."""

    message: str
    diagnosis: str = ""
    line: str = ""


class Attempt:
    """An answer's results beside the reference's. A plain value has one case, which is empty."""

    def __init__(
        self,
        exercise: "Exercise",
        answer: Any,
        cases: list[Case],
        results: list[Any],
        names: list[str],
        rng: np.random.Generator,
    ) -> None:
        self.exercise, self.answer, self.cases, self.results = exercise, answer, cases, results
        self.names, self.rng = names[: min(map(len, cases))], rng
        self.expected = [self._result(exercise.reference, case) for case in cases]
        pairs = enumerate(zip(results, self.expected, strict=True))
        self.failed = [k for k, pair in pairs if not self.same(*pair)]
        self._began = time.thread_time(), time.monotonic()

    @cached_property
    def flaws(self) -> dict[int, str]:
        """Why nothing could be computed with a result, for each case in which that is so."""
        flaws = {
            k: explain(got.error) if isinstance(got, Crash) else malformed(got, self.expected[k])
            for k, got in enumerate(self.results)
            if k in self.failed
        }
        return {k: flaw for k, flaw in flaws.items() if flaw}

    @property
    def shown(self) -> int:
        """The case that a verdict shows."""
        return next(iter(self.flaws), self.failed[0])

    @property
    def order(self) -> list[int]:
        """All cases, with those first that are likeliest to refute an explanation."""
        return [*self.failed, *(k for k in range(len(self.cases)) if k not in self.failed)]

    @property
    def is_often_right(self) -> bool:
        """Whether agreement comes cheap, as it does where results are choices or counts."""
        return len(self.failed) < 0.8 * len(self.cases)

    @property
    def effort(self) -> float:
        """The share that is spent of the time for which a student will wait for an explanation."""
        cpu, wall = time.thread_time() - self._began[0], time.monotonic() - self._began[1]
        return max(cpu, wall / 3) / SEARCH_SECONDS

    def same(self, got: Any, expected: Any) -> bool:
        """Compare as the exercise does. What cannot be compared is not the same."""
        with suppress(Exception):
            return not isinstance(got, Crash) and bool(self.exercise.same(got, expected))
        return False

    def probe(self, function: Callable[..., Any], case: Case) -> Any:
        """Return what code gives that may well crash, or never end."""
        if self.effort > 1:
            raise TimeoutError
        return outcome(TimeLimit(PROBE_SECONDS).guard(function), case)

    def fresh_cases(self) -> Iterator[Case]:
        """Draw new cases: three sets if agreement comes cheap, while there is time."""
        for _ in range(3 if self.is_often_right else 1):
            yield from self.exercise.cases(self.rng) if self.exercise.cases else ()
            if self.effort > 0.5:
                return

    def is_like(self, mistake: Any) -> bool:
        """Tell whether a wrong function or value gives the same results as the answer."""
        if not self.exercise.cases:
            return self.same(self.answer, mistake)
        return self.acts_as(lambda case: outcome(mistake, case))

    def acts_as(self, predict: Callable[[Case], Any]) -> bool:
        """Tell whether each result is what `predict` gives for its arguments."""
        if not self.is_explained_by(lambda k: predict(self.cases[k])):
            return False
        with suppress(TimeoutError):
            for case in self.fresh_cases() if self.is_often_right else ():
                got, predicted = self.probe(self.answer, case), predict(case)
                if not (
                    self.same(got, predicted) or _is_undefined(got) or _is_undefined(predicted)
                ):
                    return False
        return True

    def is_explained_by(self, predict: Callable[[int], Any]) -> bool:
        """Tell whether each result is what `predict` gives for the number of its case."""
        return self._holds((k, self.results[k], predict(k)) for k in self.order)

    def is_mended_by(self, repair: Callable[[Any], Any]) -> bool:
        """Tell whether this change makes each result right."""
        return self._holds(
            (k, got if isinstance(got := self.results[k], Crash) else repair(got), self.expected[k])
            for k in self.order
        )

    def _holds(self, comparisons: Iterable[tuple[int, Any, Any]]) -> bool:
        # A second fault at an edge, such as 0/0, must not hide the one that spoils all the rest.
        agreed = []
        with suppress(Exception):
            for k, got, expected in comparisons:
                # The exercise's own comparison may know only results of the right shape.
                if self.same(got, expected) or (k in self.flaws and same_value(got, expected)):
                    agreed.append(k)
                elif not (isinstance(expected, Crash) or _is_undefined(self.results[k])):
                    return False
            wrong = len({*agreed} & {*self.failed})
            return len(agreed) >= 0.7 * len(self.cases) and wrong > len(self.failed) / 2
        return False

    def _result(self, answer: Any, case: Case) -> Any:
        return answer(*deepcopy(case)) if self.exercise.cases else answer


def _is_undefined(result: Any) -> bool:
    array = numbers(result)
    return isinstance(result, Crash) or (array is not None and bool(np.isnan(array).any()))
