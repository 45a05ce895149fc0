"""The differential drive: two wheels on one axle, each with its own motor and encoder."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from labkit._errors import finite_array, require_positive
from labkit.geometry import Floats


@dataclass(frozen=True)
class DiffDrive:
    """A robot's wheel diameters and track in metres, and its encoder ticks per turn of a wheel.

    The track is the distance between the points where the two wheels touch the floor.
    """

    left_diameter: float
    right_diameter: float
    track: float
    ticks_per_turn: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    def __str__(self) -> str:
        return (
            f"left wheel {1000 * self.left_diameter:.2f} mm, "
            f"right wheel {1000 * self.right_diameter:.2f} mm, track {1000 * self.track:.2f} mm"
        )

    def speeds(self, left: ArrayLike, right: ArrayLike) -> tuple[Floats, Floats]:
        """Return the robot's v (m/s) and ω (rad/s, counter-clockwise) from its wheels' m/s.

        >>> print(*DiffDrive(0.1, 0.1, 0.25, 1000).speeds(0.5, 1.0))
        0.75 2.0
        """
        left, right = finite_array("left", left), finite_array("right", right)
        return (left + right) / 2, (right - left) / self.track

    def wheel_speeds(self, v: ArrayLike, omega: ArrayLike) -> tuple[Floats, Floats]:
        """Return the left and right wheel's speed over the floor (m/s): the inverse of `speeds`.

        >>> print(*DiffDrive(0.1, 0.1, 0.25, 1000).wheel_speeds(0.75, 2.0))
        0.5 1.0
        """
        v, omega = finite_array("v", v), finite_array("omega", omega)
        return v - omega * self.track / 2, v + omega * self.track / 2

    def motion(self, left_ticks: ArrayLike, right_ticks: ArrayLike) -> tuple[Floats, Floats]:
        """Return the distance driven (m) and the angle turned (rad) for these encoder ticks.

        >>> distance, turn = DiffDrive(0.1, 0.1, 0.25, 1000).motion(1000, 1000)
        >>> print(distance.round(4), turn)
        0.3142 0.0
        """
        per_tick = math.pi / self.ticks_per_turn
        left = finite_array("left_ticks", left_ticks) * per_tick * self.left_diameter
        right = finite_array("right_ticks", right_ticks) * per_tick * self.right_diameter
        return self.speeds(left, right)  # Distances combine just as speeds do.
