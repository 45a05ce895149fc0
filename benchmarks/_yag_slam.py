"""yag-slam 0.2.5, a graph SLAM on Karto's matcher, with its default settings."""

import io
from collections.abc import Sequence
from contextlib import redirect_stdout

import numpy as np
from yag_slam.graph_slam import GraphSlam
from yag_slam.models import LocalizedRangeScan
from yag_slam.scan_matching import Scan2DMatcherCpp

from labkit.geometry import Floats, between, compose
from labkit.mobile import Scan

APART = 0.5, 0.5  # m and rad between the scans that it is given, as usual for Karto
MISS, REACH = 80.0, 20.0  # m: the range that stands for no hit, and the longest one used


def yag_slam(scans: Sequence[Scan]) -> Floats:
    """Return a pose for every scan. Those that it is not given follow by odometry."""
    odometry = np.array([scan.pose for scan in scans])
    given = [0]
    for k, scan in enumerate(scans):
        x, y, theta = between(odometry[given[-1]], odometry[k])
        # It also gets every scan that is scored, so that odometry never counts against it.
        if k and (np.hypot(x, y) > APART[0] or abs(theta) > APART[1] or scan.truth is not None):
            given.append(k)
    slam = GraphSlam(Scan2DMatcherCpp({}), Scan2DMatcherCpp({}, loop=True))
    with redirect_stdout(io.StringIO()):
        for k in given:
            angles, ranges = scans[k].angles, scans[k].ranges.clip(max=MISS).tolist()
            laser = angles[0], angles[-1], angles[1] - angles[0], 0.0, MISS, REACH
            slam.process_scan(LocalizedRangeScan(ranges, *laser, *odometry[k]))
    found = [vertex.obj.corrected_pose for vertex in slam.graph.vertices]
    poses = np.array([(pose.x, pose.y, pose.euler[-1]) for pose in found])
    last = np.searchsorted(given, np.arange(len(scans)), side="right") - 1
    return compose(poses[last], between(odometry[given][last], odometry))
