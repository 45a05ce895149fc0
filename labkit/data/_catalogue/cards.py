"""The catalogue: one card, datasets/<name>.toml, for each data set, bundled or downloaded."""

import difflib
import pkgutil
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labkit._errors import LabkitError
from labkit._files import PathLike, as_path
from labkit._resources import bundled


class DatasetError(LabkitError):
    """A data set that is unknown, missing or damaged, or that cannot be downloaded."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Card:
    """What a data set holds, where it comes from, and how to get it again."""

    name: str
    title: str
    description: str
    origin: str  # "simulated" or "recorded"
    labs: list[int]
    units: str
    frames: str
    licence: str
    credit: str
    path: str  # Its file or folder, below datasets/ or below a cache.
    reader: str  # "module:function", called with that path.

    # A bundled set is made by maker(path, seed, **options).
    maker: str | None = None
    seed: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float = 1e-6  # How far a number may differ when it is made on another machine.

    # A downloaded set has files, each with [size, SHA-256], below `url` and below `folder`.
    url: str | None = None
    folder: str = ""
    files: Mapping[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def is_bundled(self) -> bool:
        return self.url is None

    @property
    def command(self) -> str:
        """The command that makes or fetches the set."""
        if self.is_bundled:
            return f"labkit datasets remake {self.name} FOLDER"
        return f"labkit datasets fetch {self.name}"

    def __repr__(self) -> str:
        facts = {
            "Origin": self.origin,
            "Labs": ", ".join(f"{lab:02}" for lab in self.labs),
            "Units": self.units,
            "Frames": self.frames,
            "Credit": self.credit,
            "Licence": self.licence,
            "Command": self.command + (f" (seed {self.seed})" if self.is_bundled else ""),
        }
        rows = [f"{label + ':':9}{text}" for label, text in facts.items()]
        return "\n".join([f"{self.name}: {self.title}", self.description.strip(), *rows])


def catalogue() -> dict[str, Card]:
    """Return every data set's card, by name."""
    return {name: card(name) for name in _names()}


def card(name: str) -> Card:
    """Return a data set's card: units, frames, origin, licence and credit."""
    names = _names()
    if name not in names:
        close = difflib.get_close_matches(str(name).lower(), names, n=1)
        remedy = f"Did you mean {close[0]!r}? " if close else ""
        raise DatasetError(f"There is no data set {name!r}. {remedy}There are: {', '.join(names)}.")
    path = bundled("datasets") / f"{name}.toml"
    try:
        return Card(name=name, **tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (ValueError, TypeError) as error:
        raise DatasetError(f"The card {path} is damaged: {error}. Mend it or reinstall.") from None


def remake(name: str, folder: PathLike) -> Path:
    """Make a bundled set again from its seed, in `folder`, and return its file or folder."""
    entry = card(name)
    if entry.maker is None:
        raise DatasetError(f"{name} was recorded, and cannot be made again. Run `{entry.command}`.")
    path = as_path(folder) / entry.path
    if path.exists():
        raise DatasetError(f"{path} already exists. Delete it, or choose another folder.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DatasetError(f"Cannot make the folder {path.parent}: {error.strerror}.") from None
    pkgutil.resolve_name(entry.maker)(path, entry.seed, **entry.options)
    return path


def _names() -> list[str]:
    return sorted(path.stem for path in bundled("datasets").glob("[!.]*.toml"))
