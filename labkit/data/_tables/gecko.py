"""The real gecko robot's files: its pressure calibration, and the pattern that it plays."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from labkit._errors import InputError, finite_array
from labkit._files import FileError, PathLike, warn, write_atomically
from labkit.data._notes import points_to_inspect
from labkit.data._tables.layout import Request
from labkit.data._tables.table import Table, read_table
from labkit.gecko import ALL_FEET, CHAMBERS, Command, PressureCalibration, as_commands, held_feet

COEFFICIENTS = [f"c{power}" for power in range(6)]
_MOVE, _CHANGE = 2.0, 0.25  # seconds for a stride, and for each half of a change of feet


@points_to_inspect
def read_pressure_calibration(path: PathLike) -> PressureCalibration:
    """Read a table with a row for each of the six chambers, in any order.

    The columns c0 to c5 give bar = c0 + c1 a + ... + c5 a^5 for an angle a in degrees. A column
    `chamber` names the row as in `labkit.gecko.CHAMBERS`, or `channel` numbers it from 0 to 5.
    """
    table = read_table(path, Request(COEFFICIENTS, optional=["chamber", "channel"]))
    chambers = _chambers(path, table)
    for row, chamber in enumerate(chambers):
        if chamber in chambers[:row]:
            raise table.error(row, f"{chamber} comes a second time. Keep one row for it.")
    if missing := [chamber for chamber in CHAMBERS if chamber not in chambers]:
        raise FileError(path, f"there is no row for {', '.join(missing)}. Each chamber needs one.")

    coefficients = np.column_stack([table.numbers(name) for name in COEFFICIENTS])
    # Other units, or the powers in falling order, would open the valves fully or not at all.
    for row, bar in enumerate(coefficients @ 45.0 ** np.arange(6)):
        if not 0.02 < bar < 3:
            raise table.error(
                row,
                f"this gives {bar:.3g} bar for a bend of 45°, which cannot be right. "
                "The polynomial must take degrees and give bar, with c0 as its constant term.",
            )
    return PressureCalibration(coefficients[[chambers.index(name) for name in CHAMBERS]])


def _chambers(path: PathLike, table: Table) -> list[str]:
    """Return each row's chamber, by its name, its channel or both."""
    found = []
    if "chamber" in table and any(cells := list(table.cells["chamber"])):
        found.append([re.sub(r"[\W_]+", "_", cell.strip().lower()) for cell in cells])
        for row, name in enumerate(found[0]):
            if name not in CHAMBERS:
                remedy = f"Use {', '.join(CHAMBERS)}."
                raise table.error(row, f"{cells[row]!r} is no chamber. {remedy}")
    if "channel" in table:
        channels = table.numbers("channel")
        for row, channel in enumerate(channels):
            if channel not in range(6):
                raise table.error(row, f"there is no channel {channel:g}. Number them from 0 to 5.")
        found.append([CHAMBERS[int(channel)] for channel in channels])
    if not found:
        raise FileError(path, f"add a column 'chamber' that names the rows: {', '.join(CHAMBERS)}.")
    for row, (name, wired) in enumerate(zip(found[0], found[-1], strict=True)):
        if name != wired:
            remedy = f"Give {name} channel {CHAMBERS.index(name)}, its column in a pattern."
            raise table.error(row, f"this row's channel is that of {wired}. {remedy}")
    return found[0]


def write_gait_pattern(
    path: PathLike,
    gait: Iterable[Command],
    calibration: PressureCalibration,
    *,
    overwrite: bool = False,
) -> Path:
    """Write strides as the table that the real robot repeats endlessly, and return its path.

    There is no header. A row is six pressures in bar, two zeros, four feet as True or False, and
    seconds. Each stride takes three rows: the move, all feet held, and the next stride's feet.
    A chamber that cannot reach its angle gets a FileWarning.
    """
    if not isinstance(calibration, PressureCalibration):
        raise InputError(
            f"calibration must come from read_pressure_calibration, but it is {calibration!r:.80}."
        )
    strides = [(finite_array("angles", a, 5), held_feet(feet)) for a, feet in as_commands(gait)]
    if not strides or any(angles.ndim > 1 or feet.ndim > 1 for angles, feet in strides):
        raise InputError("A pattern needs the strides of one gait, such as cycle(main_law, 70, 0).")
    lines = []
    for (angles, feet), (_, next_feet) in zip(strides, strides[1:] + strides[:1], strict=True):
        pressures = [f"{bar:.2f}" for bar in calibration.pressures(angles)]
        for flags, seconds in (feet, _MOVE), (ALL_FEET, _CHANGE), (next_feet, _CHANGE):
            cells = [*pressures, 0.0, 0.0, *map(bool, flags), seconds]
            lines.append(",".join(map(str, cells)) + "\n")
    written = write_atomically(path, "".join(lines), overwrite=overwrite)
    for doubt in calibration.doubts([angles for angles, _ in strides]):
        warn(path, f"{doubt}. Choose a gentler gait.")
    return written
