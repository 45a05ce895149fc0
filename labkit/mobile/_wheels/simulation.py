"""A two-wheeled robot that is not quite what its data sheet says, on a floor where wheels slip."""

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array, require_positive
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog
from labkit.mobile._wheels.odometry import follow_arcs


def simulate_wheels(
    nominal: DiffDrive,
    actual: DiffDrive,
    legs: ArrayLike,
    *,
    slip: float = 0.0,
    dt: float = 0.1,
    seed: int = 0,
) -> WheelLog:
    """Return the log of an `actual` robot that steers as if it were the `nominal` one.

    Each leg is (distance in m, turn in rad), driven from rest to rest. Over a distance s, each
    wheel slips by a random amount whose standard deviation is `slip` * sqrt(s / 1 m), in metres.

    >>> nominal, actual = DiffDrive(0.1, 0.1, 0.2, 1000), DiffDrive(0.099, 0.099, 0.2, 1000)
    >>> simulate_wheels(nominal, actual, [(2, 0)]).truth[-1].round(3)
    array([1.98, 0.  , 0.  ])
    """
    require_positive(dt=dt)
    if finite_array("slip", slip) < 0:
        raise InputError(f"slip must be zero or more, but it is {slip}.")
    steps = [np.zeros((1, 2))]
    for distance, turn in finite_array("legs", legs, 2).reshape(-1, 2):
        seconds = 1 + abs(distance) / 0.3 + abs(turn) / 1.0
        effort = np.sin(np.linspace(0, np.pi, max(round(seconds / dt), 1) + 2)[1:-1]) ** 0.5
        steps.append(np.outer(effort / effort.sum(), nominal.wheel_speeds(distance, turn)))
    turns = np.concatenate(steps) / _circumferences(nominal)
    counters = np.round(np.cumsum(turns, axis=0) * actual.ticks_per_turn)
    left, right = np.diff(counters, axis=0, prepend=0).T
    rolled = turns * _circumferences(actual)
    rolled += slip * np.sqrt(abs(rolled)) * np.random.default_rng(seed).normal(size=rolled.shape)
    return WheelLog(
        dt * np.arange(len(left), dtype=float), left, right, follow_arcs(*actual.speeds(*rolled.T))
    )


def _circumferences(drive: DiffDrive) -> np.ndarray:
    return np.pi * np.array([drive.left_diameter, drive.right_diameter])
