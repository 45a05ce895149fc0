"""The corner robot in closed, triangular rooms, driven by any network of two neurons."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit import InputError
from labkit.course import numbers
from labkit.geometry import Floats, direction
from labkit.haptics import (
    PERIOD,
    RADIUS,
    SENSOR_ANGLE,
    SENSOR_GAIN,
    SENSOR_MIDPOINT,
    SENSOR_NOISE,
    TRACK,
    WHEEL_SPEED,
)

SECONDS = 60
AREA = 1.0  # m², of every room
TILE = 0.1  # m: about the robot's width


@dataclass(frozen=True)
class Sweep:
    """A room's corners, and the path that was driven in it."""

    corners: Floats
    path: Floats

    @property
    def tiles(self) -> Floats:
        """The low corner of each tile that the robot's middle has been on."""
        return TILE * np.unique(np.floor(self.path / TILE), axis=0)


def sweep_rooms(brain: ArrayLike, count: int, rng: np.random.Generator) -> list[Sweep]:
    """Drive in `count` random rooms. A row of `brain` weighs s_L, s_R, o_L, o_R and 1."""
    weights = numbers(brain)
    if weights is None or weights.shape != (2, 5) or not np.isfinite(weights).all():
        raise InputError("Give two rows of five numbers: the left neuron's, and the right one's.")
    return [_drive(weights, _triangle(rng), rng) for _ in range(count)]


def mean_tiles(sweeps: list[Sweep]) -> float:
    return float(np.mean([len(sweep.tiles) for sweep in sweeps]))


def _triangle(rng: np.random.Generator) -> Floats:
    """Return corners round the origin, counter-clockwise, the first of them a sharp one."""
    sharp, other = np.radians([rng.uniform(25, 50), rng.uniform(50, 100)])
    side = math.sin(other) / math.sin(sharp + other)  # By the law of sines, for a base of 1.
    corners = np.array([(0, 0), (1, 0), side * direction(sharp)])
    corners *= math.sqrt(AREA / (side * math.sin(sharp) / 2))
    return corners - corners.mean(axis=0)


def _drive(weights: Floats, corners: Floats, rng: np.random.Generator) -> Sweep:
    edges = np.roll(corners, -1, axis=0) - corners
    normals = edges[:, ::-1] * (1, -1) / np.hypot(*edges.T)[:, None]  # out of the room
    walls = np.column_stack([normals, np.sum(normals * corners, axis=1)]).tolist()

    def sense(angle: float, noise: float) -> float:
        cos, sin, nearest = math.cos(angle), math.sin(angle), math.inf
        for nx, ny, offset in walls:
            if (approach := cos * nx + sin * ny) > 0:
                nearest = min(nearest, (offset - x * nx - y * ny) / approach)
        return math.tanh(SENSOR_GAIN * (SENSOR_MIDPOINT - nearest - noise))

    x, y, theta, left, right = 0.0, 0.0, rng.uniform(-np.pi, np.pi), 0.0, 0.0
    noise = rng.uniform(-SENSOR_NOISE, SENSOR_NOISE, (round(SECONDS / PERIOD), 2))
    rows, path = weights.tolist(), [(x, y)]
    for left_noise, right_noise in noise.tolist():
        s_left = sense(theta + SENSOR_ANGLE, left_noise)
        s_right = sense(theta - SENSOR_ANGLE, right_noise)
        left, right = [
            math.tanh(a * s_left + b * s_right + c * left + d * right + bias)
            for a, b, c, d, bias in rows
        ]
        theta += WHEEL_SPEED * (right - left) / TRACK * PERIOD
        travel = WHEEL_SPEED * (left + right) / 2 * PERIOD
        ahead_x, ahead_y = x + travel * math.cos(theta), y + travel * math.sin(theta)
        if all(offset - ahead_x * nx - ahead_y * ny >= RADIUS for nx, ny, offset in walls):
            x, y = ahead_x, ahead_y  # Against a wall, the wheels slip.
        path.append((x, y))
    return Sweep(corners, np.array(path))
