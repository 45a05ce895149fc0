"""Ways to rate a network, for a search to improve on."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import direction
from labkit.haptics import PERIOD, WHEEL_SPEED, CornerRun, Pair, corner_starts, drive_into_corner
from labkit.labs.lab04._triangles import mean_tiles, sweep_rooms

__all__ = ["by_ground", "by_tiles", "by_wheels", "with_weights"]

Step = Callable[[Pair, Pair, float, float, float], Pair]

_SECONDS = 16  # enough to drive in, turn and drive out
_PRACTICE_ROOMS = 6


def by_wheels(step: Step, weights: ArrayLike) -> float:
    """Return the mean of the wheels' commands in two sharp corners. Full speed ahead is 1."""
    return float(np.mean([run.outputs.mean() for run in _runs(step, weights, [40, 40])]))


def by_ground(step: Step, weights: ArrayLike) -> float:
    """Return the robot's mean forward speed over the ground in five corners. Full speed is 1."""
    speeds = []
    for run in _runs(step, weights, [150, 110, 75, 50, 40]):
        moves, ahead = np.diff(run.poses[:, :2], axis=0), direction(run.poses[1:, 2])
        speeds.append(np.sum(moves * ahead, axis=1).mean() / PERIOD)
    return float(np.mean(speeds) / WHEEL_SPEED)


def by_tiles(brain: ArrayLike) -> float:
    """Return the challenge's score in six practice rooms. The ten weights may be in one row."""
    rows = np.reshape(brain, (2, 5)) if np.size(brain) == 10 else brain
    return mean_tiles(sweep_rooms(rows, _PRACTICE_ROOMS, np.random.default_rng(404)))


def limited(network: Callable[[Pair, Pair], Pair]) -> Callable[[Pair, Pair], Pair]:
    """Hold the outputs to full speed: in a network without its tanh they would overflow."""

    def step(outputs: Pair, inputs: Pair) -> Pair:
        left, right = network(outputs, inputs)
        return min(max(float(left), -1), 1), min(max(float(right), -1), 1)

    return step


def with_weights(step: Step, weights: ArrayLike) -> Callable[[Pair, Pair], Pair]:
    """Return the network that `step` is with the weights (own, mutual, sensor)."""
    own, mutual, sensor = np.asarray(weights, dtype=float).tolist()
    return limited(lambda outputs, inputs: step(outputs, inputs, own, mutual, sensor))


def _runs(step: Step, weights: ArrayLike, openings_deg: list[float]) -> list[CornerRun]:
    drive = partial(drive_into_corner, with_weights(step, weights), seconds=_SECONDS)
    return [
        drive(corner_starts(1, opening=opening, seed=k)[0], opening=opening, seed=k)
        for k, opening in enumerate(np.radians(openings_deg))
    ]
