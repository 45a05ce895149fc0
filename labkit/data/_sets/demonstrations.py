"""Makes the bundled recordings that stand in for the live demonstrations."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from labkit.data._recordings.recording import Recording
from labkit.data._recordings.runs import UNITS, record_run
from labkit.geometry import Floats
from labkit.haptics import Teleoperation, filter_current
from labkit.mechanisms import MAZE_CENTRE
from labkit.mobile import arc_step
from labkit.rig import TRACK, WHEEL_DIAMETER, Reading, simulate

__all__ = ["make_linkage_by_hand", "make_rover_drive", "make_teleoperation"]


def make_linkage_by_hand(path: Path, seed: int) -> None:
    """Lead the five-bar's tip round a square, across it, and round a circle."""
    corners = 0.03 * np.array([(0, 0), (1, -1), (1, 1), (-1, 1), (-1, -1), (1, -1), (1, 0)])
    times = [0, 2, 5, 8, 11, 14, 16]

    def hand(t: float) -> Floats:
        if t < 16:
            return np.add(MAZE_CENTRE, [np.interp(t, times, axis) for axis in corners.T])
        turn = (t - 16) / 8 * math.tau
        return np.add(MAZE_CENTRE, (0.03 * math.cos(turn), 0.03 * math.sin(turn)))

    with simulate("five-bar", seed=seed) as rig:
        _save(record_run(rig, None, 25, hand=hand), path)


def make_teleoperation(path: Path, seed: int) -> None:
    """Swing lever 1 freely, and then twice on past the angle at which lever 2 is blocked."""
    times = [0, 1, 3, 5, 7, 10, 12, 14, 16, 18, 20, 22]
    aims = np.radians([90, 90, 30, 120, 60, 200, 200, 100, 185, 185, 90, 90])
    with simulate("levers", seed=seed, current_noise=0.002, obstacle=math.radians(150)) as rig:
        run = record_run(
            rig, Teleoperation(), 22, hand=lambda t: np.interp(t, times, aims), kp=0.7, kd=0.25
        )
    _save(run, path, contact=filter_current(run["current"]).min(axis=1) > 0.025)


def make_rover_drive(path: Path, seed: int) -> None:
    """Drive round a rough square, on wheels that differ by 2 %, with the nominal odometry."""
    clock = iter(np.arange(0, 60, 0.04))

    def square(reading: Reading) -> tuple[float, float]:
        return (0.15, 0.15) if next(clock) % 4 < 3.22 else (-0.11, 0.11)

    with simulate("rover", seed=seed, wheel_diameters=(0.0594, 0.0606)) as rig:
        run = record_run(rig, square, 16)
    poses = [np.zeros(3)]
    for left, right in np.diff(run["angle"], axis=0) * WHEEL_DIAMETER / 2:
        poses.append(arc_step(poses[-1], (left + right) / 2, (right - left) / TRACK))
    _save(run, path, pose=np.array(poses))


def _save(run: Recording, path: Path, **extra: np.ndarray) -> None:
    columns = {
        name: values if values.dtype == bool else values.round(4) + 0.0  # The sum clears -0.0.
        for name, values in {**run.columns, **extra}.items()
    }
    replace(run, columns=columns, units=UNITS).save(path)
