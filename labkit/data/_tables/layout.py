"""Where a table's rows begin, and which cell is which column.

The titles come from a header, else from the names that the user gave, else from labels in the rows.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from labkit._files import FileError, warn
from labkit.data._tables.cells import (
    Cutter,
    find_cutter,
    is_value,
    share_of_values,
    trimmed,
    without_stamp,
)
from labkit.data._tables.lines import Line, Lines
from labkit.data._tables.titles import UNITS, Title, parse_title

Rename = Callable[[Title], Title]
_UNNAMED = Title("", "")


@dataclass(frozen=True)
class Request:
    """The columns that a reader looks for, by names in lower case."""

    required: Collection[str]
    optional: Container[str] = ()
    renames: Sequence[Rename] = (lambda title: title,)  # tried in turn, the strictest first
    names: Sequence[str] | None = None  # the user's titles, in file order
    repeats_last: bool = False  # The last name stands for all further cells, numbered from 0.
    example: Sequence[str] = ()  # of columns=, if the reader has it; the first may be left out
    may_lack_label: Collection[str] = ()  # required of a header, but not of labelled rows

    def wants(self, name: str) -> bool:
        return name in self.required or name in self.optional


@dataclass(frozen=True)
class Layout:
    """How to cut the rows, the first line that may be one, and a title for each cell."""

    cutter: Cutter
    start: int
    titles: list[Title]
    labels: dict[int, str] = field(default_factory=dict)  # cells that every row must repeat


def find_layout(lines: Lines, request: Request) -> Layout:
    cutter = find_cutter(lines.sample)
    for rename in request.renames:
        if layout := _by_header(lines, cutter, request, rename):
            return layout
    cutters = cutter, Cutter(None, cutter.is_stamped)
    starts = [start for each in cutters if (start := _Start.find(lines, each))]
    if not starts:
        raise FileError(
            lines.path, f"found no table with the columns {', '.join(request.required)}."
        )
    if request.names is not None:
        return _by_names(lines, starts, request, request.names)
    for start in starts[::-1]:
        for rename in request.renames:
            if layout := _by_labels(start, request, rename):
                return layout
    raise _no_header(lines, starts[0], request)


def _parse(cells: Iterable[str], rename: Rename) -> list[Title]:
    return [rename(parse_title(cell)) for cell in cells]


def _is_row(line: Line, cutter: Cutter) -> bool:
    """Tell a row of data from a title, a header or a closing line."""
    cells = cutter.cut(line.text)[2 * cutter.is_stamped :]
    return not line.is_comment and len(cells) > 1 and share_of_values(cells) > 0.5


def _with_stamp(titles: list[Title], cutter: Cutter) -> list[Title]:
    """Put the monitor's stamp before the titles. It is the time, unless the robot printed one."""
    if not cutter.is_stamped:
        return titles
    has_time = any(title.name == "time" for title in titles)
    return [_UNNAMED if has_time else Title("time", ""), _UNNAMED, *titles]


def _has_required(titles: list[Title], request: Request) -> bool:
    return {title.name for title in titles} >= set(request.required)


def _with_units(titles: list[Title], units: Iterable[str]) -> list[Title]:
    """Fill in the units that the titles lack."""
    padded = chain(units, [""] * len(titles))
    return [Title(t.name, t.unit or unit) for t, unit in zip(titles, padded, strict=False)]


def _by_header(lines: Lines, cutter: Cutter, request: Request, rename: Rename) -> Layout | None:
    """The header is the line nearest to the rows that has the required titles."""
    header, titles = None, []
    for line in lines.head:
        if _is_row(line, cutter):
            if header:
                break
            continue
        if header and line.is_comment and not header.is_comment:
            continue
        for cells in _header_readings(line, cutter):
            found = _with_stamp(_parse(cells, rename), cutter)
            if _has_required(found, request) and not _is_labelled_row(line, lines):
                header, titles = line, found
                break
    if header is None:
        return None
    below = next((n for n in lines.head if n.number > header.number and not n.is_comment), header)
    units = [cell.strip("()[]").lower() for cell in cutter.cut(below.text)]
    has_units = below != header and set(units) & set(UNITS) and not any(map(is_value, units))
    if has_units:
        titles = _with_units(titles, units)
    if request.names is not None:
        titles = _reconcile(lines, header, titles, _parse(request.names, rename), request)
    return Layout(cutter, (below if has_units else header).number + 1, titles)


