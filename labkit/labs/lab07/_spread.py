"""The covariance of a pose after its wheels have slipped, and the exercise that asks for it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.course import Exercise, numbers
from labkit.geometry import Floats, direction
from labkit.labs.lab07._path_exercises import chain_arcs
from labkit.views import COLORS

RADIUS_95 = np.sqrt(-2 * np.log(0.05))  # standard deviations that hold 95 % in two dimensions
TOLERANCE = 0.04  # Right answers differ in where along a step they let the wheels slip.


def wheel_steps(legs: ArrayLike, track: float, steps: int) -> Floats:
    """Cut each leg (distance, turn) into steps, and return the rows of left and right metres."""
    distances, turns = np.repeat(np.asarray(legs) / steps, steps, axis=0).T
    return np.array([distances - turns * track / 2, distances + turns * track / 2])


def ellipse(covariance: Floats) -> Floats:
    """Return the rim that holds 95 % of a normal distribution with this 2 x 2 covariance."""
    variances, axes = np.linalg.eigh(covariance)
    circle = RADIUS_95 * direction(np.linspace(0, 2 * np.pi, 100))
    return circle * np.sqrt(abs(variances)) @ axes.T


def _propagate(path: Floats, left: Floats, right: Floats, track: float, slip: float) -> Floats:
    return _stepped(path, left, right, track, slip)


def _stepped(
    path: Floats,
    left: Floats,
    right: Floats,
    track: float,
    slip: float,
    *,
    start: float = 0,
    steps: Callable[[Floats], Floats] = lambda path: np.diff(path, axis=0),
    swing: ArrayLike = ((0, -1), (1, 0)),
    heading: Callable[[Floats], Floats] = direction,
    variance: Callable[[float, Floats], Floats] = lambda slip, rolled: slip**2 * abs(rolled),
    carry: Callable[[Floats, Floats], Floats] = lambda f, sigma: f @ sigma @ f.T,
) -> Floats:
    """Repeat Σ ← F Σ Fᵀ + G W Gᵀ along the path. The keywords are there to make mistakes with."""
    f, g = np.tile(np.eye(3), (len(left), 1, 1)), np.zeros((len(left), 3, 2))
    f[:, :2, 2] = steps(path)[:, :2] @ np.transpose(swing)
    g[:, :2], g[:, 2] = heading(path[:-1, 2])[..., None] / 2, (-1 / track, 1 / track)
    w = variance(slip, np.column_stack([left, right]))
    covariance = start * np.eye(3)
    for carried, added in zip(f, g * w[:, None] @ g.transpose(0, 2, 1), strict=True):
        covariance = carry(carried, covariance) + added
    return covariance


def _same_covariance(got: Any, expected: Floats) -> bool:
    matrix, sizes = numbers(got), np.sqrt(abs(expected.diagonal()))
    if matrix is None or matrix.shape != (3, 3):
        return False
    return bool((abs(matrix - expected) <= TOLERANCE * np.outer(sizes, sizes) + 1e-15).all())


def _runs(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    def run(legs: ArrayLike, start: ArrayLike, track: float, slip: float) -> tuple[Any, ...]:
        left, right = wheel_steps(legs, track, steps=150)
        path = chain_arcs(start, (left + right) / 2, (right - left) / track)
        return path, left, right, track, slip

    yield run([(1, 0)], (0, 0, 0), 0.2, 0.01)
    yield run([(0.5, 0)], (1, 2, 1), 0.6, 0.01)  # So short that the slip along the path shows.
    yield run([(1, 0), (-0.6, 0)], (0, 0, 2), 0.3, 0.003)
    yield run([(0, 1.5), (0.5, 0)], (0, 0, 0), 0.5, 0.003)
    yield run([(0.3, 1.2)], (0, 0, 0), 0.5, 0.003)  # One wheel stands still.
    for _ in range(3):
        legs = rng.uniform((0.5, -1.5), (1.5, 1.5), (2, 2))
        track, slip = rng.uniform((0.15, 0.001), (0.5, 0.008)).round(4).tolist()
        yield run(legs, rng.uniform(-3, 3, 3), track, slip)


def _draw_ellipses(axes: Any, yours: Any, expected: Floats, *_: Any) -> None:
    for label, matrix, color, style in (
        ("expected", expected, "blue", "-"),
        ("yours", yours, "red", "--"),
    ):
        rim = 100 * ellipse(np.asarray(matrix, dtype=float)[:2, :2])
        axes.plot(*rim.T, style, color=COLORS[color], label=label)
    axes.set(xlabel="error in x (cm)", ylabel="error in y (cm)")


PROPAGATE = Exercise(
    "propagate",
    "Foretell the cloud",
    _propagate,
    cases=_runs,
    same=_same_covariance,
    picture=_draw_ellipses,
    mistakes={
        "An error of heading never becomes one of position here. F must swing each step.": partial(
            _stepped, swing=np.zeros((2, 2))
        ),
        "The steps swing the wrong way. Turn a step along y to the left: does x grow or "
        "shrink?": partial(_stepped, swing=((0, 1), (1, 0))),
        "The steps swing clockwise, but a positive δθ is counter-clockwise.": partial(
            _stepped, swing=((0, 1), (-1, 0))
        ),
        "Only y feels an error of heading here. A step along y swings in x.": partial(
            _stepped, swing=((0, 0), (1, 0))
        ),
        "A slip pushes the robot along x here, whichever way it faces. G depends on the "
        "heading.": partial(_stepped, heading=lambda theta: direction(0 * theta)),
        "A slip moves the robot as far as the wheel here. The midpoint goes only half as "
        "far.": partial(_stepped, heading=lambda theta: 2 * direction(theta)),
        "The wheels are swapped in G. When the right one slips ahead, the robot turns left.": (
            lambda path, left, right, track, slip: _stepped(path, left, right, -track, slip)
        ),
        "A wheel that rolls backwards takes variance away here. It slips just as much: use the "
        "size of its distance.": partial(_stepped, variance=lambda slip, s: slip**2 * s),
        "W holds variances, and those have `slip` squared.": partial(
            _stepped, variance=lambda slip, s: slip * abs(s)
        ),
        "A slip's variance grows with the distance, not with its square.": partial(
            _stepped, variance=lambda slip, s: (slip * s) ** 2
        ),
        "Every step slips alike here. A slip's variance grows with the distance rolled.": partial(
            _stepped, variance=lambda slip, s: slip**2 + 0 * s
        ),
        "Both wheels slip alike here, by their mean distance. Each has its own.": partial(
            _stepped, variance=lambda slip, s: slip**2 * abs(s @ np.full((2, 2), 0.5))
        ),
        "The start is known exactly, so Σ begins as zeros.": partial(_stepped, start=1),
        "F holds the position here. It needs the step: this pose's change to the next.": partial(
            _stepped, steps=lambda path: path[1:]
        ),
        "The transpose is on the wrong side, or F is transposed. Its last column is what an "
        "error of heading does.": partial(_stepped, carry=lambda f, sigma: f.T @ sigma @ f),
        "`*` multiplies element by element. The product of matrices is `@`.": partial(
            _stepped, carry=lambda f, sigma: f * sigma * f.T
        ),
        "A covariance holds products of two errors, so F acts on it from both sides.": partial(
            _stepped, carry=lambda f, sigma: f @ sigma
        ),
        "Only the last step's slips count here. Carry the old Σ along, and add to it.": partial(
            _stepped, carry=lambda f, sigma: 0 * sigma
        ),
    },
    hints=[
        "A column of F says what one old error alone does to the new x, y and θ. A column of G "
        "says the same of one wheel's slip. Begin with Σ = 0, and loop over the steps.",
        "Turning the step (Δx, Δy) by a small δθ moves its tip square to it, by δθ (−Δy, Δx). "
        "A wheel's slip moves the robot half as far along its heading, and turns it by the slip "
        "over ±b.",
        "F = [[1, 0, −Δy], [0, 1, Δx], [0, 0, 1]]. G = [[cos θ / 2, cos θ / 2], [sin θ / 2, "
        "sin θ / 2], [−1/b, 1/b]]. W = `slip**2 * np.diag([abs(left[k]), abs(right[k])])`.",
    ],
)
