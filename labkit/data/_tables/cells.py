"""From a line to its cells: at a separator, or between the labels that a program has printed."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
CLOCK = re.compile(r"(\d{4}-\d\d-\d\d[T ])?(\d+):(\d\d):(\d\d(?:[.,]\d+)?)(Z|[-+]\d\d:?\d\d)?")
_NUMBER = re.compile(r"[-+−]?(\d[\d.,'’\xa0\u202f]*(?<!,)|[.,]\d+)([eE][-+−]?\d+)?")
# What Arduino's serial monitor, PlatformIO's and other terminals put before each line.
_STAMP = re.compile(r"\s*\[?(\d\d?:\d\d:\d\d(?:[.,]\d+)?)(\s*-?>|\])")
_PRINTED_GAP = re.compile(
    r"[\s,;|]+"
    r"|(?<=\b[LRT])(?=-?\d[\d.]*\s*(?:[,;|]|[A-Z]|$))"  # after a bare letter, as in L12 R13
    r"|(?<=\D[:=])|(?<=[^\W\d]\d[:=])"  # after a label, as in L:12 or M1=12
    r"|(?<=\d)(?=[a-zµ]{1,5}\b(?![-+]))"  # before a unit, as in 100ms
)


def looks_numeric(cell: str) -> bool:
    """Tell whether a cell could be a number, in any country's style."""
    return bool(_NUMBER.fullmatch(cell))


def is_value(cell: str) -> bool:
    """Tell a number or a time of day from text."""
    return looks_numeric(cell) or cell.lower() in ("inf", "-inf") or bool(CLOCK.fullmatch(cell))


class Cutter(NamedTuple):
    """How a file's lines are cut. A stamp and its arrow become the first two cells.

    A space as separator stands for any run of white space, and None for printed labels.

    >>> Cutter(";").cut('1; "a;b" ;'), Cutter(",").cut("1, 2;")
    (['1', 'a;b', ''], ['1', '2'])
    >>> Cutter(None, is_stamped=True).cut("08:20:00.1 -> L:5, R = 6mm")
    ['08:20:00.1', '->', 'L:', '5', 'R', '=', '6', 'mm']
    """

    separator: str | None
    is_stamped: bool = False

    def cut(self, line: str) -> list[str]:
        if self.is_stamped and (stamp := _STAMP.match(line)):
            return [stamp[1], "->", *self._split(line[stamp.end() :])]
        return self._split(line)

    def _split(self, line: str) -> list[str]:
        separator = self.separator
        if separator is None:
            return [cell for cell in _PRINTED_GAP.split(line) if cell]
        if separator != ";":
            line = line.rstrip("; ")
        if separator == " ":
            line = line.replace("\t", " ").strip()
        if '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error:  # a cell of over 128 kB, which no reader will take for a number
                cells = [line]
        else:
            cells = line.split(separator)
        return [cell.strip() for cell in cells if cell or separator != " "]

    def __str__(self) -> str:
        between = "labels" if self.separator is None else SEPARATORS[self.separator]
        return between + (", after a serial monitor's time stamp" if self.is_stamped else "")


def find_cutter(sample: Sequence[str]) -> Cutter:
    """Find the separator that best cuts the lines into equally long rows of numbers."""
    is_stamped = sum(bool(_STAMP.match(line)) for line in sample) > len(sample) / 2
    bare = [without_stamp(line) for line in sample] if is_stamped else sample

    def merit(separator: str) -> tuple[float, int]:
        shares: dict[int, float] = defaultdict(float)
        for cells in map(Cutter(separator).cut, bare):
            if len(trimmed(cells)) > 1:
                shares[len(cells)] += share_of_values(cells)
        # Equal lengths decide between two separators that both yield numbers.
        return sum(shares.values()) + max(shares.values(), default=0) / 4, len(shares)

    return Cutter(max(SEPARATORS, key=merit), is_stamped)


def without_stamp(line: str) -> str:
    return line[stamp.end() :] if (stamp := _STAMP.match(line)) else line


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells without the empty ones that trailing separators leave."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def share_of_values(cells: list[str]) -> float:
    filled = [cell for cell in cells if cell and cell.lower() != "nan"]
    return sum(map(is_value, filled)) / max(len(filled), 1)
