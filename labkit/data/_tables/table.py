"""The one reader for tables, however a logger, a spreadsheet or a person has written them."""

import math
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from labkit._files import MB, FileError, PathLike, read_text, warn
from labkit.data._tables import layout
from labkit.data._tables.numbers import (
    decimal_marks,
    has_two_readings,
    looks_like_clock,
    looks_numeric,
    parse_clock,
    parse_number,
)
from labkit.data._tables.titles import UNITS, Title, parse_title
from labkit.geometry import Floats

SIZE_LIMIT = 64 * MB
LINE_LIMIT = 2_000_000
WIDTH_LIMIT = 10_000  # Characters in one line.
_GAPS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-"}


@dataclass(frozen=True)
class Table:
    """The wanted columns of a file, still as text, and the line that each row came from."""

    path: PathLike
    separator: str
    cells: dict[str, list[str]]
    units: dict[str, str]
    lines: list[int]

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def error(self, row: int, problem: str) -> FileError:
        """Return an error that names the file and the row's line."""
        return FileError(self.path, problem, self.lines[row])

    def numbers(self, name: str, *, unit: str | None = None, gaps: bool = False) -> Floats:
        """Return a column in `unit` ("s", "m", "rad" or "ticks"). With `gaps`, blanks are NaN."""
        mark = self._decimal_mark(name)
        if mark == ".":
            with suppress(ValueError):  # Most files are plain, and NumPy reads those much faster.
                values = np.array(self.cells[name], dtype=float)
                if np.all(abs(values) < 1e100):
                    return values * self._factor(name, unit)
        is_clock = unit == "s" and looks_like_clock(self.cells[name][0])
        values = np.empty(len(self.lines))
        for row, cell in enumerate(self.cells[name]):
            if gaps and cell.lower() in _GAPS:
                values[row] = math.nan
                continue
            try:
                values[row] = number = parse_clock(cell) if is_clock else parse_number(cell, mark)
            except ValueError:
                number = math.nan
            if not abs(number) < 1e100:
                shown = f"{cell!r:.40}" if cell else "empty"
                raise self.error(row, f"{name} must be a number, but it is {shown}. Mend the line.")
        return values - values[0] if is_clock else values * self._factor(name, unit)

    def _factor(self, name: str, unit: str | None) -> float:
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
        doubtful = [row for row, c in enumerate(cells) if 4 < len(c) < 9 and has_two_readings(c)]
        if not doubtful:
            return "."
        marks = decimal_marks(cells) or self._marks
        if len(marks) == 1:
            return next(iter(marks))
        cell = cells[doubtful[0]]
        mark = cell[-4]
        # Without proof, go by custom, unless the column also has whole numbers such as 987.
        customary = mark == "." or self.separator == ";"
        whole = any(cell.lstrip("+-").isdigit() and cell != "0" for cell in cells)
        if customary and (self.separator == "," or not whole):
            return mark
        raise self.error(
            doubtful[0],
            f"{name} is {cell}, which may mean {cell.replace(mark, '')} or {cell[:-4]} and a "
            "fraction. Save the file with decimal points and no thousands separators.",
        )


def read_table(
    path: PathLike,
    required: Collection[str],
    *,
    optional: Collection[str] = (),
    names: Sequence[str] | None = None,
    rename: Callable[[str], str] = str,
    is_log: bool = False,
) -> Table:
    """Read the `required` and `optional` columns, whose names are in lower case.

    `names` are the titles of a file that has no header. `rename` maps other names for a column
    to the wanted one. A log may be cut off in its last line.
    """
    text = read_text(path, limit=SIZE_LIMIT, may_be_cut=is_log)
    lines = _lines(path, text)
    separator = layout.find_separator(lines)

    def parse(cells: Sequence[str]) -> list[Title]:
        return [Title(rename(name), unit) for name, unit in map(parse_title, cells)]

    def is_header(cells: list[str]) -> bool:
        return len(cells) >= len(required) and {t.name for t in parse(cells)} >= set(required)

    wanted = [*required, *optional]
    if header := layout.find_header(lines, separator, is_header):
        start, titles = header[0] + 1, parse(header[1])
        if names is not None:
            titles = _reconcile(path, lines[start - 1].number, titles, parse(names), wanted)
    else:
        start = next((i for i, line in enumerate(lines) if layout.is_row(line, separator)), -1)
        if start < 0:
            raise FileError(path, f"found no table with the columns {', '.join(required)}.")
        above = layout.trimmed(layout.split(lines[start - 1].text, separator)) if start else []
        if names is None:
            raise _no_header(path, lines[max(start - 1, 0)].number, parse(above), required, is_log)
        titles = parse(names)
        if len(above) == len(titles):  # A header in words that we do not know may still give units.
            titles = _with_units(titles, [title.unit for title in parse(above)])

    rows = [(n, layout.split(line, separator)) for n, line, skip in lines[start:] if not skip]
    if rows and _is_units(rows[0][1]):
        titles = _with_units(titles, [cell.strip("()[]").lower() for cell in rows.pop(0)[1]])
    places = _places(path, titles, wanted)
    _drop_closing_lines(path, rows)
    width = _needed_width(rows, titles, max(places.values()) + 1)
    if is_log and rows:
        _drop_cut_line(path, rows, width, unfinished=rows[-1][0] > text.count("\n"))
    _check_rows(path, rows, width, len(titles))
    return Table(
        path,
        separator,
        cells={name: [cells[i] for _, cells in rows] for name, i in places.items()},
        units={name: titles[i].unit for name, i in places.items()},
        lines=[number for number, _ in rows],
    )


