"""Finding a table in a text: its separator, its header, and where its rows begin and end."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from labkit.data._tables.numbers import looks_numeric

SEPARATORS = ("\t", ";", ",", "|", " ")
# A spreadsheet's #DIV/0! or #N/A is a bad cell, and no comment.
_HASH = r"#(?![A-Z/0]+[!?]|N/A|NV\b|#*[,;\t][-\d])"
_COMMENT = re.compile(rf'[\s"]*({_HASH}#*|%+|//)')
_REMARK = re.compile(rf'\s({_HASH}|//)[^"]*$')
_EMPTY = re.compile(r"[\s,;|\"]*|[\s,;|:+]*[-=_]{2}[-=_\s,;|:+]*")  # Nothing, or a ruled line.
_PREAMBLE = 1000  # The most lines that may come before the first row.


class Line(NamedTuple):
    """A line that is not empty, with its number in the file."""

    number: int
    text: str
    is_comment: bool


def meaningful_lines(lines: Sequence[str]) -> Iterator[Line]:
    """Yield the lines that hold anything, without their comment signs and closing remarks."""
    for number, line in enumerate(lines, start=1):
        if comment := _COMMENT.match(line):
            yield Line(number, line[comment.end() :], True)
        elif not _EMPTY.fullmatch(line):
            yield Line(number, _REMARK.sub("", line) if "#" in line or "/" in line else line, False)


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells. A space as separator stands for any run of white space.

    >>> split('1; "a;b" ;', ";"), split(" 1   2", " ")
    (['1', 'a;b', ''], ['1', '2'])
    """
    if separator == " ":
        line = line.replace("\t", " ").strip()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells if cell or separator != " "]


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells without the empty ones that trailing separators leave."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def find_separator(lines: Sequence[Line]) -> str:
    """Return the separator that best cuts the lines into equally long rows of numbers."""
    content = [line.text for line in lines if not line.is_comment]
    sample = content[:: len(content) // 100 + 1]

    def merit(separator: str) -> tuple[float, int]:
        rows = [split(line, separator) for line in sample]
        shares: dict[int, float] = defaultdict(float)
        for cells in rows:
            if len(cells) > 1:
                shares[len(cells)] += _numeric_share(cells)
        # Equal lengths decide between two separators that both yield numbers.
        return sum(shares.values()) + max(shares.values(), default=0) / 4, len(shares)

    return max(SEPARATORS, key=merit)


def is_row(line: Line, separator: str) -> bool:
    """Tell a row of data from a title, a header or a closing line."""
    cells = split(line.text, separator)
    return not line.is_comment and len(cells) > 1 and _numeric_share(cells) > 0.5


def _numeric_share(cells: list[str]) -> float:
    filled = [cell for cell in cells if cell and cell.lower() != "nan"]
    return sum(map(looks_numeric, filled)) / max(len(filled), 1)


def find_header(
    lines: Sequence[Line], separator: str, accept: Callable[[list[str]], bool]
) -> tuple[int, list[str]] | None:
    """Return the index and the titles of the header: the acceptable line nearest to the rows."""
    found = None
    for index, line in enumerate(lines[:_PREAMBLE]):
        if found and is_row(line, separator):
            break
        if found and line.is_comment and not lines[found[0]].is_comment:
            continue
        for titles in _header_readings(line, separator):
            if accept(titles):
                found = index, titles
                break
    return found


def _header_readings(line: Line, separator: str) -> Iterator[list[str]]:
    # A comment may introduce its titles, as in "# columns: time left right".
    text = re.sub(r"^[\w ]+:\s", "", line.text) if line.is_comment else line.text
    if separator != " ":
        yield trimmed(split(text, separator))
    if separator == " " or line.is_comment:
        for other in (r"\s*[,;]\s*", r"\s{2,}|\t"):
            yield trimmed(re.split(other, text.strip()))
        yield re.findall(r'"[^"]*"|\S+(?:\s[(\[][^)\]]{0,40}[)\]])?', text)
