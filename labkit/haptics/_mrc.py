"""Chen's explorer: an imaginary two-wheeled robot in C-space, steered by two neurons.

In each cycle it feels for a collision and marks it, casts rays over its own marks, gives their
lengths to the neurons, and drives the motors as the neurons drive its wheels.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from labkit._errors import InputError
from labkit.geometry import Mask
from labkit.haptics._contact import ContactDetector
from labkit.haptics._explorer import Cell, Explorer
from labkit.haptics._neurons import Network, Pair, Weights
from labkit.mechanisms import JointWindow
from labkit.rig import Reading

# Chen's robot ran with these.
CRUISE_DUTY = 0.08  # with both neurons at 1; about 140°/s
MIN_DUTY = 0.01  # so that the vehicle never backs up
TURN_GAIN = 0.4  # rad per cycle, for each unit by which the neurons' outputs differ
RAY_ANGLES = tuple(map(math.radians, (15, 10, -10, -15)))  # two to the left, two to the right
RAY_CELLS = 21  # the length of a ray that meets nothing
RAY_NOISE = 2.0  # cells, uniform, either way; it breaks the tie when a wall is dead ahead
RAY_MIDPOINT = 12.0  # cells: the distance that gives a neuron an input of 0
RAY_GAIN = 0.4  # per cell, so that the input swings from clear to blocked within about 10 cells
MARK_AHEAD = 5  # cells; inside the wall, so that the marks still let the probe come close
RECOVERY_TURN = 0.05  # rad per cycle, while a driven joint stands still
SPEED_KEEP = 0.6  # the share of its old value that the speed filter keeps

# These are our own.
STANDING_SPEED = math.radians(5)  # rad/s; two encoder pulses in a cycle
DRIVEN_DUTY = MIN_DUTY / 2  # under the least that is driven, so that a robot at a loss recovers too
TRAPPED_CYCLES = 50  # of pushing on one spot; the rig stops a motor that is blocked for 5 s
TRAPPED_TRAVEL = 3.0  # cells that count as one spot; more than the rig's own measure of a stall
USUAL_FRICTION = (
    0.025  # duty; what the gauge finds on a sound joint, for which CRUISE_DUTY is meant
)


def virtual_drive(heading: float, left: float, right: float) -> tuple[float, float, float]:
    """Turn the neurons' outputs into the next heading and the two motors' duties.

    `left` and `right` are the speeds of the imaginary wheels, from -1 to 1. Their difference turns
    the `heading`, in rad from the i axis. Their mean sets the duty, which the motors share:

        θ ← θ + TURN_GAIN · (right − left)
        u = max(CRUISE_DUTY · (left + right) / 2, MIN_DUTY),   u₁ = u cos θ,   u₂ = u sin θ

    >>> virtual_drive(0.0, 1.0, 1.0)
    (0.0, 0.08, 0.0)
    """
    heading += TURN_GAIN * (right - left)
    duty = max(CRUISE_DUTY * (left + right) / 2, MIN_DUTY)
    return heading, duty * math.cos(heading), duty * math.sin(heading)


def cells_ahead(position: Pair, heading: float) -> list[Cell]:
    """Return the three cells to mark after a collision: a short wall across the heading.

    `position` is (x, y) in cells, and `heading` is θ in rad. For k = -1, 0 and 1, the cell is

        (x, y) + MARK_AHEAD · (cos θ, sin θ) + k · (−sin θ, cos θ),   rounded

    >>> cells_ahead((50, 20), 0.0)
    [(55, 19), (55, 20), (55, 21)]
    """
    cos, sin = math.cos(heading), math.sin(heading)
    x, y = position[0] + MARK_AHEAD * cos, position[1] + MARK_AHEAD * sin
    return [(round(x - side * sin), round(y + side * cos)) for side in (-1, 0, 1)]


def cast_ray(obstacles: Mask, position: Pair, angle: float) -> int:
    """Count the steps of one cell to the first obstacle or off the map, up to `RAY_CELLS`.

    The ray starts at `position`, in cells, and runs at `angle`, in rad from the i axis. After each
    step its end is rounded to a cell, and looked up in the boolean map `obstacles`.

    >>> cast_ray(np.zeros((112, 112), dtype=bool), (100, 50), 0.0)
    12
    """
    (x, y), (rows, columns) = position, obstacles.shape
    cos, sin = math.cos(angle), math.sin(angle)
    for steps in range(1, RAY_CELLS):
        i, j = round(x + steps * cos), round(y + steps * sin)
        if not (0 <= i < rows and 0 <= j < columns) or obstacles[i, j]:
            return steps
    return RAY_CELLS


def ray_input(distance: float) -> float:
    """Turn the `distance` to a wall, in cells, into a neuron's input: 1 for near, -1 for far.

        s = tanh(RAY_GAIN · (RAY_MIDPOINT − distance))

    >>> [round(ray_input(cells), 2) for cells in (3, 12, 21)]
    [1.0, 0.0, -1.0]
    """
    return math.tanh(RAY_GAIN * (RAY_MIDPOINT - distance))


class MrcExplorer(Explorer):
    """Wanders until it is stopped, and turns away from the walls that it has felt.

    A filtered current above `threshold` amperes is a collision. Left out, it is worked out from
    the joints' friction and idle current, and stiff joints are driven harder. `seed` sets the first
    heading and the rays' noise. With `recovery`, it turns while a driven joint stands still.
    `network`, `drive`, `label` and `cast` replace the neurons, the wheels, the marking of a
    collision and the ray with functions of your own.

    >>> from labkit.haptics import explore
    >>> from labkit.rig import simulate
    >>> with simulate("five-bar") as rig:
    ...     explorer = MrcExplorer(rig.window)
    ...     explored = explore(rig, explorer, seconds=3)
    >>> round(explorer.threshold, 3)
    0.017
    """

    name = "mrc"

    def __init__(
        self,
        window: JointWindow,
        *,
        seed: int = 0,
        threshold: float | None = None,
        recovery: bool = True,
        network: Network | None = None,
        drive: Callable[[float, float, float], tuple[float, float, float]] = virtual_drive,
        label: Callable[[Pair, float], Iterable[Cell]] = cells_ahead,
        cast: Callable[[Mask, Pair, float], float] = cast_ray,
    ) -> None:
        super().__init__(window)
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"seed must be a whole number from 0 up, but it is {seed!r:.60}.")
        self._network = network or Weights().step
        self._drive, self._label, self._cast = drive, label, cast
        self._recovery = recovery
        self._detector = None if threshold is None else ContactDetector(threshold)
        self._rng = np.random.default_rng(seed)
        self.heading = self._rng.uniform(-math.pi, math.pi)
        self.rays: list[tuple[float, float]] = []
        """The last four rays, each as (angle, length in cells)."""
        self._outputs: Pair = (0.0, 0.0)
        self._speeds: Pair = (0.0, 0.0)
        self._duties: Pair = (0.0, 0.0)
        self._boost = 1.0  # A threshold that was given holds for the duties as they are.
        self._spots, self._cycles_on_spot = [math.inf, math.inf], [0, 0]

    @property
    def threshold(self) -> float | None:
        """The collision threshold in A; None until it has been worked out."""
        return self._detector.threshold if self._detector else None

    def _steer(self, reading: Reading) -> Pair:
        if self._detector is None:
            self._boost += max(0.0, max(self._gauge.friction) - USUAL_FRICTION) / CRUISE_DUTY
            self._detector = ContactDetector(self._gauge.threshold(self._boost * CRUISE_DUTY))
        self.contact = self._detector.update(reading.current)
        if self.contact:
            self._mark((round(i), round(j)) for i, j in self._label(self.position, self.heading))
        self._outputs = self._network(self._outputs, self._sense())
        if self._recovery:
            self.heading += self._recovery_turn(reading.speed)
        self.heading, first, second = self._drive(self.heading, *self._outputs)
        self._duties = self._boost * first, self._boost * second
        return self._duties

    def _sense(self) -> Pair:
        """Return the neurons' inputs (left, right): -1 for a clear view, 1 for a wall."""
        angles = [self.heading + offset for offset in RAY_ANGLES]
        lengths = [self._cast(self.obstacles, self.position, angle) for angle in angles]
        self.rays = list(zip(angles, lengths, strict=True))
        left, right = (
            (first + second) / 2 + self._rng.uniform(-RAY_NOISE, RAY_NOISE)
            for first, second in (lengths[:2], lengths[2:])
        )
        return ray_input(left), ray_input(right)

    def _recovery_turn(self, speeds: Pair) -> float:
        self._speeds = (
            SPEED_KEEP * self._speeds[0] + (1 - SPEED_KEEP) * speeds[0],
            SPEED_KEEP * self._speeds[1] + (1 - SPEED_KEEP) * speeds[1],
        )
        if self._is_trapped():
            return math.pi
        pairs = zip(self._duties, self._speeds, strict=True)
        stuck = any(
            abs(duty) > DRIVEN_DUTY and abs(speed) < STANDING_SPEED for duty, speed in pairs
        )
        return RECOVERY_TURN if stuck else 0.0

    def _is_trapped(self) -> bool:
        """Tell whether a joint has long pushed on one spot, as when neurons undo the recovery."""
        for joint, place in enumerate(self.position):
            if abs(place - self._spots[joint]) > TRAPPED_TRAVEL:
                self._spots[joint], self._cycles_on_spot[joint] = place, 0
            self._cycles_on_spot[joint] += abs(self._duties[joint]) > CRUISE_DUTY / 2
        if max(self._cycles_on_spot) < TRAPPED_CYCLES:
            return False
        self._cycles_on_spot = [0, 0]
        return True
