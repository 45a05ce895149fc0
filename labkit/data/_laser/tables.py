"""Laser scans from tables: a row for each scan, or a row for each beam."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from labkit._errors import InputError
from labkit._files import MB, FileError, PathLike, warn
from labkit.data._clock import read_time, with_time_unit
from labkit.data._notes import guess, note
from labkit.data._tables.layout import Request
from labkit.data._tables.table import Table, read_table
from labkit.data._tables.titles import Title, as_titles, parse_title
from labkit.geometry import Floats, wrap
from labkit.mobile import Scan, apparent_max_range

_SYNONYMS = {
    "time": "time t timestamp stamp",
    "angle": "angle angles angule theta bearing azimuth deg degrees",  # RPLIDAR's tools misspell it
    "range": "range ranges distance distances dist r d beam",
    "scan": "scan scan_id scan_index scan_number scan_no sweep frame revolution",
    "quality": "quality q",
}
_NAMES = {word: name for name, words in _SYNONYMS.items() for word in words.split()}
_ROW = r"time|(range|angle|pose|truth)\d+|angle_(min|max|increment)|range_(min|max)"
_LONGEST = 100.0  # m; a typical range above it is in millimetres
_LIKELY = 20.0  # m; one above this may be in centimetres
_TITLES = r"(?i)(range|dist|beam|\br)[a-z]*[_ \[]?\d|(angu?le|theta|bearing|azimuth).*(dist|range)"


def mentions_scans(text: str) -> bool:
    """Tell whether a text has the titles of a table of scans."""
    head = "\n".join(line[:2000] for line in text[:MB].split("\n", 100)[:100])
    return bool(re.search(rf"{_TITLES}|(dist|range).*angle", head))


def read_scan_table(
    path: PathLike,
    text: str,
    columns: Sequence[str] | None,
    angles: Sequence[float] | None,
    clockwise: bool | None,
    time_unit: str | None,
) -> list[Scan]:
    """Read whichever of the two forms the titles show."""
    names = as_titles(columns)
    given = [_rename(parse_title(name)).name for name in names or []]
    if names is not None and "range" not in given:
        raise InputError(f"columns must name the range, or end in ranges, but is {columns!r:.120}.")
    has_third_beam = re.search(r"(?i)(range|dist|beam|\b[rd])[a-z]*[_\[]?0*2\b", text)
    try:
        if names is None and re.search(r'"[\[(][^"]*,', text):  # All the ranges are in one cell.
            table = read_table(path, Request(["range"], _Matching(_ROW), [_rename]), widest=MB)
            return _by_scan(table, angles, clockwise, time_unit)
        if has_third_beam if names is None else "angle" not in given:
            request = Request(["range1"], _Matching(_ROW), [_rename], names, names is not None)
            table = read_table(path, request, is_log=True, widest=MB)
            return _by_scan(table, angles, clockwise, time_unit)
        example = ["quality", "angle (deg)", "range (mm)"]
        request = Request(["angle", "range"], _SYNONYMS, [_rename], names, example=example)
        return _by_beam(read_table(path, request, is_log=True), clockwise, time_unit)
    except InputError as error:
        raise FileError(path, f"a scan is damaged. {error}") from None


class _Matching:
    """All the names that fit a pattern."""

    def __init__(self, pattern: str) -> None:
        self._pattern = re.compile(pattern)

    def __contains__(self, name: object) -> bool:
        return bool(self._pattern.fullmatch(str(name)))


def _rename(title: Title) -> Title:
    name, unit = with_time_unit(title)
    name = name.removeprefix("field_")
    if numbered := re.fullmatch(r"([a-z]+)_?(\d+)", name):
        return Title(f"{_NAMES.get(numbered[1], numbered[1])}{int(numbered[2])}", unit)
    if name in ("angle", "range") and unit == "min":  # which is no minute here
        return Title(f"{name}_min", "")
    if unit.isdigit():  # ranges[7]
        return Title(f"{_NAMES.get(name, name)}{unit}", "")
    return Title(_NAMES.get(name, name), unit)


def _numbered(table: Table, name: str) -> list[str]:
    return [title for title in table.cells if re.fullmatch(rf"{name}\d+", title)]


def _ranges(table: Table, names: list[str]) -> tuple[Floats, float]:
    """Return them in metres, and the factor guessed. Without names, `range` holds lists."""
    if names:
        ranges = np.column_stack([table.numbers(name, unit="m", gaps=True) for name in names])
    else:
        names, ranges = ["range"], _listed(table)
    hits = ranges[(ranges > 0) & np.isfinite(ranges)]
    if table.units[names[0]] or "field.ranges" in table.preamble or not len(hits):
        return ranges, 1.0
    unit, factor = ("mm", 1e-3) if np.median(hits) > _LONGEST else ("m", 1.0)
    guess(f"The ranges are in {unit}, by their size.", 'columns= with "range (cm)"')
    is_rplidar = unit == "mm" and ("quality" in table or "RPLIDAR" in table.preamble)
    if not is_rplidar and (np.median(hits) > _LIKELY or not (hits % 1).any()):
        remedy = 'Put the unit in their title or in columns=, as in "range (cm)".'
        warn(table.path, f"the ranges have no unit, and were read in {unit}. {remedy}")
    return ranges * factor, factor


def _listed(table: Table) -> Floats:
    """Read cells such as "[1.5, 2.0, inf]", as Python's csv module writes a list."""
    rows: list[Floats] = []
    for row, cell in enumerate(table.cells["range"]):
        try:
            rows.append(np.array(cell.strip("[]()").split(","), dtype=float))
        except ValueError:
            raise table.error(row, "the ranges must be a list of numbers. Mend the line.") from None
        if len(rows[-1]) != len(rows[0]):
            problem = f"this scan has {len(rows[-1])} beams, and the first {len(rows[0])}."
            raise table.error(row, f"{problem} Save it apart, or delete the line.")
    return np.array(rows) * table.factor("range", "m")


