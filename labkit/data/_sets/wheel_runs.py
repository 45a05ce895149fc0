"""Sets of wheel logs from one robot: the real OptiOdom runs, and simulated ones like them."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from labkit._progress import progress
from labkit.data._catalogue.cards import card
from labkit.data._wheels.logs import read_wheel_log, write_wheel_log
from labkit.mobile import DiffDrive, WheelLog, simulate_wheels

__all__ = ["WheelRuns", "make_log", "make_runs", "read_optiodom", "read_simulated"]

_NOMINAL = DiffDrive(0.084, 0.084, 0.2, 2796.8)  # OptiOdom's robot. The simulated one copies it.


@dataclass(frozen=True, repr=False)
class WheelRuns:
    """A robot's nominal `drive`, `squares` to calibrate it on, and `tests` to judge that by.

    `logs` has every run by name, also any that are in neither list.
    """

    drive: DiffDrive
    squares: list[WheelLog]
    tests: list[WheelLog]
    logs: dict[str, WheelLog]

    def __repr__(self) -> str:
        return f"<WheelRuns: {len(self.squares)} squares, {len(self.tests)} tests; {self.drive}>"


def read_optiodom(folder: Path) -> WheelRuns:
    """Read the files on the card, as "square/231220200029/run-01" and so on."""
    logs = {}
    for file in progress(card("optiodom").files, "Reading the runs"):
        name = f"{file.rpartition('/')[0]}/{file.rpartition('_')[2].removesuffix('.csv')}"
        columns = ["time", "x", "y", "theta", "right", "left"]
        logs[name] = replace(read_wheel_log(folder / file, columns, "per_sample"), name=name)
    squares, spare = "square/231220200029", "circular/231220200121"
    return WheelRuns(
        _NOMINAL,
        squares=[log for name, log in logs.items() if name.startswith(squares)],
        tests=[log for name, log in logs.items() if not name.startswith((squares, spare))],
        logs=logs,
    )


def read_simulated(folder: Path) -> WheelRuns:
    """Read what `make_runs` wrote."""
    files = sorted(folder.glob("[!.]*.csv"))
    logs = {path.stem: replace(read_wheel_log(path), name=path.stem) for path in files}
    return WheelRuns(
        _NOMINAL,
        squares=[log for name, log in logs.items() if name.startswith("square")],
        tests=[log for name, log in logs.items() if not name.startswith("square")],
        logs=logs,
    )


def make_runs(folder: Path, seed: int, *, actual: list[float], slip: float) -> None:
    """Drive three squares and one circle in each direction, and six paths at random."""
    random = np.random.default_rng(seed)
    routes: dict[str, list[tuple[float, float]]] = {}
    for sense, turn in [("cw", -np.pi / 2), ("ccw", np.pi / 2)]:
        routes |= {f"square-{sense}-{n}": [(1.7, 0.0), (0.0, turn)] * 4 for n in (1, 2, 3)}
        routes[f"circle-{sense}"] = [(6.0, 4 * turn)]
    routes |= {f"free-{n}": _random_legs(random, 5) for n in range(1, 7)}
    for name, legs in routes.items():
        _write_run(folder / f"{name}.csv", legs, actual, slip, int(random.integers(2**31)))


def make_log(path: Path, seed: int, *, actual: list[float], slip: float) -> None:
    """Drive a figure of eight, with straight lines between its loops."""
    loop, radius = 1.5 * np.pi, 0.8
    legs = [
        (radius, 0),
        (loop * radius, loop),
        (2 * radius, 0),
        (loop * radius, -loop),
        (radius, 0),
    ]
    _write_run(path, legs, actual, slip, seed)


def _random_legs(random: np.random.Generator, count: int) -> list[tuple[float, float]]:
    return [(random.uniform(0.8, 2.0), random.uniform(-2.5, 2.5)) for _ in range(count)]


def _write_run(
    path: Path, legs: list[tuple[float, float]], actual: list[float], slip: float, seed: int
) -> None:
    left, right, track = actual
    robot = DiffDrive(left, right, track, _NOMINAL.ticks_per_turn)
    write_wheel_log(simulate_wheels(_NOMINAL, robot, legs, slip=slip, seed=seed), path)
