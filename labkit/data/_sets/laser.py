"""Reads the catalogue's real laser logs, and makes its simulated drive."""

from pathlib import Path
from typing import Any

from labkit.data._laser.drives import save_scans
from labkit.data._laser.scans import read_scans
from labkit.mobile import Drive, Laser, Scan, three_sectors

__all__ = ["make_drive", "read_with_reference"]


def read_with_reference(path: Path) -> list[Scan]:
    """Read one of the catalogue's logs, with the corrected log that lies beside it."""
    beside = [*path.parent.glob("*.corrected.log.gz"), *path.parent.glob("*.gfs.log.gz")]
    return read_scans(path, reference=min(beside, default=None))


def make_drive(path: Path, seed: int, room: str, seconds: float, every: int, **laser: Any) -> None:
    """Simulate a bundled drive, and keep one scan in `every`."""
    drive = Drive(room, three_sectors, seed=seed, laser=Laser(**laser))
    save_scans(path, list(drive.stream(seconds))[::every])
