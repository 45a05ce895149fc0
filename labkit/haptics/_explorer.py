"""What both explorers share: reading their place off the joints, and keeping the two maps."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from labkit._errors import InputError, LabkitError
from labkit.haptics._gauge import FrictionGauge
from labkit.haptics._map import ExploredMap
from labkit.haptics._neurons import Pair
from labkit.mechanisms import JointWindow
from labkit.rig import Reading

Cell = tuple[int, int]

FOOTPRINT = 1.0  # cells; on the kit's five-bar, the probe itself covers at least this radius
NOMINAL_SUPPLY = 5.0  # V; the supply for which the duties are meant


class Explorer(ABC):
    """A controller that maps a joint window: call it with each reading, and it returns duties.

    It knows nothing of the mechanism. Places are (i, j) in cells, which are degrees from the
    window's low corner. `visited` and `obstacles` are the two maps as they stand.
    """

    name: str

    def __init__(self, window: JointWindow) -> None:
        if not isinstance(window, JointWindow):
            raise InputError(
                f"An explorer needs a JointWindow, but got {window!r:.80}. "
                'Explore with a rig that has one, such as simulate("five-bar", maze=...).'
            )
        self.window = window
        self.visited = np.zeros(window.shape, dtype=bool)
        self.obstacles = np.zeros(window.shape, dtype=bool)
        self.position: Pair = (math.nan, math.nan)
        self.heading = 0.0
        self.contact = False
        self.finished = False
        self.seconds = 0.0
        self._visited_at = np.full(window.shape, np.inf)
        self._marked_at = np.full(window.shape, np.inf)
        self._path: list[tuple[float, float, float]] = []
        self._previous_position = self.position
        self._last_time: float | None = None
        self._gauge = FrictionGauge()

    def __call__(self, reading: Reading) -> Pair:
        """Take one cycle's reading, add it to the maps, and return the two duties."""
        position = self._place(0, reading.angle[0]), self._place(1, reading.angle[1])
        if self._last_time is None:  # In a pause, the probe may have been lifted over a wall.
            self._previous_position = position
        else:
            self._previous_position = self.position
            self.seconds += reading.time - self._last_time
        self._last_time, self.position = reading.time, position
        self._path.append((self.seconds, *self.position))
        self._visit(self.position, FOOTPRINT)
        first, second = self._steer(reading) if self._gauge.done else self._gauge(reading)
        # A motor answers to volts, so a supply that is a little off must not change the push.
        return (
            first * NOMINAL_SUPPLY / reading.voltage[0],
            second * NOMINAL_SUPPLY / reading.voltage[1],
        )

    def reset(self) -> None:
        """Get ready to carry on after a pause. The maps are kept."""
        self._last_time = None

    def map(self, origin: str = "") -> ExploredMap:
        """Return a copy of what has been found so far. `origin` says on what kind of rig."""
        return ExploredMap(
            visited_at=self._visited_at.copy(),
            marked_at=self._marked_at.copy(),
            window=self.window,
            path=np.array(self._path).reshape(-1, 3),
            seconds=self.seconds,
            finished=self.finished,
            source=f"{self.name} explorer" + (f", {origin}" if origin else ""),
        )

    @abstractmethod
    def _steer(self, reading: Reading) -> Pair:
        """Return the two duties for a supply of 5 V."""

    def _place(self, joint: int, angle: float) -> float:
        low, size = self.window.low_deg[joint], self.window.shape[joint]
        place = math.degrees(angle) - low
        if not -0.5 <= place < size - 0.5:
            place = (place + 0.5) % 360 - 0.5  # A servo forgets its whole turns at power-up.
        if place >= size - 0.5:
            raise LabkitError(
                f"Joint {joint + 1} is at {math.degrees(angle):.0f}°, outside the window "
                f"of {low:g}° to {low + size - 1:g}°. Move it there by hand, or check the profile."
            )
        return place

    def _visit(self, place: Pair, radius: float) -> None:
        x, y = place
        i, j = round(x), round(y)
        for cell in (i, j), (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1):
            if math.hypot(cell[0] - x, cell[1] - y) <= radius and self._is_unvisited(cell):
                self.visited[cell], self.obstacles[cell] = True, False
                self._visited_at[cell] = self.seconds

    def _mark(self, cells: Iterable[Cell]) -> None:
        for i, j in cells:
            if self._is_unvisited((i, j)) and not self.obstacles[i, j]:
                self.obstacles[i, j] = True
                self._marked_at[i, j] = self.seconds

    def _is_unvisited(self, cell: Cell) -> bool:
        rows, columns = self.window.shape
        return 0 <= cell[0] < rows and 0 <= cell[1] < columns and not self.visited[cell]
