"""Encoder logs as CSV files and their kin."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from labkit._errors import InputError, require_choice, require_positive
from labkit._files import FileError, PathLike, as_path, warn, write_csv
from labkit.data._recordings.runs import read_run
from labkit.data._tables.table import Table, read_table
from labkit.data._tables.titles import parse_title
from labkit.data._wheels.counters import (
    as_signed,
    jumps,
    kind_of_counts,
    overruns,
    steady_clock,
    steps_of,
)
from labkit.geometry import Floats
from labkit.mobile import WheelLog
from labkit.servo import PULSE

_SIDES = ("left", "right")
_POSE = {"x": "m", "y": "m", "theta": "rad"}
_SYNONYMS = {
    "time": "t time timestamp stamp elapsed millis micros ms seconds zeit",
    "left": "left l dl lt links",
    "right": "right r dr rt rechts",
    "x": "x",
    "y": "y",
    "theta": "theta θ th yaw heading",
}
_NAMES = {word: name for name, words in _SYNONYMS.items() for word in words.split()}
# Words that say nothing more, unlike "speed" in left_speed or "odom" in odom_x.
_FILLERS = {"tick", "ticks", "count", "counts", "counter", "pulses", "enc", "encoder", "wheel"}
_FILLERS |= {"d", "delta", "total", "cumulative", "pos", "position", "true", "truth", "gt"}


def read_wheel_log(
    path: PathLike,
    columns: Sequence[str] | None = None,
    counts: str | None = None,
    *,
    wrap: int | None = None,
) -> WheelLog:
    """Read a table with the columns time, left and right, and perhaps the true x, y and theta.

    `columns` names them in file order if there is no header; any other name skips a column.
    `counts` is "per_sample" or "cumulative"; None works it out. Counters of 8, 16 and 32 bits are
    recognised. For any other, `wrap` is the number of values it has: 4096 for 0 to 4095.

    A recording of the kit's rover (.jsonl or .jsonl.gz) is read too, at 4096 ticks to a turn.
    """
    if as_path(path).name.lower().endswith((".jsonl", ".jsonl.gz")):
        return _from_rover(path)
    require_choice("counts", counts, ["per_sample", "cumulative", None])
    if wrap is not None:
        require_positive(wrap=wrap)
        if counts == "per_sample":
            raise InputError("Only cumulative counts wrap. Leave out wrap=, or change counts=.")
    names = None if columns is None else _checked_columns(columns)
    is_timed = names is None or "time" in map(_plain_name, names)
    required = ["time", "left", "right"] if is_timed else ["left", "right"]
    table = read_table(path, required, optional=_POSE, names=names, rename=_rename, is_log=True)
    time = _time(table) if is_timed else np.arange(len(table.lines), dtype=float)
    truth = _truth(table)
    left, right = _ticks(table, time, truth, "cumulative" if wrap else counts, wrap).T
    return WheelLog(time, left, right, truth, name=as_path(path).name)


def write_wheel_log(log: WheelLog, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a log as CSV, with ticks per sample, times to 1 µs and poses to 0.1 mm and 0.1 mrad."""
    titles = ["time (s)", "left (ticks per sample)", "right (ticks per sample)"]
    columns = [log.time.round(6), log.left, log.right]
    if log.truth is not None:
        titles += [f"{name} ({unit})" for name, unit in _POSE.items()]
        columns += list(log.truth.T.round(4) + 0.0)  # Adding zero turns -0.0 into 0.0.
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return write_csv(path, [titles, *rows], overwrite=overwrite)


def _from_rover(path: PathLike) -> WheelLog:
    run = read_run(path)
    if (body := run.metadata["body"]) != "rover":
        raise FileError(path, f"this is a recording of the {body}. Name one of the rover.")
    counters = np.round(run["angle"] / PULSE)
    left, right = np.diff(counters, axis=0, prepend=counters[:1]).T
    return WheelLog(run["time"], left, right, run.columns.get("true_pose"), name=as_path(path).name)


def _rename(name: str) -> str:
    meanings = {_NAMES.get(word, word) for word in name.split("_") if word not in _FILLERS}
    return meanings.pop() if len(meanings) == 1 and meanings <= set(_SYNONYMS) else name


def _plain_name(title: str) -> str:
    return _rename(parse_title(title).name)


def _checked_columns(columns: Sequence[str]) -> list[str]:
    if isinstance(columns, str):
        columns = columns.split("," if "," in columns else None)
    names = [str(name) for name in columns] if isinstance(columns, Iterable) else []
    if not {"left", "right"} <= set(map(_plain_name, names)):
        raise InputError(
            f"columns must name left and right, and may name time, x, y and theta, but it is "
            f"{columns!r:.120}."
        )
    return names


def _time(table: Table) -> Floats:
    stamps = table.numbers("time", unit="s")
    faults = np.flatnonzero(np.diff(stamps) <= 0)
    if not len(faults):
        return stamps
    problem = (
        f"the time repeats or runs backwards ({len(faults)} of {len(stamps)} rows). Every row was "
        "kept, in file order, and those times were estimated from their neighbours."
    )
    warn(table.path, problem, table.lines[faults[0] + 1])
    return steady_clock(stamps)


def _truth(table: Table) -> Floats | None:
    lacking = [name for name in _POSE if name not in table]
    if lacking:
        if len(lacking) < len(_POSE):
            warn(table.path, f"there is no column {' or '.join(lacking)}, so no ground truth.")
        return None
    poses = np.column_stack([table.numbers(n, unit=unit, gaps=True) for n, unit in _POSE.items()])
    return poses if np.isfinite(poses).all(axis=1).any() else None


def _ticks(
    table: Table, time: Floats, truth: Floats | None, counts: str | None, wrap: int | None
) -> Floats:
    values = np.column_stack([table.numbers(side, unit="ticks") for side in _SIDES])
    if wrap is not None and (span := np.ptp(values, axis=0).max()) > wrap:
        problem = f"the counts span {span:.0f} ticks, so they do not wrap at {wrap}. Check wrap=."
        raise FileError(table.path, problem)
    values = values if wrap else as_signed(values)
    steps = steps_of(values, wrap)
    is_jump = jumps(values, steps, time, is_wrap_known=wrap is not None)
    if counts is None and table.units["left"].endswith("sample"):
        counts = "per_sample"
    counts = counts or _accept_guess(table, *kind_of_counts(values, steps, is_jump, truth))
    if counts == "per_sample":
        return values
    for row, side in np.argwhere(overruns(values, steps))[:1]:
        raise table.error(
            row + 1,
            f"the {_SIDES[side]} counter moves by half its range in one sample, so its direction "
            "is lost. Log more often, or with a wider counter.",
        )
    for row, side in np.argwhere(is_jump)[:1]:
        before, after = values[row : row + 2, side]
        raise table.error(
            row + 1,
            f"the {_SIDES[side]} count jumps from {before:.0f} to {after:.0f}. If the "
            "counter wraps, say where, as in wrap=4096. If it was reset, split the log here. "
            'If these are no running totals, pass counts="per_sample".',
        )
    return np.vstack([[0, 0], steps])


def _accept_guess(table: Table, kind: str | None, is_sure: bool) -> str:
    doubt = "left and right could be ticks per sample or running totals"
    remedy = 'Say which, with counts="per_sample" or counts="cumulative".'
    if kind is None:
        raise table.error(0, f"{doubt}. {remedy}")
    if not is_sure:
        warn(table.path, f"{doubt}, and were read as {kind}. {remedy}")
    return kind
