"""A small two-wheeled robot driven into a corner, to try controllers on.

The corner's tip is the origin, and it opens towards negative x.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array, require_positive
from labkit.geometry import Floats
from labkit.haptics._neurons import Network, Pair

PERIOD = 0.04  # s
WHEEL_SPEED = 0.15  # m/s at an output of 1
TRACK = 0.12  # m
RADIUS = 0.04  # m
SENSOR_ANGLE = math.radians(12.5)  # to either side of the heading
SENSOR_MIDPOINT = 0.2  # m: the distance that gives an input of 0
SENSOR_GAIN = 20.0  # per m
SENSOR_NOISE = 0.01  # m, uniform, either way
EXIT = 1.0  # m from the tip: a robot further away than this has got out


@dataclass(frozen=True, eq=False)
class CornerRun:
    """One attempt: a row per sample of (x, y, theta), and of the (left, right) signals."""

    opening: float
    time: Floats
    poses: Floats
    inputs: Floats
    outputs: Floats
    escaped: bool


def corner_starts(count: int, *, opening: float = math.pi / 2, seed: int = 0) -> Floats:
    """Return random poses 0.8 m from the tip, each facing it to within 15 degrees.

    The result has `count` rows of (x, y, theta). `opening` is the angle between the walls in rad,
    and the poses lie in the middle 60 % of it. One `seed` always gives the same poses.

    >>> np.hypot(*corner_starts(2)[:, :2].T)
    array([0.8, 0.8])
    """
    require_positive(count=count, opening=opening)
    rng = np.random.default_rng(seed)
    bearing = rng.uniform(-0.3, 0.3, count) * opening
    heading = bearing + np.radians(rng.uniform(-15, 15, count))
    return np.column_stack([-0.8 * np.cos(bearing), -0.8 * np.sin(bearing), heading])


def drive_into_corner(
    network: Network,
    start: ArrayLike,
    *,
    opening: float = math.pi / 2,
    seconds: float = 30.0,
    seed: int = 0,
) -> CornerRun:
    """Let a network drive from a start pose until the robot is out again, or the time is up.

    `network(outputs, inputs)` returns the next outputs, which are the wheels' speeds. `start` is
    (x, y, theta), `opening` the angle between the two walls in radians, and `seed` is for the
    sensors' noise. Each sample senses, steps the network and moves the robot; the result has all.

    >>> from labkit.haptics import Weights
    >>> drive_into_corner(Weights().step, (-0.8, 0, 0)).escaped
    True
    >>> drive_into_corner(Weights(own=0, mutual=0).step, (-0.8, 0, 0)).escaped
    False
    """
    require_positive(opening=opening, seconds=seconds)
    if opening > math.pi:
        raise InputError(f"opening is {opening:g}, but a corner opens by at most pi radians.")
    x, y, theta = finite_array("start", start, 3).tolist()
    sin, cos = math.sin(opening / 2), math.cos(opening / 2)
    normals = [(sin, cos), (sin, -cos)]  # each points into its wall
    if _gap(x, y, normals) < RADIUS:
        raise InputError(f"The start ({x:g}, {y:g}) is inside a wall. Try (-0.8, 0, 0).")

    samples = math.ceil(seconds / PERIOD)
    noise = np.random.default_rng(seed).uniform(-SENSOR_NOISE, SENSOR_NOISE, (samples, 2))
    outputs, rows, escaped = (0.0, 0.0), [], False
    for left_noise, right_noise in noise.tolist():
        inputs = (
            _to_input(_distance(x, y, theta + SENSOR_ANGLE, normals) + left_noise),
            _to_input(_distance(x, y, theta - SENSOR_ANGLE, normals) + right_noise),
        )
        left, right = network(outputs, inputs)
        outputs = left, right
        rows.append((x, y, theta, *inputs, *outputs))
        theta += WHEEL_SPEED * (right - left) / TRACK * PERIOD
        travel = WHEEL_SPEED * (left + right) / 2 * PERIOD
        ahead = x + travel * math.cos(theta), y + travel * math.sin(theta)
        if _gap(*ahead, normals) >= RADIUS:  # against a wall, the wheels slip
            x, y = ahead
        if escaped := math.hypot(x, y) > EXIT:
            break
    table = finite_array("The network's outputs", rows)
    time = PERIOD * np.arange(len(table), dtype=float)
    return CornerRun(opening, time, table[:, :3], table[:, 3:5], table[:, 5:], escaped)


def _gap(x: float, y: float, normals: list[Pair]) -> float:
    return min(-(x * nx + y * ny) for nx, ny in normals)


def _distance(x: float, y: float, angle: float, normals: list[Pair]) -> float:
    """Return how far a ray runs before it meets a wall."""
    nearest = math.inf
    for nx, ny in normals:
        approach = math.cos(angle) * nx + math.sin(angle) * ny
        if approach > 0:
            nearest = min(nearest, -(x * nx + y * ny) / approach)
    return nearest


def _to_input(distance: float) -> float:
    return math.tanh(SENSOR_GAIN * (SENSOR_MIDPOINT - distance))
