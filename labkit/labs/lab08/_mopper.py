"""labkit's entry in the challenge: it remembers where it has been, and heads for dry floor."""

import numpy as np

from labkit.geometry import Floats, direction, wrap
from labkit.labs.lab08._braking import safe_speed
from labkit.labs.lab08._gaps import free_along
from labkit.mobile import PERIOD, TOP_SPEED, TOP_TURN_RATE, Command, Scan

BRAKING = 0.5  # m/s²
RADIUS, KEEP = 0.28, 0.12  # m: the robot with a margin, and the room that it keeps ahead
HEADINGS = np.radians(np.arange(-84, 85, 6))
AHEAD = len(HEADINGS) // 2
LOOKS = np.arange(0.3, 3.1, 0.15)  # m along a heading at which the floor is looked up
CELL, CELLS = 0.1, 200  # The map is 20 m across, with the start in its middle.
BLOCKED = 0.3  # m: a heading with less room is not worth taking
WET_WORTH, TURN_COST = 0.2, 1.5  # of a wet spot and of a radian's turn, where a dry spot counts 1
GAIN = 2.5  # rad/s for each radian off the chosen heading


class Mopper:
    """A strategy with a map of the floor that is wet. It starts afresh when the clock does."""

    def __call__(self, scan: Scan, previous: Command) -> Command:
        if scan.time == 0:
            self._wet = np.zeros((CELLS, CELLS), dtype=bool)
            self._position, self._odometry = np.zeros(2), np.asarray(scan.pose)
            self._heading = _walls(scan)
        self._locate(scan)
        i, j = _cells(self._position)
        self._wet[i - 2 : i + 3, j - 2 : j + 3] = True

        free = free_along(scan.ranges, scan.angles, HEADINGS, RADIUS)
        if free.max() < BLOCKED or (previous[0] == 0 and previous[1] and free[AHEAD] < BLOCKED):
            return 0.0, float(np.copysign(TOP_TURN_RATE, previous[1]))
        spots = self._position + LOOKS[:, None, None] * direction(self._heading + HEADINGS)
        worth = np.where(self._wet[*_cells(spots)], WET_WORTH, 1) * (LOOKS[:, None] < free)
        merits = worth.sum(axis=0) - TURN_COST * abs(HEADINGS)
        aim = int(np.where(free < BLOCKED, -np.inf, merits).argmax())
        # The robot rolls on while it turns, so it needs room on every heading on the way.
        room = free[min(aim, AHEAD) : max(aim, AHEAD) + 1].min()
        speed = min(safe_speed(room - KEEP, PERIOD, BRAKING), TOP_SPEED)
        return speed, float(np.clip(GAIN * HEADINGS[aim], -TOP_TURN_RATE, TOP_TURN_RATE))

    def _locate(self, scan: Scan) -> None:
        """Follow the odometry, but take the heading's drift out by the walls, which are square."""
        dx, dy, turn = np.asarray(scan.pose) - self._odometry
        self._odometry, turn = np.asarray(scan.pose), wrap(turn)
        self._position += np.hypot(dx, dy) * direction(self._heading + turn / 2)
        self._heading += turn
        self._heading += 0.1 * wrap(4 * (_walls(scan) - self._heading)) / 4


def _walls(scan: Scan) -> float:
    """Return the robot's heading against the walls, but for quarter turns."""
    points = scan.points @ (1, 1j)
    return -float(np.angle(np.exp(4j * np.angle(points[8:] - points[:-8])).sum())) / 4


def _cells(positions: Floats) -> Floats:
    return np.moveaxis(((positions / CELL).round().astype(int) + CELLS // 2) % CELLS, -1, 0)
