"""UMBmark (Borenstein and Feng, 1996): calibration from where squares end, driven both ways.

A wrong track spoils each corner by an angle α, to the same effect in both directions. Unequal
wheels bend each side by an angle β, which adds to that in one direction and takes from it in the
other. With side L, and the mean errors along the first side at the end of the squares,

    α = -(x_cw + x_ccw) / 4L        track = nominal track · (π/2) / (π/2 - α)
    β = -(x_cw - x_ccw) / 4L        right / left = (R + track/2) / (R - track/2)

where R = (L/2) / sin(β/2) is the radius of a bent side. The mean diameter is not measured.
"""

import numpy as np

from labkit._errors import InputError
from labkit.geometry import Floats, between
from labkit.mobile._wheels.calibrated import CHECK_THE_LOGS, CalibratedDrive
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog, tracked
from labkit.mobile._wheels.odometry import dead_reckon

MAX_ANGLE = 0.2  # rad; the formulas take sin α for α
MAX_SIDE_SPREAD = 0.2  # of the mean side, since one L stands for all the squares
MAX_DEVIATION = 0.35  # sides, from the ideal square; a circle of the same length strays further


def umbmark(nominal: DiffDrive, logs: list[WheelLog]) -> CalibratedDrive:
    """Correct the track and the wheels' ratio. Repeated squares give the uncertainty."""
    senses, sides, errors = np.array([_square(nominal, log) for log in logs]).T
    if len(set(senses)) < 2:
        lacking = "clockwise" if senses[0] > 0 else "counter-clockwise"
        raise InputError(f"UMBmark needs squares in both directions. Add a {lacking} one.")
    side = sides.mean()
    if np.ptp(sides) > MAX_SIDE_SPREAD * side:
        found = f"{sides.min():.2f} to {sides.max():.2f} m"
        raise InputError(f"UMBmark needs squares of one size, but their sides are {found}.")
    x_cw, x_ccw = errors[senses < 0], errors[senses > 0]
    alpha = -(x_cw.mean() + x_ccw.mean()) / (4 * side)
    beta = -(x_cw.mean() - x_ccw.mean()) / (4 * side)
    if max(abs(alpha), abs(beta)) > MAX_ANGLE:
        raise InputError(f"The squares end too far from their start for UMBmark. {CHECK_THE_LOGS}")

    track = nominal.track * (np.pi / 2) / (np.pi / 2 - alpha)
    excess = track * np.sin(beta / 2) / side  # half the track over R
    left, right = nominal.left_diameter * (1 - excess), nominal.right_diameter * (1 + excess)
    keep_mean = (nominal.left_diameter + nominal.right_diameter) / (left + right)
    sizes = float(left * keep_mean), float(right * keep_mean), float(track)

    angle_error = _standard_error(x_cw, x_ccw) / (4 * side)  # of α, and of β alike
    slopes = np.array([track / (2 * side), track / (2 * side), 1 / (np.pi / 2 - alpha)]) * sizes
    return CalibratedDrive.of(DiffDrive(*sizes, nominal.ticks_per_turn), slopes * angle_error)


def _standard_error(a: Floats, b: Floats) -> float:
    """Return that of mean(a) ± mean(b), from their pooled variance; NaN without a repetition."""
    degrees_of_freedom = len(a) + len(b) - 2
    if not degrees_of_freedom:
        return np.nan
    variance = (len(a) * a.var() + len(b) * b.var()) / degrees_of_freedom
    return np.sqrt(variance / len(a) + variance / len(b))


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
    if side <= 0 or np.linalg.norm(path - ideal, axis=1).max() > MAX_DEVIATION * side:
        raise InputError(
            f"UMBmark needs runs once round a square, from a corner and forwards along a side, "
            f"but by its ticks {log!r} is not one. Leave it out, or use method='least_squares'."
        )
    return sense, side, between(truth[0], truth[-1])[0] - path[-1, 0]
