"""Bringing the notebooks of a folder up to date, without losing anything at any moment."""

import contextlib
import itertools
import os
import shutil
import stat
from collections.abc import Mapping
from pathlib import Path

import nbformat

from labkit._files import FileError, read_bytes, write_atomically
from labkit.course._copies._copy import SIZE_LIMIT, Copy, read_copy
from labkit.course._copies._merge import merge
from labkit.course._copies._report import Report, Updated

BACKUPS = "backups"


def refresh_notebooks(folder: Path, labs: Mapping[str, Path], *, carry_work: bool) -> Report:
    """Replace the unchanged copies of these labs, and with `carry_work` update the others too."""
    report = Report(folder)
    for path in sorted(folder.glob("[!.]*.ipynb")):
        try:
            copy = read_copy(path, labs)
        except FileError as error:
            report.unread.append(error)
            continue
        if copy is None:
            continue
        try:
            if copy.is_current:
                report.current.append(path)
            elif copy.is_unchanged:
                _require_writable(path)
                _replace(path, copy, copy.lab.read_bytes())
                report.replaced.append(path)
            elif carry_work:
                report.updated.append(_update(path, copy))
            else:
                report.outdated.append(path)
        except FileError as error:
            problem = error.problem if error.path == path else str(error)
            report.unwritten.append(FileError(path, problem))
    return report


def _update(path: Path, copy: Copy) -> Updated:
    _require_writable(path)
    notebook, kept = merge(copy)
    # Half a character, as a cut-off output can hold, is written as JSON's own escape for it.
    content = (nbformat.v4.writes_json(notebook) + "\n").encode(errors="backslashreplace")
    backup = _back_up(path, copy.content)
    _replace(path, copy, content)
    return Updated(path, backup, kept)


def _require_writable(path: Path) -> None:
    if path.is_symlink():
        raise FileError(path, f"this is a link. Update the folder {path.resolve().parent} instead.")
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise FileError(path, "it is read-only. Allow writing to it, and try again.")


def _back_up(path: Path, content: bytes) -> Path:
    folder = path.parent / BACKUPS
    for number in itertools.count(1):
        backup = folder / f"{path.stem}-{number}.ipynb"
        if not os.path.lexists(backup):
            write_atomically(backup, content)
            _copy_mode(path, backup)
            break
        with contextlib.suppress(FileError):
            if not backup.is_symlink() and read_bytes(backup, limit=SIZE_LIMIT) == content:
                break  # An interrupted update has made it.
    # After a power cut, the disk must not hold the new notebook without the backup.
    for directory in (folder, path.parent):
        with contextlib.suppress(OSError):  # Windows cannot open a folder.
            descriptor = os.open(directory, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
    return backup


def _replace(path: Path, copy: Copy, content: bytes) -> None:
    draft = write_atomically(path.with_name(f".{path.name}.new"), content, overwrite=True)
    try:
        _copy_mode(path, draft)
        # Last of all, because JupyterLab saves an open notebook by itself.
        if read_bytes(path, limit=SIZE_LIMIT) != copy.content:
            raise FileError(path, "it was saved just now. Close it in JupyterLab, and try again.")
        draft.replace(path)
    except OSError as error:
        raise FileError(path, f"cannot be written: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)


def _copy_mode(source: Path, target: Path) -> None:
    """Keep a private notebook private, on the disks that know of such things."""
    with contextlib.suppress(OSError):
        shutil.copymode(source, target)
