"""`inspect`: read a file of any kind, and report what the reader found and what it guessed."""

import re
import textwrap
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labkit._errors import InputError, LabkitError, require_choice
from labkit._files import (
    MB,
    FileError,
    FileWarning,
    PathLike,
    as_path,
    encoding_of,
    read_bytes,
    read_text,
)
from labkit.data._bags.archives import is_archive
from labkit.data._bags.opening import holds_bag, is_bag, opened
from labkit.data._bags.topics import JOINTS, SCAN
from labkit.data._inspection.facts import facts_of
from labkit.data._laser.carmen import laser_kind
from labkit.data._laser.scans import SIZE_LIMIT, read_scans
from labkit.data._laser.tables import mentions_scans
from labkit.data._notes import guess, note, taking_notes
from labkit.data._recordings.maps import read_map
from labkit.data._recordings.recording import is_recording, read_recording
from labkit.data._recordings.runs import read_run
from labkit.data._tables.gecko import read_pressure_calibration
from labkit.data._wheels.logs import read_wheel_log
from labkit.rig import read_profile

if TYPE_CHECKING:
    from matplotlib.figure import Figure

READERS: dict[str, Callable[..., Any]] = {
    "wheels": read_wheel_log,
    "scans": read_scans,
    "map": read_map,
    "run": read_run,
    "recording": read_recording,
    "pressures": read_pressure_calibration,
    "profile": read_profile,
}
_TITLES = {
    "wheels": "a wheel log",
    "scans": "laser scans",
    "map": "a map",
    "run": "a run of a rig",
    "recording": "a recording",
    "pressures": "a pressure calibration",
    "profile": "a rig profile",
}
_RECORDINGS = {"drive": "scans", "haptic map": "map", "rig run": "run"}
_WIDTH, _MARGIN = 100, 11  # characters: of a line, and of its label


@dataclass(frozen=True, repr=False, eq=False)
class Report:
    """How a file is understood. Print it, or leave it as a cell's last line."""

    path: Path
    kind: str
    facts: dict[str, str]
    guesses: dict[str, str]  # each with the argument that overrides it
    warnings: list[str]
    problem: str | None  # why the file is refused, if it is
    content: Any  # what the reader returned, or None

    def __repr__(self) -> str:
        rows = [*self.facts.items()]
        rows += [("Guess", f"{what} To override: {how}.") for what, how in self.guesses.items()]
        rows += [("Warning", warning) for warning in self.warnings]
        rows += [("Refused", self.problem)] if self.problem else []
        lines = [f"{self.path.name}: {_TITLES[self.kind]}"]
        for label, text in rows:
            shown = "".join(c if c.isprintable() else " " for c in text)  # It comes from the file.
            lines += textwrap.wrap(
                shown,
                _WIDTH,
                initial_indent=f"{label}:".ljust(_MARGIN),
                subsequent_indent=" " * _MARGIN,
                break_long_words=False,
                break_on_hyphens=False,
            )
        return "\n".join(lines)

    def plot(self) -> "Figure":
        """Draw what was read. A cell shows the result, and its `savefig` writes it."""
        from labkit.data._inspection.plots import plot  # Matplotlib is slow to import.

        if self.problem:
            raise FileError(self.path, f"there is nothing to draw: {self.problem}")
        return plot(self.content, self.path.name)


