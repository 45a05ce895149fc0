"""Finding the likely cause of a wrong answer, in any exercise.

A diagnosis speaks only if what it says accounts for every result. Otherwise it says nothing.
"""

from contextlib import suppress
from dataclasses import replace

from labkit.course._diagnoses import _arguments, _code, _inputs, _repair, _results, _symbols
from labkit.course._diagnoses._attempt import Attempt, Finding
from labkit.course._diagnoses._crashes import Crash, explain, outcome
from labkit.course._diagnoses._form import malformed

__all__ = ["Attempt", "Crash", "diagnose", "explain", "malformed", "outcome"]


def diagnose(attempt: Attempt) -> Finding:
    """Return the first finding, from the most telling kind to the least."""
    for name, look in _DIAGNOSES:
        with suppress(Exception):  # A wrong answer may return anything at all.
            if found := look(attempt):
                finding = Finding(found) if isinstance(found, str) else found
                return replace(finding, diagnosis=finding.diagnosis or name)
    if not attempt.exercise.cases:
        return Finding("That is not the value asked for.")
    return Finding(f"It differs on {len(attempt.failed)} of {len(attempt.cases)} inputs.")


def _known_mistake(attempt: Attempt) -> str | None:
    mistakes = attempt.exercise.mistakes.items()
    return next((message for message, mistake in mistakes if attempt.is_like(mistake)), None)


def _flaw(attempt: Attempt) -> Finding | None:
    """Say why a result is of no use, and on which inputs if only on some."""
    if not attempt.flaws:
        return None
    flaw, line = attempt.flaws[attempt.shown], ""
    if "NaN" in flaw and attempt.exercise.cases:
        origin, line = _code.origin_of_nan(attempt)
        flaw = f"{flaw} {origin}"
    kind = _inputs.kind_that_fails(attempt, list(attempt.flaws))
    where = f"Of the inputs tried, that happens only where {kind}." if kind else ""
    crashed = isinstance(attempt.results[attempt.shown], Crash)
    return Finding(f"{flaw.rstrip()} {where}".rstrip(), "error" if crashed else "form", line)


def _crash_at_an_edge(attempt: Attempt) -> Finding | None:
    """An answer that is right wherever it runs lacks a case. An edit could only hide that."""
    crashes = all(isinstance(attempt.results[k], Crash) for k in attempt.failed)
    return _flaw(attempt) if crashes and len(attempt.failed) < len(attempt.cases) / 5 else None


def _place(attempt: Attempt) -> str:
    """Narrow the search down, where the cause itself was not found."""
    kind = _inputs.kind_that_fails(attempt, attempt.failed)
    where = f"Of the inputs tried, it fails only where {kind}. Work one through by hand."
    unused = " and ".join(f"`{name}`" for name in _code.unused_variables(attempt.answer)[:2])
    lost = f"It computes {unused}, and never uses that: is it meant to?"
    clues = _results.wrong_parts(attempt), kind and where, unused and lost
    return " ".join(filter(None, clues))


_DIAGNOSES = [
    ("symbols", _symbols.narrower_symbols),
    ("repair", _repair.trap),
    ("known mistake", _known_mistake),
    ("code", _code.caret),
    ("result", _results.common_slip),
    ("code", _arguments.state_between_calls),
    ("error", _crash_at_an_edge),
    ("repair", _repair.one_edit),
    ("symbols", _symbols.slip),
    ("result", _results.other_value),
    ("argument", _arguments.misread),
    ("form", _flaw),
    ("argument", _arguments.ignored),
    ("result", _results.factor_or_offset),
    ("place", _place),
]
