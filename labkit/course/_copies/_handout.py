"""The record of what was handed out, by which a student's work is told from the lab's own cells.

It travels in the notebook's metadata, so it survives renaming and moving the file:

    "labkit": {"version": 1, "lab": "07-odometry", "released": FINGERPRINT, "date": ISO_DATE,
               "cells": ["ID FINGERPRINT ROLE KEY", ...]}

An update lists the cells that it adds in the same way, under "added".
"""

import hashlib
import json
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from nbformat import NotebookNode

from labkit.course._blanks import is_blank, submission
from labkit.course._copies._names import names_set

VERSION = 1


class Entry(NamedTuple):
    """One cell as it was handed out.

    An "answer" and its "check" share the exercise's name as their key. A "question" and its
    "reply" share a fingerprint of the question's words. Any other cell is "given".
    """

    id: str
    fingerprint: str
    role: str = "given"
    key: str = ""

    def __str__(self) -> str:
        return " ".join(self).strip()


def digest(content: bytes | str) -> str:
    """Return a short fingerprint."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:12]


def fingerprint(cell: NotebookNode) -> str:
    """Sum up what a student can write into a cell. Running and saving it changes nothing."""
    text = "\n".join(line.rstrip() for line in cell.source.splitlines()).strip("\n")
    return digest(json.dumps([cell.cell_type, text, cell.get("attachments") or {}], sort_keys=True))


def record(lab: str, cells: Sequence[NotebookNode], released: str, date: str) -> dict[str, Any]:
    """Return the metadata for a lab whose answers have been blanked."""
    listed = [str(entry) for entry in entries(cells)]
    return {"version": VERSION, "lab": lab, "released": released, "date": date, "cells": listed}


def entries(cells: Sequence[NotebookNode]) -> list[Entry]:
    """Describe each cell of a lab whose answers have been blanked."""
    roles = _exercises(cells) | _questions(cells)
    return [
        Entry(cell.get("id", "-"), fingerprint(cell), *roles.get(index, ()))
        for index, cell in enumerate(cells)
    ]


def _exercises(cells: Sequence[NotebookNode]) -> dict[int, tuple[str, str]]:
    roles: dict[int, tuple[str, str]] = {}
    since_check: list[int] = []
    for index, cell in enumerate(cells):
        if cell.cell_type != "code":
            continue
        if is_blank(cell):  # Unless a check claims it, it goes by what it defines.
            roles[index] = "answer", "defines:" + ",".join(sorted(names_set(cell)))
        since_check.append(index)
        if handed_in := submission(cell):
            key = handed_in.name if handed_in.to == "check" else f"challenge:{handed_in.name}"
            blanks = [k for k in since_check if k in roles]
            setters = [k for k in since_check if names_set(cells[k]) & handed_in.reads]
            # Code that the student is to mend has no blank.
            answers = [k for k in blanks if k in setters] or blanks or setters
            roles[index] = "check", key
            if answers:
                roles[answers[-1]] = "answer", key
            since_check = []
    return roles


def _questions(cells: Sequence[NotebookNode]) -> dict[int, tuple[str, str]]:
    roles: dict[int, tuple[str, str]] = {}
    for index, cell in enumerate(cells):
        if cell.cell_type == "code" or not is_blank(cell):
            continue
        first = index
        while first and cells[first - 1].cell_type == "markdown" and first - 1 not in roles:
            if _HEADING.search(cells[first].source):
                break
            first -= 1
        key = digest(" ".join(question_text(cells[first : index + 1]).split()))
        if ("reply", key) in roles.values():  # The same words, asked of something else.
            key += f"-{cell.get('id', index)}"
        roles |= dict.fromkeys(range(first, index), ("question", key)) | {index: ("reply", key)}
    return roles


_HEADING = re.compile(r"^#+ .*", re.MULTILINE)


def question_text(cells: Sequence[NotebookNode]) -> str:
    """Return what stands below the last heading, whose number may change from time to time."""
    return _HEADING.split("\n\n".join(cell.source for cell in cells))[-1].strip()
