"""Filling a cache, from the network or from a folder. Only whole, checked files go into it."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tqdm import tqdm

from labkit._files import PathLike, as_path, write_atomically
from labkit.data._catalogue.cache import find, lacking, own_cache
from labkit.data._catalogue.cards import Card, DatasetError, card, catalogue

_TIMEOUT = (5, 20)  # Seconds to connect, and seconds of silence.
_OFFLINE = "Without a network, bring the files on a USB stick and run `labkit datasets add FOLDER`."


def fetch(name: str, *, mirror: str | None = None, to: PathLike | None = None) -> Path:
    """Download what is missing of a data set, and return its file or folder.

    `mirror` is the address of a web server that serves a filled cache, and `to` a cache to fill
    instead of your own.
    """
    entry = card(name)
    if (to is None or entry.is_bundled) and (path := find(entry)):
        return path
    cache = own_cache() if to is None else as_path(to)
    base = entry.url if mirror is None else f"{mirror.rstrip('/')}/{entry.folder}/"
    files = lacking(entry, cache)
    size = sum(entry.files[file][0] for file in files)
    with tqdm(desc=name, total=size, unit="B", unit_scale=True, file=sys.stdout, ncols=80) as bar:
        for file in files:
            content = _download(entry, file, f"{base}{file}", bar)
            write_atomically(cache / entry.folder / file, content, overwrite=True)
    return cache / entry.path


class _Meter:
    """A file that moves the progress bar, and takes no more bytes than are expected."""

    def __init__(self, file: BinaryIO, size: int, bar: tqdm) -> None:
        self.file, self.size, self.bar = file, size, bar
        self.flush = file.flush

    def write(self, chunk: bytes) -> None:
        if self.file.tell() + len(chunk) > self.size:
            raise ValueError("too long")
        self.bar.update(self.file.write(chunk))


def _download(entry: Card, file: str, url: str, bar: tqdm) -> bytes:
    import pooch  # Slow to import, and needed only here.
    import requests

    size, checksum = entry.files[file]

    def downloader(url: str, output: str, _: object) -> None:
        with open(output, "wb") as stream:
            http = pooch.HTTPDownloader(timeout=_TIMEOUT, chunk_size=16384)
            http(url, _Meter(stream, size, bar), None)

    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # It would announce each file on stderr.
    try:
        # Not straight into the cache: pooch makes files that only their owner can read.
        with tempfile.TemporaryDirectory() as folder:
            path = pooch.retrieve(url, checksum, "file", folder, downloader=downloader)
            return Path(path).read_bytes()
    except requests.HTTPError as error:
        problem = f"the server answered with status {getattr(error.response, 'status_code', '?')}"
    except requests.RequestException as error:
        is_address = isinstance(error, ValueError)
        problem = (
            "this is not a web address" if is_address else "the connection failed or broke off"
        )
    except ValueError:
        problem = "what arrived does not match its checksum, and was thrown away"
    except OSError as error:
        problem = f"it cannot be stored ({error.strerror})"
    finally:
        logger.disabled = was_disabled
    raise DatasetError(f"Cannot fetch {url}: {problem}. Run `{entry.command}` again. {_OFFLINE}")


def add(source: PathLike, *, to: PathLike | None = None) -> dict[str, list[str]]:
    """Copy the catalogue's files from anywhere below `source`, whatever they are now called.

    Return each data set of which something was found, with the files that it still lacks.
    """
    source, cache = as_path(source), own_cache() if to is None else as_path(to)
    if not source.exists():
        raise DatasetError(f"There is no folder or file {source}. Is the USB stick plugged in?")
    cards = [entry for entry in catalogue().values() if not entry.is_bundled]
    wanted = {facts[1]: (entry, file) for entry in cards for file, facts in entry.files.items()}
    found: dict[str, Card] = {}
    damaged: dict[str, Path] = {}
    names = {Path(file).name: checksum for checksum, (_, file) in wanted.items()}
    sizes = {entry.files[file][0] for entry, file in wanted.values()}
    for path, content in _candidates(source, set(names), sizes):
        # Git for Windows changes the line ends of text files that it checks out.
        for version in (content, content.replace(b"\r\n", b"\n")):
            if match := wanted.get(hashlib.sha256(version).hexdigest()):
                entry, file = match
                write_atomically(cache / entry.folder / file, version, overwrite=True)
                found[entry.name] = entry
                break
        else:
            if path.name in names:
                damaged[names[path.name]] = path
    for checksum, path in damaged.items():
        entry, file = wanted[checksum]
        if file in lacking(entry, cache):
            others = f" All sound files of {', '.join(found)} were added." if found else ""
            raise DatasetError(f"{path} does not match its checksum. Copy it again.{others}")
    if not found:
        raise DatasetError(
            f"{source} holds no file of {', '.join(entry.name for entry in cards)}. Unpack any ZIP "
            "archive first, but leave .gz files as they are."
        )
    return {name: lacking(entry, cache) for name, entry in sorted(found.items())}


def _candidates(source: Path, names: set[str], sizes: set[int]) -> Iterator[tuple[Path, bytes]]:
    """Yield the files that have a wanted name or size, so that a full stick is searched quickly."""
    below = (Path(folder, name) for folder, _, files in os.walk(source) for name in files)
    for path in below if source.is_dir() else [source]:
        try:
            if path.is_file() and (path.name in names or path.stat().st_size in sizes):
                with path.open("rb") as file:
                    yield path, file.read(2 * max(sizes))
        except OSError:
            continue  # A stick has system folders that nobody may read.
