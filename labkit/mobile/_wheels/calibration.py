"""Finding a robot's effective wheel diameters and track from runs with ground truth.

Dead reckoning with the sizes p = (left diameter, right diameter, track) gives a pose (x, y, θ)
wherever a true one (x*, y*, θ*) is known. Least squares finds the p that minimises

    Σ (x - x*)² + (y - y*)² + b² (θ - θ*)²

over all runs. The nominal track b turns an angle into a length. Without the headings, a spin on
the spot would say nothing about the track.

With J the Jacobian of these residuals, a disturbance e of them moves the result by J⁺e. Odometry
carries each slip along, so the residuals are far from independent, and the textbook covariance
s² (JᵀJ)⁻¹ is much too small. But what different stretches k of a run add to them, eₖ, is
independent. With K stretches, of whose scatter the three fitted sizes hide three parts,

    covariance = s² (JᵀJ)⁻¹ + K / (K - 3) Σ (J⁺eₖ) (J⁺eₖ)ᵀ
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from labkit._errors import InputError, require_choice
from labkit.geometry import Floats, between, compose, wrap
from labkit.mobile._wheels.calibrated import CHECK_THE_LOGS, CalibratedDrive, sizes_of
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog, tracked
from labkit.mobile._wheels.odometry import (
    dead_reckon,
    follow_arcs,
    require_drive_and_log,
    require_truth,
)
from labkit.mobile._wheels.umbmark import umbmark

# Shares of a run. A long path that starts out wrong curls up and traps the fit, so the paths grow.
HORIZONS = (1 / 64, 1 / 16, 1 / 4, 1)
MAX_LOG_SCALE = 2  # A size may be e² = 7.4 times off its nominal value; beyond, a unit is wrong.
MAX_EVALUATIONS = 40  # for each horizon; a sound fit needs about five
STRETCHES = 5  # to a run: enough for a variance, and long enough to be independent
POSES_PER_BORDER = 4  # between two stretches: averaged, so that the tracker's noise is not slip
# Relative standard deviations. A ruler does better than the first, and the eye than the second.
DOUBTFUL, UNDETERMINED = 0.02, 0.2
# A fit has failed if its r.m.s. error passes both these shares, of the paths' extent and length.
MAX_ERROR_BY_EXTENT, MAX_ERROR_BY_LENGTH = 0.2, 0.01
MIN_VARIETY = 0.01  # of the wheels' ratio, as a ratio of singular values; less is mere rounding
MIN_EXTENT = 0.25  # tracks; a marker beside the axle moves this far while the robot only spins
MIN_TURN_CORRELATION = 0.5  # of counted with true turns: near 1 if sound, and -1 if swapped

_ADD_STRAIGHT = "Add a straight run of a metre or more."
_ADD_SPIN = "Add a run that spins on the spot, once each way."


def calibrate(
    drive: DiffDrive, logs: Iterable[WheelLog] | WheelLog, method: str = "least_squares"
) -> CalibratedDrive:
    """Find the wheel diameters and the track with which dead reckoning agrees with ground truth.

    Args:
        drive: The nominal robot, from a ruler or a data sheet.
        logs: One or more runs with true poses, at least at their ends.
        method: "least_squares" fits all three sizes to every true position and heading, on any
            paths that are not all of one curvature. "umbmark" (Borenstein and Feng, 1996) needs
            only the end points of squares driven in both directions, and keeps the mean diameter.

    Returns:
        A new DiffDrive, whose `uncertainty` holds each size's standard deviation in metres.
        If the runs leave a size open by over 2 % there is a warning, and by over 20 % an
        InputError. Both say which run to add.

    >>> from labkit.mobile import simulate_wheels
    >>> nominal, actual = DiffDrive(0.07, 0.07, 0.16, 1000), DiffDrive(0.07, 0.071, 0.164, 1000)
    >>> log = simulate_wheels(nominal, actual, [(2, 0), (0, 6), (0, -6)], slip=0.0004)
    >>> found = calibrate(nominal, log)
    >>> round(found.track, 3), found.uncertainty.track < 0.001
    (0.164, True)
    """
    require_choice("method", method, ["least_squares", "umbmark"])
    runs = _as_list(logs)
    if not runs:
        raise InputError("logs is empty. Calibration needs at least one run with ground truth.")
    for log in runs:
        require_drive_and_log(drive, log)
        require_truth(log)
    if method == "least_squares":
        _require_travel(drive, runs)
        _require_varied_curvature(runs)
    _require_like_turns(drive, runs)
    return _least_squares(drive, runs) if method == "least_squares" else umbmark(drive, runs)


def _as_list(logs: Any) -> list[WheelLog]:
    if isinstance(logs, Mapping):
        return list(logs.values())
    return list(logs) if isinstance(logs, Iterable) and not isinstance(logs, str) else [logs]


class _Run:
    """One log's part in the sum of squares."""

    def __init__(self, nominal: DiffDrive, log: WheelLog) -> None:
        self.log, self.lever = log, nominal.track
        self.rows, self.truth = tracked(log)
        self.indices = np.arange(len(self.rows))
        # A heading that leaps by more than a full turn is not wrapped, and so counts the turns.
        self.counts_turns = abs(np.diff(self.truth[:, 2])).max() > 2 * np.pi + 0.1

    def poses(self, drive: DiffDrive) -> Floats:
        return follow_arcs(*drive.motion(self.log.left, self.log.right))[self.rows]

    def residuals(self, poses: Floats, anchors: np.ndarray) -> Floats:
        """Return x - x*, y - y* and b (θ - θ*), with pose i reckoned from true pose anchors[i]."""
        errors = compose(self.truth[anchors], between(poses[anchors], poses)) - self.truth
        drift = poses[:, 2] - self.truth[:, 2]
        drift -= drift[anchors]
        errors[:, 2] = self.lever * (drift if self.counts_turns else wrap(drift))
        return errors[1:].ravel()

    def anchors(self, horizon: float) -> np.ndarray:
        """Set the odometry right again after each such share of the run."""
        length = max(int(horizon * len(self.rows)), 1)
        return np.maximum(self.indices - 1, 0) // length * length

    def disturbances(self, drive: DiffDrive) -> Floats:
        """Return eₖ in row k: the residuals from stretch k's start, less those from its end."""
        poses = self.poses(drive)

        def reckoned_from(row: int) -> Floats:
            return self.residuals(poses, np.minimum(self.indices, row))

        last = len(poses) - 1
        rows = np.linspace(0, last, (STRETCHES - 1) * POSES_PER_BORDER + 2)[1:-1].astype(int)
        borders = [[0], *rows.reshape(-1, POSES_PER_BORDER), [last]]
        onwards = [np.mean([reckoned_from(row) for row in border], axis=0) for border in borders]
        return -np.diff(onwards, axis=0)


