"""The wanted cells of every row, checked for a stray separator and for a log that is cut off."""

from array import array
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from labkit._files import FileError, PathLike, warn
from labkit.data._tables.cells import is_value, looks_numeric, trimmed
from labkit.data._tables.layout import Layout, Request
from labkit.data._tables.lines import Lines

_BLOCK = 100_000  # cells that are held as separate strings at a time
_PRECEDENT = 20  # rows, by which the last one is judged

_Row = tuple[int, list[str]]  # a line's number, and its cells


class Cells:
    """A column of text, packed in blocks: a string for each cell takes ten times the memory."""

    def __init__(self) -> None:
        self._packed: list[str] = []

    def extend(self, cells: list[str]) -> None:
        self._packed.append("\n".join(cells))

    def blocks(self) -> Iterator[list[str]]:
        return (block.split("\n") for block in self._packed)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.blocks())


def read_rows(
    lines: Lines, layout: Layout, request: Request, *, may_be_cut: bool
) -> tuple[dict[str, Cells], array]:
    """Return the wanted columns by name, and the line that each row came from."""
    path, most = lines.path, len(layout.titles)
    places = _places(path, layout, request)
    rows = _without_footer(path, _cut(lines, layout))
    block = list(islice(rows, 100))
    if not block:
        raise FileError(path, "there are no rows of numbers below the header.")
    # A row may lack a closing note, but no number: its other cells might have moved up.
    numeric = (i for _, cells in block for i, cell in enumerate(cells) if looks_numeric(cell))
    least = min(most, max(*places.values(), max(numeric, default=0)) + 1)
    columns, numbers = {name: Cells() for name in places}, array("i")

    def keep(rows: list[_Row]) -> None:
        for row in rows:
            _check(path, row, least, most, layout.labels)
        numbers.extend(number for number, _ in rows)
        for name, i in places.items():
            columns[name].extend([cells[i] for _, cells in rows])

    while more := list(islice(rows, _BLOCK // most + 1)):
        block += more
        if done := block[: -_PRECEDENT - 1]:
            keep(done)
            del block[: len(done)]
    if may_be_cut and _is_cut(path, block, least, is_unfinished=block[-1][0] > lines.finished):
        warn(path, "the last line is cut off, and was left out.", block.pop()[0])
    keep(block)
    return columns, numbers


def _places(path: PathLike, layout: Layout, request: Request) -> dict[str, int]:
    places: dict[str, int] = {}
    for i, (name, _) in enumerate(layout.titles):
        if name in places:
            both = f"columns {places[name] + 1} and {i + 1} could both be {name}"
            raise FileError(path, f"{both}. Rename one of them.")
        if request.wants(name):
            places[name] = i
    return places


def _cut(lines: Lines, layout: Layout) -> Iterator[_Row]:
    """Yield the rows. Among labelled ones, a program prints other messages too."""
    labels, messages = {label for label in layout.labels.values() if label not in ":="}, []
    skipped = 2 * layout.cutter.is_stamped
    for number, text, is_comment in lines:
        if is_comment or number < layout.start:
            continue
        cells = layout.cutter.cut(text)
        if labels and len(cells) > len(layout.titles) and cells[0].isalpha():
            del cells[0]  # a flag, such as the S with which an RPLIDAR begins a scan
        is_message = skipped and not any(map(is_value, cells[skipped:]))
        if is_message or (labels and labels.isdisjoint(cells)):
            messages.append(number)
        else:
            yield number, cells
    if messages:
        warn(lines.path, f"lines with other messages were left out ({len(messages)}).", messages[0])


def _without_footer(path: PathLike, rows: Iterator[_Row]) -> Iterator[_Row]:
    """Leave out closing lines such as "end of log". Text among the rows is for others to refuse."""
    text: list[_Row] = []
    has_rows = False
    for row in rows:
        if any(map(looks_numeric, row[1])):
            yield from text
            yield row
            text, has_rows = [], True
        elif len(text) < _BLOCK:  # The first of them is enough for the message.
            text.append(row)
    if text and has_rows:
        warn(path, "from here on there are no numbers, so the rest was left out.", text[0][0])


def _check(path: PathLike, row: _Row, least: int, most: int, labels: dict[int, str]) -> None:
    number, cells = row
    if len(cells) < least or any(cells[most:]):
        problem = f"expected {most} values, but found {len(trimmed(cells))}."
        remedy = "Look for a stray or a missing separator, or delete the line."
        raise FileError(path, f"{problem} {remedy}", number)
    for i, label in labels.items():
        if cells[i : i + 1] != [label]:
            raise FileError(
                path, f"the label {label!r} is not in its place. Mend the line.", number
            )


def _is_cut(path: PathLike, rows: list[_Row], width: int, *, is_unfinished: bool) -> bool:
    number, cells = rows[-1]
    if len(cells) < width and len(rows) > 1:
        return True
    earlier = [row[-1] for _, row in rows[-_PRECEDENT - 1 : -1] if len(row) == len(cells)]
    if not (is_unfinished and earlier and looks_numeric(earlier[-1])):
        return False
    # With no line end, the last number may have lost digits, or the editor may not add one.
    if not is_value(cells[-1]) or _has_lost_digits(cells[-1], earlier):
        return True
    if len(cells[-1]) < len(earlier[-1]):
        warn(path, "the last line has no line end, and may be cut off. It was kept.", number)
    return False


def _has_lost_digits(cell: str, earlier: list[str]) -> bool:
    """A number that is both shorter than those above it and far from them has been cut."""
    try:
        steps = np.abs(np.diff([float(text.replace(",", ".")) for text in [*earlier, cell]]))
    except ValueError:
        return False
    return len(cell) < min(map(len, earlier[-3:])) and steps[-1] > 2 * steps[:-1].max(initial=0)