_Rows = list[tuple[int, list[str]]]


def _lines(path: PathLike, text: str) -> list[layout.Line]:
    if not text.strip():
        raise FileError(path, "the file is empty.")
    if text.count("\n") > LINE_LIMIT:
        raise FileError(path, f"the file has more than {LINE_LIMIT:,} lines. Use a part of it.")
    lines = text.split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > WIDTH_LIMIT:
            problem = f"the line is longer than {WIDTH_LIMIT:,} characters. Is this a table?"
            raise FileError(path, problem, number)
    return list(layout.meaningful_lines(lines))


def _no_header(
    path: PathLike, line: int, above: list[Title], required: Collection[str], is_log: bool
) -> FileError:
    found = [title.name for title in above]
    missing = ", ".join(name for name in required if name not in found)
    if set(found) & set(required):
        return FileError(path, f"the header has no column {missing}. Add or rename it.", line)
    remedy = "Add one" + (", or name the columns in file order with columns=[...]" * is_log)
    return FileError(path, f"no header names the columns {missing}. {remedy}.", line)


def _reconcile(
    path: PathLike, line: int, titles: list[Title], given: list[Title], wanted: list[str]
) -> list[Title]:
    """Names were given for a file that has a header after all: they must not contradict it."""
    for title, other in zip(titles, given, strict=False):
        if title.name != other.name and title.name in wanted and other.name in wanted:
            problem = f"the header has {title.name} where the columns given have {other.name}."
            raise FileError(path, f"{problem} Leave out columns=, or mend the header.", line)
    return _with_units(titles, [title.unit for title in given])


def _is_units(cells: list[str]) -> bool:
    bare = [cell.strip("()[]").lower() for cell in cells]
    return any(cell in UNITS for cell in bare) and not any(map(looks_numeric, cells))


def _with_units(titles: list[Title], units: list[str]) -> list[Title]:
    padded = chain(units, [""] * len(titles))
    return [Title(t.name, t.unit or unit) for t, unit in zip(titles, padded, strict=False)]


def _places(path: PathLike, titles: list[Title], wanted: list[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for i, (name, _) in enumerate(titles):
        if name in places:
            both = f"columns {places[name] + 1} and {i + 1} could both be {name}"
            raise FileError(path, f"{both}. Rename one of them.")
        if name in wanted:
            places[name] = i
    return places


def _drop_closing_lines(path: PathLike, rows: _Rows) -> None:
    """Leave out a footer such as "end of log"."""
    first = None
    while rows and not any(map(looks_numeric, rows[-1][1])):
        first = rows.pop()[0]
    if first and rows:
        warn(path, "from here on there are no numbers, so the rest was left out.", first)


def _needed_width(rows: _Rows, titles: list[Title], least: int) -> int:
    """A row may lack a closing note, but no number: its other cells might have moved up."""
    numeric = (i for _, cells in rows[:100] for i, c in enumerate(cells) if looks_numeric(c))
    return min(len(titles), max(least, max(numeric, default=0) + 1))


def _drop_cut_line(path: PathLike, rows: _Rows, width: int, *, unfinished: bool) -> None:
    number, cells = rows[-1]
    is_cut = len(cells) < width and len(rows) > 1
    earlier = [row[len(cells) - 1] for _, row in rows[-21:-1] if len(row) == len(cells)]
    if unfinished and not is_cut and earlier and looks_numeric(earlier[-1]):
        # With no line end, the last number may have lost digits, or the editor may not add one.
        is_cut = not looks_numeric(cells[-1]) or _has_lost_digits(cells[-1], earlier)
        if not is_cut and len(cells[-1]) < len(earlier[-1]):
            warn(path, "the last line has no line end, and may be cut off. It was kept.", number)
    if is_cut:
        warn(path, "the last line is cut off, and was left out.", number)
        rows.pop()


def _has_lost_digits(cell: str, earlier: list[str]) -> bool:
    """A number that is both shorter than those above it and far from them has been cut."""
    try:
        steps = np.abs(np.diff([parse_number(text, ".") for text in [*earlier, cell]]))
    except ValueError:
        return False
    return len(cell) < min(map(len, earlier[-3:])) and steps[-1] > 2 * steps[:-1].max(initial=0)


def _check_rows(path: PathLike, rows: _Rows, least: int, most: int) -> None:
    if not rows:
        raise FileError(path, "there are no rows of numbers below the header.")
    for number, cells in rows:
        if len(cells) < least or any(cells[most:]):
            found = len(layout.trimmed(cells))
            problem = f"expected {most} values, but found {found}."
            raise FileError(path, f"{problem} Look for a stray or a missing separator.", number)
