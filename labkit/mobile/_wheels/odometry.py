"""Dead reckoning: from encoder ticks to poses, one arc at a time."""

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats, direction, transform
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog, tracked


def arc_step(pose: ArrayLike, distance: ArrayLike, turn: ArrayLike) -> Floats:
    """Return the pose after driving `distance` (m) along an arc that turns by `turn` (rad).

    Exact at constant wheel speeds, and also on a straight line. The heading is not wrapped.

    >>> arc_step((0, 0, 0), np.pi / 2, np.pi / 2).round(4)
    array([1.    , 1.    , 1.5708])
    """
    x, y, theta = np.moveaxis(finite_array("pose", pose, 3), -1, 0)
    distance, turn = finite_array("distance", distance), finite_array("turn", turn)
    dx, dy = np.moveaxis(_chord(theta, distance, turn), -1, 0)
    return np.stack(np.broadcast_arrays(x + dx, y + dy, theta + turn), axis=-1)


def follow_arcs(distances: Floats, turns: Floats) -> Floats:
    """Return the pose after each of a chain of arcs that starts at the origin."""
    headings = np.cumsum(turns)
    positions = np.cumsum(_chord(headings - turns, distances, turns), axis=0)
    return np.column_stack([positions, headings])


def _chord(heading: Floats, distance: Floats, turn: Floats) -> Floats:
    # NumPy's sinc(u) is sin(πu) / (πu), and 1 at u = 0, where the radius would be infinite.
    length = distance * np.sinc(turn / (2 * np.pi))
    return length[..., None] * direction(heading + turn / 2)


def dead_reckon(drive: DiffDrive, log: WheelLog) -> Floats:
    """Return the N poses that the ticks imply, from the first true pose or else from the origin.

    The first sample's ticks were made before the log began. Headings are not wrapped.

    >>> log = WheelLog(time=[0, 1], left=[0, 1000], right=[0, 1000])
    >>> dead_reckon(DiffDrive(0.1, 0.1, 0.25, 1000), log).round(4)
    array([[0.    , 0.    , 0.    ],
           [0.3142, 0.    , 0.    ]])
    """
    require_drive_and_log(drive, log)
    distances, turns = drive.motion(log.left, log.right)
    distances[0] = turns[0] = 0.0
    poses = follow_arcs(distances, turns)
    rows, truth = tracked(log)
    if not len(rows):
        return poses
    poses -= poses[rows[0]].copy()
    heading_offset = truth[0, 2] - turns[: rows[0] + 1].sum()
    positions = transform((*truth[0, :2], heading_offset), poses[:, :2])
    return np.column_stack([positions, poses[:, 2] + truth[0, 2]])


def final_error(drive: DiffDrive, log: WheelLog) -> float:
    """Return how far (m) dead reckoning is from the last true position in the log."""
    poses = dead_reckon(drive, log)
    rows, truth = require_truth(log)
    return float(np.linalg.norm(poses[rows[-1], :2] - truth[-1, :2]))


def require_drive_and_log(drive: DiffDrive, log: WheelLog) -> None:
    if not isinstance(drive, DiffDrive):
        raise InputError(f"drive must be a DiffDrive, but it is {drive!r:.80}.")
    if not isinstance(log, WheelLog):
        raise InputError(f"Expected a WheelLog, but got {log!r:.80}. Use read_wheel_log(path).")
    per_turn = {"m": np.pi * drive.left_diameter, "rad": 2 * np.pi}.get(log.unit)
    # Calibration changes the diameter and leaves ticks_per_turn, so they need agree only roughly.
    if per_turn and not 1 / 2 < drive.ticks_per_turn / per_turn < 2:
        raise InputError(
            f"{log!r} counts {log.unit} and not ticks. Give the drive what a wheel makes of those "
            f"in one turn: ticks_per_turn={per_turn:.6g}."
        )


def require_truth(log: WheelLog) -> tuple[np.ndarray, Floats]:
    rows, truth = tracked(log)
    if len(rows) < 2:
        raise InputError(
            f"{log!r} has nothing to compare odometry with. It needs the true x, y and theta, "
            "at least in its first and last rows."
        )
    return rows, truth
