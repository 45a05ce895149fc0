"""What is known about one particular rig: where its servos are, and what it may do."""

import difflib
import inspect
import math
import re
import tomllib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import tomlkit

from labkit._errors import InputError, require_choice
from labkit._files import MB, FileError, PathLike, read_text, write_atomically
from labkit.mechanisms import JointWindow
from labkit.rig._measured import MEASURED_KEYS, Measured
from labkit.servo import BAUD_RATES

BODIES = ("levers", "five-bar", "rover")
# Version 2 added [measured] and accept_faulty_watchdog. Without them, version 1 is still written.
VERSION = 2

T = TypeVar("T")

_RANGES = {
    "max_duty": (0.01, 1, " (1 is 100 %)"),
    "max_temperature": (30, 70, " °C"),
    "stall_seconds": (0.2, 30, " s"),
    "run_seconds": (0.2, 7200, " s"),
}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "levers": {"max_duty": 0.5, "stall_seconds": 10.0},
    "five-bar": {"max_duty": 0.15, "run_seconds": 1800.0, "window": JointWindow()},
    "rover": {"max_duty": 0.3, "directions": (1, -1)},  # The right-hand servo faces the other way.
}
_SECTIONS = {
    "servos": ("port", "ids", "baud"),
    "joints": ("zeros_deg", "directions", "window_low_deg", "window_high_deg"),
    "limits": (*_RANGES, "accept_faulty_watchdog"),
    "measured": MEASURED_KEYS,
}


def _with_body_defaults(cls: type[T]) -> type[T]:
    """Let the arguments that a call leaves out take the values of the body that it names."""
    initialise = cls.__init__
    signature = inspect.signature(initialise)

    @wraps(initialise)
    def fill_in(*arguments: Any, **keywords: Any) -> None:
        given = signature.bind(*arguments, **keywords).arguments
        initialise(**_DEFAULTS.get(str(given.get("body")), {}) | given)

    cls.__init__ = fill_in  # type: ignore[method-assign]
    return cls


@_with_body_defaults
@dataclass(frozen=True)
class Profile:
    """A rig's wiring, calibration and limits. Joint angle = direction · (servo angle − zero).

    The rig stops when it leaves the `window`, when a servo is hotter than `max_temperature`, when
    a driven joint stands still for `stall_seconds`, and `run_seconds` after it was armed.
    `measured` comes from `labkit identify`, and makes a simulation this rig's twin.
    `accept_faulty_watchdog` arms servos that would keep turning if the program died.

    What is left out takes the value for the `body`. The cautious values in the signature hold
    where the body has none of its own, or where no body is named.

    >>> Profile("rover").directions, Profile("five-bar").window.low_deg
    ((1, -1), (73.0, -5.0))
    """

    body: str = "levers"
    port: str | None = None
    ids: tuple[int, int] = (3, 4)
    baud: int = 1_000_000
    zeros: tuple[float, float] = (0.0, 0.0)
    directions: tuple[int, int] = (1, 1)
    window: JointWindow | None = None
    max_duty: float = 0.15
    max_temperature: float = 60.0
    stall_seconds: float = 5.0
    run_seconds: float = 300.0
    measured: Measured | None = None
    accept_faulty_watchdog: bool = False

    def __post_init__(self) -> None:
        require_choice("body", self.body, BODIES)
        require_choice("baud", self.baud, BAUD_RATES)
        if not isinstance(self.port, str | None):
            raise InputError(f'port must be text, such as "COM3", but it is {self.port!r}.')
        if not isinstance(self.window, JointWindow | None):
            raise InputError(f"window must be a JointWindow, but it is {self.window!r}.")
        if not isinstance(self.measured, Measured | None):
            raise InputError(f"measured must be a Measured, but it is {self.measured!r:.60}.")
        if not isinstance(self.accept_faulty_watchdog, bool):
            raise InputError(
                "accept_faulty_watchdog must be true or false, without quotes, but it is "
                f"{self.accept_faulty_watchdog!r:.60}."
            )
        ids = _pair("ids", self.ids, "whole numbers from 0 to 252", lambda n: n in range(253))
        if ids[0] == ids[1]:
            raise InputError(f"ids must differ, but both are {ids[0]}.")
        directions = _pair("directions", self.directions, "of 1 and -1", lambda n: n in (1, -1))
        zeros = _pair("zeros", self.zeros, "angles in radians", lambda n: abs(n) <= 2 * math.pi)
        checked = {
            "baud": int(self.baud),
            "ids": tuple(map(int, ids)),
            "directions": tuple(map(int, directions)),
            "zeros": tuple(map(float, zeros)),
        }
        for name, (low, high, unit) in _RANGES.items():
            value = getattr(self, name)
            if not (_is_number(value) and low <= value <= high):
                raise InputError(f"{name} must be from {low} to {high}{unit}, but it is {value!r}.")
            checked[name] = float(value)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @classmethod
    def default(cls, body: str) -> "Profile":
        """Return the limits for "levers", "five-bar" or "rover", without any calibration."""
        return cls(body)

    def save(self, path: PathLike, *, overwrite: bool = False) -> Path:
        """Write the profile as TOML.

        Over an earlier profile of the same body, only the values that differ are changed, so that
        its comments and its layout stay.
        """
        document = tomlkit.parse(f'# A labkit rig profile.\nversion = 1\nbody = "{self.body}"\n')
        before: dict[str, Any] = {}
        with suppress(FileError):  # What is missing or is no profile has nothing to keep.
            if overwrite and (earlier := read_profile(path)).body == self.body:
                document, before = tomlkit.parse(_text_of(path)), earlier._entries()
        if self.measured or self.accept_faulty_watchdog:
            document["version"] = VERSION
        _update(document, before, self._entries())
        return write_atomically(path, tomlkit.dumps(document), overwrite=overwrite)

    def _entries(self) -> dict[str, Any]:
        """Return the values under the keys, and in the units, that the file has for them."""
        values = vars(self) | {"zeros_deg": [round(math.degrees(zero), 4) for zero in self.zeros]}
        values["accept_faulty_watchdog"] = self.accept_faulty_watchdog or None  # False is left out.
        if self.window:
            values |= {"window_low_deg": self.window.low_deg}
            values |= {"window_high_deg": self.window.high_deg}
        return values | (vars(self.measured) if self.measured else {})


