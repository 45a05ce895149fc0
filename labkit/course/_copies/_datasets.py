"""The data sets in a student's folder. A file is replaced only if it is still as we wrote it."""

import contextlib
import json
import os
from pathlib import Path

from labkit._files import MB, FileError, read_text, write_atomically
from labkit.course._copies._copy import first_release
from labkit.course._copies._handout import digest

_LIST = ".labkit-datasets.json"


def refresh_datasets(folder: Path, originals: Path) -> list[FileError]:
    """Add the missing files and replace the outdated ones. Return what could not be done."""
    before = _read_list(folder / _LIST)
    copied, failures = dict(before), []
    for original in sorted(path for path in originals.rglob("*") if path.is_file()):
        name, content = original.relative_to(originals).as_posix(), original.read_bytes()
        path, today = folder / "datasets" / name, _fingerprint(content)
        try:
            if not os.path.lexists(path):
                write_atomically(path, content)
            elif (found := _fingerprint_of(path)) != today:
                if not found or found not in (
                    before.get(name),
                    first_release()["datasets"].get(name),
                ):
                    continue
                write_atomically(path, content, overwrite=True)
            copied[name] = today
        except FileError as error:
            failures.append(error)
    if copied != before:
        with contextlib.suppress(FileError):  # Without the list, files are merely kept.
            write_atomically(folder / _LIST, json.dumps(copied, indent=0), overwrite=True)
    return failures[:1]  # One cause, as a rule, and dozens of files.


def _fingerprint(content: bytes) -> str:
    return digest(content.replace(b"\r\n", b"\n"))  # Git for Windows changes line ends.


def _fingerprint_of(path: Path) -> str | None:
    try:
        ours = path.is_file() and not path.is_symlink() and path.stat().st_size < 100 * MB
        return _fingerprint(path.read_bytes()) if ours else None
    except OSError:
        return None


def _read_list(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(read_text(path, limit=MB)))
    except (FileError, ValueError, TypeError):
        return {}
