"""The updated notebook, while its cells are being written."""

import copy
import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from labkit.course._copies._definitions import Scope
from labkit.course._copies._handout import Entry, digest, fingerprint
from labkit.course._copies._names import Statement, statements


class Draft:
    """Cells with unique ids, the names that they have set, and the record of those that we add."""

    def __init__(self, reserved_ids: Iterable[str], spare_name: str) -> None:
        self.cells: list[NotebookNode] = []
        self.added: list[Entry] = []
        self.scope = Scope()
        self._ids, self._spare_name = set(reserved_ids), spare_name

    def write(self, *cells: NotebookNode) -> None:
        self.cells += cells
        self.scope.run(*cells)

    def add(self, cell: NotebookNode, role: str = "given", key: str = "") -> None:
        """Write a cell that is neither the lab's nor the student's. The next update drops it."""
        cell = self.adopt(cell)
        self.added.append(Entry(cell.id, fingerprint(cell), role, key))
        self.write(cell)

    def define(self, why: str, code: Iterable[Statement]) -> None:
        """Add a cell with these statements under a comment, if there are any."""
        if texts := [statement.text for statement in code]:
            self.add(new_code_cell("\n".join([f"# {why}", *texts])))

    def adopt(self, cell: NotebookNode) -> NotebookNode:
        """Return a copy of the cell that is fit for this notebook."""
        cell = copy.deepcopy(cell)
        ids = (digest(f"{attempt} {cell.source}") for attempt in itertools.count())
        cell.id = next(each for each in ids if each not in self._ids)
        self._ids.add(cell.id)
        if cell.cell_type == "code":
            cell.execution_count = None
            cell.setdefault("outputs", [])
        return cell

    @contextmanager
    def protecting_names(self, *, but: Iterable[str] = ()) -> Iterator[None]:
        """Give the lab its names back, if the cells written meanwhile use them for other things."""
        start, before = len(self.cells), self.scope.copy()
        yield
        code = (statement for cell in self.cells[start:] for statement in statements(cell))
        spoilt = sorted(before.spoilt_by(code).difference(but))
        if not spoilt:
            return
        names, spare = ", ".join(spoilt), self._spare_name
        why = "The code below has its own use for these names, so the lab's are set aside."
        self.add(new_code_cell(f"# {why}\n{spare} = {names}"))
        self.cells.insert(start, self.cells.pop())
        self.add(new_code_cell(f"# The lab gets its names back.\n{names} = {spare}"))
        self.scope.setters |= {name: before.setters[name] for name in spoilt}
