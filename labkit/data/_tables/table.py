"""The one reader for tables, however a logger, a spreadsheet or a person has written them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from labkit._files import FileError, PathLike
from labkit.data._notes import note
from labkit.data._tables.cells import CLOCK
from labkit.data._tables.layout import Request, find_layout
from labkit.data._tables.lines import WIDTH_LIMIT, Lines
from labkit.data._tables.numbers import decimal_marks, has_two_readings, parse_clock, parse_number
from labkit.data._tables.rows import Cells, read_rows
from labkit.data._tables.titles import UNITS, Title
from labkit.geometry import Floats

_GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "inf", "-inf"}
_LARGEST = 1e100  # Beyond it, a square overflows.


def read_table(
    path: PathLike, request: Request, *, is_log: bool = False, widest: int = WIDTH_LIMIT
) -> "Table":
    """Read the requested columns. A log may be cut off in its last line."""
    lines = Lines(path, may_be_cut=is_log, widest=widest)
    note("Begins", ", ".join(f"{line.text[:40]!r}" for line in lines.head[:3]))
    layout = find_layout(lines, request)
    note("Separator", str(layout.cutter))
    note("Columns", _described(layout.titles, request))
    cells, numbers = read_rows(lines, layout, request, may_be_cut=is_log)
    note("Rows", f"{len(numbers):,}, in lines {numbers[0]} to {numbers[-1]}")
    preamble = "\n".join(line.text for line in lines.head if line.number < numbers[0])
    units = {title.name: title.unit for title in layout.titles}
    return Table(path, layout.cutter.separator, preamble, cells, units, numbers)


def _described(titles: list[Title], request: Request) -> str:
    shown = [
        f"{i}: {name}"
        + (f" ({unit})" if unit else "")
        + ("" if request.wants(name) else " [unused]")
        for i, (name, unit) in enumerate(titles, start=1)
        if name
    ]
    return ", ".join(shown if len(shown) < 20 else [*shown[:15], "...", shown[-1]])


@dataclass(frozen=True)
class Table:
    """The wanted columns of a file, still as text, and the line that each row came from."""

    path: PathLike
    separator: str | None
    preamble: str  # what stands above the rows
    cells: dict[str, Cells]
    units: dict[str, str]  # as the file or the user spells them, or ""
    lines: Sequence[int]

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def error(self, row: int, problem: str) -> FileError:
        """Return an error that names the file and the row's line."""
        return FileError(self.path, problem, self.lines[row])

    def is_clock(self, name: str) -> bool:
        return bool(CLOCK.fullmatch(next(iter(self.cells[name]))))

    def numbers(self, name: str, *, unit: str | None = None, gaps: bool = False) -> Floats:
        """Return a column in `unit` ("s", "m", "rad" or "ticks"). With `gaps`, blanks are NaN."""
        mark = self._decimal_mark(name)
        is_clock = unit == "s" and self.is_clock(name)

        def parse(row: int, cell: str) -> float:
            if gaps and cell.lower() in _GAPS:
                return math.nan
            with suppress(ValueError):
                number = parse_clock(cell) if is_clock else parse_number(cell, mark)
                if abs(number) < _LARGEST:
                    return number
            shown = f"{cell!r:.40}" if cell else "empty"
            raise self.error(row, f"{name} must be a number, but it is {shown}. Mend the line.")

        values, start = np.empty(len(self.lines)), 0
        for cells in self.cells[name].blocks():
            block = values[start : start + len(cells)]
            try:  # Most files are plain, and NumPy reads those much faster.
                block[:] = cells
                is_read = mark == "." and not is_clock and (abs(block) < _LARGEST).all()
            except ValueError:
                is_read = False
            if not is_read:
                block[:] = [parse(row, cell) for row, cell in enumerate(cells, start)]
            start += len(cells)
        return values - values[0] if is_clock else values * self.factor(name, unit)

    def factor(self, name: str, unit: str | None) -> float:
        stated = self.units[name]
        if unit is None or stated in ("", "-"):
            return 1.0
        base, factor = UNITS.get(stated, ("", 1.0))
        if base != unit:
            problem = f"the column {name} is in {stated!r}, which labkit cannot turn into {unit}."
            raise FileError(self.path, f"{problem} Convert it, and mend its title.")
        return factor

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(chain.from_iterable(self.cells.values()))

    def _decimal_mark(self, name: str) -> str:
        """Settle whether 1,234 is about one or about a thousand, or refuse to guess."""
        cells = self.cells[name]
        doubtful = (
            (row, c) for row, c in enumerate(cells) if 4 < len(c) < 9 and has_two_readings(c)
        )
        row, cell = next(doubtful, (0, ""))
        if not cell:
            return "."
        marks = decimal_marks(cells) or self._marks
        if len(marks) == 1:
            return next(iter(marks))
        mark = cell[-4]
        # Without proof, go by custom, unless the column also has whole numbers such as 987.
        customary = mark == "." or self.separator == ";"
        whole = any(cell.lstrip("+-").isdigit() and cell != "0" for cell in cells)
        if customary and (self.separator == "," or not whole):
            return mark
        raise self.error(
            row,
            f"{name} is {cell}, which may mean {cell.replace(mark, '')} or {cell[:-4]} and a "
            "fraction. Save the file with decimal points and no thousands separators.",
        )
