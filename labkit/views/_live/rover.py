"""The live panel with a pad, for driving the rover while an odometry function keeps track."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit._files import PathLike
from labkit.geometry import Floats
from labkit.rig import Pair, Reading, Rig
from labkit.views._controls import Slider
from labkit.views._live.overlay import Overlay
from labkit.views._live.panel import LivePanel

TURN_SHARE = 0.5  # the share of the power that full left or right gives each wheel

Odometry = Callable[[Floats, float, float], ArrayLike]


class RoverPanel(LivePanel):
    """Drives a rover from a pad, and draws the path that `odometry` makes of it.

    `odometry(pose, dphi_left, dphi_right)` returns the next pose, given how far each wheel has
    turned in this cycle, in rad. The first pose is (0, 0, 0).
    """

    def __init__(self, rig: Rig, odometry: Odometry, *, folder: PathLike = "recordings") -> None:
        if not isinstance(rig, Rig) or rig.profile.body != "rover":
            raise InputError('This panel needs simulate("rover") or connect(profile="rover").')
        self._odometry = odometry
        self._pad = 0.0, 0.0
        self._pose = np.zeros(3)
        self._wheels: Pair | None = None
        most = round(100 * rig.profile.max_duty)
        power = Slider("Power", 0, most, (most + 1) // 2, unit="%")
        super().__init__(rig, self._steer, overlay=self._reckon, folder=folder, power=power)

    def _steer(self, reading: Reading, power: float) -> Pair:
        right, forward = self._pad
        left_wheel, right_wheel = forward + TURN_SHARE * right, forward - TURN_SHARE * right
        scale = power / 100 / max(1, abs(left_wheel), abs(right_wheel))
        return scale * left_wheel, scale * right_wheel

    def _reckon(self, reading: Reading) -> Overlay:
        before, self._wheels = self._wheels or reading.angle, reading.angle
        left, right = (now - then for now, then in zip(reading.angle, before, strict=True))
        moved = self._odometry(self._pose.copy(), left, right)
        x, y, theta = self._pose = finite_array("The pose from your odometry", moved, 3)
        note = f"Odometry: x = {x:.3f} m, y = {y:.3f} m, θ = {np.degrees(theta):.0f}°."
        return Overlay(pose=self._pose, note=note)

    def _handles(self) -> list[str]:
        return ["pad"]

    def _drag(self, name: str, place: Pair | None) -> None:
        self._pad = (0.0, 0.0) if place is None else (place[0], place[1])
