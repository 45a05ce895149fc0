"""Unpacking .tar and .zip archives, as which ROS 2 bags are usually passed around."""

import lzma
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from labkit._files import MB, FileError

SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz", ".zip")
UNPACKED_LIMIT = 1000 * MB
MOST_FILES = 1000
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES) and path.is_file()


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """Yield a temporary folder that holds the archive's files.

    Only their last names are kept, so that no file can land outside it.
    """
    with tempfile.TemporaryDirectory(prefix="labkit-") as folder:
        try:
            for name, content in _files(path):
                target = Path(folder, PurePosixPath(name.replace("\\", "/").replace(":", "/")).name)
                if target.name.startswith("."):  # what macOS adds
                    continue
                if target.exists():
                    raise FileError(path, f"it holds {target.name!r} twice. Unpack it yourself.")
                with target.open("xb") as file:
                    while chunk := content.read(MB):
                        file.write(chunk)
        except (*_DAMAGE, OSError, RuntimeError) as error:  # the last is for a password
            problem = f"the archive cannot be unpacked ({error!s:.100}). Copy it again."
            raise FileError(path, problem) from None
        yield Path(folder)


def _files(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield each regular file. Neither format lets one unpack to more than its stated size."""
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as zipped:
            entries = [entry for entry in zipped.infolist() if not entry.is_dir()]
            _check_size(path, len(entries), sum(entry.file_size for entry in entries))
            for entry in entries:
                with zipped.open(entry) as content:
                    yield entry.filename, content
        return
    with tarfile.open(path) as tar:
        size = 0
        for count, member in enumerate(tar, start=1):
            size += member.size
            _check_size(path, count, size)
            if member.isfile() and (stream := tar.extractfile(member)):
                yield member.name, stream


def _check_size(path: Path, count: int, size: int) -> None:
    if count > MOST_FILES or size > UNPACKED_LIMIT:
        raise FileError(
            path,
            f"the archive unpacks to more than the limit of {UNPACKED_LIMIT / MB:g} MB or "
            f"{MOST_FILES} files. Unpack it yourself, and name the bag in it.",
        )
