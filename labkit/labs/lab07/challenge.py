"""The challenge of lab 07: measure unknown robots with a tape, so that they can draw blind."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from labkit._errors import InputError, finite_array
from labkit.course import Challenge, numbers
from labkit.geometry import Floats, wrap
from labkit.labs.lab07._calibration_exercises import residuals
from labkit.labs.lab07._path_exercises import chain_arcs
from labkit.mobile import DiffDrive, WheelLog, simulate_wheels
from labkit.views import COLORS

DATA_SHEET = DiffDrive(0.084, 0.084, 0.2, 2796.8)
ROBOTS, MAX_RUNS, MAX_LEGS = 30, 4, 40
BATTERY = 20.0  # m that the faster wheel may roll, over all runs
SLIP, TAPE = 0.001, 0.003  # m: standard deviations of a wheel over 1 m, and of a measurement
HOUSE = 1.5 * np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 1.5), (1, 1), (0, 0), (0, 1), (1, 0)])
POINTS_PER_LINE = 10

TryOut = Callable[[ArrayLike], WheelLog]


@dataclass
class _Workshop:
    """One robot, and what is left of its battery."""

    robot: DiffDrive
    rng: np.random.Generator
    runs: int = 0
    rolled: float = 0.0

    def try_out(self, legs: ArrayLike) -> WheelLog:
        route = finite_array("A run's legs (distance, turn)", legs, 2).reshape(-1, 2)
        self.runs += 1
        self.rolled += float(abs(route).sum(axis=0) @ (1, DATA_SHEET.track / 2))
        if self.runs > MAX_RUNS:
            raise InputError(f"That is run {self.runs} of this robot, and {MAX_RUNS} are allowed.")
        if not 0 < len(route) <= MAX_LEGS:
            raise InputError(f"A run has 1 to {MAX_LEGS} legs, and this one has {len(route)}.")
        if self.rolled > BATTERY + 1e-6:
            raise InputError(
                f"The runs so far need {self.rolled:.2f} m, and the battery lasts {BATTERY:g} m. "
                "Each radian of turning costs 0.1 m."
            )
        seed = int(self.rng.integers(2**31))
        log = simulate_wheels(DATA_SHEET, self.robot, route, slip=SLIP, dt=2, seed=seed)
        taped = np.full((len(log), 3), np.nan)
        taped[0] = 0
        taped[-1, :2] = np.asarray(log.truth)[-1, :2] + self.rng.normal(0, TAPE, 2)
        return WheelLog(log.time, log.left, log.right, taped)


def _drawings(measure: Callable[[TryOut], Any], rng: np.random.Generator) -> Floats:
    """Return the line that each robot draws: [robot, point, x or y]."""
    drawings = []
    for own in rng.spawn(ROBOTS):  # so that one answer's runs do not change the next robot
        left, right = DATA_SHEET.left_diameter * (
            own.uniform(0.985, 1.015) + own.uniform(-0.004, 0.004, 2)
        )
        track = DATA_SHEET.track * own.uniform(0.97, 1.03)
        robot = DiffDrive(left, right, track, DATA_SHEET.ticks_per_turn)
        sizes = numbers(answer := measure(_Workshop(robot, own).try_out))
        if sizes is None or sizes.shape != (3,) or not (np.isfinite(sizes) & (sizes > 0)).all():
            raise InputError(
                "Return three positive numbers: the left and right diameter and the track, in "
                f"metres. This is {answer!r:.80}."
            )
        drawings.append(_draw_house(robot, sizes))
    return np.array(drawings)


def _draw_house(robot: DiffDrive, believed: Floats) -> Floats:
    """Steer by the believed sizes. Nothing slips, so that all the error is the calibration's."""
    dx, dy = np.diff(HOUSE, axis=0).T
    corners = wrap(np.diff(np.arctan2(dy, dx), prepend=0))
    distances = np.outer(np.hypot(dx, dy), [0] + [1 / POINTS_PER_LINE] * POINTS_PER_LINE).ravel()
    turns = np.outer(corners, [1] + [0] * POINTS_PER_LINE).ravel()
    left = (distances - turns * believed[2] / 2) * robot.left_diameter / believed[0]
    right = (distances + turns * believed[2] / 2) * robot.right_diameter / believed[1]
    return chain_arcs((0, 0, 0), *robot.speeds(left, right))[:, :2]


def _score(drawings: Floats) -> float:
    corners = drawings[:, :: POINTS_PER_LINE + 1]
    return 1000 * float(np.linalg.norm(corners - HOUSE, axis=2)[:, 1:].mean())


def _draw(axes: Any, drawings: Floats) -> None:
    axes.plot(*HOUSE.T, color=COLORS["grey"], linewidth=5, alpha=0.3)
    axes.plot(*drawings[:12].T, color=COLORS["blue"], linewidth=0.6)
    axes.set(xlabel="x (m)", ylabel="y (m)", xlim=(-0.7, 2.2), ylim=(-0.5, 2.6), aspect="equal")


def _trust_the_data_sheet(try_out: TryOut) -> Floats:
    return np.array([DATA_SHEET.left_diameter, DATA_SHEET.right_diameter, DATA_SHEET.track])


def _lines_and_spins(try_out: TryOut) -> Floats:
    """Lines show the wheels and spins the track, each undisturbed by the other."""
    logs = [try_out([(7.2, 0)]) for _ in range(2)]
    logs += [try_out([(0, spin), (0.9, 0)]) for spin in (6 * np.pi, -6 * np.pi)]
    # Slip spreads a line's end far more across the line than along it, and a spin's end little.
    spreads = np.array([0.004, 0.08] * 2 + [0.005, 0.01] * 2)

    def weighted(sizes: Floats) -> Floats:
        ends = residuals(sizes, logs, DATA_SHEET.ticks_per_turn).reshape(-1, 2)[1::2]
        return ends.ravel() / spreads

    guess = _trust_the_data_sheet(try_out)
    return least_squares(weighted, guess, bounds=(0.9 * guess, 1.1 * guess)).x


CHALLENGES = [
    Challenge(
        "draw_blind",
        "Draw blind",
        run=_drawings,
        score=_score,
        draw=_draw,
        baseline=_trust_the_data_sheet,
        best=_lines_and_spins,
        unit="mm from the corners",
        lower_is_better=True,
        hints=[
            "Begin with a square each way, and give their logs to `fit`. Then think of "
            "the written question: what can closed squares not tell you?",
            "Turning is cheap, and shows the track. But the tape sees a wrong heading only if the "
            "robot drives on afterwards.",
            "Try long straight lines, and several spins on the spot followed by a short line. "
            "Divide each residual by the spread that slip alone would give it.",
        ],
    )
]
