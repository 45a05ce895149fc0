"""Column titles as people write them: `Time (ms)`, `time_ms`, `TIME [ms]`, `timeMs`, `t/ms`."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# Each spelling of a unit: the unit that labkit works in, and the factor that leads to it.
UNITS = {
    spelling: (unit, factor)
    for unit, factor, spellings in [
        ("s", 1.0, "s sec secs second seconds"),
        ("s", 1e-3, "ms msec millis millisecond milliseconds"),
        ("s", 1e-6, "us μs usec micros microsecond microseconds"),
        ("s", 1e-9, "ns nsec nanos nanosecond nanoseconds"),
        ("s", 60.0, "min minutes"),
        ("m", 1.0, "m metre metres meter meters"),
        ("m", 1e-2, "cm"),
        ("m", 1e-3, "mm"),
        ("m", 0.0254, "in inch inches"),
        ("rad", 1.0, "rad radian radians"),
        ("rad", 1e-3, "mrad"),
        ("rad", math.pi / 180, "deg degree degrees °"),
        ("rad", math.tau, "rev revs revolutions turns rotations"),
        ("ticks", 1.0, "tick ticks count counts pulses steps"),
    ]
    for spelling in spellings.split()
}
UNITS |= {
    unit + per: UNITS[unit]
    for unit in ("ticks", "m", "mm", "rad")
    for per in (" per sample", "/sample")
}


class Title(NamedTuple):
    """A column's name, in lower case with underscores, and its unit or ""."""

    name: str
    unit: str


def parse_title(text: str) -> Title:
    """Take a title apart.

    >>> parse_title("Time (ms)"), parse_title("leftWheel_ticks")
    (Title(name='time', unit='ms'), Title(name='left_wheel', unit='ticks'))
    """
    text = unicodedata.normalize("NFKC", text[:200].replace("º", "°"))
    unit = ""
    if brackets := re.search(r"[(\[]([^)\]]*)[)\]]", text):
        text, unit = text.replace(brackets[0], " "), brackets[1].strip().lower()
    words = re.findall(r"[^\W_]+|°", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    if not unit and len(words) > 1 and words[-1] in UNITS:
        unit = words.pop()
        if words[-1] == "in":
            words.pop()
    return Title("_".join(words), unit)


def as_titles(columns: Sequence[str] | None) -> list[str] | None:
    """Return the argument `columns` as a list, though it be one string."""
    if isinstance(columns, str):
        return columns.split("," if "," in columns else None)
    if columns is None:
        return None
    return [str(name) for name in columns] if isinstance(columns, Iterable) else []
