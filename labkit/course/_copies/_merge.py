"""Today's lab with a student's work in it, such that Run All still works."""

import itertools
from collections.abc import Iterable

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from labkit.course._blanks import Submission, submission
from labkit.course._copies._copy import Copy, read_notebook
from labkit.course._copies._definitions import OldCode
from labkit.course._copies._draft import Draft
from labkit.course._copies._handout import Entry, entries, fingerprint, question_text
from labkit.course._copies._names import names_set, statements
from labkit.course._copies._pieces import Piece, make_plan

KEPT = """\
## Kept from the earlier version of this lab

Your work below has no place above: its exercise has left the lab, or the question or the cell
that it belongs to has changed. Run it from here to the end, or delete it."""
_NEEDED = "From the earlier version of this lab, because your code below uses it."


def merge(old: Copy) -> tuple[NotebookNode, int]:
    """Return the updated notebook, and how many cells of work had to go to its end."""
    return _Merger(old).merge()


class _Merger:
    def __init__(self, old: Copy) -> None:
        self.metadata, self.old, self.code = old.metadata, old.cells, OldCode(old.cells)
        self.lab = read_notebook(old.lab)
        self.entries = entries(self.lab.cells)
        kinds = [cell.cell_type for cell in self.lab.cells]
        self.plan = make_plan(self.old, self.entries, kinds.index("code") if "code" in kinds else 0)
        spare = (f"lab_names{number or ''}" for number in itertools.count())
        ids = (entry.id for entry in self.entries)
        self.draft = Draft(ids, next(name for name in spare if not self.code.sets(name)))

    def merge(self) -> tuple[NotebookNode, int]:
        for index, cell in enumerate(self.lab.cells):
            if index in self.plan.instead:
                self._replace(cell, self.plan.instead[index])
            else:
                self.draft.write(cell)
            for k in self.plan.after[index]:
                self._insert(k)
        kept = sorted({k for piece in self.plan.at_end for k in self._with_context(piece)})
        if kept:
            self.draft.add(new_markdown_cell(KEPT))
            with self.draft.protecting_names():
                for k in kept:
                    self._keep(k)
        record = dict(self.lab.metadata.get("labkit", {}))
        record |= {"cells": [*map(str, self.entries)], "added": [*map(str, self.draft.added)]}
        metadata = {**self.lab.metadata, **self.metadata, "labkit": record}
        notebook = nbformat.from_dict({**self.lab, "cells": self.draft.cells, "metadata": metadata})
        return notebook, sum(self.old[k].is_work for k in kept)

    def _replace(self, new: NotebookNode, piece: Piece) -> None:
        """Put a piece in the place of a cell of the lab."""
        assert piece.head is not None
        work = [k for k in piece.cells if self.old[k].is_work]
        cells = [self.draft.adopt(self.old[k].node) if k in work else new for k in piece.cells]
        cells[piece.cells.index(piece.head)].id = new.id
        theirs = names_set(*cells)
        with self.draft.protecting_names(but=names_set(new)):
            self.draft.define(_NEEDED, self.code.needed_by(work, self.draft.scope, in_lab=True))
            self.draft.write(*cells)
            # Code that does not compile will set its names once the student has mended it.
            if all(each.meaning for cell in cells for each in statements(cell)):
                renamed = self._rename(self.old[piece.head].key, theirs)
                lacking = [each for each in statements(new) if each.sets - theirs - renamed]
                self.draft.define("The lab's version of the cell above also has this.", lacking)

    def _rename(self, key: str, theirs: set[str]) -> set[str]:
        """Hand an answer to a check that now looks for other names, and return those."""
        old = _check(key, self.old)
        new = _check(key, zip(self.lab.cells, self.entries, strict=True))
        if not (old and new and new.reads - theirs):
            return set()
        earlier = [c.node.source for c in self.old if (c.role, c.key) == ("renaming", key)]
        answer = earlier[0].rpartition(" = ")[2] if earlier else old.answer
        cell = new_code_cell(f"# The lab now has another name for this.\n{new.answer} = {answer}")
        if names_set(cell) != new.reads or any(each.reads - theirs for each in statements(cell)):
            return set()
        self.draft.add(cell, "renaming", key)
        return new.reads

    def _insert(self, k: int) -> None:
        """Write a cell of the student's own, unless it relies on the old lab or upsets the new."""
        scope = self.draft.scope
        needed = self.code.needed_by([k], scope, in_lab=False)
        spoilt = scope.spoilt_by(statements(self.old[k].node))
        if (
            all(each.is_import for each in needed)
            and not scope.spoilt_by(needed)
            and all(self.code.overrode(k, name, scope) for name in spoilt)
        ):
            self.draft.define(_NEEDED, needed)
            self.draft.write(_may_fail(self.draft.adopt(self.old[k].node)))
        else:
            self.plan.at_end.append(Piece([k]))

    def _with_context(self, piece: Piece) -> list[int]:
        """Add an answer's check, and a reply's question."""
        if piece.head is None:
            return piece.cells
        head = self.old[piece.head]
        partner = {"answer": "check", "reply": "question"}.get(head.role), head.key
        if head.key.startswith("challenge:"):  # One that has gone can no longer be scored.
            return piece.cells
        return piece.cells + [k for k, c in enumerate(self.old) if (c.role, c.key) == partner]

    def _keep(self, k: int) -> None:
        old, draft = self.old[k], self.draft
        if old.role == "answer":
            name = old.key.split(":")[-1]
            draft.add(new_markdown_cell(f"### Your answer to `{name}`, which has left the lab"))
        draft.define(_NEEDED, self.code.needed_by([k], draft.scope, in_lab=False))
        cell = _may_fail(draft.adopt(old.node))
        if old.role == "question" and not old.is_work:
            cell.source = f"### An earlier question\n\n{question_text([cell])}"
        draft.write(cell)
        if old.entry:  # So that a later update knows it, and can put it back in the lab.
            text = old.entry.fingerprint if old.is_work else fingerprint(cell)
            draft.added.append(Entry(cell.id, text, old.role, old.key))


def _check(key: str, cells: Iterable[tuple[NotebookNode, Entry | None]]) -> Submission | None:
    checks = (cell for cell, entry in cells if entry and (entry.role, entry.key) == ("check", key))
    return next(map(submission, checks), None)


def _may_fail(cell: NotebookNode) -> NotebookNode:
    """Tag the cell so that Run All shows an error in it, and goes on."""
    tags = cell.metadata.get("tags", [])
    if cell.cell_type == "code" and isinstance(tags, list) and "raises-exception" not in tags:
        cell.metadata["tags"] = [*tags, "raises-exception"]
    return cell
