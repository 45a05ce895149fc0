"""Three linkages with a crank and a pen, and how a null space sets them in motion."""

from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, direction
from labkit.labs.lab01._frames import Frame, Solve
from labkit.mechanisms import FourBar, meet
from labkit.views import Limits

STEPS = 200  # over the crank's whole travel


class Linkage(NamedTuple):
    """The frame's first bar is the crank, from its pivot to its end. Its last point is the pen."""

    frame: Frame
    travel_deg: float
    view_mm: tuple[Limits, Limits]


def plotter(angle_deg: float) -> Frame:
    """Return Peaucellier's linkage: a rhombus, held by two long bars and a crank."""
    anchor, pivot = np.zeros(2), np.array([0.025, 0])
    end = pivot + 0.025 * direction(np.radians(angle_deg))
    upper, lower = (meet(anchor, 0.08, end, 0.04, side) for side in (1, -1))
    points = np.array([anchor, pivot, end, upper, lower, upper + lower - end])
    return Frame(points, [(1, 2), (0, 3), (0, 4), (2, 3), (2, 4), (3, 5), (4, 5)], [0, 1])


def _four_bar() -> Frame:
    hinges = FourBar().joints(np.radians(60))
    pen = meet(hinges[1], 0.07, hinges[2], 0.08)
    return Frame(np.vstack([hinges, pen]), [(0, 1), (1, 2), (2, 3), (1, 4), (2, 4)], [0, 3])


def _leg() -> Frame:
    """Return the leg of Theo Jansen's walking sculptures, with his lengths in millimetres."""
    hip, pivot, end = np.array([(0, 0), (38, 7.8), (53, 7.8)])
    top, knee = meet(hip, 41.5, end, 50, 1), meet(hip, 39.3, end, 61.9, -1)
    back = meet(hip, 40.1, top, 55.8, 1)
    heel = meet(back, 39.4, knee, 36.7, -1)
    foot = meet(heel, 65.7, knee, 49, -1)
    bars = [(1, 2), (2, 3), (2, 4), (0, 3), (0, 4), (0, 5), (3, 5), (5, 6), (4, 6), (6, 7), (4, 7)]
    return Frame(np.array([hip, pivot, end, top, knee, back, heel, foot]) / 1000, bars, [0, 1])


LINKAGES = {
    "plotter": Linkage(plotter(-60), 120, ((-40, 150), (-80, 80))),
    "four-bar": Linkage(_four_bar(), 360, ((-70, 170), (-55, 125))),
    "walking leg": Linkage(_leg(), 360, ((-110, 90), (-100, 55))),
}


def velocity(frame: Frame, motions: Floats) -> Floats:
    """Mix the motions so that the crank turns at 1 rad/s, as nearly as they allow."""
    pivot, end = frame.bars[0]
    x, y = frame.points[end] - frame.points[pivot]
    shares = np.linalg.lstsq(motions[:, end].T, np.array([-y, x]), rcond=None)[0]
    return np.tensordot(shares, motions, axes=1)


def turn_crank(linkage: Linkage, solve: Solve) -> Floats:
    """Return the points after each small step of the crank, by the midpoint rule."""

    def rate(points: Floats) -> Floats:
        frame = linkage.frame._replace(points=points)
        return velocity(frame, frame.motions(solve))

    step, poses = np.radians(linkage.travel_deg) / STEPS, [linkage.frame.points]
    for _ in range(STEPS):
        halfway = poses[-1] + step / 2 * rate(poses[-1])
        poses.append(poses[-1] + step * rate(halfway))
    return np.array(poses)
