"""The exercises on shapes, slices and masks."""

from collections.abc import Iterator

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats

_CORNER = np.array([(1, 1, 0), (4, 1, 0), (4, 5, 1.5), (4, 2, 3)])  # legs of 3, 4 and 3 m


def _random_poses(rng: np.random.Generator) -> Floats:
    return rng.uniform(-3, 3, (rng.integers(2, 9), 3)).round(2)


def _drives(rng: np.random.Generator) -> Iterator[tuple[Floats]]:
    yield (_CORNER,)
    yield (_CORNER[:1],)
    for _ in range(15):
        yield (_random_poses(rng),)


def _steps(poses: Floats) -> Floats:
    return np.diff(poses[:, :2], axis=0)


def _path_length(poses: Floats) -> float:
    return float(np.hypot(*_steps(poses).T).sum())


def _distances(poses: Floats, point: Floats) -> Floats:
    return np.hypot(*(poses[:, :2] - point).T)


def _poses_near(poses: Floats, point: Floats, radius: float) -> Floats:
    return poses[_distances(poses, point) < radius]


def _places(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, float]]:
    yield _CORNER, np.array([3.0, 1.0]), 1.8
    yield _CORNER, np.array([3.0, 1.0]), 1.2  # In a square of that reach, but outside the circle.
    yield _CORNER, np.array([9.0, 9.0]), 0.5
    for _ in range(15):
        yield _random_poses(rng), rng.uniform(-1, 1, 2).round(2), rng.uniform(1.5, 3.5)


def _farthest(poses: Floats) -> float:
    return float(_distances(poses, poses[0, :2]).max())


PATH_LENGTH = Exercise(
    "path_length",
    "The length of a path",
    _path_length,
    cases=_drives,
    mistakes={
        "That counts the heading as a third direction. Keep only the columns of x and y.": (
            lambda poses: np.linalg.norm(np.diff(poses, axis=0), axis=1).sum()
        ),
        "That is the straight line from start to end. Find each step's length, then add up.": (
            lambda poses: np.hypot(*_steps(poses).sum(axis=0))
        ),
        "That takes one root of everything. Each step needs its own root, before the sum.": (
            lambda poses: np.linalg.norm(_steps(poses))
        ),
        "That gives one length for all x and one for all y. One for each row is `axis=1`.": (
            lambda poses: np.linalg.norm(_steps(poses), axis=0).sum()
        ),
        "That adds up the squares of the steps. A length is the root of dx² + dy².": (
            lambda poses: np.sum(_steps(poses) ** 2)
        ),
        "That walks each step along x and then along y. The robot takes the diagonal.": (
            lambda poses: np.abs(_steps(poses)).sum()
        ),
        "That adds up distances from the origin. A step goes from one row to the next.": (
            lambda poses: _distances(poses, np.zeros(2)).sum()
        ),
    },
    hints=[
        "Which slice holds the start of every step, and which its end? Both are one row short.",
        "Their difference has a row (dx, dy) for each step. Pythagoras gives its length.",
        "`steps = poses[1:, :2] - poses[:-1, :2]`. Add up `np.sqrt(np.sum(steps**2, axis=1))`.",
    ],
)

POSES_NEAR = Exercise(
    "poses_near",
    "Poses near a point",
    _poses_near,
    cases=_places,
    same=lambda got, expected: (
        np.shape(got) == expected.shape and np.allclose(got, expected)
        if len(expected)
        else np.size(got) == 0
    ),
    mistakes={
        "That is the mask. Put it in square brackets after `poses`, to pick the rows.": (
            lambda poses, point, radius: _distances(poses, point) < radius
        ),
        "Those are the far ones. Turn the comparison round.": (
            lambda poses, point, radius: poses[_distances(poses, point) > radius]
        ),
        "Those are the right rows, but each should keep its heading too.": (
            lambda *case: _poses_near(*case)[:, :2]
        ),
        "That compares the square of a distance with the radius itself.": (
            lambda poses, point, radius: _poses_near(poses, point, radius**0.5)
        ),
        "That keeps what is in a square, but a radius makes a circle.": (
            lambda poses, point, radius: poses[np.abs(poses[:, :2] - point).max(axis=1) < radius]
        ),
    },
    hints=[
        "Start with an array that holds one distance for each pose.",
        "`poses[:, :2] - point` takes the point from every row. Then go on as with the steps.",
        "`poses[distances < radius]` keeps the rows for which the comparison is true.",
    ],
)

FARTHEST = Exercise(
    "farthest",
    "Mend a function",
    _farthest,
    cases=_drives,
    mistakes={
        "It runs now, but the result is off. Print the distances: is there one for each pose?": (
            lambda poses: np.linalg.norm(poses[:, :2] - poses[0, :2], axis=0).max()
        ),
        "The shapes fit now, but the heading has become part of the distance.": (
            lambda poses: np.linalg.norm(poses - poses[0], axis=1).max()
        ),
        "That measures from the origin, and the robot need not start there.": (
            lambda poses: _distances(poses, np.zeros(2)).max()
        ),
    },
    hints=[
        "The error names two shapes. A row of `offsets` has two numbers: how many has `poses[0]`?",
        "`np.sum` removes the axis that you name. Which one must go, to leave a number a pose?",
        "`offsets = poses[:, :2] - poses[0, :2]` makes a new array. Then sum over `axis=1`.",
    ],
)
