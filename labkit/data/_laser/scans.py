"""One way in for laser scans, whichever kind of file holds them."""

from pathlib import Path

from labkit._files import MB, FileError, PathLike, as_path, read_text
from labkit.data._bags.archives import is_archive, unpacked
from labkit.data._bags.scans import is_bag, read_bag
from labkit.data._laser.carmen import parse_carmen
from labkit.data._laser.drives import read_drive
from labkit.data._recordings.recording import is_recording
from labkit.mobile import Scan

SIZE_LIMIT = 200 * MB


def read_scans(
    path: PathLike, *, topic: str | None = None, reference: PathLike | None = None
) -> list[Scan]:
    """Read the scans of a CARMEN log, a drive that `save_scans` wrote, or a ROS 1 or ROS 2 bag.

    A log may be gzipped. A bag is a .bag, .db3 or .mcap file or a ROS 2 folder; `topic` chooses
    among its lasers. Either may be packed as .tar.gz or .zip. Each scan's pose is the laser's by
    odometry, or None if the file has none. A log that is cut off is read up to there.

    `reference` names a corrected log, which repeats some of the scans with better poses. Those
    become their `truth`.
    """
    scans = _read(as_path(path), topic)
    if reference is not None:
        _attach_reference(scans, as_path(reference))
    return scans


def _read(path: Path, topic: str | None) -> list[Scan]:
    if is_archive(path):
        with unpacked(path) as folder:
            files = list(folder.iterdir())
            if len(files) != 1 or is_bag(files[0]):
                return read_bag(folder, topic, shown_as=path)
            try:
                return _read_log(files[0], topic)
            except FileError as error:
                raise FileError(path, error.problem, error.line) from None
    if is_bag(path):
        return read_bag(path, topic, shown_as=path)
    return _read_log(path, topic)


def _read_log(path: Path, topic: str | None) -> list[Scan]:
    text = read_text(path, limit=SIZE_LIMIT, may_be_cut=True)
    if topic is not None:
        raise FileError(path, "this is not a ROS bag, so it has no topics. Leave out topic.")
    if is_recording(text) or ".jsonl" in path.suffixes:  # even if its header is damaged
        return read_drive(path)
    return parse_carmen(path, text)


def _attach_reference(scans: list[Scan], path: Path) -> None:
    """Pair the scans by their ranges, since a corrected log rounds its time stamps away."""
    by_ranges = {scan.ranges.tobytes(): scan for scan in reversed(scans)}
    pairs = [(by_ranges.get(known.ranges.tobytes()), known.pose) for known in _read(path, None)]
    if all(scan is None or pose is None for scan, pose in pairs):
        raise FileError(path, "it has a pose for none of the log's scans. Name its corrected log.")
    for scan, pose in pairs:
        if scan is not None:
            scan.truth = pose
