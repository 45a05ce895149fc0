"""From two columns of readings, of whatever kind, to what each wheel did in each sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labkit._files import FileError, PathLike, warn
from labkit.data._notes import guess, note
from labkit.data._wheels.counters import (
    as_signed,
    jumps,
    kind_of_counts,
    overruns,
    steps_of,
    without_glitches,
)
from labkit.geometry import Floats

SIDES = ("left", "right")
_KINDS = {"per_sample": "steps per sample", "cumulative": "running totals"}
# Counters are judged in ticks. These are a small robot's, to a metre and to a radian.
_TICKS_PER = {"m": 1000.0, "rad": 100.0}


@dataclass(frozen=True)
class Readings:
    """Both wheels' readings (N x 2) in "ticks", "m" or "rad", and where they come from."""

    path: PathLike
    lines: Sequence[int] | None
    values: Floats
    unit: str
    time: Floats
    truth: Floats | None = None

    def line(self, row: int) -> int | None:
        return self.lines[row] if self.lines else None

    def error(self, row: int, problem: str) -> FileError:
        return FileError(self.path, problem, self.line(row))


def per_sample(readings: Readings, counts: str | None, wrap: float | None) -> Floats:
    """Return each sample's steps. `counts` and `wrap` are worked out where they are None."""
    values = readings.values
    if wrap is not None and (span := np.ptp(values, axis=0).max()) > wrap:
        problem = f"the counts span {span:.7g}, so they do not wrap at {wrap:g}. Check wrap=."
        raise FileError(readings.path, problem)
    is_whole = readings.unit == "ticks" and not (values % 1).any()
    if is_whole and not wrap:
        values = as_signed(values)
    if counts is not None:
        note("Counters", _KINDS[counts])
    if counts == "per_sample":
        return values

    registers: Sequence[float] = (2**8, 2**16, 2**32) if is_whole else ()
    if readings.unit == "rad":
        registers = [2 * np.pi + 1e-9]
    is_tiny = not is_whole and abs(values).max() < 20
    tick = 1 / _TICKS_PER.get(readings.unit, 100.0 if is_tiny else 1.0)
    totals, glitches = without_glitches(values, steps_of(values, wrap, registers), tick)
    steps = steps_of(totals, wrap, registers)
    in_ticks = (totals, steps) if tick == 1 else (totals / tick, steps / tick)
    is_jump = jumps(*in_ticks, readings.time, is_wrap_known=wrap is not None)
    counts = counts or _accept(readings, *kind_of_counts(*in_ticks, is_jump, readings.truth))
    if counts == "per_sample":
        return values
    _refuse_faults(readings, totals, overruns(*in_ticks), is_jump)
    for row, side in glitches[:1]:
        before, faulty, after = readings.values[row - 1 : row + 2, side]
        others = f" So were {len(glitches) - 1} more." if len(glitches) > 1 else ""
        problem = (
            f"the {SIDES[side]} count is {faulty:.15g} between {before:.15g} and {after:.15g}. It "
            f"was taken for a glitch, and put halfway between them.{others}"
        )
        warn(readings.path, problem, readings.line(row))
    modulus = abs(steps - np.diff(totals, axis=0)).max(initial=0)
    if modulus and wrap is None:
        guess(f"The counters wrap at {modulus:.10g}.", "wrap=")
    return np.vstack([[0, 0], steps])


def _accept(readings: Readings, kind: str | None, is_sure: bool) -> str:
    doubt = "left and right could be ticks per sample or running totals"
    choice = 'counts="per_sample" or counts="cumulative"'
    if kind is None:
        raise readings.error(0, f"{doubt}. Say which, with {choice}.")
    if not is_sure:
        warn(readings.path, f"{doubt}, and were read as {kind}. Say which, with {choice}.")
    note("Counters", _KINDS[kind])
    guess(f"Left and right are {_KINDS[kind]}, by how they move.", choice)
    return kind


def _refuse_faults(
    readings: Readings, totals: Floats, is_overrun: np.ndarray, is_jump: np.ndarray
) -> None:
    for row, side in np.argwhere(is_overrun)[:1]:
        raise readings.error(
            row + 1,
            f"the {SIDES[side]} counter moves by half its range in one sample, so its direction "
            "is lost. Log more often, or with a wider counter.",
        )
    for row, side in np.argwhere(is_jump)[:1]:
        before, after = totals[row : row + 2, side]
        raise readings.error(
            row + 1,
            f"the {SIDES[side]} count jumps from {before:.15g} to {after:.15g}. If the counter "
            "wraps, say where, as in wrap=4096. If it was reset, split the log here. If one of the "
            "two readings is faulty, delete its line. If these are no running totals, pass counts="
            '"per_sample".',
        )
