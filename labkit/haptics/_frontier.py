"""Frontier-based exploration, after Yamauchi: go to the nearest unknown cell until none is left.

1. Plan the cheapest route over visited cells to a frontier cell, the goal.
2. Follow it. Whatever the probe passes over is visited.
3. If the probe stalls just short of the goal, mark a wall. If it fails in any other way, retry.

A stall is told from the angles alone, so no current threshold is needed.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from labkit._errors import InputError
from labkit.geometry import Floats, Mask
from labkit.haptics._delay import DelayGauge
from labkit.haptics._explorer import Cell, Explorer
from labkit.haptics._neurons import Pair
from labkit.haptics._pursuit import Pursuit
from labkit.haptics._route import NEIGHBOURS, cheapest_route, find_frontier, touching
from labkit.mechanisms import JointWindow
from labkit.rig import Finished, Reading, Rig

# Planning
EDGE_MARGIN = 3  # cells along the window's edge that are never a goal, to leave room for braking
WALL_COST = 4.0  # cells of detour that it is worth to keep off a cell where the probe may snag
MAX_ATTEMPTS = 5  # at a goal that it gets near to; twice as many before a far one is abandoned

# Following
LOOKAHEAD = 3  # cells along the route to the one that is steered for
STEP_LENGTH = 1.5  # cells; no step of a route is longer
AIM_DEPTH = 0.7  # cells past the goal, so that the footprint takes in the row behind it as well
SWEPT_RADIUS = 0.8  # cells; under the footprint, since the way between two readings may be bent

# Giving up. Both counts of cycles begin only when the rig has had time to respond.
MIN_PROGRESS = 0.2  # cells by which the way left must shrink in a cycle; two encoder pulses
STALL_TRAVEL = 0.5  # cells in a cycle; a free probe goes four times as far
STALL_CYCLES = 2  # of standing without progress, after which something is in the way
DETOUR_CYCLES = 4  # of moving without progress, after which the probe is circling or sliding
STALL_PUSH = 0.015  # duty that is added in each stalled cycle, in case it is only a tight spot
LAST_RESORT_CYCLES = 8  # without progress; an `is_wall` of one's own has that long to speak
WALL_REACH = 2.5  # cells; a stall further from the goal than this says nothing about the goal
WALL_TILT = 0.4  # cells by which a neighbour may lie nearer than the goal, and be marked with it


class FrontierExplorer(Explorer):
    """Explores a joint window until nothing is left, then raises `Finished`.

    It first measures the friction and the delay of its rig, in about three seconds.
    `route` holds the cells that it is about to pass, and the last is its goal. `finished` stays
    False if it had to leave goals that it could neither reach nor show to be walls.

    Each of the three steps can be a function of your own:

    - `frontier(visited, obstacles)` gives the map of the goals.
    - `route(visited, goals, start)` gives the cells after `start` up to a goal, or none. They may
      lead on through the unknown, and then the next unknown one counts as the goal.
    - `is_wall(distances)` says whether to mark the goal. It gets the distance to the goal, in
      cells, for each cycle since that was chosen.

    >>> from labkit.mechanisms import MAZES
    >>> from labkit.rig import simulate
    >>> with simulate("five-bar", maze=MAZES["islands"], delay=0.03) as rig:
    ...     explorer = FrontierExplorer(rig.window)
    ...     rig.arm()
    ...     while not explorer.obstacles.any():
    ...         rig.drive(*explorer(rig.read()))
    >>> explorer.contact, explorer.finished
    (True, False)
    """

    name = "frontier"

    def __init__(
        self,
        window: JointWindow,
        *,
        frontier: Callable[[Mask, Mask], Mask] = find_frontier,
        route: Callable[[Mask, Mask, Cell], Iterable[Cell]] | None = None,
        is_wall: Callable[[Floats], bool] | None = None,
    ) -> None:
        super().__init__(window)
        self.route: list[Cell] = []
        self._frontier, self._find_route, self._is_wall = frontier, route, is_wall
        self._approach: tuple[Cell | None, list[float]] = None, []  # a goal, and its distances
        self._delay_gauge = DelayGauge()
        self._pursuit: Pursuit | None = None
        self._response_cycles = 0
        self._allowed = np.zeros(window.shape, dtype=bool)
        self._allowed[EDGE_MARGIN:-EDGE_MARGIN, EDGE_MARGIN:-EDGE_MARGIN] = True
        self._snags = np.zeros(window.shape)  # how often a route has failed at each cell
        self._costs = np.ones(window.shape)
        self._attempts = np.zeros(window.shape, dtype=int)
        self._abandoned: list[Cell] = []
        self._least_way_left = math.inf
        self._cycles_without_progress = self._cycles_stalled = 0

    def reset(self) -> None:
        """Get ready to carry on after a pause, and try the abandoned goals again."""
        super().reset()
        for goal in self._abandoned:
            self._allowed[goal], self._attempts[goal] = True, 0
        self.route, self._abandoned = [], []

    def _steer(self, reading: Reading) -> Pair:
        if self._pursuit is None:
            if not self._delay_gauge.done:
                return self._delay_gauge(self.position, self._gauge.friction)
            self._pursuit = Pursuit(self._gauge.friction, self._delay_gauge.delay)
            self._response_cycles = round(self._delay_gauge.longest_delay / Rig.period)
        self.contact = False
        self._sweep()
        if self.route and self.visited[self.route[-1]]:
            self.route = []
        if self.route:
            self._follow()
        if not self.route:
            self._plan()
        aim = self._aim()
        self.heading = self._bearing(aim)
        push = STALL_PUSH * max(0, self._cycles_stalled - self._response_cycles)
        return self._pursuit(aim, self.position, reading.speed, push)

    def _sweep(self) -> None:
        """Visit the cells that the probe has passed since the last reading."""
        (x0, y0), (x1, y1) = self._previous_position, self.position
        steps = math.ceil(math.hypot(x1 - x0, y1 - y0))
        for step in range(1, steps):
            share = step / steps
            self._visit((x0 + share * (x1 - x0), y0 + share * (y1 - y0)), SWEPT_RADIUS)

    def _plan(self) -> None:
        goals = np.logical_and(self._frontier(self.visited, self.obstacles), self._allowed)
        here = round(self.position[0]), round(self.position[1])
        self.route = self._route_from(here, goals)
        if self.route:
            self._approach = self._goal(), [math.dist(self.position, self._goal())]
            self._least_way_left = self._way_left()
            self._cycles_without_progress = self._cycles_stalled = 0
            return
        left = sum(not (self.visited[cell] or self.obstacles[cell]) for cell in self._abandoned)
        self.finished = not (left or goals.any())
        if self.finished:
            raise Finished("The map is complete.")
        raise Finished(
            "The map is not complete: the probe cannot get back to all that is unknown. "
            "Check that nothing holds the links, and explore again."
        )

    def _route_from(self, here: Cell, goals: Mask) -> list[Cell]:
        if self._find_route is None:
            return cheapest_route(here, goals, self.visited, self._costs)
        # This search knows no costs, so it first gets a map without the cells that have snagged.
        for passable in self.visited & (self._snags == 0), self.visited.copy():
            passable[here] = True
            if route := [(int(i), int(j)) for i, j in self._find_route(passable, goals, here)]:
                break
        (rows, columns), permitted = self.window.shape, self._allowed | self.visited
        for i, j in route:
            if not (0 <= i < rows and 0 <= j < columns and permitted[i, j]):
                raise InputError(
                    f"The route leads through {(i, j)}, which is off limits: it is within "
                    f"{EDGE_MARGIN} cells of the map's edge, or has been given up."
                )
        return route

    def _goal(self) -> Cell:
        return next((cell for cell in self.route if not self.visited[cell]), self.route[-1])

    def _follow(self) -> None:
        """Drop the cells that are passed, and give up on a route that gets no shorter."""
        gaps = [math.dist(self.position, cell) for cell in self.route[: 2 * LOOKAHEAD]]
        passed = gaps.index(min(gaps)) + (min(gaps) < 1)
        del self.route[: min(passed, len(self.route) - 1)]
        if self._is_wall and self._is_wall(self._distances()):
            self.contact = True
            self._mark([self._goal(), *self._as_deep_as(self._goal())])
            self.route = []
            return
        if (way_left := self._way_left()) < self._least_way_left - MIN_PROGRESS:
            self._least_way_left = way_left
            self._cycles_without_progress = self._cycles_stalled = 0
            return
        standing = math.dist(self._previous_position, self.position) < STALL_TRAVEL
        self._cycles_stalled = self._cycles_stalled + 1 if standing else 0
        self._cycles_without_progress += 1
        if self._is_wall:
            if self._cycles_without_progress >= LAST_RESORT_CYCLES:
                self._give_up(stalled=standing)
        elif self._cycles_stalled >= STALL_CYCLES + self._response_cycles:
            self._give_up(stalled=True)
        elif not standing and self._cycles_without_progress >= (
            DETOUR_CYCLES + self._response_cycles
        ):
            self._give_up(stalled=False)

    def _distances(self) -> Floats:
        """Note how far away the goal is, and return all such distances since it was chosen."""
        goal, distances = self._goal(), self._approach[1]
        if goal != self._approach[0]:
            distances = []
        self._approach = goal, [*distances, math.dist(self.position, goal)]
        return np.array(self._approach[1])

    def _way_left(self) -> float:
        steered_for, beyond = self.route[:LOOKAHEAD][-1], self.route[LOOKAHEAD:]
        return math.dist(self.position, steered_for) + STEP_LENGTH * len(beyond)

    def _give_up(self, *, stalled: bool) -> None:
        self.contact = stalled
        goal = self._goal()
        self._attempts[goal] += 1
        near = not self._is_wall and math.dist(self.position, goal) < WALL_REACH
        last_attempt = self._attempts[goal] >= MAX_ATTEMPTS
        if near and stalled:
            self._mark([goal, *self._as_deep_as(goal)])
        elif near and last_attempt:
            self._mark([goal])
        elif self._attempts[goal] >= 2 * MAX_ATTEMPTS:
            self._allowed[goal] = False
            self._abandoned.append(goal)
        elif stalled:
            for cell in self.route[:LOOKAHEAD]:
                self._snags[cell] += 1
        self._costs = 1 + WALL_COST * (self._snags + touching(self.obstacles))
        self.route = []

    def _as_deep_as(self, goal: Cell) -> list[Cell]:
        """Return the goal's neighbours that lie about as deep in the wall as it does, or deeper."""
        cos, sin = math.cos(self._bearing(goal)), math.sin(self._bearing(goal))
        return [(goal[0] + i, goal[1] + j) for i, j in NEIGHBOURS if i * cos + j * sin > -WALL_TILT]

    def _aim(self) -> Pair:
        """Return a cell ahead on the route, or a point just past the goal on its unknown side."""
        i, j = self.route[:LOOKAHEAD][-1]
        if len(self.route) > LOOKAHEAD or self._cycles_without_progress > self._response_cycles:
            return i, j
        around = np.s_[i - 1 : i + 2, j - 1 : j + 2]
        known = (self.visited[around] | self.obstacles[around]).tolist()
        away_i = sum(known[0]) - sum(known[2])
        away_j = sum(row[0] - row[2] for row in known)
        scale = AIM_DEPTH / max(math.hypot(away_i, away_j), 2)  # less if no side is clearly unknown
        return i + scale * away_i, j + scale * away_j

    def _bearing(self, place: Pair) -> float:
        return math.atan2(place[1] - self.position[1], place[0] - self.position[0])