def _least_squares(nominal: DiffDrive, logs: list[WheelLog]) -> CalibratedDrive:
    from scipy.optimize import least_squares  # Slow to import, and needed only here.

    runs = [_Run(nominal, log) for log in logs]

    # The unknowns are log(p / nominal): sizes stay positive, and their errors come out relative.
    def scaled(log_scales: Floats) -> DiffDrive:
        left, right, track = (np.exp(log_scales) * sizes_of(nominal)).tolist()
        return DiffDrive(left, right, track, nominal.ticks_per_turn)

    def residuals(log_scales: Floats, horizon: float) -> Floats:
        drive = scaled(log_scales)
        return np.concatenate([r.residuals(r.poses(drive), r.anchors(horizon)) for r in runs])

    log_scales, bounds = np.zeros(3), (-MAX_LOG_SCALE, MAX_LOG_SCALE)
    for horizon in HORIZONS:
        fit = least_squares(
            residuals, log_scales, args=(horizon,), bounds=bounds, max_nfev=MAX_EVALUATIONS
        )
        log_scales = fit.x
    drive = scaled(log_scales)

    is_explained = _is_explained(drive, runs, fit.fun)
    if is_explained:
        deviations = _relative_deviations(fit.jac, fit.fun, [r.disturbances(drive) for r in runs])
        _judge(deviations)
    if not is_explained or fit.active_mask.any():
        raise InputError(f"No wheels of about this size explain these logs. {CHECK_THE_LOGS}")
    return CalibratedDrive.of(drive, deviations * sizes_of(drive))


