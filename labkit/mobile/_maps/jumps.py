"""Odometry that jumps: a counter that overflows, a driver that restarts, a wheel in the air."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter

from labkit.geometry import Floats, Mask

WINDOW = 5  # steps, whose median is the usual one there: two wild ones do not move it
COMMON = 95  # the percentile of a log's departures from the usual step that is still plain driving
MARGIN = 0.3, np.radians(20)  # m and rad: an error that the matcher puts right in any case


def find_jumps(steps: Floats, times: Sequence[float | None]) -> Mask:
    """Mark the steps (N x 3, NaN if unknown) that stand out from their neighbours.

    This is a Hampel filter. A step may depart further if it took longer, as where scans were lost.

    >>> steps = np.tile([0.2, 0.0, 0.0], (20, 1))
    >>> steps[7, 1] = 3.0
    >>> find_jumps(steps, range(20)).nonzero()
    (array([7]),)
    """
    known, jumps = ~np.isnan(steps[:, 0]), np.zeros(len(steps), dtype=bool)
    if not known.any():
        return jumps
    steps = steps[known]
    departures = _sizes(steps - median_filter(steps, (WINDOW, 1), mode="mirror"))
    limit = 2 * np.percentile(departures, COMMON, axis=0, method="lower") + MARGIN
    durations = np.diff(np.array(times, dtype=float), prepend=np.nan)[known]
    if (durations > 0).any():
        dropped = np.fmax(durations / np.median(durations[durations > 0]) - 1, 0)
        limit = limit + dropped[:, None] * np.percentile(_sizes(steps), COMMON, axis=0)
    jumps[known] = (departures > limit).any(axis=1)
    return jumps


def _sizes(steps: Floats) -> Floats:
    """Return the distance and the turn of each step (N x 2)."""
    return np.column_stack([np.hypot(steps[:, 0], steps[:, 1]), np.abs(steps[:, 2])])
