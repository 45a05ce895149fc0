"""Data sets, recordings, and readers for the files that people bring."""

from labkit._files import FileError, FileWarning
from labkit.data._catalogue.cache import (
    available,
    load,
    locate,
    own_cache as own_cache,
    prefer,
    shared_cache as shared_cache,
)
from labkit.data._catalogue.cards import Card, DatasetError, card, catalogue, remake as remake
from labkit.data._catalogue.download import add as add, fetch
from labkit.data._inspection.report import Report, inspect
from labkit.data._laser.drives import save_scans
from labkit.data._laser.grids import save_grid
from labkit.data._laser.scans import read_scans
from labkit.data._recordings.maps import read_map, save_map
from labkit.data._recordings.recording import Recorder, Recording, read_recording
from labkit.data._recordings.runs import (
    KIND as KIND,
    OPTIONAL_SHAPES as OPTIONAL_SHAPES,
    SHAPES as SHAPES,
    UNITS as UNITS,
    flaw_in as flaw_in,
    read_run,
    record_run,
    row_of as row_of,
    setup_of as setup_of,
)
from labkit.data._sets.wheel_runs import WheelRuns
from labkit.data._tables.gecko import read_pressure_calibration, write_gait_pattern
from labkit.data._wheels.logs import read_wheel_log, write_wheel_log

__all__ = [
    "Card",
    "DatasetError",
    "FileError",
    "FileWarning",
    "Recorder",
    "Recording",
    "Report",
    "WheelRuns",
    "available",
    "card",
    "catalogue",
    "fetch",
    "inspect",
    "load",
    "locate",
    "prefer",
    "read_map",
    "read_pressure_calibration",
    "read_recording",
    "read_run",
    "read_scans",
    "read_wheel_log",
    "record_run",
    "save_grid",
    "save_map",
    "save_scans",
    "write_gait_pattern",
    "write_wheel_log",
]