def _header_readings(line: Line, cutter: Cutter) -> Iterator[list[str]]:
    # A comment may introduce its titles, as in "# columns: time left right".
    text = re.sub(r"^[\w ]+:\s", "", line.text) if line.is_comment else line.text
    text = without_stamp(text) if cutter.is_stamped else text
    if cutter.separator != " ":
        yield trimmed(Cutter(cutter.separator).cut(text))
    if cutter.separator == " " or line.is_comment:
        for other in (r"\s*[,;]\s*", r"\s{2,}|\t"):
            yield trimmed(re.split(other, text.strip()))
        if text.strip().count("\t") < 2:  # Between tabs, a space is part of a title.
            yield re.findall(r'"[^"]*"|\S+(?:\s[(\[][^)\]]{0,40}[)\]])?', text)


def _is_labelled_row(line: Line, lines: Lines) -> bool:
    """A row such as "left 5 right 6" has the titles too, but so have the others."""

    def words(text: str) -> set[str]:
        return set(re.findall(r"[^\W\d]+", text))

    own = words(line.text)
    alike = sum(len(own & words(text)) > 1 for text in lines.sample)
    return bool(re.search(r"\d", line.text)) and alike > max(len(lines.sample) / 4, 1)


def _reconcile(
    lines: Lines, header: Line, titles: list[Title], given: list[Title], request: Request
) -> list[Title]:
    """Names for a file that has a header after all may change its units, but not its order."""
    for title, other in zip(titles, given, strict=False):
        if title.name != other.name and request.wants(title.name) and request.wants(other.name):
            problem = f"the header has {title.name} where the columns given have {other.name}."
            remedy = "Leave out columns=, or mend the header."
            raise FileError(lines.path, f"{problem} {remedy}", header.number)
    units = {title.name: title.unit for title in given}
    return [Title(name, units.get(name.rstrip("0123456789")) or unit) for name, unit in titles]


@dataclass(frozen=True)
class _Start:
    """The first row of a table without a header, a typical row, and the line above the first."""

    cutter: Cutter
    line: Line
    first_whole: Line  # A serial monitor may be opened in the middle of a line.
    typical: list[str]
    above: Line | None

    @classmethod
    def find(cls, lines: Lines, cutter: Cutter) -> "_Start | None":
        def shape(text: str) -> tuple[bool, ...]:
            return tuple(map(is_value, trimmed(cutter.cut(text))))

        shapes = Counter(found for found in map(shape, lines.sample) if sum(found) > 1)
        if not shapes:
            return None
        usual = shapes.most_common(1)[0][0]
        typical = trimmed(cutter.cut(next(text for text in lines.sample if shape(text) == usual)))
        rows = [line for line in lines.head if not line.is_comment]
        first_usual = next((n for n in rows if shape(n.text)[-len(usual) :] == usual), None)
        for above, line in zip([None, *lines.head], lines.head, strict=False):
            if line == first_usual or _is_row(line, cutter):
                return cls(cutter, line, first_usual or line, typical, above)
        return None

    @property
    def values(self) -> list[int]:
        return [i for i, cell in enumerate(self.typical) if is_value(cell)]

    def titles_above(self, rename: Rename) -> list[Title]:
        return _parse(trimmed(self.cutter.cut(self.above.text)), rename) if self.above else []


def _by_labels(start: _Start, request: Request, rename: Rename) -> Layout | None:
    """The words before a value are its title, and a unit may follow it."""
    first = 2 * start.cutter.is_stamped
    titles = [_UNNAMED] * len(start.typical)
    labels: dict[int, str] = {}
    words: dict[int, str] = {}
    for i, cell in list(enumerate(start.typical))[first:]:
        if is_value(cell):
            if start.cutter.separator is None and i > first and request.wants(titles[i - 1].name):
                return None  # "L: 1,5" may be one number or two.
            titles[i], label = _label_in(words, request, rename)
            labels |= label
            words = {}
        elif i > first and is_value(start.typical[i - 1]) and cell.lower() in UNITS:
            titles[i - 1] = Title(titles[i - 1].name, cell.lower())
        else:
            words[i] = cell
    titles = _with_stamp(titles[first:], start.cutter)
    named = {title.name for title in titles} | set(request.may_lack_label)
    if not (labels and named >= set(request.required)):
        return None
    return Layout(start.cutter, start.first_whole.number, titles, labels)


