"""How well a five-bar suits the maze."""

from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, direction
from labkit.mechanisms import MAZE_SIDE, FiveBar

SWEPT_RADIUS = MAZE_SIDE / np.sqrt(2)  # The maze may be turned, so its corners sweep a disc.


class Margins(NamedTuple):
    """The worst case over the maze's disc, in degrees."""

    elbow_deg: float  # from a straight or folded elbow
    coupler_deg: float  # from couplers in line; negative once they have passed it
    travel_deg: float  # that one motor must turn through


def margins(linkage: FiveBar, distance: float) -> Margins:
    """Judge a maze centred `distance` from the base. A KinematicsError if it is out of reach."""
    radii = np.linspace(0, SWEPT_RADIUS, 12)[:, None, None]
    tips = np.array([0, distance]) + radii * direction(np.radians(np.arange(0, 360, 3)))
    elbows = linkage.elbows(linkage.inverse(tips))
    cranks, couplers = elbows - linkage.motors, tips[..., None, :] - elbows
    swing = _turn(cranks[0, 0, 0], cranks[..., 0, :])
    return Margins(
        elbow_deg=float(abs(_from_line(cranks, couplers)).min()),
        coupler_deg=float(_from_line(couplers[..., 0, :], couplers[..., 1, :]).min()),
        travel_deg=float(np.ptp(swing)),
    )


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _turn(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arctan2(_cross(a, b), (a * b).sum(axis=-1)))


def _from_line(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arctan2(_cross(a, b), abs((a * b).sum(axis=-1))))
