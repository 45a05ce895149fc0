"""A recorded run, played in the same panel as a live one."""

import time
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit._files import PathLike
from labkit.data import OPTIONAL_SHAPES, SHAPES, Recording, flaw_in, read_run
from labkit.views._controls import Control, Slider
from labkit.views._live.overlay import Grid, parse_marks
from labkit.views._live.scenes import Moment, scene_for
from labkit.views._live.widget import SPEEDS, RigView, button, speed_of

FRAME_MS = 40
LONGEST_LEAP = 1.0  # s; a longer wait for the next message was a pause, such as a busy cell


class ReplayPanel(RigView):
    """Plays a recording of a rig, or the file that holds one. It needs no rig."""

    def __init__(self, recording: Recording | PathLike) -> None:
        run = recording if isinstance(recording, Recording) else read_run(recording)
        if problem := flaw_in(run):
            raise InputError(f"Cannot replay: {problem}")
        super().__init__()
        self._run = run
        self._playing_since: float | None = None
        drawn = [name for name in SHAPES | OPTIONAL_SHAPES if name in run.columns]
        self._columns = {name: run[name].astype(float) for name in drawn}
        self._columns["time"] -= run["time"][0]
        self._end = max(round(float(self._columns["time"][-1]), 2), 0.04)
        clock = Slider("Time", 0, self._end, 0, step=0.04, unit="s")
        controls: dict[str, Control] = {"time": clock, "_speed": SPEEDS}
        try:
            self._marks = _marks_of(run)
            badge = f"recording: {run.metadata['rig']}"
            self._lay_out(scene_for(run.metadata), controls, [], badge=badge, real=False)
            self._grid(len(run))
        except (LookupError, TypeError, ValueError, AttributeError):
            raise InputError("Cannot replay: the recording's header or maps are damaged.") from None

    def _handle(self, message: dict[str, Any]) -> None:
        now, position = time.perf_counter(), self._values["time"]
        if self._playing_since is not None:
            position += min(now - self._playing_since, LONGEST_LEAP) * speed_of(self._values)
            self._playing_since = now if position < self._end else None
        if message.get("press") == "play":
            self._playing_since = now if self._playing_since is None else None
            position = 0.0 if position >= self._end else position
        self._values["time"] = min(position, self._end)

    def _compose(self) -> dict[str, Any]:
        rows = int(np.searchsorted(self._columns["time"], self._values["time"] + 0.02))
        columns = {name: values[:rows] for name, values in self._columns.items()}
        playing = self._playing_since is not None
        return self._picture(Moment(columns, self._grid(rows))) | {
            "state": "playing" if playing else "paused",
            "caption": self._settings(rows - 1),
            "buttons": [button("play", "Pause" if playing else "Play")],
            "pace": FRAME_MS if playing else None,
        }

    def _settings(self, row: int) -> str:
        settings = dict(self._run.metadata.get("settings", {}))
        for name in settings:
            if f"setting_{name}" in self._run.columns:
                settings[name] = self._run[f"setting_{name}"][row]
        listed = ", ".join(f"{name} = {value}" for name, value in settings.items())
        return f"Recorded with {listed}." if listed else ""

    def _grid(self, rows: int) -> Grid | None:
        if "marks" not in self._run.metadata and not len(self._marks):
            return None
        grid = np.zeros(self._scene.window.shape, np.uint8)
        _, cells, values = self._marks[self._marks[:, 0] < rows].T
        grid.flat[cells] = values
        return grid


def _marks_of(run: Recording) -> np.ndarray:
    """Return (row, cell, value) for every change to the maps; row -1 is how they began."""
    texts = [run.metadata.get("marks", ""), *run.columns.get("marks", ())]
    marks = [(row, *mark) for row, text in enumerate(texts, -1) for mark in parse_marks(text)]
    return np.array(marks, dtype=int).reshape(-1, 3)
