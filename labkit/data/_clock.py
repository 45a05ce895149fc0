"""A logger's clock: which unit it counts in, and what to do where it repeats or runs backwards."""

from collections.abc import Sequence

import numpy as np

from labkit._files import PathLike, warn
from labkit.data._notes import guess, note
from labkit.data._tables.table import Table
from labkit.data._tables.titles import UNITS, Title
from labkit.geometry import Floats

TIME_UNITS = ("s", "ms", "us", "ns")  # each a thousandth of the one before
_DAY = 86_400.0
_SINCE_1970 = 1e9, 3e9  # s: the years 2001 to 2065
_SLOWEST = 2.0  # s between samples; a logger that seems slower counts in a smaller unit
_SURELY_TOO_SLOW = 5.0  # s
_FEWEST = 5  # rows; fewer may be a run's ends alone, which are rightly far apart


def with_time_unit(title: Title) -> Title:
    """Take a title that is only a unit, such as `millis()`, for the time in that unit."""
    if UNITS.get(title.name, ("",))[0] == "s" and title.name not in ("s", "min"):
        return Title("time", title.unit or title.name)
    return title


def read_time(table: Table, unit: str | None) -> Floats:
    """Return the column `time` in seconds. `unit` overrides whatever the file says."""
    if table.is_clock("time"):
        note("Time", "a clock's, counted from the first row")
        time = table.numbers("time", unit="s")
        midnights = np.diff(time, prepend=0) < -0.9 * _DAY
        return time + _DAY * np.cumsum(midnights)
    if unit is None and table.units["time"] not in ("", "-"):
        note("Time", f"in {table.units['time']}, by its title")
        return table.numbers("time", unit="s")
    stamps = table.numbers("time")
    if unit is not None:
        note("Time", f"in {unit}, as you said")
    return stamps * UNITS[unit or _guess_unit(table, stamps)][1]


def _guess_unit(table: Table, stamps: Floats) -> str:
    def accept(unit: str, reason: str) -> str:
        guess(f"The time is in {unit}, {reason}.", 'time_unit="s", "ms", "us" or "ns"')
        return unit

    if "time,field." in table.preamble and stamps.max() > 1e6:
        return accept("ns", "as rostopic writes it")
    intervals = np.diff(stamps)
    interval = np.median(intervals[intervals > 0]) if (intervals > 0).any() else 0.0
    for unit in TIME_UNITS[1:]:
        if _SINCE_1970[0] < np.median(stamps) * UNITS[unit][1] < _SINCE_1970[1]:
            return accept(unit, "counted from 1970")
    reason = f"since the rows are {interval:g} apart"
    if interval < (_SLOWEST if len(stamps) >= _FEWEST else 600):
        return accept("s", reason)
    unit = next((u for u in TIME_UNITS[1:] if interval * UNITS[u][1] < _SLOWEST), "ns")
    unit = "s" if interval < _SURELY_TOO_SLOW else unit
    other = "ms" if unit == "s" else "s"
    problem = f"the time has no unit, and was read in {unit}, {reason}."
    warn(table.path, f'{problem} Say which, with time_unit="{unit}" or time_unit="{other}".')
    return accept(unit, reason)


def rising(path: PathLike, stamps: Floats, lines: Sequence[int] | None) -> Floats:
    """Return the times of a log's rows, mended with a warning if they do not rise."""
    faults = np.flatnonzero(np.diff(stamps) <= 0)
    if not len(faults):
        return stamps
    problem = (
        f"the time repeats or runs backwards ({len(faults)} of {len(stamps)} rows). Every row was "
        "kept, in file order, and those times were estimated from their neighbours."
    )
    warn(path, problem, lines[faults[0] + 1] if lines else None)
    return steady_clock(stamps)


def steady_clock(stamps: Floats) -> Floats:
    """Return rising times. Stamps that repeat or run backwards are placed between their neighbours.

    >>> steady_clock(np.array([0.0, 1, 1, 3, 0, 5, 6])).tolist()
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
    """
    time = stamps.copy()
    ahead = 1 + np.flatnonzero((time[1:-1] > time[2:]) & (time[2:] > time[:-2]))
    time[ahead] = time[ahead - 1]
    intervals = np.diff(time)
    usual = np.median(intervals[intervals > 0]) if (intervals > 0).any() else 1.0
    # A clock that does not catch up within a few samples was set back, or has wrapped.
    later = time[np.minimum(np.arange(len(intervals)) + 5, len(intervals))]
    is_reset = (intervals < 0) & (later < time[:-1])
    time[1:] += np.cumsum(np.where(is_reset, usual - intervals, 0))
    good = np.flatnonzero(np.append(True, time[1:] > np.maximum.accumulate(time)[:-1]))
    rows = np.arange(len(time))
    pace = (time[good[-1]] - time[0]) / good[-1] if good[-1] else usual
    return np.interp(rows, good, time[good]) + pace * np.maximum(rows - good[-1], 0)
