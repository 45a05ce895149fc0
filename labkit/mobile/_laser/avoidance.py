"""Wandering without collisions, after Pohlmeier and Simmering, "Laserprojekt" (2018).

A strategy takes a scan and its own previous command, and returns the next command: a forward
speed v (m/s) and a turn rate omega (rad/s, positive to the left).
"""

from collections.abc import Callable

import numpy as np

from labkit.geometry import wrap
from labkit.mobile._laser.scan import Scan

Command = tuple[float, float]
Strategy = Callable[[Scan, Command], Command]

CRUISE, CREEP = 0.3, 0.05  # m/s: in the open, and while turning away from something ahead
GENTLE, SHARP = 0.3, 0.8  # rad/s: to steer past a wall, and to turn away from it
WARY, NEAR = 1.2, 0.7  # m: the report's distances for the gentle turn and the sharp one
FEW = 5  # fewer points than this may be outliers
BUMPER = (0.4, 0.25)  # m ahead of the laser and to either side: a little more than the robot


def steer_away(scan: Scan, previous: Command = (0.0, 0.0)) -> Command:
    """Go straight, or turn gently away from the nearest point once it is within 1.2 m.

    Args:
        scan: What the laser sees. Only the half ahead counts.
        previous: The last command, which this strategy does not need.

    Returns:
        The command (v, omega).

    >>> steer_away(Scan([0.9, 3.0, 2.0], np.radians([-60, 0, 60])))
    (0.3, 0.3)
    """
    angles = wrap(scan.angles)
    ranges = np.where(np.abs(angles) <= np.pi / 2 + 1e-9, scan.ranges, np.inf)
    if ranges.min(initial=np.inf) > WARY:
        return CRUISE, 0.0
    return CRUISE, GENTLE if angles[ranges.argmin()] < 0 else -GENTLE


def count_sectors(scan: Scan, near: float = NEAR) -> tuple[int, int, int]:
    """Count the points nearer than `near` in the right, front and left thirds of the view ahead.

    >>> count_sectors(Scan([0.5, 0.6, 3.0, 0.4], np.radians([-80, -40, 0, 60])))
    (2, 0, 1)
    """
    angles = wrap(scan.angles[scan.ranges < near])
    angles = angles[np.abs(angles) <= np.pi / 2 + 1e-9]
    right, left = int((angles < -np.pi / 6).sum()), int((angles > np.pi / 6).sum())
    return right, len(angles) - right - left, left


def choose_turn(right: int, left: int) -> Command:
    """Decide how to get away from something ahead, given the counts at the sides."""
    if abs(left - right) > FEW:
        return CREEP, SHARP if left < right else -SHARP
    if min(left, right) > FEW:  # a dead end
        return 0.0, -SHARP
    return CREEP, -SHARP


def three_sectors(scan: Scan, previous: Command = (0.0, 0.0)) -> Command:
    """Steer away while the front is free; otherwise turn to the emptier side until it is.

    Two things are added to the report. It decides afresh at every scan, which swings left and
    right into a sharp corner: here a sharp turn carries on the same way, and on the spot. And it
    overlooks a table leg: here two points just before the bumper are enough.

    Args:
        scan: What the laser sees. The half ahead is split into right, front and left.
        previous: The last command, which tells whether a sharp turn is under way.

    Returns:
        The command (v, omega).

    >>> angles = np.radians(np.arange(-90, 91))
    >>> three_sectors(Scan(np.where(angles < 0.3, 0.6, 2.0), angles))  # free only on the left
    (0.05, 0.8)
    """
    right, front, left = count_sectors(scan)
    x, y = scan.points.T
    at_bumper = np.count_nonzero((x > 0) & (x < BUMPER[0]) & (np.abs(y) < BUMPER[1]))
    if front < FEW and at_bumper < 2:
        return steer_away(scan)
    if abs(previous[1]) >= SHARP:
        return 0.0, previous[1]
    return choose_turn(right, left)
