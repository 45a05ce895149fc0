"""Judging motions and trajectories against a reference."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats, between, wrap
from labkit.mobile._laser.scan import Scan, require_scans
from labkit.mobile._maps.tracking import track

APART = 0.6, np.radians(25)  # m and rad between key scans: far enough for a match to be work
SUCCESS = 0.1, np.radians(2)  # m and rad from the reference: a few times its own error


def key_scans(scans: Sequence[Scan]) -> list[Scan]:
    """Pick scans about 60 cm or 25° apart, each with a `pose` by odometry and a `truth`.

    A corrected log has picked its own. Where a log has no reference, `track` stands in for one,
    and says so: that is a fair yardstick for odometry and the plain method, but not for itself.

    Args:
        scans: The log. Scans without odometry are left out.

    Returns:
        At least two scans, in the log's order.

    >>> scans = [Scan([], [], (x, 0, 0), truth=(x, 0, 0)) for x in (0.0, 0.4, 0.8, 1.2, 1.6)]
    >>> [float(scan.truth[0]) for scan in key_scans(scans)]
    [0.0, 0.8, 1.6]
    """
    require_scans(scans)
    scans = [scan for scan in scans if scan.pose is not None]
    if len(scans) < 2:
        raise InputError("Fewer than two scans have odometry. Without it, use track(scans).")
    known = [scan for scan in scans if scan.truth is not None]
    if 1 < len(known) < len(scans) / 2:
        return known
    if len(known) < 2:
        print("This log has no reference poses, so those of the refined matcher stand in for them.")
        known = [
            Scan(scan.ranges, scan.angles, scan.pose, scan.time, truth=pose, max_range=np.inf)
            for scan, pose in zip(scans, track(scans).poses, strict=True)
        ]
    truths = np.array([scan.truth for scan in known])
    picked = [0]
    for i, truth in enumerate(truths):
        x, y, theta = between(truths[picked[-1]], truth)
        if np.hypot(x, y) >= APART[0] or abs(theta) >= APART[1]:
            picked.append(i)
    if len(picked) < 2:
        raise InputError("The robot hardly moved in this log. Use a longer one.")
    return [known[i] for i in picked]


def success_rate(motions: ArrayLike, reference: ArrayLike) -> float:
    """Return the share of motions that lie within 10 cm and 2° of the reference's.

    Args:
        motions: Measured motions (N x 3), such as the poses of matches.
        reference: The right ones (N x 3), in the same frames.

    Returns:
        A number from 0 to 1.

    >>> success_rate([(1.0, 0, 0), (1.2, 0, 0)], [(1.05, 0, 0), (1.05, 0, 0)])
    0.5
    """
    error = np.subtract(*_rows_of_poses(motions, reference))
    close = np.hypot(error[:, 0], error[:, 1]) < SUCCESS[0]
    return float(np.mean(close & (np.abs(wrap(error[:, 2])) < SUCCESS[1])))


def trajectory_error(poses: ArrayLike, reference: ArrayLike) -> Floats:
    """Return each pose's distance (m) from the reference's, once both start at the same pose.

    Args:
        poses: A path (N x 3).
        reference: The true path (N x 3), in any frame.

    Returns:
        N distances, of which the first is zero.

    >>> trajectory_error([(5, 5, 0), (6, 5.3, 0)], [(0, 0, 0), (1, 0, 0)]).round(9)
    array([0. , 0.3])
    """
    ours, theirs = (between(rows[0], rows) for rows in _rows_of_poses(poses, reference))
    return np.hypot(*(ours - theirs)[:, :2].T)


def _rows_of_poses(poses: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    ours, theirs = finite_array("The poses", poses, 3), finite_array("The reference", reference, 3)
    if ours.shape != theirs.shape or ours.ndim != 2 or not len(ours):
        raise InputError(f"Expected N x 3 poses twice, but got {ours.shape} and {theirs.shape}.")
    return ours, theirs
