"""Reading a student's notebook, and matching its cells with those that were handed out."""

import functools
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode

from labkit._files import MB, FileError, read_bytes, read_text
from labkit.course._blanks import submission
from labkit.course._copies._handout import VERSION, Entry, entries, fingerprint
from labkit.course._copies._names import names_set

SIZE_LIMIT = 500 * MB
_NEWER = "it comes from a newer labkit. Update the course first, with `git pull`."


class Cell(NamedTuple):
    """A cell of a copy. The student's own cells have no `entry`."""

    node: NotebookNode
    entry: Entry | None

    @property
    def is_work(self) -> bool:
        return self.entry is None or self.entry.fingerprint != fingerprint(self.node)

    @property
    def role(self) -> str:
        return self.entry.role if self.entry else "own"

    @property
    def key(self) -> str:
        return self.entry.key if self.entry else ""


@dataclass(frozen=True)
class Copy:
    """A student's copy of a lab, beside the lab as it is today."""

    content: bytes
    metadata: NotebookNode
    cells: list[Cell]  # Without the empty ones, which Shift+Enter leaves behind.
    handed_out: list[Entry]
    lab: Path
    is_current: bool

    @property
    def is_unchanged(self) -> bool:
        same_cells = [cell.entry for cell in self.cells] == self.handed_out
        return same_cells and not any(cell.is_work for cell in self.cells)


@functools.cache
def first_release() -> dict[str, Any]:
    """Return what version 0.1.0 handed out. Its notebooks do not list their own cells."""
    return json.loads(Path(__file__).with_name("first_release.json").read_text(encoding="utf-8"))


def read_notebook(path: Path) -> NotebookNode:
    """Read a notebook as leniently as JupyterLab does: cell ids may be missing, or repeated."""
    try:
        stored = json.loads(read_text(path, limit=SIZE_LIMIT))
        notebook = nbformat.v4.to_notebook_json(stored)
        texts = [text for cell in notebook.cells for text in (cell.cell_type, cell.source)]
        if notebook.nbformat == 4 and all(isinstance(text, str) for text in texts):
            return notebook
    except (ValueError, AttributeError, TypeError, KeyError, RecursionError):
        pass
    raise FileError(path, "this is not a notebook that labkit can read. Try it in JupyterLab.")


def read_copy(path: Path, labs: Mapping[str, Path]) -> Copy | None:
    """Return a copy of one of these labs, whatever its name, or None for any other notebook."""
    content = read_bytes(path, limit=SIZE_LIMIT)
    notebook = read_notebook(path)
    nodes = [cell for cell in notebook.cells if cell.source.strip() or cell.get("attachments")]
    if any("nbgrader" in cell.metadata for cell in nodes):
        return None  # An assignment has to stay as the instructor set it.
    try:
        record = _record(path, notebook.metadata.get("labkit"), nodes, labs)
        if record is None or record["lab"] not in labs:
            return None
        lab = labs[record["lab"]]
        today = read_notebook(lab)
        listed = [Entry(*line.split()) for line in record["cells"]]
        is_current = _fingerprints(listed) == _fingerprints(entries(today.cells))
        if not is_current and _date(record) > _date(today.metadata.get("labkit", {})):
            raise FileError(path, _NEWER)
        listed += [Entry(*line.split()) for line in record.get("added", [])]
    except (ValueError, AttributeError, TypeError, KeyError):
        raise FileError(path, "its record of the lab's cells is damaged.") from None
    return Copy(content, notebook.metadata, match_cells(nodes, listed), listed, lab, is_current)


def _record(
    path: Path, stored: Any, nodes: list[NotebookNode], labs: Mapping[str, Path]
) -> dict[str, Any] | None:
    if stored and stored.get("version", VERSION) > VERSION:
        raise FileError(path, _NEWER)
    if stored and "cells" in stored:
        return stored
    first = first_release()["labs"]
    for record in first.values():
        if stored and stored.get("released") == record["released"]:
            return record
    if path.stem not in labs:
        return None
    # Some editors drop metadata that they do not know. Then the cells must tell.
    today = {"lab": path.stem, "cells": [*map(str, entries(read_notebook(labs[path.stem]).cells))]}
    present = set(map(fingerprint, nodes))

    def share(record: dict[str, Any]) -> float:
        return sum(line.split()[1] in present for line in record["cells"]) / len(record["cells"])

    best = max(today, first.get(path.stem, today), key=share)
    if share(best) < 0.5:
        raise FileError(path, "labkit cannot tell which version of the lab this is.")
    return best


def _fingerprints(listed: list[Entry]) -> list[str]:
    return [entry.fingerprint for entry in listed]


def _date(record: Mapping[str, Any]) -> datetime:
    return datetime.fromisoformat(record.get("date", "2000-01-01T00:00:00+00:00"))


def match_cells(nodes: list[NotebookNode], listed: list[Entry]) -> list[Cell]:
    """Return each cell with the entry that it was handed out as, if any."""
    found: dict[Entry, int] = {}
    prints = list(map(fingerprint, nodes))
    ids = [node.get("id") for node in nodes]
    checks = {k: handed_in for k, node in enumerate(nodes) if (handed_in := submission(node))}

    def claim(fits: Callable[[Entry, int], bool], *roles: str) -> None:
        for entry in listed:
            if entry not in found and (not roles or entry.role in roles):
                free = sorted(set(range(len(nodes))) - set(found.values()))
                if fitting := [k for k in free if fits(entry, k)]:
                    found[entry] = fitting[0]

    def places(role: str, key: str) -> list[int]:
        return [k for entry, k in found.items() if (entry.role, entry.key) == (role, key)]

    def fills_in(entry: Entry, k: int) -> bool:
        if entry.role == "reply":
            return nodes[k].cell_type != "code" and k - 1 in places("question", entry.key)
        wanted = [checks[c].reads for c in places("check", entry.key) if c > k and c in checks]
        return any(names & names_set(nodes[k]) for names in wanted)

    claim(lambda entry, k: (ids[k], prints[k]) == (entry.id, entry.fingerprint))
    claim(lambda entry, k: ids[k] == entry.id)
    # Cutting and pasting gives a cell a new id, and some editors keep none. All blank replies
    # look alike, so those go by their place alone.
    claim(lambda entry, k: prints[k] == entry.fingerprint and entry.role != "reply")
    claim(lambda entry, k: k in checks and checks[k].name == entry.key, "check")
    claim(fills_in, "answer", "reply")
    entry_at = {k: entry for entry, k in found.items()}
    return [Cell(node, entry_at.get(k)) for k, node in enumerate(nodes)]
