"""Finding one small edit of a student's function that makes it right.

Such an edit shows where the fault lies. It needs the source, which a notebook keeps.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from labkit.course._diagnoses._attempt import Attempt, Finding
from labkit.course._diagnoses._crashes import outcome
from labkit.course._diagnoses._repair import _expressions, _habits, _statements, _values
from labkit.course._diagnoses._repair._source import Rule, Source
from labkit.course._guards import TimeLimit

_TRAPS = [_expressions.joined_comparisons, _statements.lost_results]
# The commonest and most telling first: time may run out, and several edits may work.
_RULES = [
    _statements.loops,
    _statements.assignments,
    _statements.branches,
    _statements.feedback,
    _statements.surplus,
    _expressions.surplus_entries,
    _values.places,
    _expressions.brackets,
    _expressions.reach,
    _expressions.indices,
    _expressions.functions,
    _expressions.conditions,
    _habits.throughout,
    _values.names,
    _expressions.operators,
    _values.constants,
    _statements.order,
    _values.missing_steps,
]


def trap(attempt: Attempt) -> Finding | None:
    """Look for code that says what the student means, but not to Python."""
    return _search(attempt, _TRAPS)


def one_edit(attempt: Attempt) -> Finding | None:
    """Try small edits until one passes every case, and name what it mends."""
    return _search(attempt, _RULES)


def _search(attempt: Attempt, rules: Sequence[Rule]) -> Finding | None:
    source = Source.of(attempt.answer) if attempt.exercise.cases else None
    if source is None:
        return None
    for message, line, function, control in source.edited(rules):
        if attempt.effort > 0.8:  # The diagnoses after this one need some time too.
            break
        if _mends(attempt, function) and not (control and _mends(attempt, control)):
            return Finding(message, line=line)
    return None


def _mends(attempt: Attempt, function: Callable[..., Any]) -> bool:
    """Among thousands of edits, one may fit the first cases by accident: try fresh ones too."""
    exercise = attempt.exercise
    with suppress(Exception):
        return (
            all(
                attempt.same(attempt.probe(function, attempt.cases[k]), attempt.expected[k])
                for k in attempt.order
            )
            and all(
                attempt.same(attempt.probe(function, case), outcome(exercise.reference, case))
                for case in attempt.fresh_cases()
            )
            and not (exercise.judge and exercise.judge(TimeLimit(1).guard(function), attempt.rng))
        )
    return False
