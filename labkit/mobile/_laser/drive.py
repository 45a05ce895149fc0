"""A simulated differential-drive robot with a laser, steered by a strategy."""

import math
from collections.abc import Iterator
from typing import Self

import numpy as np

from labkit._errors import InputError, require_choice, require_positive
from labkit._progress import progress
from labkit.geometry import Floats
from labkit.mobile._laser.avoidance import Command, Strategy
from labkit.mobile._laser.rooms import ROOMS, Laser, Room
from labkit.mobile._laser.scan import Scan
from labkit.mobile._wheels.odometry import arc_step

PERIOD = 0.2  # s between scans
TOP_SPEED, TOP_TURN_RATE = 0.6, 1.5  # m/s, rad/s
TRAP_TIME, TRAP_SIZE = 60.0, 1.5  # trapped: for this many s within a square of this many m
SLIP = 0.03  # m and rad that the wheels slip by chance, in a metre driven or two radians turned
# Odometry's lasting errors: distance and turns are overcounted, and one wheel is a little larger.
ODOMETRY = np.array([[1.01, 0.0], [0.015, 1.03]])


class Drive:
    """A round robot that looks, asks its `strategy` for (v, omega), and moves, five times a second.

    `room` is a Room or a name in ROOMS. The laser sits at the robot's centre. Each of the `scans`
    has the odometry's drifting `pose` and the simulator's `truth`; `commands` holds what the robot
    did after each. The motors give at most 0.6 m/s and 1.5 rad/s. A collision ends the drive.

    >>> Drive("corner", lambda scan, previous: (0.5, 0.0)).run(60)
    <Drive of 8 s and 3.9 m: collided>
    """

    radius = 0.2  # m

    def __init__(
        self, room: Room | str, strategy: Strategy, *, seed: int = 0, laser: Laser | None = None
    ) -> None:
        if not isinstance(room, Room):
            require_choice("room", room, ROOMS)
            room = ROOMS[room]
        if not callable(strategy):
            raise InputError(f"The strategy must be a function, but it is {strategy!r:.60}.")
        if not (isinstance(seed, int | np.integer) and seed >= 0):
            raise InputError(f"The seed must be a whole number from 0, but it is {seed!r:.60}.")
        if room.clearance(room.start[:2]) < self.radius:
            raise InputError(f"The start touches a wall. Move it at least {self.radius} m away.")
        self.room, self.strategy, self.laser = room, strategy, laser or Laser()
        self.scans: list[Scan] = []
        self.commands: list[Command] = []
        self.collided = False
        self._rng = np.random.default_rng(seed)
        self._angles = self.laser.angles
        self._angles.flags.writeable = False  # all the scans share them
        self._path = [room.start]
        self._odometry = room.start

    @property
    def time(self) -> float:
        """The seconds driven so far."""
        return round(len(self.scans) * PERIOD, 6)

    @property
    def path(self) -> Floats:
        """The true poses (N + 1 x 3): that of each scan, and the present one."""
        return np.array(self._path)

    @property
    def distance(self) -> float:
        """The metres driven so far."""
        return float(np.hypot(*np.diff(self.path[:, :2], axis=0).T).sum())

    @property
    def trapped(self) -> bool:
        """Whether the robot ever spent a whole minute within a square of 1.5 m."""
        window = round(TRAP_TIME / PERIOD) + 1
        if len(self._path) < window:
            return False
        minutes = np.lib.stride_tricks.sliding_window_view(self.path[:, :2].T.copy(), window, 1)
        return bool((np.ptp(minutes, axis=2).max(axis=0) < TRAP_SIZE).any())

    def run(self, seconds: float) -> Self:
        """Drive on for so many simulated seconds, or up to a collision."""
        for _ in progress(self.stream(seconds), "Driving", total=round(seconds / PERIOD)):
            pass
        return self

    def stream(self, seconds: float) -> Iterator[Scan]:
        """Drive on as `run` does, and yield each scan as it is taken."""
        require_positive(seconds=seconds)
        return (self._step() for _ in range(round(seconds / PERIOD)) if not self.collided)

    def _step(self) -> Scan:
        truth = self._path[-1]
        ranges = self.laser.measure(self.room, truth, self._rng)
        # The strategy gets a scan of its own: it must neither see the truth nor alter the record.
        seen, scan = (
            Scan(ranges, self._angles, self._odometry, self.time, truth=known, max_range=np.inf)
            for known in (None, truth)
        )
        command = limited(self.strategy(seen, self.commands[-1] if self.commands else (0.0, 0.0)))
        self.scans.append(scan)
        self.commands.append(command)
        step = np.multiply(command, PERIOD)
        slip = self._rng.normal(0, SLIP * math.sqrt(abs(step[0]) + abs(step[1]) / 2), 2)
        distances, turns = np.array([step + slip, ODOMETRY @ step]).T
        moved, self._odometry = arc_step([truth, self._odometry], distances, turns)
        self._path.append(moved)
        # A step is shorter than the radius, so the robot cannot jump through a wall.
        self.collided = self.room.clearance(moved[:2]) < self.radius
        return scan

    def __repr__(self) -> str:
        outcome = "collided" if self.collided else "trapped" if self.trapped else "no mishap"
        return f"<Drive of {self.time:g} s and {self.distance:.1f} m: {outcome}>"


def limited(command: Command) -> Command:
    """Return what the motors make of a command, or say why it is none."""
    try:
        v, omega = map(float, command)
    except (TypeError, ValueError):
        v = omega = math.nan
    if not (math.isfinite(v) and math.isfinite(omega)):
        raise InputError(
            f"A strategy must return two finite numbers, (v, omega), not {command!r:.60}."
        )
    return min(max(v, -TOP_SPEED), TOP_SPEED), min(max(omega, -TOP_TURN_RATE), TOP_TURN_RATE)
