"""What a student has passed and predicted, kept in a file beside the notebooks.

The file only ever grows by a line, so two labs can write at once and nothing is rewritten.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

from labkit._files import MB, FileError, PathLike, as_path, read_bytes
from labkit.course._syllabus import lab_numbers, syllabus
from labkit.course._verdict import box

FILE_NAME = ".labkit-progress.jsonl"
VERSION = 1


@dataclass(frozen=True, repr=False)
class Progress:
    """`labs[number][exercise]` is True once that exercise has been passed."""

    labs: Mapping[str, Mapping[str, bool]]
    _titles: Mapping[str, str] = field(default_factory=dict, compare=False)

    def _rows(self) -> list[tuple[str, str, str]]:
        rows = []
        for number, passed in self.labs.items():
            marks = "".join("●" if done else "○" for done in passed.values())
            left = [name for name, done in passed.items() if not done]
            status = f"{len(passed) - len(left)} of {len(passed)}"
            if left and any(passed.values()):
                status += f"; to do: {', '.join(left)}"
            title = self._titles.get(number) or syllabus(number).title
            rows.append((f"{number} {title}", marks, status))
        return rows

    def __repr__(self) -> str:
        return "\n".join(f"{lab:<39} {status}" for lab, _, status in self._rows())

    def _repr_html_(self) -> str:
        cells = "".join(f"<span>{escape(text)}</span>" for row in self._rows() for text in row)
        grid = "display:grid;grid-template-columns:max-content max-content 1fr;gap:0 16px"
        return box(f'<div style="{grid}">{cells}</div>', "blue")


def progress(folder: PathLike = ".") -> Progress:
    """Return what has been passed in the notebooks of this folder."""
    if not as_path(folder).is_dir():
        raise FileError(folder, "there is no such folder. Name the one that holds your labs.")
    passed = _passes(as_path(folder))
    labs = {name: syllabus(name, as_path(folder)) for name in lab_numbers(as_path(folder))}
    return Progress(
        {name: {each: (name, each) in passed for each in labs[name].exercises} for name in labs},
        {name: lab.title for name, lab in labs.items()},
    )


def record_pass(folder: Path, lab: str, exercise: str) -> None:
    """Note a pass, unless it is there already."""
    if (lab, exercise) not in _passes(folder):
        _append(folder / FILE_NAME, lab=lab, exercise=exercise)


def record_guess(folder: Path, lab: str, prediction: str, guess: str) -> None:
    """Note what the student has committed to."""
    _append(folder / FILE_NAME, lab=lab, prediction=prediction, guess=guess)


def earlier_guess(folder: Path, lab: str, prediction: str) -> str | None:
    """Return what the student has committed to, if anything."""
    entries = _read(folder / FILE_NAME, "lab", "prediction", "guess")
    return {(entry[0], entry[1]): entry[2] for entry in entries}.get((lab, prediction))


def _passes(folder: Path) -> set[tuple[str, ...]]:
    return set(_read(folder / FILE_NAME, "lab", "exercise"))


def _append(path: Path, **fields: Any) -> None:
    entry = {"version": VERSION, **fields, "date": str(date.today())}
    try:
        with path.open("a", encoding="utf-8") as file:
            file.write(f"\n{json.dumps(entry)}")  # Line end first: the last line may be cut off.
    except OSError as error:
        raise FileError(path, f"cannot be written: {error.strerror}.") from None


def _read(path: Path, *keys: str) -> list[tuple[str, ...]]:
    """Return these fields of every entry that has them."""
    entries = []
    for line in read_bytes(path, limit=10 * MB).splitlines() if path.exists() else []:
        try:
            entry = json.loads(line)
            if entry["version"] > VERSION:
                found = f"this is labkit progress of version {entry['version']}"
                raise FileError(path, f"{found}, newer than {VERSION}. Update labkit.")
            entries.append(tuple(str(entry[key]) for key in keys))
        except (ValueError, TypeError, KeyError):
            continue  # Another kind of entry; or damage, which costs one tick until the next check.
    return entries
