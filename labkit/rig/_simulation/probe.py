"""A linkage whose tip is a round probe in a maze. The links pass above the walls."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError
from labkit.mechanisms import MAZE_CENTRE, FiveBar, JointWindow, KinematicsError, Maze
from labkit.rig._reading import Pair, one_pair
from labkit.rig._simulation.chart import DEGREE, Chart
from labkit.rig._simulation.hand import STEP as HAND_STEP, hand_torque
from labkit.rig._simulation.walls import Walls
from labkit.servo import Shaft, after_friction

LINK_INERTIA = 3e-5  # kg·m² at each motor, taken as constant
LONGEST_STEP = 0.01  # s
REST = 0.003  # rad/s; less than a tenth of an encoder pulse in a cycle


class Probe:
    """`hand` is the point (x, y) that the tip is led to, or None. It may change at any time."""

    def __init__(
        self,
        shafts: Sequence[Shaft],
        window: JointWindow,
        *,
        maze: Maze | None = None,
        linkage: Any = None,
        centre: ArrayLike = MAZE_CENTRE,
        start: ArrayLike | None = None,
    ) -> None:
        if not isinstance(maze, Maze | None):
            raise InputError(f"maze must be a Maze, such as MAZES['islands'], not {maze!r:.60}.")
        self.maze, self.linkage, self.centre = (
            maze,
            linkage or FiveBar(),
            one_pair("centre", centre),
        )
        if not hasattr(self.linkage, "forward"):
            raise InputError(f"linkage must be a FiveBar or a TwoLinkArm, not {linkage!r:.60}.")
        self.hand: ArrayLike | None = None
        self._shafts, self._walls = shafts, Walls()
        self._chart = Chart(self.linkage, window, maze, self.centre)
        angles = one_pair("start", self._chart.roomy_start() if start is None else start)
        for shaft, angle in zip(shafts, angles, strict=True):
            shaft.angle = angle
            shaft.inertia += LINK_INERTIA
        tip = np.subtract(self.tip, self.centre)
        if not window.contains(angles) or (maze and not maze.free(tip)):
            raise InputError("start is in a wall or outside the window. Give angles in radians.")

    @property
    def angles(self) -> Pair:
        """The true joint angles."""
        return self._shafts[0].angle, self._shafts[1].angle

    @property
    def tip(self) -> Pair:
        """Where the probe truly is, in the linkage's frame."""
        return one_pair("tip", self.linkage.forward(self.angles))

    def advance(self, dt: float) -> None:
        (first, second), walls = self._shafts, self._walls
        aim = self._aim()
        steps = math.ceil(dt / (HAND_STEP if aim else self._step_length()) - 1e-6)
        dt /= steps
        keep1, gain1, drive1 = first.response(dt)
        keep2, gain2, drive2 = second.response(dt)
        loss1, loss2 = gain1 * first.friction_under(), gain2 * second.friction_under()
        low1, low2 = self._chart.low
        # In degrees on the chart, and in local names: this loop sets the simulator's speed.
        u, v = (first.angle - low1) / DEGREE, (second.angle - low2) / DEGREE
        w1, w2, pull1, pull2, scale = first.speed, second.speed, 0.0, 0.0, dt / DEGREE
        patch = self._chart.patch(math.floor(u), math.floor(v))
        for _ in range(steps if patch else 0):
            assert patch is not None
            resting = abs(w1) + abs(w2) < REST
            if aim:
                pull1 = hand_torque(aim[0] - low1 - u * DEGREE, w1)
                pull2 = hand_torque(aim[1] - low2 - v * DEGREE, w2)
            free1, free2 = (
                keep1 * w1 + gain1 * (drive1 + pull1),
                keep2 * w2 + gain2 * (drive2 + pull2),
            )
            w1, w2 = after_friction(free1, loss1), after_friction(free2, loss2)
            if patch.walls and walls.in_the_way(patch, u % 1, v % 1, w1, w2, dt):
                w1, w2 = walls.slide(free1, free2, gain1, gain2, loss1, loss2)
            if resting and abs(w1) + abs(w2) < REST:
                break
            if (travel := scale * max(abs(w1), abs(w2))) > 1:  # The patch sees no further.
                w1, w2 = w1 / travel, w2 / travel
            if ahead := self._chart.patch(math.floor(u + scale * w1), math.floor(v + scale * w2)):
                patch, u, v = ahead, u + scale * w1, v + scale * w2
            else:
                w1 = w2 = 0.0
        first.angle, second.angle = low1 + u * DEGREE, low2 + v * DEGREE
        first.speed, second.speed = w1, w2

    def _step_length(self) -> float:
        """Return a time in which neither joint can turn by more than a degree."""
        fastest = DEGREE / LONGEST_STEP
        for shaft in self._shafts:
            fastest = max(fastest, abs(shaft.speed), abs(shaft.voltage or 0) / shaft.motor.constant)
        return DEGREE / fastest

    def _aim(self) -> Pair | None:
        if self.hand is None:
            return None
        try:
            aim = self.linkage.inverse(one_pair("hand", self.hand))
        except KinematicsError:  # The hand has reached too far, and holds the tip where it is.
            return self.angles
        a, b = (
            now + math.remainder(to - now, math.tau)
            for to, now in zip(aim, self.angles, strict=True)
        )
        return a, b
