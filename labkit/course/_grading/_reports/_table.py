"""grades.csv."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

from labkit._files import MB, read_bytes, write_atomically, write_csv
from labkit.course._grading._marking._results import Sheet

_COLUMNS = ("student", "lab", "score", "max_score", "note")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet would turn into another number, a date or a truth value.
_ALTERED = re.compile(
    rf"(?![1-9]\d{{0,10}}$)\d[\d.,:/e+% -]*|true|false|({_MONTH})[ -]?\d+|\d+[ -]?({_MONTH})",
    re.IGNORECASE,
)
_MOST_NOTES = 12


@dataclass(frozen=True)
class Row:
    """One student's result in one lab. `file` is "" if there was nothing to mark."""

    student: str
    lab: str
    file: str
    sheet: Sheet
    written: dict[str, str]

    @property
    def is_flagged(self) -> bool:
        return any("FLAGGED: " in note for note in self.sheet.notes)

    @property
    def notes(self) -> list[str]:
        """The flags come first, so that no flood of other notes can hide one."""
        notes = sorted(self.sheet.notes, key=lambda note: "FLAGGED: " not in note)
        more = len(notes) - _MOST_NOTES
        return notes[:_MOST_NOTES] + [f"And {more} more."] * (more > 0)


def write_grades(path: Path, rows: list[Row]) -> list[str]:
    """Write the table. One that is there and differs is kept: it may hold marks given by hand."""
    table = [
        (
            _as_text(row.student),
            _as_text(row.lab),
            f"{row.sheet.score:g}",
            f"{row.sheet.max_score:g}",
            # A spreadsheet that splits at semicolons or tabs would start a new cell at one.
            " ".join(" ".join(row.notes).split()).replace(";", ","),
        )
        for row in rows
    ]
    before = read_bytes(path, limit=100 * MB) if path.exists() else None
    names = (path.with_name("earlier-grades") / f"{n}.csv" for n in itertools.count(1))
    kept = next(name for name in names if not name.exists())
    if before is not None:
        write_atomically(kept, before)
    write_csv(path, [_COLUMNS, *table], overwrite=True)
    if before == path.read_bytes():
        kept.unlink()
    return [f"Kept the earlier {path.name} as {kept}"] * kept.exists() + [f"Wrote {path}"]


def _as_text(name: str) -> str:
    return f"'{name}" if _ALTERED.fullmatch(name) else name
