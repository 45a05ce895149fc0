"""Laser scans from CARMEN logs, the text format of the classic mapping data sets."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from labkit._files import MB, FileError, PathLike, warn
from labkit.data._notes import guess, note
from labkit.geometry import Floats, between, compose
from labkit.mobile import Scan, apparent_max_range

# A log may hold each scan several times over, so only the first of these kinds in it is read.
# The front laser comes first, and of its lines those that state their angles and pose.
KINDS = ("ROBOTLASER1", "FLASER", "RAWLASER1", "ROBOTLASER2", "RLASER", "RAWLASER2")
STEPS_DEG = {180: 1.0, 181: 1.0, 360: 0.5, 361: 0.5, 400: 0.25, 401: 0.25}
STAMP_FIELDS = 3  # every line ends with a time, a host name and the logger's time
MOST_BEAMS = 20_000
# In millimetres, a SICK scanner has 13, 14 or 15 bits, whose top nine values are codes for a miss.
MISS_CODES = [((2**bits - 9) / 1000, (2**bits - 1) / 1000) for bits in (13, 14, 15)]
_LASERS = {"FLASER": "front_laser|laser1", "RLASER": "rear_laser|laser2"}  # in PARAM lines


@dataclass
class _Sweep:
    """What one laser line says. `robot` and `laser` are poses by odometry."""

    ranges: Floats
    angles: Floats
    time: float | None
    max_range: float = np.inf
    laser: Floats | None = None
    robot: Floats | None = None
    truth: Floats | None = None
    tail: int = 0  # fields after the ranges and poses


def laser_kind(text: str) -> str | None:
    """Return the kind of line that holds a log's scans, or None if this is no CARMEN log."""
    named = (kind for kind in KINDS if kind in text)  # perhaps only in a comment
    return next((kind for kind in named if re.search(rf"(?m)^[ \t]*{kind}[ \t]", text)), None)


def parse_carmen(path: PathLike, text: str, kind: str, span: Sequence[float] | None) -> list[Scan]:
    """Return the scans of a log's text in file order, since time stamps may run backwards.

    `span` is the first and the last beam's angle, and overrides whatever the log says.
    """
    note("Form", f"a CARMEN log, read from its {kind} lines")
    sweeps: list[_Sweep] = []
    odometry, truths = None, []
    lines = text.rstrip().split("\n")
    for number, line in enumerate(lines, start=1):
        name, *rest = line.split(maxsplit=1) or [""]
        last = number == len(lines)
        if name not in (kind, "ODOM", "TRUEPOS") and not (last and name and kind.startswith(name)):
            continue
        # No CARMEN field holds a comma, except from a logger that ran with decimal commas.
        fields = "".join(rest).partition("#")[0].replace(",", ".").split()
        try:
            if name == "ODOM":
                odometry = _finite(fields, 0, 3)
            elif name == "TRUEPOS":
                if last and len(fields) <= 6:
                    raise ValueError("its last number may lack digits")
                truths.append((len(sweeps), _finite(fields, 0, 6)))
            else:
                sweep = _read_sweep(kind, fields)
                if last and sweeps and sweep.tail < sweeps[-1].tail:
                    raise ValueError("it ends earlier than the line before")
                if sweep.laser is None and kind.endswith("1"):  # a rear laser's mounting is unknown
                    sweep.laser = sweep.robot = odometry
                sweeps.append(sweep)
        except ValueError as error:
            if not (last and sweeps):
                problem = f"this {name} line is damaged: {error}. Mend or delete it."
                raise FileError(path, problem, number) from None
            warn(path, "the last line is cut off, and was left out.", number)
    if not sweeps:
        raise FileError(path, "the log has no whole laser line. Copy it again.")
    _attach_truths(sweeps, truths)
    limit = _max_range(sweeps)
    if kind in _LASERS:  # These lines state neither their angles nor their reach.
        stated = _parameters(text, kind)
        limit = min(limit, stated.get("max", np.inf))
        _aim(sweeps, stated)
    if span is not None:
        for sweep in sweeps:
            sweep.angles = np.linspace(span[0], span[1], len(sweep.ranges))
    note("Misses", f"readings from {min(limit, sweeps[0].max_range):g} m")
    return [
        Scan(s.ranges, s.angles, s.laser, s.time, truth=s.truth, max_range=min(s.max_range, limit))
        for s in sweeps
    ]


def _read_sweep(kind: str, fields: list[str]) -> _Sweep:
    """Read the fields after a line's name."""
    old = kind in ("FLASER", "RLASER")
    at = 0 if old else 7
    beams = _count(fields, at)
    ranges = _numbers(fields, at + 1, beams)
    at += 1 + beams
    if old:
        step = np.radians(STEPS_DEG.get(beams, 180 / max(beams - 1, 1)))
        sweep = _Sweep(ranges, _angles(-np.pi / 2, step, beams), None)
    else:
        _, start, _, step, max_range = _finite(fields, 0, 5)
        if beams > 1 and not (step and max(abs(start), abs(start + step * beams)) < 4 * np.pi):
            raise ValueError("its start angle and step must be in radians")
        sweep = _Sweep(ranges, _angles(start, step, beams), None)
        if max_range > 0.1:  # CSAIL's misses fall a centimetre short of its stated maximum
            sweep.max_range = max_range - 0.015
        if kind.startswith("RAW") or _has_remissions(fields[at:]):
            remissions = _count(fields, at)
            _numbers(fields, at + 1, remissions)
            at += 1 + remissions
    if not kind.startswith("RAW"):
        sweep.laser, sweep.robot = _finite(fields, at, 6).reshape(2, 3)
        at += 6
    sweep.tail = len(fields) - at
    # ROBOTLASER has four or five fields about speed and safety before its stamps.
    if sweep.tail - STAMP_FIELDS in ((4, 5) if kind.startswith("ROBOT") else (0,)):
        sweep.time = float(_finite(fields, len(fields) - STAMP_FIELDS, 1)[0])
    elif sweep.tail:
        raise ValueError(f"its length does not fit its count of {beams} ranges")
    return sweep