def _relative_deviations(jacobian: Floats, residuals: Floats, disturbances: list[Floats]) -> Floats:
    """Return the root of the covariance's diagonal."""
    degrees_of_freedom = len(residuals) - 3
    if degrees_of_freedom < 1:
        raise InputError(
            "These logs have too few true positions to fix two diameters and a track. Add a run "
            "that ends in another place, or true poses along the way."
        )
    u, singular_values, vt = np.linalg.svd(jacobian, full_matrices=False)
    # Unlike pinv, this lets a size that changes nothing come out as vastly uncertain.
    pseudoinverse = vt.T / np.maximum(singular_values, 1e-12) @ u.T
    variance = max(residuals @ residuals / degrees_of_freedom, 1e-12)  # s², at least (1 µm)²
    covariance = variance * pseudoinverse @ pseudoinverse.T
    parts = np.split(pseudoinverse, np.cumsum([e.shape[1] for e in disturbances])[:-1], axis=1)
    shifts = np.hstack([part @ e.T for part, e in zip(parts, disturbances, strict=True)])
    stretches = shifts.shape[1]
    covariance += stretches / (stretches - 3) * shifts @ shifts.T
    return np.sqrt(np.diag(covariance))


def _judge(deviations: Floats) -> None:
    """Refuse or warn if the runs leave a size open, and say which run would fix it."""
    diameter, track = deviations[:2].max(), deviations[2]
    if max(diameter, track) <= DOUBTFUL:
        return
    # Turns measure the track in wheel diameters, so it is never surer than they are.
    if track > 2 * diameter:
        sizes, remedy = "the track", _ADD_SPIN
        if diameter > DOUBTFUL:
            remedy += f" {_ADD_STRAIGHT}"
    else:
        sizes, remedy = "the wheel diameters", _ADD_STRAIGHT
    if max(diameter, track) > UNDETERMINED:
        raise InputError(f"These runs do not determine {sizes}. {remedy}")
    doubt = f"These runs fix {sizes} only to ± {100 * max(diameter, track):.0f} %."
    warnings.warn(f"{doubt} {remedy}", stacklevel=4)


def _is_explained(drive: DiffDrive, runs: list[_Run], residuals: Floats) -> bool:
    def rms(vectors: Floats) -> float:
        return np.sqrt(np.mean(np.sum(vectors**2, axis=1)))

    extent = rms(np.concatenate([run.truth[:, :2] - run.truth[0, :2] for run in runs]))
    length = max(abs(drive.motion(run.log.left, run.log.right)[0]).sum() for run in runs)
    error = rms(residuals.reshape(-1, 3)[:, :2])
    return error <= max(MAX_ERROR_BY_EXTENT * extent, MAX_ERROR_BY_LENGTH * length)


def _require_travel(drive: DiffDrive, logs: list[WheelLog]) -> None:
    """A spin gives only the ratio of the wheels to the track."""
    paths = [truth[:, :2] for _, truth in map(tracked, logs)]
    extent = max(np.ptp(path, axis=0).max() for path in paths)
    # Between two poses alone, the robot may have gone far.
    if extent < MIN_EXTENT * drive.track and min(map(len, paths)) > 2:
        raise InputError(
            "In these logs the robot stays on the spot, which does not determine the wheel "
            f"diameters. {_ADD_STRAIGHT}"
        )


def _require_varied_curvature(logs: list[WheelLog]) -> None:
    """If the wheels always turn in one ratio, different robots would drive the same path."""
    pieces = [np.array_split(np.column_stack([log.left, log.right])[1:], 20) for log in logs]
    ticks = np.array([piece.sum(axis=0) for run in pieces for piece in run])
    major, minor = np.linalg.svd(ticks, compute_uv=False)
    if minor <= MIN_VARIETY * major:
        remedy = _ADD_SPIN if major else f"{_ADD_STRAIGHT} {_ADD_SPIN}"
        raise InputError(
            "In these logs the robot stands, or keeps to one line or one circle, which does not "
            f"determine two diameters and a track. {remedy}"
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
    if abs(counted).sum() > 1 and counted @ true <= MIN_TURN_CORRELATION * scale:
        raise InputError(f"The robot does not turn as its ticks say. {CHECK_THE_LOGS}")