def read_profile(path: PathLike) -> Profile:
    """Read a TOML profile. What it leaves out takes the default for its body."""
    text = _text_of(path)
    try:
        return _from_table(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FileError(
            path,
            f"this is not valid TOML: {error}. Write `key = value`, with a point in decimals, "
            "straight quotes round text, and single quotes round a name with backslashes.",
        ) from None
    except InputError as error:
        raise FileError(path, str(error), _line_of(str(error), text)) from None


def as_profile(given: Profile | PathLike) -> Profile:
    """Accept a profile, a body's name or a file's path."""
    if isinstance(given, Profile):
        return given
    return Profile.default(str(given)) if given in BODIES else read_profile(given)


def _text_of(path: PathLike) -> str:
    return read_text(path, limit=MB).replace("\xa0", " ")  # Web pages paste no-break spaces.


def _update(document: Any, before: dict[str, Any], after: dict[str, Any]) -> None:
    changed = {key for key in before | after if before.get(key) != after.get(key)}
    if changed & (window := {"window_low_deg", "window_high_deg"}):
        changed |= window  # A file must have both or neither.
    for section, keys in _SECTIONS.items():
        for key in filter(changed.__contains__, keys):
            if section not in document:
                document[section] = tomlkit.table()
            if after.get(key) is None:
                document[section].pop(key, None)
            else:
                document[section][key] = after[key]


def _from_table(table: dict[str, Any]) -> Profile:
    version = table.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"version is {version}, but labkit reads up to {VERSION}. Update labkit.")
    _require_known_keys(table, ("version", "body", *_SECTIONS))
    if version not in range(1, VERSION + 1) or isinstance(version, bool):
        found = "missing" if version is None else repr(version)
        raise InputError(f"version is {found}. Begin the file with `version = 1`.")
    values: dict[str, Any] = {}
    for section, keys in _SECTIONS.items():
        entries = table.get(section, {})
        if not isinstance(entries, dict):
            raise InputError(f"{section} must be a section. Write [{section}] on its own line.")
        _require_known_keys(entries, keys)
        values |= entries
    if "zeros_deg" in values:
        zeros = _degrees("zeros_deg", values.pop("zeros_deg"))
        values["zeros"] = [math.radians(math.fmod(zero, 360)) for zero in zeros]
    if "window_low_deg" in values or "window_high_deg" in values:
        low = _degrees("window_low_deg", values.pop("window_low_deg", None))
        high = _degrees("window_high_deg", values.pop("window_high_deg", None))
        rows, columns = (round(end - start) + 1 for start, end in zip(low, high, strict=True))
        if not (2 <= rows <= 360 and 2 <= columns <= 360):
            raise InputError("window_high_deg must be 1° to 359° above window_low_deg.")
        values["window"] = JointWindow(low, (rows, columns))
    if given := {key: values.pop(key) for key in MEASURED_KEYS if key in values}:
        if missing := [key for key in MEASURED_KEYS if key not in given]:
            raise InputError(
                f"measured lacks {', '.join(missing)}. Delete the section, and run "
                "`labkit identify` again."
            )
        values["measured"] = Measured(**given)
    return Profile(table.get("body", "missing"), **values)


def _require_known_keys(given: Iterable[str], known: tuple[str, ...]) -> None:
    """A misspelt limit must never fall back to its default unnoticed."""
    homes = {key: f"under [{section}]" for section, keys in _SECTIONS.items() for key in keys}
    homes |= dict.fromkeys(("version", "body"), "above the first section")
    for key in given:
        if key in known:
            continue
        if key in homes:
            raise InputError(f"{key} belongs {homes[key]}.")
        close = difflib.get_close_matches(key.lower(), [*homes, *_SECTIONS], n=1)
        remedy = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."
        raise InputError(f"{key} is not a setting. {remedy}")


def _line_of(problem: str, text: str) -> int | None:
    """Find the key with which every message about a value begins."""
    key = re.escape(problem.split()[0])
    found = re.search(rf"^[ \t\[]*{key}[ \t]*[=\]]", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None


def _degrees(name: str, value: object) -> tuple[float, float]:
    return _pair(name, value, "angles from -360° to 720°", lambda angle: -360 <= angle <= 720)


def _pair(name: str, value: Any, kind: str, fits: Callable[[Any], bool]) -> tuple[Any, Any]:
    items = tuple(value) if isinstance(value, Iterable) else ()
    if len(items) != 2 or not all(_is_number(item) and fits(item) for item in items):
        raise InputError(f"{name} must be two {kind}, but it is {value!r:.80}.")
    return items


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