def _has_remissions(rest: list[str]) -> bool:
    """The format's own header leaves them out of ROBOTLASER, and so do some logs."""
    fits_without = len(rest) == 11 + STAMP_FIELDS and not re.fullmatch(r"[\d.]+", rest[-2])
    return bool(rest) and rest[0].isdecimal() and not fits_without


def _count(fields: list[str], at: int) -> int:
    count = _finite(fields, at, 1)[0]
    if not (count.is_integer() and 0 <= count <= MOST_BEAMS):
        raise ValueError(f"{fields[at]!r:.20} is not a count of beams from 0 to {MOST_BEAMS}")
    return int(count)


def _numbers(fields: list[str], at: int, count: int) -> Floats:
    if len(fields) < at + count:
        raise ValueError("it ends too early")
    try:
        return np.array(fields[at : at + count], dtype=float)
    except ValueError as error:
        raise ValueError(f"{str(error).partition(': ')[2]:.20} is not a number") from None


def _finite(fields: list[str], at: int, count: int) -> Floats:
    numbers = _numbers(fields, at, count)
    if not (np.abs(numbers) < 1e20).all():
        raise ValueError("a count, pose, angle or time is not a finite number")
    return numbers


@lru_cache(maxsize=8)
def _angles(start: float, step: float, beams: int) -> Floats:
    """Return one array for all the scans of a log, which halves their memory."""
    angles = start + step * np.arange(beams)
    angles.flags.writeable = False
    return angles


def _parameters(text: str, kind: str) -> dict[str, float]:
    """Return what PARAM lines say of this laser's "fov", "resolution" and "max"."""
    name = rf"(?:laser|robot)_(?:{_LASERS[kind]})_(fov|resolution|max)(?:_?range)?"
    found = re.findall(rf"(?m)^[ \t]*PARAM[ \t]+{name}[ \t]+(\d+[.,]?\d*)", text[:MB])
    return {key: x for key, value in found if (x := float(value.replace(",", "."))) > 0}


def _aim(sweeps: list[_Sweep], stated: dict[str, float]) -> None:
    """Spread the beams over the stated field of view, where that is not the usual half circle."""
    beams, step = len(sweeps[0].ranges), np.radians(stated.get("resolution", 0))
    view = stated.get("fov", 0.0)
    view = np.radians(view) if view > 2 * np.pi + 0.01 else view  # Later versions state degrees.
    if not view and beams not in STEPS_DEG and np.pi < step * (beams - 1) <= 2 * np.pi:
        view = step * (beams - 1)
    if not view:
        guess("The first beam points to the right, as no PARAM line says.", "angles=(first, last)")
    if not view or abs(view - np.pi) < 0.01:
        return
    for sweep in sweeps:
        gaps = max(len(sweep.ranges) - 1, 1)
        fits = abs(view - step * gaps) < 1.01 * step  # Some scanners leave out the last beam.
        sweep.angles = _angles(-view / 2, step if fits else view / gaps, len(sweep.ranges))


def _max_range(sweeps: list[_Sweep]) -> float:
    """Judge by the whole log what a miss looks like."""
    ranges = np.concatenate([sweep.ranges for sweep in sweeps])
    largest = ranges.max(where=np.isfinite(ranges), initial=0)
    if 50 <= largest < 52:
        return 50.0  # a scanner that reaches 50 m has several codes for a miss, just above that
    for lowest, highest in MISS_CODES:
        lowest, highest = lowest - 0.005, highest + 0.005  # A log may round to centimetres.
        if largest <= highest and np.count_nonzero((ranges >= lowest) & (ranges <= highest)) > 1:
            return lowest
    return apparent_max_range(ranges)


def _attach_truths(sweeps: list[_Sweep], truths: list[tuple[int, Floats]]) -> None:
    """Give each sweep the laser's true pose, from the TRUEPOS line just before or after it.

    Such a line pairs a true pose with the odometry of that moment, which bridges the gap.
    """
    places = [place for place, _ in truths]
    for i, sweep in enumerate(sweeps if truths else []):
        if sweep.laser is None or sweep.robot is None:
            continue
        after = bisect_right(places, i)
        nearby = np.array([poses for _, poses in truths[max(after - 1, 0) : after + 1]])
        gaps = np.linalg.norm(between(nearby[:, 3:], sweep.robot), axis=1)
        true, odometry = nearby[gaps.argmin()].reshape(2, 3)
        sweep.truth = compose(true, between(odometry, sweep.laser))
