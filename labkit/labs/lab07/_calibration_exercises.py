"""The exercises that find a robot's true sizes."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from labkit.course import Exercise, numbers
from labkit.geometry import Floats, compose
from labkit.mobile import DiffDrive, WheelLog, dead_reckon, simulate_wheels


def _correct(alpha: float, beta: float, side: float, track: float) -> tuple[float, float]:
    new_track = track * (math.pi / 2) / (math.pi / 2 - alpha)
    return new_track, (2 * side + beta * new_track) / (2 * side - beta * new_track)


def _umbmark(x_cw: float, x_ccw: float, side: float, track: float) -> tuple[float, float]:
    return _correct(-(x_cw + x_ccw) / (4 * side), -(x_cw - x_ccw) / (4 * side), side, track)


def _squares(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield -0.3, -0.1, 2.0, 0.2
    yield 0.0, 0.0, 2.0, 0.2
    yield -0.1, -0.1, 2.0, 0.2
    for _ in range(20):
        yield tuple(rng.uniform((-0.3, -0.3, 1, 0.1), (0.3, 0.3, 4, 0.6)).round(3).tolist())


def _pose_errors(sizes: Floats, logs: Sequence[WheelLog], ticks_per_turn: float) -> Floats:
    left, right, track = sizes
    drive = DiffDrive(left, right, track, ticks_per_turn)
    return np.concatenate([dead_reckon(drive, log) - np.asarray(log.truth) for log in logs])


def residuals(sizes: Floats, logs: Sequence[WheelLog], ticks_per_turn: float) -> Floats:
    """Return the errors in x and y, wherever the true position was measured."""
    errors = _pose_errors(sizes, logs, ticks_per_turn)[:, :2]
    return errors[np.isfinite(errors)]


def _same_cost(got: Any, expected: Any) -> bool:
    """Any order and sign will do, and so will distances: the solver sees the sum of squares."""
    errors, wanted = numbers(got), np.asarray(expected, dtype=float)
    if errors is None or errors.ndim != wanted.ndim or errors.size < wanted.size / 4:
        return False
    return bool(np.isclose(np.sum(errors**2), np.sum(wanted**2), rtol=1e-5, equal_nan=True))


def _of_the_errors(pick: Callable[[Floats], Floats]) -> Callable[..., Floats]:
    """Return residuals that `pick` makes from the rows (x, y, θ) of the measured samples."""

    def picked(*arguments: Any) -> Floats:
        errors = _pose_errors(*arguments)
        return pick(errors[np.isfinite(errors[:, 0])])

    return picked


def _fits(rng: np.random.Generator) -> Iterator[tuple[Floats, list[WheelLog], float]]:
    ticks, truth = np.array([0, 1000, 1000]), np.array([(0, 0, 0), (0.3, 0, 0), (0.6, 0.1, 0.2)])
    yield np.array([0.1, 0.1, 0.2]), [WheelLog(np.arange(3.0), ticks, ticks, truth)], 1000
    for case in range(9):
        drive = DiffDrive(0.084, 0.084, 0.2, int(rng.integers(500, 4000)))
        logs = [_log(drive, rng, gaps=case > 2) for _ in range(1 + case % 3)]
        sizes = np.array([0.084, 0.084, 0.2]) * rng.uniform(0.97, 1.03, 3)
        yield sizes.round(4), logs, drive.ticks_per_turn


def _log(drive: DiffDrive, rng: np.random.Generator, gaps: bool) -> WheelLog:
    log = simulate_wheels(drive, drive, rng.uniform((0.3, -3), (1, 3), (2, 2)), dt=1)
    truth = compose(rng.uniform(-2, 2, 3), np.asarray(log.truth))
    if gaps:  # A tape measure gives few positions, and no heading.
        truth[1:-1][rng.random(len(log) - 2) < 0.6] = np.nan
        truth[-1, 2] = np.nan
    return WheelLog(log.time, log.left, log.right, truth)


UMBMARK = Exercise(
    "umbmark",
    "Two squares, two faults",
    _umbmark,
    cases=_squares,
    parts=("track", "ratio"),
    mistakes={
        "The track is corrected the wrong way. A corner that falls short means a wider track.": (
            lambda cw, ccw, side, b: _correct(
                0, (ccw - cw) / (4 * side), side, b * b / _umbmark(cw, ccw, side, b)[0]
            )
        ),
        "The ratio is upside down: check the sign of β, and that the right wheel is on top.": (
            lambda cw, ccw, side, b: _umbmark(ccw, cw, side, b)
        ),
        "α has the wrong sign.": lambda cw, ccw, side, b: _umbmark(-ccw, -cw, side, b),
        "`/ 4 * side` multiplies by the side. Write `/ (4 * side)`.": (
            lambda cw, ccw, side, b: _umbmark(cw * side**2, ccw * side**2, side, b)
        ),
        "α and β both have the wrong sign.": (
            lambda cw, ccw, side, b: _umbmark(-cw, -ccw, side, b)
        ),
        "α and β are twice too large: adding the two equations gives −4ℓα.": (
            lambda cw, ccw, side, b: _umbmark(2 * cw, 2 * ccw, side, b)
        ),
        "Use the corrected track in the ratio.": lambda cw, ccw, side, b: (
            _umbmark(cw, ccw, side, b)[0],
            _correct(0, (ccw - cw) / (4 * side), side, b)[1],
        ),
        "The ratio is twice too far from 1. Check β, and that a wheel is b′/2 from the midpoint.": (
            lambda cw, ccw, side, b: _correct(
                -(cw + ccw) / (4 * side), (ccw - cw) / (2 * side), side, b
            )
        ),
        "Those are α and β. Go on to the corrected track and the ratio.": lambda cw, ccw, side, _: (
            -(cw + ccw) / (4 * side),
            (ccw - cw) / (4 * side),
        ),
    },
    hints=[
        "Add the two equations, and β drops out. Subtract them, and α does.",
        "In a corner the wheels roll the same whatever the track, so the track times the turn "
        "is the same for b and b′. On a side, R = ℓ/β, and the diameters are to each other as "
        "the radii of the wheels' arcs.",
        "b′ = b (π/2) / (π/2 − α). The ratio is (R + b′/2) / (R − b′/2), or (2ℓ + βb′) / (2ℓ − "
        "βb′), which also holds for β = 0.",
    ],
)

RESIDUALS = Exercise(
    "residuals",
    "What is left over",
    residuals,
    cases=_fits,
    same=_same_cost,
    mistakes={
        "Some samples have no true position, and one NaN spoils the whole sum. Leave them "
        "out.": lambda *fit: _pose_errors(*fit)[:, :2].ravel(),
        "The solver takes one flat array, not rows: use `.ravel()`.": _of_the_errors(
            lambda errors: errors[:, :2]
        ),
        "These are squared already. The solver does the squaring.": _of_the_errors(
            lambda errors: (errors[:, :2] ** 2).ravel()
        ),
        "These are squared distances. The solver does the squaring.": _of_the_errors(
            lambda errors: (errors[:, :2] ** 2).sum(axis=1)
        ),
        "The headings are in it. They are not metres: keep x and y only.": _of_the_errors(
            lambda errors: errors[np.isfinite(errors)]
        ),
        "A sample with a true position but no true heading still counts. Look for NaN in x and y "
        "only.": _of_the_errors(lambda errors: errors[np.isfinite(errors[:, 2]), :2].ravel()),
        "That is the sum already. The solver wants the errors one by one, and adds their squares "
        "itself.": lambda *fit: np.sum(residuals(*fit) ** 2),
        "Only the end of each log counts here. Use every measured sample.": (
            lambda sizes, logs, ticks: np.concatenate(
                [residuals(sizes, [log], ticks)[-2:] for log in logs]
            )
        ),
        "Only the first log counts here. Join the errors of all of them.": (
            lambda sizes, logs, ticks: residuals(sizes, logs[:1], ticks)
        ),
        "Only the last log counts here. Join the errors of all of them.": (
            lambda sizes, logs, ticks: residuals(sizes, logs[-1:], ticks)
        ),
    },
    hints=[
        "Build the robot that `sizes` describes, and `reckon` each log with it.",
        "A squared distance is the squared error in x plus that in y. So those errors are "
        "residuals as they stand.",
        "Take `(reckon(drive, log) - log.truth)[:, :2]` of each log, join them with "
        "`np.concatenate`, and return `errors[np.isfinite(errors)]`, which is flat.",
    ],
)
