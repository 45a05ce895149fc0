"""What a live panel remembers of a run: the last minutes for its plots, and a file on request."""

import threading
from collections.abc import Mapping
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from labkit._errors import InputError, finite_array
from labkit.data import KIND, UNITS, Recorder
from labkit.geometry import Floats
from labkit.views._live.overlay import Grid, Overlay, catch_up, grid_of
from labkit.views._live.scenes import Moment

HISTORY_CYCLES = 4500  # three minutes
MARKS_PER_ROW = 24  # Any more changes to the maps wait for the next row, which keeps rows short.


class Log:
    """The control loop's thread adds to it, and the panel's reads it."""

    def __init__(self, map_shape: tuple[int, int]) -> None:
        self.overlay = Overlay()
        self.path: Path | None = None
        self._map_shape = map_shape
        self._columns: dict[str, Floats] = {}
        self._rows = 0
        self._grid: Grid | None = None
        self._recorded_grid = np.zeros(map_shape, np.uint8)
        self._recorder: Recorder | None = None
        self._lock = threading.RLock()

    @property
    def recording(self) -> bool:
        return self._recorder is not None

    def show(self, overlay: Overlay) -> None:
        """Take the overlay for the rows that follow."""
        if not isinstance(overlay, Overlay):
            raise InputError(f"overlay must return an Overlay, but it returned {overlay!r:.60}.")
        self.overlay, self._grid = overlay, grid_of(overlay, self._map_shape)

    def add(self, row: dict[str, Any], settings: Mapping[str, Any]) -> None:
        """Remember one cycle."""
        row["contact"] = bool(self.overlay.contact)
        if self.overlay.pose is not None and ("pose" in self._columns or not self._rows):
            row["pose"] = finite_array("The pose", self.overlay.pose, 3)
        with self._lock:
            if not self._rows:
                self._columns = {
                    n: np.zeros((2 * HISTORY_CYCLES, *np.shape(v))) for n, v in row.items()
                }
            elif self._rows == 2 * HISTORY_CYCLES:
                self._columns = {n: np.roll(v, HISTORY_CYCLES, 0) for n, v in self._columns.items()}
                self._rows = HISTORY_CYCLES
            for name, values in self._columns.items():
                values[self._rows] = row.get(name, np.nan)
            self._rows += 1
            if self._recorder:
                self._write(self._recorder, settings)

    def moment(self) -> Moment:
        with self._lock:
            rows = slice(max(0, self._rows - HISTORY_CYCLES), self._rows)
            columns = {name: values[rows] for name, values in self._columns.items()}
        return Moment(columns, self._grid, self.overlay.lines)

    def record(self, folder: Path, setup: dict[str, Any]) -> None:
        """Begin a file under a name that is still free."""
        stem = f"{setup['body']}-{datetime.now():%Y-%m-%d-%H%M%S}"
        names = (folder / f"{stem}{f'-{n}' if n > 1 else ''}.jsonl" for n in count(1))
        path = next(name for name in names if not name.exists())
        columns = [*self._columns, "marks", *(f"setting_{name}" for name in setup["settings"])]
        with self._lock:
            self._recorded_grid[:] = 0
            if self._grid is not None:
                setup = setup | {"marks": catch_up(self._recorded_grid, self._grid)}
            units = {name: UNITS.get(name, "") for name in columns}
            self._recorder = Recorder(path, KIND, units, metadata=setup)
            self.path = self._recorder.path

    def finish(self) -> None:
        """Close the file, if there is one."""
        with self._lock:
            recorder, self._recorder = self._recorder, None
        if recorder:
            recorder.close()

    def _write(self, recorder: Recorder, settings: Mapping[str, Any]) -> None:
        row = {name: values[self._rows - 1].round(6) for name, values in self._columns.items()}
        row |= {f"setting_{name}": value for name, value in settings.items()}
        grid = self._recorded_grid if self._grid is None else self._grid
        try:
            recorder.append(**row, marks=catch_up(self._recorded_grid, grid, MARKS_PER_ROW))
        except Exception:  # A full disk, say. The rows so far are safe.
            self._recorder = None
            raise
