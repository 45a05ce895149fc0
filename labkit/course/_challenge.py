"""An open task with a score, set beside a baseline's and labkit's best on the same cases."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit._errors import InputError
from labkit.course._exercise import Exercise
from labkit.course._scoreboard import Scoreboard
from labkit.course._verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SECONDS = 15  # for one call of an answer, and ten times that for all


@dataclass(frozen=True)
class Challenge:
    """`run(answer, rng)` tries an answer on cases that it draws, and returns an outcome.

    It raises InputError for an answer that breaks the rules. `score(outcome)` is a number in
    `unit`, and `draw(axes, outcome)` may show how it came about. `baseline` and `best` are
    answers too, and meet the same cases.

    >>> guess = Challenge(
    ...     "guess", "Guess the mean", baseline=0.0, best=0.5, unit="squared error",
    ...     run=lambda answer, rng: np.mean((rng.uniform(size=9999) - answer) ** 2),
    ...     lower_is_better=True, hints=["The numbers lie between 0 and 1."],
    ... )
    >>> guess.attempt(0.3)
    Guess the mean (squared error; lower is better). You beat the baseline.
      Baseline: 0.333
      Yours: 0.123
      labkit's best: 0.0835
    """

    name: str
    title: str
    _: KW_ONLY
    run: Callable[[Any, np.random.Generator], Any]
    baseline: Any
    best: Any
    unit: str
    hints: Sequence[str]
    score: Callable[[Any], float] = float
    draw: Callable[["Axes", Any], object] | None = None
    lower_is_better: bool = False
    _rivals: dict[int, list[Any]] = field(default_factory=dict, init=False, repr=False)

    def attempt(self, answer: Any, seed: int = 0) -> Scoreboard | Verdict:
        """Return the scores, or a verdict on why the answer has none. The seed draws the cases."""
        outcomes = []

        def judge(guarded: Any, rng: np.random.Generator) -> None:
            outcomes.append(self.run(guarded, rng))
            if not math.isfinite(self.score(outcomes[0])):
                raise InputError("Its score is not a number. Does it return NaN or infinity?")

        # As an exercise, a blank, a crash and an endless loop get their usual verdicts.
        exercise = Exercise(
            self.name, self.title, self.best, hints=self.hints, judge=judge, seconds=_SECONDS
        )
        verdict = exercise.verdict(answer, seed)
        if verdict.status != "right":
            return verdict
        if seed not in self._rivals:
            rivals = self.baseline, self.best
            self._rivals[seed] = [self.run(each, np.random.default_rng(seed)) for each in rivals]
        baseline, best = self._rivals[seed]
        entries = baseline, outcomes[0], best
        scores = [float(self.score(outcome)) for outcome in entries]
        board = Scoreboard(self.title, self.unit, self.lower_is_better, scores, self.hints)
        return board.with_pictures(self.draw, entries) if self.draw else board