def _angles(table: Table, names: list[str]) -> tuple[Floats, bool]:
    """Return the columns in radians, and whether they were in degrees."""
    angles = np.column_stack([table.numbers(name, unit="rad") for name in names])
    if unit := table.units[names[0]]:
        return angles, "rad" not in unit
    in_degrees = bool(abs(angles).max() > 2 * np.pi + 0.1)
    unit = "degrees" if in_degrees else "radians"
    guess(f"The angles are in {unit}, by their size.", 'columns= with "angle (deg)"')
    return np.radians(angles) if in_degrees else angles, in_degrees


def _by_scan(
    table: Table, span: Sequence[float] | None, clockwise: bool | None, time_unit: str | None
) -> list[Scan]:
    note("Form", "a row for each scan")
    ranges, factor = _ranges(table, _numbered(table, "range"))
    count, beams = ranges.shape
    if span is not None:
        angles = np.tile(np.linspace(span[0], span[1], beams), (count, 1))
    elif names := _numbered(table, "angle"):
        angles = _angles(table, names)[0]
    elif "angle_min" in table and "angle_increment" in table:
        first, step = _angles(table, ["angle_min", "angle_increment"])[0].T
        angles = first[:, None] + step[:, None] * np.arange(beams)
    elif "angle_min" in table and "angle_max" in table:
        first, last = _angles(table, ["angle_min", "angle_max"])[0].T
        angles = np.linspace(first, last, beams, axis=1)
    else:
        raise FileError(
            table.path,
            f"the table does not say where its {beams} beams point. Give the first and the last "
            "beam's angle in radians, as in angles=(-1.571, 1.571).",
        )
    if "range_min" in table:
        ranges[ranges < factor * table.numbers("range_min", unit="m")[:, None]] = np.inf
    limits = np.full(count, apparent_max_range(ranges))
    if "range_max" in table:
        stated = factor * table.numbers("range_max", unit="m", gaps=True)
        limits = np.where(stated > 0, stated, limits)
    times = read_time(table, time_unit) if _has_times(table) else [None] * count
    poses, truths = _poses(table, "pose"), _poses(table, "truth")
    angles = -angles if clockwise else angles
    return [
        Scan(ranges[i], angles[i], poses[i], times[i], truth=truths[i], max_range=limits[i])
        for i in range(count)
    ]


def _has_times(table: Table) -> bool:
    return "time" in table and next(iter(table.cells["time"])).lower() not in ("", "nan")


def _poses(table: Table, name: str) -> list[Floats | None]:
    """Read them as `save_scans` exports them."""
    names = _numbered(table, name)
    if len(names) != 3:
        return [None] * len(table.lines)
    units = zip(names, ("m", "m", "rad"), strict=True)
    poses = np.column_stack([table.numbers(n, unit=unit, gaps=True) for n, unit in units])
    return [pose if np.isfinite(pose).all() else None for pose in poses]


def _by_beam(table: Table, clockwise: bool | None, time_unit: str | None) -> list[Scan]:
    note("Form", "a row for each beam")
    ranges = _ranges(table, ["range"])[0].ravel()
    column, in_degrees = _angles(table, ["angle"])
    angles = column.ravel()
    if clockwise is None:
        is_rplidar = "RPLIDAR" in table.preamble.upper() or ("quality" in table and in_degrees)
        clockwise = is_rplidar
        sense = "clockwise, as an RPLIDAR's do" if clockwise else "counter-clockwise"
        guess(f"The angles run {sense}.", "clockwise=True or clockwise=False")
        if in_degrees and not is_rplidar and angles.min() >= 0 and np.ptp(angles) > 1.5 * np.pi:
            problem = "the angles were read as counter-clockwise, but an RPLIDAR's run clockwise."
            warn(table.path, f"{problem} Say which, with clockwise=True or clockwise=False.")
    times = read_time(table, time_unit) if _has_times(table) else None
    if "scan" in table:
        starts = np.flatnonzero(np.diff(table.numbers("scan"))) + 1
    else:
        starts = _new_sweeps(angles)
    limit, angles = apparent_max_range(ranges), wrap(-angles) if clockwise else angles
    return [
        Scan(ranges[a:b], angles[a:b], None, None if times is None else times[a], max_range=limit)
        for a, b in pairwise([0, *starts, len(ranges)])
    ]


def _new_sweeps(angles: Floats) -> np.ndarray:
    """Return the rows at which the angle falls back, unless all the rows make but one turn."""
    steps = np.diff(angles)
    onward = steps * np.sign(np.median(steps)) if len(steps) else steps
    starts = np.flatnonzero(onward < -np.ptp(angles) / 2) + 1
    swept = onward.sum() + 2 * np.pi * len(starts)
    return starts if swept > 1.05 * 2 * np.pi else starts[:0]