def _label_in(
    words: dict[int, str], request: Request, rename: Rename
) -> tuple[Title, dict[int, str]]:
    """Return the title that the last of these cells make, and those cells if it is wanted."""
    whole = rename(parse_title(" ".join(words.values())))
    for skipped in range(len(words)):  # as in "mode=ahead L: 5"
        label = dict(list(words.items())[skipped:])
        title = rename(parse_title(" ".join(label.values())))
        if request.wants(title.name):
            return title, label
        if re.search("speed|vel|rpm|pwm|power|target", whole.name):  # "Speed L:" is no count.
            break
    return whole, {}


def _by_names(lines: Lines, starts: list[_Start], request: Request, names: Sequence[str]) -> Layout:
    """The names may count every cell, or only the values, with or without a monitor's stamp."""
    rename = request.renames[-1]
    literal = [title.name for title in map(parse_title, names)]
    given = [  # Beside a column that is called time, one called stamp is to be skipped.
        title if title.name == name or title.name not in literal else _UNNAMED
        for name, title in zip(literal, _parse(names, rename), strict=True)
    ]
    if request.repeats_last:
        last = given.pop()
        given += [
            Title(f"{last.name}{n}", last.unit) for n in range(len(starts[0].typical) - len(given))
        ]

    def countings(start: _Start) -> Iterator[Sequence[int]]:
        yield range(len(start.typical))
        yield start.values
        if start.cutter.is_stamped:
            yield start.values[1:]

    def fits(start: _Start, places: Sequence[int]) -> bool:
        named = zip(places, given, strict=False)
        return all(is_value(start.typical[i]) for i, t in named if t.name in request.required)

    options = [(s, places) for s in starts for places in countings(s) if fits(s, places)]
    exact = [(start, places) for start, places in options if len(places) == len(given)]
    start, places = next(iter(exact or options), (starts[0], range(len(starts[0].typical))))
    titles = [_UNNAMED] * len(start.typical)
    if len(places) < len(given):  # The last columns may be blank in most rows.
        places = range(len(given))
        titles = [_UNNAMED] * len(given)
    elif len(places) > len(given):
        problem = f"columns= names {len(given)} of the file's {len(places)} columns"
        remedy = "Name them all: any other word skips a column."
        if start.cutter.is_stamped and len(places) < len(titles):  # Is the stamp among them?
            raise FileError(lines.path, f"{problem}. {remedy}", start.line.number)
        warn(lines.path, f"{problem}, so the first were read. {remedy}", start.line.number)
    for i, title in zip(places, given, strict=False):
        titles[i] = title
    above = start.titles_above(rename)
    if len(above) == len(titles):  # A header in words that we do not know may still give units.
        titles = _with_units(titles, [title.unit for title in above])
    if labelled := _by_labels(start, request, rename):
        pairs = zip(titles, labelled.titles, strict=False)
        units = [label.unit if label.name == title.name else "" for title, label in pairs]
        return Layout(start.cutter, labelled.start, _with_units(titles, units), labelled.labels)
    return Layout(start.cutter, start.line.number, titles)


def _no_header(lines: Lines, start: _Start, request: Request) -> FileError:
    found = [title.name for title in start.titles_above(request.renames[-1])]
    missing = ", ".join(name for name in request.required if name not in found)
    if set(found) & set(request.required):
        problem = f"the header has no column {missing}. Add or rename it"
    else:
        problem = f"no header names the columns {missing}. Add one"
    if request.example:
        count = len(start.values)
        names = [*request.example[-count:], *["other"] * (count - len(request.example))]
        problem += f", or name a row's values in file order, as in columns={json.dumps(names):.200}"
    return FileError(lines.path, f"{problem}.", (start.above or start.line).number)