def inspect(path: PathLike, *, kind: str | None = None, **options: Any) -> Report:
    """Say how a file is understood, as `labkit inspect` does.

    The file is given to the reader for its kind, which notes each fact and guess as it goes.

    Args:
        path: A wheel log, laser log, table of scans, ROS bag, map, recording, pressure
            calibration or rig profile.
        kind: "wheels", "scans", "map", "run", "recording", "pressures" or "profile". None works
            it out from the file and the options.
        options: For the reader, such as `columns=`, `counts=` or `topic=`.

    Returns:
        A Report. If the reader refuses the file, it says how far that got, and why.

    >>> from labkit.data import locate
    >>> report = inspect(locate("wheel-log"))
    >>> report.kind, report.facts["Counters"], report.problem
    ('wheels', 'steps per sample', None)
    """
    file = as_path(path)
    if not file.exists():
        raise FileError(file, f"there is no such file. The current folder is {Path.cwd()}.")
    require_choice("kind", kind, [*READERS, None])
    content = problem = None
    with taking_notes() as notes, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FileWarning)
        found = "scans" if holds_bag(file) else "wheels"
        with suppress(FileError):  # The reader will say what is wrong.
            found = _kind_of(file, options)
        kind = kind or found
        _require_known(READERS[kind], options)
        arguments = "".join(f", {name}={value!r}" for name, value in options.items())
        note("Read by", f"{READERS[kind].__name__}({str(path)!r}{arguments})")
        try:
            content = READERS[kind](file, **options)
            notes.facts |= facts_of(content)
        except LabkitError as error:
            problem = _without_path(error, file)
            guess(f"The file holds {_TITLES[kind]}.", f"kind=, one of {', '.join(READERS)}")
    told = dict.fromkeys(
        _without_path(w.message, file) for w in caught if w.category is FileWarning
    )
    return Report(file, kind, notes.facts, notes.guesses, list(told), problem, content)


def _kind_of(path: Path, options: dict[str, Any]) -> str:
    """Go by an option that only one reader has, and else by what the file begins with."""
    fitting = [kind for kind, reader in READERS.items() if set(options) <= _arguments(reader)]
    if is_archive(path) or is_bag(path):
        if len(fitting) == 1:
            return fitting[0]
        with opened(path, path) as bag:
            is_wheels = options.get("topic") in bag.topics_of(JOINTS) or not bag.topics_of(SCAN)
            if bag.topics_of(JOINTS) and not is_wheels:
                guess("The scans are meant, and not the wheels.", 'kind="wheels"')
            return "wheels" if is_wheels and bag.topics_of(JOINTS) else "scans"
    content = read_bytes(path, limit=SIZE_LIMIT, may_be_cut=True)
    if re.match(rb"\x89PNG|\xff\xd8|(\xef\xbb\xbf)?P[1-6]\s", content) or path.suffix == ".png":
        return "map"
    with path.open("rb") as file:
        note("Encoding", encoding_of(content) + ", gzipped" * (file.read(2) == b"\x1f\x8b"))
    text = read_text(path, limit=SIZE_LIMIT, may_be_cut=True)[:MB]
    if len(fitting) == 1:
        return fitting[0]
    if is_recording(text) or ".jsonl" in path.suffixes:
        stated = re.search(r'"kind": ?"([^"]*)"', text)
        return _RECORDINGS.get(stated[1], "recording") if stated else "recording"
    if path.suffix.lower() == ".toml":
        return "profile"
    if re.search(r"(?i)\bc0\b", text) and re.search(r"(?i)\bc5\b", text):
        return "pressures"
    titles = str(options.get("columns") or text[:5000]).lower()
    is_wheels = "left" in titles and "right" in titles
    is_scans = re.search("range|dist", titles) if "columns" in options else mentions_scans(text)
    return "scans" if laser_kind(text) or (is_scans and not is_wheels) else "wheels"


def _arguments(reader: Callable[..., Any]) -> set[str]:
    return set(signature(reader).parameters) - {"path"}


def _require_known(reader: Callable[..., Any], options: dict[str, Any]) -> None:
    if unknown := sorted(set(options) - _arguments(reader)):
        known = ", ".join(sorted(_arguments(reader))) or "none"
        raise InputError(f"{reader.__name__} has no argument {unknown[0]}. Its arguments: {known}.")


def _without_path(message: object, path: Path) -> str:
    return str(message).removeprefix(str(path)).lstrip(":, ")
