"""Cutting a student's work into pieces, and finding the place of each in today's lab.

A piece is tied to a cell that was handed out: to an exercise by its name, to a question by its
words, and to any other cell by its text. Its position in the notebook never counts.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from labkit.course._copies._copy import Cell
from labkit.course._copies._handout import Entry


@dataclass
class Piece:
    """Cells of the old notebook that move together, by their indices."""

    cells: list[int]
    head: int | None = None  # The one among them that was handed out.
    after: list[int] = field(default_factory=list)  # The student's own cells that follow.


@dataclass
class Plan:
    """Where the work goes. The keys are indices of the new lab's cells."""

    instead: dict[int, Piece] = field(default_factory=dict)
    after: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    at_end: list[Piece] = field(default_factory=list)


def make_plan(old: Sequence[Cell], new: Sequence[Entry], top: int) -> Plan:
    """Place every cell of work. What stood above all that is still there follows cell `top`."""
    plan, last = Plan(), top
    for piece in _cut(old):
        head = None if piece.head is None else old[piece.head]
        place = _counterpart(head, new) if head else None
        has_work = any(old[k].is_work for k in piece.cells)
        if place is not None and not (has_work and place in plan.instead):
            if has_work:
                plan.instead[place] = piece
            plan.after[place] += piece.after
            # A note on something else must not come to look like the reply to a question.
            if new[place].role not in ("question", "reply"):
                last = place
        elif head and head.role != "given":
            if has_work or piece.after:
                plan.at_end.append(Piece(piece.cells + piece.after, piece.head))
        else:
            if has_work:
                plan.at_end.append(Piece(piece.cells, piece.head))
            plan.after[last] += piece.after
    return plan


def _cut(old: Sequence[Cell]) -> list[Piece]:
    pieces = [Piece([])]
    for k, cell in enumerate(old):
        before = pieces[-1]
        if cell.entry is None:
            before.after.append(k)
            continue
        piece = Piece([k], k)
        previous = "" if before.head is None else old[before.head].role
        # The student's cells on both sides of an answer are its helpers and other attempts.
        if (previous, cell.role) == ("answer", "check"):
            before.cells, before.after = before.cells + before.after, []
        elif cell.role in ("answer", "reply") and previous != "reply":
            piece.cells, before.after = [*before.after, k], []
        pieces.append(piece)
    return pieces


def _counterpart(cell: Cell, new: Sequence[Entry]) -> int | None:
    assert cell.entry
    # The student's edit of one of our cells never hides a correction to it.
    by_text = cell.role == "given" or (cell.is_work and cell.role in ("check", "question"))
    fits = [
        k
        for k, entry in enumerate(new)
        if (entry.role, entry.key) == (cell.role, cell.key)
        and not (by_text and entry.fingerprint != cell.entry.fingerprint)
    ]
    return next((k for k in fits if new[k].id == cell.entry.id), min(fits, default=None))
