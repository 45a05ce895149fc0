"""Where data sets are kept, and loading them from there. Nothing here uses the network."""

import hashlib
import os
import pkgutil
from pathlib import Path
from typing import Any

import platformdirs

from labkit._files import as_path
from labkit._resources import bundled
from labkit.data._catalogue.cards import Card, DatasetError, card


def own_cache() -> Path:
    """Return the folder that downloads go to."""
    default = platformdirs.user_cache_path("labkit-robotics-course", appauthor=False)
    return as_path(os.environ.get("LABKIT_CACHE") or default)


def shared_cache() -> Path | None:
    """Return the folder that a whole class reads from, if there is one. It is never written to."""
    folder = os.environ.get("LABKIT_SHARED_CACHE")
    return as_path(folder) if folder else None


def is_intact(path: Path, size: int, checksum: str) -> bool:
    """Tell whether a file is there and is, byte for byte, the one on the card."""
    try:
        return path.stat().st_size == size and sha256(path) == checksum
    except OSError:
        return False


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def lacking(entry: Card, cache: Path) -> list[str]:
    """Return the set's files that are missing from a cache, or damaged."""
    folder = cache / entry.folder
    return [name for name, facts in entry.files.items() if not is_intact(folder / name, *facts)]


def find(entry: Card) -> Path | None:
    """Return the set's file or folder, if all of it is on this machine."""
    if entry.is_bundled:
        return bundled("datasets") / entry.path
    for cache in (shared_cache(), own_cache()):
        if cache is not None and not lacking(entry, cache):
            return cache / entry.path
    return None


def available(name: str) -> bool:
    """Tell whether `load(name)` will work: the set is bundled, fetched or in the shared cache."""
    return find(card(name)) is not None


def locate(name: str) -> Path:
    """Return a data set's file or folder."""
    entry = card(name)
    if path := find(entry):
        return path
    begun = any((own_cache() / entry.folder / file).exists() for file in entry.files)
    state = "is incomplete or damaged" if begun else "is not on this machine"
    if shared := shared_cache():
        state += f", and LABKIT_SHARED_CACHE ({shared}) has no whole copy"
    raise DatasetError(
        f"The data set {name} {state}. Run `{entry.command}`, or, with the files in a folder or "
        "on a USB stick, `labkit datasets add FOLDER`."
    )


def load(name: str) -> Any:
    """Return a data set from the catalogue. Its card says what you get; nothing is downloaded."""
    return pkgutil.resolve_name(card(name).reader)(locate(name))


def prefer(real: str, fallback: str) -> str:
    """Return the name of the real data set if it is here, else the fallback's, and say which."""
    here = available(real)
    chosen = card(real if here else fallback)
    print(f"Using {chosen.origin} data, {chosen.name!r}: {chosen.title}.")
    if here:
        print(f"Credit: {chosen.credit}")
    else:
        print(f"For real data, run `{card(real).command}` in a terminal, then run the lab again.")
    return chosen.name
