"""Reading files of unknown size and encoding, and writing files without losing any."""

import codecs
import csv
import gzip
import io
import os
import secrets
import warnings
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from labkit._errors import InputError, LabkitError

PathLike = str | os.PathLike[str]
MB = 1_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


class FileError(LabkitError):
    """A file that cannot be read or written. The message starts with its path and line."""

    def __init__(self, path: PathLike, problem: str, line: int | None = None) -> None:
        super().__init__(path, problem, line)
        self.path, self.problem, self.line = path, problem, line

    def __str__(self) -> str:
        where = "" if self.line is None else f", line {self.line}"
        return f"{os.fspath(self.path)}{where}: {self.problem}"


class FileWarning(UserWarning):
    """A file was read, but not all of it or not quite as it stands."""


def warn(path: PathLike, problem: str, line: int | None = None) -> None:
    """Tell the user what was left out of a file, or mended."""
    warnings.warn(str(FileError(path, problem, line)), FileWarning, stacklevel=3)


def as_path(path: PathLike) -> Path:
    """Return a Path with any leading ~ expanded."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"Expected the path of a file, but got {path!r:.80}.")
    return Path(os.path.expanduser(path))


def read_bytes(path: PathLike, *, limit: int, may_be_cut: bool = False) -> bytes:
    """Return a file's content, unpacked if it is gzipped, and refuse more than `limit` bytes.

    With `may_be_cut`, a gzip file that ends early is read as far as it goes, with a warning.
    """
    path = as_path(path)
    try:
        if path.is_dir():
            raise FileError(path, "this is a folder. Name one of the files in it.")
        if not path.is_file():
            raise FileError(path, f"there is no such file. The current folder is {Path.cwd()}.")
        if path.stat().st_size > limit:
            raise _too_large(path, "is larger than", limit)
        data = path.read_bytes()
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror or error}.") from None
    return _gunzip(path, data, limit, may_be_cut) if data.startswith(b"\x1f\x8b") else data


def _gunzip(path: Path, packed: bytes, limit: int, may_be_cut: bool) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while chunk := stream.read1(MB):
                if unpacked.tell() + len(chunk) > limit:
                    raise _too_large(path, "unpacks to more than", limit)
                unpacked.write(chunk)
    except EOFError:
        if not (may_be_cut and unpacked.tell()):
            raise FileError(path, "the compressed file is cut off. Copy it again.") from None
        warn(path, "the compressed file is cut off, and was read up to there.")
    except (OSError, zlib.error):
        raise FileError(path, "the compressed file is damaged. Copy it again.") from None
    return unpacked.getvalue()


def _too_large(path: Path, verb: str, limit: int) -> FileError:
    return FileError(path, f"the file {verb} the limit of {limit / MB:g} MB. Use a part of it.")


def read_text(path: PathLike, *, limit: int, may_be_cut: bool = False) -> str:
    """Return a plain or gzipped file's text, whatever its encoding, with "\\n" for line ends."""
    # A power cut leaves zeros at the end of a file, and old Windows tools leave a Ctrl-Z.
    text = _decode(read_bytes(path, limit=limit, may_be_cut=may_be_cut))[0].rstrip("\0\x1a")
    if "\0" in text:
        raise FileError(path, "this is not a text file. From a spreadsheet, save it as CSV.")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    """Return the encoding in which `read_text` reads these bytes."""
    return _decode(data)[1]


def _decode(data: bytes) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8":
        # UTF-16 without a mark shows itself by a zero in every other byte.
        even, odd = data[:200:2], data[1:200:2]
        if odd.count(0) > len(odd) / 2 > even.count(0):
            encoding = "utf-16-le"
        elif even.count(0) > len(even) / 2 > odd.count(0):
            encoding = "utf-16-be"
    try:
        # An incremental decoder forgives a file that is cut off inside its last character.
        return codecs.getincrementaldecoder(encoding)().decode(data), encoding
    except UnicodeError:
        # Windows code pages cannot be told apart, but they all agree on digits and separators.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), "cp1252"


def write_atomically(path: PathLike, content: bytes | str, *, overwrite: bool = False) -> Path:
    """Write the whole file or none of it, making its folder if need be. Text is UTF-8."""
    path = as_path(path)
    if path.is_dir():
        raise FileError(path, "this is a folder. Name a file in it.")
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if overwrite:
                draft.replace(path)
            else:
                _move_to_free_name(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(path, f"cannot be written: {error.strerror or error}.") from None
    return path


def _move_to_free_name(draft: Path, path: Path) -> None:
    try:
        try:
            os.link(draft, path)  # Unlike a rename, this fails if the name is taken.
        except OSError:  # It also fails on USB sticks, which have no links.
            path.touch(exist_ok=False)
            draft.replace(path)
    except FileExistsError:
        remedy = "Choose another name, or pass overwrite=True."
        raise FileError(path, f"this file already exists. {remedy}") from None


def write_csv(path: PathLike, rows: Iterable[Sequence[object]], *, overwrite: bool = False) -> Path:
    """Write rows, the header first, so that a spreadsheet never takes text for a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_defuse(cell) for cell in row] for row in rows)
    return write_atomically(path, text.getvalue(), overwrite=overwrite)


def _defuse(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + cell
    return cell
