"""Finding a robot's effective wheel diameters and track from runs with ground truth."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from labkit._errors import InputError, require_choice
from labkit.geometry import Floats, between, wrap
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog, tracked
from labkit.mobile._wheels.odometry import dead_reckon, require_drive_and_log, require_truth

_CHECK = (
    "Check that left and right are not swapped, that both count up when driving forwards, and "
    "that the true poses are in metres and counter-clockwise radians."
)


def calibrate(
    drive: DiffDrive, logs: Iterable[WheelLog] | WheelLog, method: str = "least_squares"
) -> DiffDrive:
    """Return a new drive whose dead reckoning agrees better with the logs' ground truth.

    "least_squares" fits both diameters and the track to every true position, on any paths that
    are not all of one curvature. "umbmark" (Borenstein and Feng, 1996) needs only the end points
    of squares driven in both directions, and keeps the mean diameter.
    """
    methods = {"least_squares": _least_squares, "umbmark": _umbmark}
    require_choice("method", method, methods)
    runs = _as_list(logs)
    if not runs:
        raise InputError("logs is empty. Calibration needs at least one run with ground truth.")
    for log in runs:
        require_drive_and_log(drive, log)
        require_truth(log)
    if method == "least_squares":
        _require_varied_curvature(runs)
    _require_like_turns(drive, runs)
    return methods[method](drive, runs)


def _as_list(logs: Any) -> list[WheelLog]:
    if isinstance(logs, Mapping):
        return list(logs.values())
    return list(logs) if isinstance(logs, Iterable) and not isinstance(logs, str) else [logs]


def _least_squares(drive: DiffDrive, logs: list[WheelLog]) -> DiffDrive:
    from scipy.optimize import least_squares  # Slow to import, and needed only here.

    def scaled(exponents: Floats) -> DiffDrive:
        sizes = np.exp(exponents) * (drive.left_diameter, drive.right_diameter, drive.track)
        left, right, track = sizes.tolist()
        return DiffDrive(left, right, track, drive.ticks_per_turn)

    def misses(exponents: Floats, share: float) -> Floats:
        return np.concatenate([_misses(scaled(exponents), log, share) for log in logs])

    # A long path that starts out wrong curls up, and traps the fit. So let the paths grow.
    exponents = np.zeros(3)
    for share in (1 / 64, 1 / 16, 1 / 4, 1):
        fit = least_squares(misses, exponents, args=(share,), bounds=(-2, 2), max_nfev=40)
        exponents = fit.x
    spread = np.concatenate([truth[:, :2] - truth[0, :2] for _, truth in map(tracked, logs)])
    driven = max(np.abs(scaled(exponents).motion(log.left, log.right)[0]).sum() for log in logs)
    miss = np.sqrt(2 * np.mean(fit.fun**2))
    if fit.active_mask.any() or miss > max(0.2 * np.sqrt(2 * np.mean(spread**2)), 0.01 * driven):
        raise InputError(f"No wheels of about this size explain these logs. {_CHECK}")
    strengths = np.linalg.svd(fit.jac, compute_uv=False)
    if len(strengths) < 3 or strengths[-1] < 1e-5 * strengths[0]:
        raise InputError(
            "These logs have too few true positions to fix two diameters and a track. Add runs "
            "that end in different places, or use method='umbmark' on squares."
        )
    return scaled(exponents)


def _misses(drive: DiffDrive, log: WheelLog, share: float) -> Floats:
    """Return the errors in x and y, with odometry set right again after each `share` of the log."""
    rows, truth = tracked(log)
    poses = dead_reckon(drive, log)[rows]
    stretch = max(int(share * len(rows)), 1)
    starts = np.arange(len(rows) - 1) // stretch * stretch
    errors = between(poses[starts], poses[1:]) - between(truth[starts], truth[1:])
    if share == 1:
        return errors[:, :2].ravel()
    # Over a short stretch, a wrong turn has not yet moved the robot: count it at the wheels.
    return np.column_stack([errors[:, :2], wrap(errors[:, 2]) * drive.track]).ravel()


def _require_varied_curvature(logs: list[WheelLog]) -> None:
    """If the wheels always turn in one ratio, different robots would drive the same path."""
    ticks = [
        stretch.sum(axis=0)
        for log in logs
        for stretch in np.array_split(np.column_stack([log.left, log.right])[1:], 20)
    ]
    major, minor = np.linalg.svd(ticks, compute_uv=False)
    if minor <= 0.01 * major:
        raise InputError(
            "In these logs the robot stands, or keeps to one line or one circle, which cannot fix "
            "two diameters and a track. Add runs that go straight and that turn."
        )


def _require_like_turns(drive: DiffDrive, logs: list[WheelLog]) -> None:
    """Swapped wheels would otherwise fit a square: 90° to the right is 270° to the left."""
    pairs = []
    for log in logs:
        rows, truth = tracked(log)
        headings = np.column_stack([dead_reckon(drive, log)[rows, 2], truth[:, 2]])
        pairs.append(np.diff(headings[:: len(rows) // 200 + 1], axis=0))
    turns = np.concatenate(pairs)
    counted, true = wrap(turns[abs(turns[:, 0]) < np.pi / 2]).T
    scale = np.linalg.norm(counted) * np.linalg.norm(true)
    if abs(counted).sum() > 1 and counted @ true <= 0.5 * scale:
        raise InputError(f"The robot does not turn as its ticks say. {_CHECK}")


def _umbmark(drive: DiffDrive, logs: list[WheelLog]) -> DiffDrive:
    senses, sides, errors = np.array([_square(drive, log) for log in logs]).T
    if len(set(senses)) < 2:
        lacking = "clockwise" if senses[0] > 0 else "counter-clockwise"
        raise InputError(f"UMBmark needs squares in both directions. Add a {lacking} one.")
    side = sides.mean()
    if np.ptp(sides) > 0.2 * side:
        found = f"{sides.min():.2f} to {sides.max():.2f} m"
        raise InputError(f"UMBmark needs squares of one size, but their sides are {found}.")
    clockwise, counter = errors[senses < 0].mean(), errors[senses > 0].mean()
    alpha = -(clockwise + counter) / (4 * side)  # What each corner lacks of a right angle.
    beta = -(clockwise - counter) / (4 * side)  # How far each side bends to the left.
    if max(abs(alpha), abs(beta)) > 0.2:
        raise InputError(f"The squares end too far from their start for UMBmark. {_CHECK}")
    track = drive.track * (np.pi / 2) / (np.pi / 2 - alpha)
    excess = track * np.sin(beta / 2) / side  # Half the track over the radius of a bent side.
    left, right = drive.left_diameter * (1 - excess), drive.right_diameter * (1 + excess)
    keep_mean = (drive.left_diameter + drive.right_diameter) / (left + right)
    return replace(
        drive,
        left_diameter=float(left * keep_mean),
        right_diameter=float(right * keep_mean),
        track=float(track),
    )


def _square(drive: DiffDrive, log: WheelLog) -> tuple[float, float, float]:
    """Return a square's sense (1 is counter-clockwise), its side, and its end's error along x."""
    rows, truth = tracked(log)
    poses = dead_reckon(drive, log)[rows[0] : rows[-1] + 1]
    path = between(poses[0], poses)[:, :2]
    sense = np.sign(poses[-1, 2] - poses[0, 2])
    driven = np.cumsum(drive.motion(log.left, log.right)[0][rows[0] : rows[-1] + 1])
    driven -= driven[0]
    side = driven[-1] / 4
    corners = side * np.array([[0, 1, 1, 0, 0], [0, 0, sense, sense, 0]])
    ideal = np.column_stack([np.interp(driven, side * np.arange(5), xs) for xs in corners])
    if side <= 0 or np.linalg.norm(path - ideal, axis=1).max() > 0.35 * side:
        raise InputError(
            f"UMBmark needs runs once round a square, from a corner and forwards along a side, "
            f"but by its ticks {log!r} is not one. Leave it out, or use method='least_squares'."
        )
    return sense, side, between(truth[0], truth[-1])[0] - path[-1, 0]
