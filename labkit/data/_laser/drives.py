"""Drives as recordings: a row for each scan, with the beams' angles in the header."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit._files import FileError, PathLike
from labkit.data._recordings.recording import Recorder, Recording, read_recording
from labkit.geometry import Floats
from labkit.mobile import Scan

KIND = "drive"
UNITS = {"time": "s", "pose": "m, m, rad", "truth": "m, m, rad", "ranges": "m"}


def save_scans(path: PathLike, scans: Iterable[Scan], *, overwrite: bool = False) -> Path:
    """Record scans for `read_scans`, as .jsonl or .jsonl.gz. Or export them as .csv.

    A .jsonl file grows scan by scan, so `save_scans(path, drive.stream(600))` keeps what was
    driven even if the kernel is killed. All the scans must have the same beams.
    """
    rest = iter(scans if isinstance(scans, Iterable) else [])
    first = next(rest, None)
    if not isinstance(first, Scan):
        raise InputError("There are no scans to save. Give a list of Scan, such as drive.scans.")
    metadata = {"angles": first.angles}
    rows: Iterable[dict[str, Any]] = _rows(chain([first], rest), first.angles)
    if isinstance(scans, list | tuple) or str(path).lower().endswith((".gz", ".csv")):
        rows = list(rows)
        columns = {name: [row[name] for row in rows] for name in UNITS}
        if str(path).lower().endswith(".csv"):  # which has no header to hold the angles
            columns["angles"] = [first.angles] * len(rows)
            table = Recording(KIND, columns, units=UNITS | {"angles": "rad"})
            return table.to_csv(path, overwrite=overwrite)
        recording = Recording(KIND, columns, units=UNITS, metadata=metadata)
        return recording.save(path, overwrite=overwrite)
    with Recorder(path, KIND, UNITS, metadata=metadata, overwrite=overwrite) as recorder:
        for row in rows:
            recorder.append(**row)
    return recorder.path


def _rows(scans: Iterable[Scan], angles: Floats) -> Iterator[dict[str, Any]]:
    unknown = np.full(3, np.nan)
    for number, scan in enumerate(scans):
        if not (isinstance(scan, Scan) and np.array_equal(scan.angles, angles)):
            raise InputError(f"Item {number} is not a scan with the first's beams. Save it apart.")
        yield {
            "time": np.nan if scan.time is None else scan.time,
            "pose": unknown if scan.pose is None else scan.pose.round(6),
            "truth": unknown if scan.truth is None else scan.truth.round(6),
            "ranges": scan.ranges.round(4),  # a tenth of a millimetre
        }


def read_drive(path: PathLike) -> list[Scan]:
    """Return the scans of a file that `save_scans` wrote."""
    recording = read_recording(path, kind=KIND, columns=UNITS)
    if not len(recording):
        raise FileError(path, "the drive has no scans. Record it again.")
    try:
        angles = np.array(recording.metadata.get("angles"), dtype=float)
        times, poses, truths, ranges = (recording[name].astype(float) for name in UNITS)
        return [
            Scan(row, angles, _known(pose), _known(time), truth=_known(truth), max_range=np.inf)
            for time, pose, truth, row in zip(times, poses, truths, ranges, strict=True)
        ]
    except (TypeError, ValueError, OverflowError) as error:
        raise FileError(path, f"the drive is damaged. {error}") from None


def _known(value: Any) -> Any:
    return None if np.isnan(value).all() else value
