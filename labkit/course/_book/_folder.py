"""The folder of a book. A file in it is replaced or removed only if it is still as we wrote it."""

import contextlib
import hashlib
import json
import os
from pathlib import Path

from labkit._files import MB, FileError, read_text, write_atomically

_LIST = ".labkit-book.json"
_AS_GOOD_AS_EMPTY = {".git", ".DS_Store", "Thumbs.db"}

Versions = dict[str, list[str]]  # for each file of the book, the digests that we may have left


def require_room(folder: Path) -> None:
    """Refuse any folder but a new one, an empty one or an earlier book, before work begins."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise FileError(nearest, "this is not a folder. Name a new folder for the book.")
    if not os.access(nearest, os.R_OK | os.W_OK):
        raise FileError(nearest, "this folder may not be written. Name one of your own.")
    ours = _read_list(folder)
    if not ours and folder.exists() and set(os.listdir(folder)) - _AS_GOOD_AS_EMPTY:
        raise FileError(folder, "this folder holds other files. Name a new or an empty one.")
    _require_ours(folder, list(ours), ours)


def publish(site: Path, folder: Path) -> None:
    """Put the site in place of the earlier book. Files that someone has added stay."""
    require_room(folder)
    files = (path for path in sorted(site.rglob("*")) if path.is_file())
    old, new = _read_list(folder), {p.relative_to(site).as_posix(): [_digest(p)] for p in files}
    _require_ours(folder, list(new), old)
    # Both versions count as ours until the end, so that a broken-off copy can be repeated.
    _write_list(folder, {name: old.get(name, []) + new.get(name, []) for name in old | new})
    for name in new:
        if old.get(name) != new[name] or not (folder / name).exists():
            write_atomically(folder / name, (site / name).read_bytes(), overwrite=True)
    for path in list(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if name in old and name not in new:
            _remove(path)
    _write_list(folder, new)


def _require_ours(folder: Path, names: list[str], ours: Versions) -> None:
    for name in names:
        if os.path.lexists(path := folder / name) and _digest(path) not in ours.get(name, []):
            remedy = "Move it away, or name another folder."
            raise FileError(path, f"the book would replace this file, which is yours. {remedy}")


def _remove(path: Path) -> None:
    try:
        path.unlink()
    except OSError as error:
        raise FileError(path, f"cannot be removed: {error.strerror}.") from None
    with contextlib.suppress(OSError):  # Only an empty folder goes.
        path.parent.rmdir()


def _digest(path: Path) -> str:
    try:
        content = path.read_bytes().replace(b"\r\n", b"\n")  # Git for Windows changes line ends.
    except OSError:
        return ""
    return hashlib.sha256(content).hexdigest()[:16]


def _read_list(folder: Path) -> Versions:
    try:
        listed = json.loads(read_text(folder / _LIST, limit=10 * MB))
        return {name: list(digests) for name, digests in listed.items()}
    except (FileError, ValueError, TypeError, AttributeError):
        return {}


def _write_list(folder: Path, versions: Versions) -> None:
    write_atomically(folder / _LIST, json.dumps(versions), overwrite=True)
