"""What carried code needs from the old notebook, and which names of the new lab it would spoil."""

import builtins
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from nbformat import NotebookNode

from labkit.course._copies._copy import Cell
from labkit.course._copies._names import Statement, statements


@dataclass
class Scope:
    """The names that the new notebook has set so far, and the statement that set each."""

    setters: dict[str, Statement] = field(default_factory=dict)

    def copy(self) -> "Scope":
        return Scope(dict(self.setters))

    def run(self, *cells: NotebookNode) -> None:
        for cell in cells:
            for statement in statements(cell):
                self.setters |= dict.fromkeys(statement.sets, statement)

    def agrees(self, name: str, statement: Statement) -> bool:
        return name in self.setters and self.setters[name].meaning == statement.meaning

    def spoilt_by(self, code: Iterable[Statement]) -> set[str]:
        """Return the names to which this code would give another meaning."""
        changed = {name for each in code for name in each.sets if not self.agrees(name, each)}
        return {n for n in changed - {"*"} if n in self.setters and not self.setters[n].conditional}


class _Line(NamedTuple):
    cell: int
    statement: Statement


class OldCode:
    """The statements of the student's notebook, in the order in which Run All ran them."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._cells = cells
        self._lines = [
            _Line(k, each) for k, cell in enumerate(cells) for each in statements(cell.node)
        ]

    def sets(self, name: str) -> bool:
        return any(name in line.statement.sets for line in self._lines)

    def overrode(self, cell: int, name: str, scope: Scope) -> bool:
        """Tell whether this cell replaced the very definition that it would replace now."""
        start = sum(line.cell < cell for line in self._lines)
        setter = self._setter(name, start)
        return setter is not None and scope.agrees(name, self._lines[setter].statement)

    def needed_by(self, cells: Sequence[int], scope: Scope, *, in_lab: bool) -> list[Statement]:
        """Return the old statements that must run before these cells, in their old order.

        A function that stays `in_lab` is called long after its cell, so it has to live with the
        lab's present meaning of a name. All other code gets the meaning that it was written for.
        """
        carried = {k for k, line in enumerate(self._lines) if line.cell in cells}
        needed: set[int] = set()
        while True:
            disturbed = {name for k in needed for name in self._lines[k].statement.sets}
            more = set()
            for user in carried | needed:
                statement = self._lines[user].statement
                uses = [(name, False) for name in statement.reads]
                for name, later in uses + [(name, True) for name in statement.reads_later]:
                    place = max(carried) + 1 if later else user
                    # Students also run cells out of order.
                    unset = name not in scope.setters and name not in vars(builtins)
                    setter = self._setter(name, place, or_later=later or unset)
                    if setter is None:
                        more |= self._star_imports(place) if unset else set()
                    elif name in disturbed or not self._serves(
                        name, setter, scope, later and in_lab
                    ):
                        more |= {setter, *self._fillers(name, setter, place)}
            if more <= carried | needed:
                return [self._lines[k].statement for k in sorted(needed)]
            needed |= more - carried

    def _serves(self, name: str, setter: int, scope: Scope, any_meaning: bool) -> bool:
        """Tell whether the new notebook's definition of a name will do."""
        cell, statement = self._lines[setter]
        # A copy of an old blank would hide the answer that the student has yet to write.
        is_blank = self._cells[cell].role == "answer" and not self._cells[cell].is_work
        return name in scope.setters if any_meaning or is_blank else scope.agrees(name, statement)

    def _setter(self, name: str, before: int, *, or_later: bool = False) -> int | None:
        setters = [k for k, line in enumerate(self._lines) if name in line.statement.sets]
        earlier = [k for k in setters if k < before]
        return earlier[-1] if earlier else setters[0] if setters and or_later else None

    def _fillers(self, name: str, setter: int, before: int) -> list[int]:
        if self._lines[setter].statement.is_import:
            return []  # np.append fills nothing.
        return [k for k in range(setter, before) if name in self._lines[k].statement.fills]

    def _star_imports(self, before: int) -> set[int]:
        return {k for k in range(before) if "*" in self._lines[k].statement.sets}
