"""Occupancy grids: for each cell of the floor, the probability that something stands there.

Each cell holds the log-odds l = log(p / (1 - p)), in which Bayes' rule is a sum over the scans:

    l = HIT * (scans with a beam that ends here) + PASS * (others with a beam that passes through)
    p = 1 / (1 + exp(-l))

See Thrun, Burgard and Fox, "Probabilistic Robotics" (2005), chapter 9.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array, require_positive
from labkit._progress import progress
from labkit.geometry import Floats, Mask, transform
from labkit.mobile._laser.scan import Scan, require_scans

HIT, PASS = 1.0, -0.4  # log-odds of 73 % and 40 %: beams often graze a wall, so a pass says less
MAX_LOG_ODDS = 30  # certain to 13 digits, and keeps exp from overflowing
OCCUPIED, FREE = 0.65, 0.196  # probabilities: the thresholds that ROS uses
MAX_CELLS = 50_000_000  # 400 MB of log-odds
BORDER = 2  # cells of unknown round the map


@dataclass(frozen=True, eq=False, repr=False)
class OccupancyGrid:
    """`probability[row, column]` has rows along y and columns along x, and 0.5 where unseen.

    `origin` is the (x, y) of the low corner of cell [0, 0], and `resolution` a cell's side (m).
    """

    probability: Floats
    origin: Floats
    resolution: float

    @property
    def occupied(self) -> Mask:
        return self.probability > OCCUPIED

    @property
    def free(self) -> Mask:
        return self.probability < FREE

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top (m), as Matplotlib's imshow takes them."""
        (x, y), (rows, columns) = self.origin.tolist(), self.probability.shape
        return x, x + columns * self.resolution, y, y + rows * self.resolution

    def __repr__(self) -> str:
        left, right, bottom, top = self.extent
        size = f"{right - left:.1f} m x {top - bottom:.1f} m"
        return f"<OccupancyGrid of {size}, in cells of {self.resolution:g} m>"


def occupancy_grid(
    scans: Sequence[Scan],
    poses: ArrayLike | None = None,
    *,
    resolution: float = 0.05,
    reach: float = 15.0,
) -> OccupancyGrid:
    """Draw each scan from its pose into a map.

    A beam is evidence of a wall in the cell where it ends, and against one in those it crosses.
    A miss is no evidence, since glass and black cloth also cause misses.

    Args:
        scans: The scans, in any order.
        poses: The laser's pose for each (N x 3). By default the scans' own, by odometry.
        resolution: A cell's side (m).
        reach: Hits beyond this (m) are left out: a small error of heading throws them far off.

    Returns:
        A grid just large enough for the path and the hits.

    >>> scan = Scan([1.05], [0.0], pose=(0.0, 0.05, 0.0))
    >>> grid = occupancy_grid([scan] * 5, resolution=0.1)
    >>> int(grid.free.sum()), int(grid.occupied.sum())
    (10, 1)
    """
    require_scans(scans)
    require_positive(resolution=resolution, reach=reach)
    poses = _poses(scans, poses)
    hits = [
        transform(pose, points[np.hypot(*points.T) <= reach])
        for pose, points in zip(poses, (scan.points for scan in scans), strict=True)
    ]
    everything = np.vstack([*hits, poses[:, :2]])
    origin = (np.floor(everything.min(axis=0) / resolution) - BORDER) * resolution
    size = np.ceil((everything.max(axis=0) - origin) / resolution) + BORDER
    if size.prod() > MAX_CELLS:
        raise InputError(
            f"A map of {size[0] * resolution:.0f} m x {size[1] * resolution:.0f} m needs more "
            f"than {MAX_CELLS:,} cells. Choose a coarser resolution, or check the poses."
        )
    columns, rows = size.astype(int)
    log_odds = np.zeros(rows * columns)
    for pose, ends in progress(zip(poses, hits, strict=True), "Mapping", total=len(scans)):
        start, ends = (pose[:2] - origin) / resolution, (ends - origin) / resolution
        x, y = _along_beams(start, ends)
        crossed = y.astype(np.intp) * columns + x.astype(np.intp)
        struck = ends.astype(np.intp) @ (1, columns)
        # However many of its beams touch a cell, a scan counts there once, and a hit wins.
        before = log_odds[struck]
        log_odds[crossed] += PASS
        log_odds[struck] = before + HIT
    probability = 1 / (1 + np.exp(-log_odds.clip(-MAX_LOG_ODDS, MAX_LOG_ODDS)))
    return OccupancyGrid(probability.reshape(rows, columns), origin, float(resolution))


def _poses(scans: Sequence[Scan], poses: ArrayLike | None) -> Floats:
    if poses is None:
        if any(scan.pose is None for scan in scans):
            raise InputError("These scans have no odometry. Pass poses=track(scans).poses.")
        return np.array([scan.pose for scan in scans])
    poses = finite_array("poses", poses, 3)
    if poses.shape != (len(scans), 3):
        raise InputError(f"{len(scans)} scans need as many poses, but the shape is {poses.shape}.")
    return poses


def _along_beams(start: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Return x and y of points a cell apart on every beam, stopping a cell short of its end."""
    beams = ends - start
    lengths = np.hypot(*beams.T)
    counts = lengths.astype(np.intp)
    steps = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    x, y = (start[k] + steps * (beams[:, k] / lengths.clip(1)).repeat(counts) for k in range(2))
    return x, y
