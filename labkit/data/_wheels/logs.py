"""Encoder logs as CSV files and their kin."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from labkit._errors import InputError, require_choice, require_positive
from labkit._files import FileError, PathLike, as_path, warn, write_csv
from labkit.data._bags.joints import read_joints
from labkit.data._bags.opening import holds_bag
from labkit.data._clock import TIME_UNITS, read_time, rising
from labkit.data._notes import guess, note, points_to_inspect
from labkit.data._recordings.runs import read_run
from labkit.data._tables.layout import Request
from labkit.data._tables.table import Table, read_table
from labkit.data._tables.titles import UNITS, as_titles, parse_title
from labkit.data._wheels.steps import SIDES, Readings, per_sample
from labkit.data._wheels.titles import loosely, strictly
from labkit.geometry import Floats
from labkit.mobile import WheelLog
from labkit.servo import PULSE

_POSE = {"x": "m", "y": "m", "theta": "rad"}


@points_to_inspect
def read_wheel_log(
    path: PathLike,
    columns: Sequence[str] | None = None,
    counts: str | None = None,
    *,
    wrap: float | None = None,
    time_unit: str | None = None,
    topic: str | None = None,
    joints: Sequence[str] | None = None,
) -> WheelLog:
    """Read what two wheels did, from a table, a ROS bag or a recording of the kit's rover.

    A table has the columns time, left and right, and perhaps the true x, y and theta. They are
    found by a header or by labels in the rows. `inspect` shows what was worked out, and how.

    Args:
        path: The file. A rover's recording (.jsonl or .jsonl.gz) has 4096 ticks to a turn.
        columns: Titles in file order, such as "time (ms), battery, left, right". Any other name
            skips a column, and a unit overrides the file's.
        counts: "per_sample" or "cumulative". None works it out from how the numbers move.
        wrap: The number of values that a counter has: 4096 for 0 to 4095. Counters of 8, 16 and
            32 bits are recognised without it, and so are angles.
        time_unit: "s", "ms", "us" or "ns". None goes by the title, or else by the numbers.
        topic: A bag's topic of JointState messages, if it has several.
        joints: The names of the left and the right wheel in those messages.

    Returns:
        A WheelLog of steps per sample. Its `unit` is "ticks", or "m" or "rad" if the file says so.

    >>> from labkit.data import locate
    >>> read_wheel_log(locate("wheel-log")).left[:3].tolist()
    [0, 84, 120]
    """
    file = as_path(path)
    if file.name.lower().endswith((".jsonl", ".jsonl.gz")):
        return _from_rover(path)
    require_choice("counts", counts, ["per_sample", "cumulative", None])
    require_choice("time_unit", time_unit, [*TIME_UNITS, None])
    if wrap is not None:
        require_positive(wrap=wrap)
        if counts == "per_sample":
            raise InputError("Only cumulative counts wrap. Leave out wrap=, or change counts=.")
        counts = "cumulative"
    if holds_bag(file):
        time, angles = read_joints(file, topic, joints)
        readings = Readings(path, None, angles, "rad", rising(path, time, None))
        counts = counts or "cumulative"
    elif topic is not None or joints is not None:
        raise FileError(path, "this is not a ROS bag. Leave out topic= and joints=.")
    else:
        readings, unit = _from_table(path, columns, time_unit)
        counts = counts or ("per_sample" if unit.endswith("sample") else None)
        wrap = wrap and wrap * UNITS.get(unit, ("", 1.0))[1]
    note("Wheels", f"in {readings.unit}")
    left, right = per_sample(readings, counts, wrap).T
    return WheelLog(readings.time, left, right, readings.truth, name=file.name, unit=readings.unit)


def write_wheel_log(log: WheelLog, path: PathLike, *, overwrite: bool = False) -> Path:
    """Write a log as CSV, with ticks per sample, times to 1 µs and poses to 0.1 mm and 0.1 mrad."""
    titles = ["time (s)", *(f"{side} ({log.unit} per sample)" for side in SIDES)]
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


def _from_table(
    path: PathLike, columns: Sequence[str] | None, time_unit: str | None
) -> tuple[Readings, str]:
    """Return the readings, and their unit as the file spells it."""
    names = as_titles(columns)
    named = {loosely(parse_title(name)).name for name in names or []}
    if names is not None and not named >= set(SIDES):
        raise InputError(
            f"columns must name left and right, and may name time, x, y and theta, but it is "
            f"{columns!r:.120}."
        )
    required = ["time", *SIDES] if names is None or "time" in named else list(SIDES)
    request = Request(
        required,
        _POSE,
        (strictly, loosely),
        names,
        example=["time", *SIDES],
        may_lack_label=["time"],
    )
    table = read_table(path, request, is_log=True)
    if "time" in table:
        time = rising(path, read_time(table, time_unit), table.lines)
    else:
        note("Time", "none, so the rows are counted as seconds")
        if names is None:
            problem = "the rows have no time, and were counted as seconds."
            warn(path, f'{problem} If that will do, pass columns=["left", "right"].')
        time = np.arange(len(table.lines), dtype=float)

    stated = table.units["left"] or table.units["right"]
    base = UNITS.get(stated, ("",))[0]
    unit = base if base in ("m", "rad") else "ticks"
    table.units.update({side: table.units[side] or stated for side in SIDES})
    values = np.column_stack([table.numbers(side, unit=unit) for side in SIDES])
    if not stated:
        guess("The wheels count ticks.", 'columns= with "left (m)" or "left (rad)"')
    return Readings(path, table.lines, values, unit, time, _truth(table)), stated


def _truth(table: Table) -> Floats | None:
    lacking = [name for name in _POSE if name not in table]
    if lacking:
        if len(lacking) < len(_POSE):
            warn(table.path, f"there is no column {' or '.join(lacking)}, so no ground truth.")
        return None
    poses = np.column_stack([table.numbers(n, unit=unit, gaps=True) for n, unit in _POSE.items()])
    return poses if np.isfinite(poses).all(axis=1).any() else None
