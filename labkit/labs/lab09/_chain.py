"""The exercise that chains motions into a map."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from labkit.course import Exercise, draw_points
from labkit.geometry import Floats, compose, rotate, transform


def _moved_then_turned(clouds: Sequence[Floats], motions: Floats) -> Floats:
    poses = np.array([*accumulate(motions, compose, initial=np.zeros(3))])
    return _placed(clouds, np.c_[rotate(poses[:, :2], poses[:, 2]), poses[:, 2]])


def build_map(clouds: Sequence[Floats], motions: Floats) -> Floats:
    return _placed(clouds, list(accumulate(motions, compose, initial=np.zeros(3))))


def _placed(clouds: Sequence[Floats], poses: Sequence[Floats] | Floats) -> Floats:
    return np.vstack([transform(*placed) for placed in zip(poses, clouds, strict=True)])


def _drives(rng: np.random.Generator) -> Iterator[tuple[list[Floats], Floats]]:
    yield [np.array([(1.0, 0)])] * 3, np.array([(2, 0, np.pi / 2), (3, 0, 0)])
    yield [np.array([(1.0, 0), (2, 1)])] * 6, np.tile((1.0, 0.5, 2.5), (5, 1))  # Two whole turns.
    for count in rng.integers(3, 8, size=10):
        clouds = [rng.normal(0, 2, (size, 2)) for size in rng.integers(1, 6, size=count)]
        yield clouds, rng.uniform(-1, 1, (count - 1, 3))


BUILD_MAP = Exercise(
    "build_map",
    "Add up the motions",
    build_map,
    cases=_drives,
    picture=draw_points,
    mistakes={
        "A step is given in the robot's frame. Rotate it by the heading before adding it.": (
            lambda clouds, motions: _placed(clouds, np.cumsum([(0, 0, 0), *motions], axis=0))
        ),
        "Each motion starts from the previous scan, not the first: add them up.": (
            lambda clouds, motions: _placed(clouds, np.array([(0, 0, 0), *motions]))
        ),
        "The first scan belongs in the map too, just as it is.": lambda clouds, motions: build_map(
            clouds, motions
        )[len(clouds[0]) :],
        "Move first, along the old heading. Then add the turn.": lambda clouds, motions: build_map(
            clouds, np.c_[rotate(motions[:, :2], motions[:, 2]), motions[:, 2]]
        ),
        "Each cloud must be turned by its heading too, and not "
        "only moved.": lambda clouds, motions: _placed(
            clouds,
            np.array([*accumulate(motions, compose, initial=np.zeros(3))]) * (1, 1, 0),
        ),
        "That is a list of clouds. `np.vstack` joins them into "
        "one array.": lambda clouds, motions: np.split(
            build_map(clouds, motions), np.cumsum([*map(len, clouds)])[:-1]
        ),
        "Turn each cloud first, and then add the position.": _moved_then_turned,
        "`motions[i]` leads to `clouds[i + 1]`: the clouds are "
        "one behind.": lambda clouds, motions: build_map([clouds[0], *clouds[:-1]], motions),
    },
    hints=[
        "Keep `position`, `heading` and a list of placed clouds that starts with `clouds[0]`.",
        "Loop over `zip(clouds[1:], motions)`. At the end, `np.vstack` joins the list.",
        "In each round, first `position = position + rotate(motion[:2], heading)`, then add the "
        "turn to `heading`. The cloud belongs at `position + rotate(cloud, heading)`.",
    ],
)
