"""One way in for laser scans, whichever kind of file holds them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from labkit._errors import finite_array, require_choice
from labkit._files import MB, FileError, PathLike, as_path, read_text
from labkit.data._bags.archives import is_archive, unpacked
from labkit.data._bags.opening import is_bag
from labkit.data._bags.scans import read_bag
from labkit.data._clock import TIME_UNITS
from labkit.data._laser.carmen import laser_kind, parse_carmen
from labkit.data._laser.drives import read_drive
from labkit.data._laser.tables import mentions_scans, read_scan_table
from labkit.data._notes import points_to_inspect
from labkit.data._recordings.recording import is_recording
from labkit.mobile import Scan

SIZE_LIMIT = 200 * MB


class _Options(NamedTuple):
    topic: str | None = None
    odometry: str | None = None
    columns: Sequence[str] | None = None
    angles: Sequence[float] | None = None
    clockwise: bool | None = None
    time_unit: str | None = None


@points_to_inspect
def read_scans(
    path: PathLike,
    *,
    topic: str | None = None,
    reference: PathLike | None = None,
    odometry: str | None = None,
    columns: Sequence[str] | None = None,
    angles: Sequence[float] | None = None,
    clockwise: bool | None = None,
    time_unit: str | None = None,
) -> list[Scan]:
    """Read the scans of a CARMEN log, a table, a drive that `save_scans` wrote, or a ROS bag.

    A log that is cut off is read up to there. `inspect` shows what was worked out, and how.

    Args:
        path: A file, which may be gzipped, or a ROS 2 folder. Either may be packed as .tar.gz or
            .zip. A bag's name ends in .bag, .db3 or .mcap.
        topic: A bag's laser, if it has several.
        reference: A corrected log, which repeats some of the scans with better poses. Those
            become their `truth`.
        odometry: A bag's odometry topic. None takes the one in the laser's namespace.
        columns: A table's titles in file order: "angle (deg), range (mm)" with a row for each
            beam, or "time, ranges" with a row for each scan.
        angles: The first and the last beam's angle (rad), for a log or a row for each scan.
        clockwise: Whether a table's angles run clockwise. None assumes so only for an RPLIDAR.
        time_unit: "s", "ms", "us" or "ns", for a table.

    Returns:
        The scans in file order. Each pose is the laser's by odometry, or None if there is none.

    >>> from labkit.data import locate
    >>> read_scans(locate("office-drive"))[0].pose.shape
    (3,)
    """
    require_choice("clockwise", clockwise, [True, False, None])
    require_choice("time_unit", time_unit, [*TIME_UNITS, None])
    if angles is not None:
        angles = finite_array("angles", angles, 2).ravel()[:2].tolist()
    scans = _read(as_path(path), _Options(topic, odometry, columns, angles, clockwise, time_unit))
    if reference is not None:
        _attach_reference(scans, as_path(reference))
    return scans


def _read(path: Path, options: _Options) -> list[Scan]:
    if is_archive(path):
        with unpacked(path) as folder:
            files = list(folder.iterdir())
            if len(files) != 1 or is_bag(files[0]):
                return _read_bag(folder, options, path)
            try:
                return _read_log(files[0], options)
            except FileError as error:
                raise FileError(path, error.problem, error.line) from None
    return _read_bag(path, options, path) if is_bag(path) else _read_log(path, options)


def _read_bag(path: Path, options: _Options, shown_as: Path) -> list[Scan]:
    _allow_only(shown_as, "a ROS bag", options, "topic", "odometry")
    return read_bag(path, options.topic, options.odometry, shown_as=shown_as)


def _read_log(path: Path, options: _Options) -> list[Scan]:
    text = read_text(path, limit=SIZE_LIMIT, may_be_cut=True)
    if is_recording(text) or ".jsonl" in path.suffixes:  # even if its header is damaged
        _allow_only(path, "a recording", options)
        return read_drive(path)
    if kind := laser_kind(text):
        _allow_only(path, "a CARMEN log", options, "angles")
        return parse_carmen(path, text, kind, options.angles)
    if options.columns is None and not mentions_scans(text):
        raise FileError(
            path,
            "there are no laser scans here. Expected a CARMEN log with FLASER, ROBOTLASER1 or "
            "RAWLASER1 lines, a labkit drive, a ROS bag, or a table. If a table has no titles, "
            'give them: columns="angle (deg), range (mm)" with a row for each beam, or '
            'columns="time, ranges (m)" with a row for each scan.',
        )
    _allow_only(path, "a table", options, "columns", "angles", "clockwise", "time_unit")
    text = text[:MB]  # Its titles are in there, and the table's reader needs the memory.
    return read_scan_table(
        path, text, options.columns, options.angles, options.clockwise, options.time_unit
    )


def _allow_only(path: Path, kind: str, options: _Options, *allowed: str) -> None:
    for name, value in options._asdict().items():
        if value is not None and name not in allowed:
            raise FileError(path, f"this is {kind}, for which {name}= means nothing. Leave it out.")


def _attach_reference(scans: list[Scan], path: Path) -> None:
    """Pair the scans by their ranges, since a corrected log rounds its time stamps away."""
    by_ranges = {scan.ranges.tobytes(): scan for scan in reversed(scans)}
    pairs = [
        (by_ranges.get(known.ranges.tobytes()), known.pose) for known in _read(path, _Options())
    ]
    if all(scan is None or pose is None for scan, pose in pairs):
        raise FileError(path, "it has a pose for none of the log's scans. Name its corrected log.")
    for scan, pose in pairs:
        if scan is not None:
            scan.truth = pose
