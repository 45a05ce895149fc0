"""Numbers as spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5 and 1 234,5."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

from labkit.data._tables.cells import CLOCK, looks_numeric

# 1,234 and 1.234 each have two readings, which differ by a factor of a thousand.
_TWO_READINGS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")


def has_two_readings(cell: str) -> bool:
    """Tell whether the cell's one mark could be a decimal mark or could group thousands."""
    return bool(_TWO_READINGS.fullmatch(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells prove to be in use.

    >>> decimal_marks(["1.234", "0,5"]), decimal_marks(["1.234", "17"])
    ({','}, set())
    """
    marks: set[str] = set()
    for cell in cells:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark in marks or cell.count(mark) != 1:
            continue
        if looks_numeric(cell) and not has_two_readings(cell):
            marks.add(mark)
    return marks


def parse_number(cell: str, decimal_mark: str) -> float:
    """Read a cell, or raise ValueError. The mark given settles only cells with two readings.

    >>> parse_number("1.234", ","), parse_number("1.234", "."), parse_number("1 234,5", ".")
    (1234.0, 1.234, 1234.5)
    """
    cell = cell.replace("−", "-")
    grouped = _GROUPED.fullmatch(cell)
    if grouped and not (grouped[1] == decimal_mark and has_two_readings(cell)):
        cell = cell.replace(grouped[1], "")
    return float(cell.replace(",", "."))


def parse_clock(cell: str) -> float:
    """Return seconds since midnight, or with a date since 1970. Raise ValueError for other text.

    >>> parse_clock("1:00:02,5"), parse_clock("1970-01-02T00:00:01")
    (3602.5, 86401.0)
    """
    if (clock := CLOCK.fullmatch(cell)) and not clock[1]:
        return 3600 * int(clock[2]) + 60 * int(clock[3]) + float(clock[4].replace(",", "."))
    moment = datetime.fromisoformat(cell)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
