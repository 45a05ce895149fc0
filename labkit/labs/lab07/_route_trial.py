"""How good is a route for calibration? Drive it many times in simulation, and see."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.geometry import Floats
from labkit.mobile import DiffDrive, calibrate, dead_reckon, final_error, simulate_wheels

NOMINAL = DiffDrive(0.084, 0.084, 0.2, 2796.8)
ACTUAL = DiffDrive(0.0833, 0.0835, 0.203, 2796.8)
SLIP = 0.0004
MAX_DISTANCE, MAX_TURN, MAX_RANGE, MAX_LEGS = 6.0, 4 * np.pi, 2.0, 40
GOAL = 0.013


@dataclass(frozen=True)
class RouteTrial:
    """The planned path (N x 2), and the error (m) that each calibration on it leaves."""

    path: Floats
    errors: Floats


def try_route(legs: ArrayLike, repeats: int = 30) -> RouteTrial:
    """Calibrate on the legs (distance, turn), and test on a square in each direction."""
    route = finite_array("The route", legs, 2).reshape(-1, 2)
    distance, turn = abs(route).sum(axis=0)
    if len(route) > MAX_LEGS:
        raise InputError(f"The route has {len(route)} legs, and {MAX_LEGS} are allowed.")
    if distance > MAX_DISTANCE + 0.01:
        raise InputError(f"The route is {distance:.2f} m long, and {MAX_DISTANCE:g} m are allowed.")
    if turn > MAX_TURN + 0.01:
        raise InputError(f"The route turns by {turn:.2f} radians in all, and 4π are allowed.")
    logs = [
        simulate_wheels(NOMINAL, ACTUAL, route, slip=SLIP, dt=0.25, seed=seed)
        for seed in range(repeats)
    ]
    path = dead_reckon(NOMINAL, logs[0])[:, :2]
    if (farthest := np.linalg.norm(path, axis=1).max()) > MAX_RANGE + 0.01:
        raise InputError(
            f"The route gets {farthest:.2f} m from its start, and the cameras see {MAX_RANGE:g} m."
        )
    # The test squares have no slip, so that all of their error is the calibration's.
    squares = [
        simulate_wheels(NOMINAL, ACTUAL, [(1.7, 0), (0, corner)] * 4)
        for corner in (-np.pi / 2, np.pi / 2)
    ]
    with warnings.catch_warnings(action="ignore"):  # The errors show how poor a route is.
        drives = [calibrate(NOMINAL, log) for log in logs]
    errors = [[final_error(drive, square) for square in squares] for drive in drives]
    return RouteTrial(path, np.mean(errors, axis=1))
