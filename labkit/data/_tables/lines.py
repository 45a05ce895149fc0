"""From a file's bytes to the lines that hold anything."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from labkit._files import MB, FileError, PathLike, read_text

SIZE_LIMIT = 64 * MB
LINE_LIMIT = 2_000_000
WIDTH_LIMIT = 10_000  # characters in one line
_HEAD = 1000  # the most lines that may come before the first row
_SAMPLE = 100  # lines, from all over the file, by which its style is judged
_BLOCK = MB  # characters that are split into lines at a time, to save memory

# A spreadsheet's #DIV/0! or #N/A is a bad cell, and no comment.
_HASH = r"#(?![A-Z/0]+[!?]|N/A|NV\b|#*[,;\t][-\d])"
_COMMENT = re.compile(rf'[\s"]*({_HASH}#*|%+|//)')
_REMARK = re.compile(rf'\s({_HASH}|//)[^"]*$')
_EMPTY = re.compile(r"[\s,;|\"]*|[\s,;|:+]*[-=_]{2}[-=_\s,;|:+]*")  # Nothing, or a ruled line.


class Line(NamedTuple):
    """A line that is not empty, with its number in the file."""

    number: int
    text: str
    is_comment: bool


class Lines:
    """A file's lines without comment signs and closing remarks. They are never all held at once."""

    def __init__(self, path: PathLike, *, may_be_cut: bool, widest: int = WIDTH_LIMIT) -> None:
        self.path, self._widest = path, widest
        self._text = read_text(path, limit=SIZE_LIMIT, may_be_cut=may_be_cut)
        self.finished = self._text.count("\n")  # how many have a line end
        if not self._text or self._text.isspace():
            raise FileError(path, "the file is empty.")
        if self.finished > LINE_LIMIT:
            raise FileError(path, f"the file has more than {LINE_LIMIT:,} lines. Use a part of it.")
        self.head = list(islice(self, _HEAD))
        spread = self.head if len(self.head) < _HEAD else list(self._every(self.finished // _HEAD))
        content = [line.text for line in spread if not line.is_comment]
        self.sample = content[:: len(content) // _SAMPLE + 1]

    def __iter__(self) -> Iterator[Line]:
        return self._every(1)

    def _every(self, step: int) -> Iterator[Line]:
        for number, line in islice(enumerate(self._raw(), start=1), 0, None, max(step, 1)):
            if len(line) > self._widest:
                problem = f"the line is longer than {self._widest:,} characters. Is this a table?"
                raise FileError(self.path, problem, number)
            if comment := _COMMENT.match(line):
                yield Line(number, line[comment.end() :], True)
            elif not _EMPTY.fullmatch(line):
                has_remark = "#" in line or "/" in line
                yield Line(number, _REMARK.sub("", line) if has_remark else line, False)

    def _raw(self) -> Iterator[str]:
        start = 0
        while (end := self._text.find("\n", start + _BLOCK)) >= 0:
            yield from self._text[start:end].split("\n")
            start = end + 1
        yield from self._text[start:].split("\n")
