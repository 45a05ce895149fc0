"""Recordings of kind "rig run": a row for each cycle, and what is needed to draw the rig."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from labkit._errors import require_positive
from labkit._files import FileError, PathLike
from labkit.data._notes import points_to_inspect
from labkit.data._recordings.recording import Recording, read_recording
from labkit.mechanisms import MAZE_CENTRE, FiveBar
from labkit.rig import BODIES, Controller, Finished, Reading, Rig, apply, reset

KIND = "rig run"
UNITS = {
    "time": "s",
    "angle": "rad",
    "speed": "rad/s",
    "current": "A",
    "duty": "",
    "obstacle": "rad",
    "pose": "m, m, rad",
    "true_pose": "m, m, rad",
}
SHAPES = {"time": (), "angle": (2,), "speed": (2,), "current": (2,), "duty": (2,)}
OPTIONAL_SHAPES = {"obstacle": (), "contact": (), "pose": (3,), "true_pose": (3,)}


def record_run(
    rig: Rig,
    controller: Controller | None,
    seconds: float,
    *,
    hand: Callable[[float], Any] | None = None,
    **settings: Any,
) -> Recording:
    """Arm the rig, run `controller(reading, **settings)` in every cycle, and stop it again.

    The columns are time (from zero), angle, speed, current and duty. In simulation, `hand(t)`
    gives the place of the body's hand, or None to let go. Without a controller the torque stays
    off. Any error stops the rig and is passed on.

    >>> from labkit.rig import simulate
    >>> record_run(simulate("rover"), lambda reading: (0.1, 0.1), seconds=2)["angle"].shape
    (50, 2)
    """
    require_positive(seconds=seconds)
    rows: list[dict[str, Any]] = []
    try:
        if controller:
            reset(controller)
            rig.arm()
        with suppress(Finished):
            for cycle in range(max(1, round(seconds / rig.period))):
                reading = rig.read()
                rows.append(row_of(rig, reading))
                if hand and rig.simulated:
                    rig.body.hand = hand(cycle * rig.period)
                if controller:
                    apply(controller, rig, reading, settings)
    finally:
        rig.stop()
        if hand and rig.simulated:
            rig.body.hand = None
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    columns["time"] -= rows[0]["time"]
    return Recording(KIND, columns, units=UNITS, metadata=setup_of(rig, settings))


@points_to_inspect
def read_run(path: PathLike) -> Recording:
    """Read what the panel's Record button, or `record_run`, has saved."""
    run = read_recording(path, kind=KIND, columns=SHAPES)
    if problem := flaw_in(run):
        raise FileError(path, problem)
    return run


def flaw_in(run: Recording) -> str | None:
    """Say why a recording cannot be replayed, if it cannot."""
    if run.kind != KIND or run.metadata.get("body") not in BODIES:
        return "this is not a recording of a rig."
    if not len(run):
        return "the recording is empty. Record for longer."
    for name, shape in (SHAPES | OPTIONAL_SHAPES).items():
        values = run.columns.get(name)
        if values is None and name in OPTIONAL_SHAPES:
            continue
        if values is None or values.shape[1:] != shape or values.dtype.kind == "U":
            return f"the recording's column {name} is missing or damaged."
        if name in SHAPES and not np.isfinite(values).all():
            return f"the recording's column {name} has gaps."
    return "the recording's times go backwards." if (np.diff(run["time"]) < 0).any() else None


def row_of(rig: Rig, reading: Reading) -> dict[str, Any]:
    """Return a cycle's row, with whatever the simulator knows besides."""
    row = {name: getattr(reading, name) for name in SHAPES}
    if hasattr(rig.body, "obstacle"):
        row["obstacle"] = math.nan if rig.body.obstacle is None else rig.body.obstacle
    if hasattr(rig.body, "pose"):
        row["true_pose"] = rig.body.pose
    return row


def setup_of(rig: Rig, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return a recording's metadata: the rig, its profile, its geometry and the settings."""
    profile = asdict(rig.profile)
    if not rig.profile.accept_faulty_watchdog:  # As in a profile's file, it is there only if set.
        del profile["accept_faulty_watchdog"]
    setup = {
        "body": rig.profile.body,
        "rig": rig.description,
        "simulated": rig.simulated,
        "profile": profile,
        "settings": {name: _plain(value) for name, value in settings.items()},
    }
    if rig.profile.body == "five-bar":
        linkage: Any = getattr(rig.body, "linkage", FiveBar())
        lengths = asdict(linkage) if is_dataclass(linkage) else {}  # type: ignore[arg-type]
        setup["linkage"] = {"type": type(linkage).__name__, "lengths": lengths}
        setup["centre"] = getattr(rig.body, "centre", MAZE_CENTRE)
        if maze := getattr(rig.body, "maze", None):
            setup["maze"] = [polygon.round(6).tolist() for polygon in (maze.rim, *maze.polygons)]
    return setup


def _plain(value: Any) -> Any:
    """A setting may be anything, such as a function, and must not keep a run from being saved."""
    with suppress(ValueError):
        if (array := np.asarray(value)).dtype.kind in "biufU":
            return array.tolist()
    return getattr(value, "__name__", type(value).__name__)
