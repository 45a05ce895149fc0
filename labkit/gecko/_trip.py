"""The closed loop: look, decide, move, and again, until the robot is at its goal."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array, require_choice, require_positive
from labkit.gecko._gaits import Command
from labkit.gecko._lookahead import LookaheadPlanner
from labkit.gecko._optimal import GradientPlanner, GridPlanner
from labkit.gecko._planner import Decision, NoStrideError, Planner
from labkit.gecko._pose import PLANNING, one_point
from labkit.gecko._prediction import one_cycle_cost
from labkit.gecko._step import PoseError
from labkit.gecko._tree import TREE, TreePlanner
from labkit.gecko._walk import Walk, move, require_count
from labkit.geometry import Floats

_PLANNERS: dict[str, Planner] = {
    "tree": TreePlanner(),
    "one-cycle": GridPlanner(one_cycle_cost),
    "optimal": GridPlanner(),
    "gradient": GradientPlanner(),
    "lookahead": LookaheadPlanner(),
}


@dataclass(frozen=True, eq=False, repr=False)
class Trip(Walk):
    """A walk towards a goal. `decisions[i]` was made at `poses[i]`; `commands[i]` adds the noise.

    `failure` says why the robot did not arrive, and is empty if it did.
    """

    goal: Floats
    radius: float
    decisions: tuple[Decision, ...]
    failure: str

    @property
    def arrived(self) -> bool:
        """Whether the torso's front end came within `radius` of the goal."""
        return not self.failure

    @property
    def strides(self) -> int:
        """The number of moves, not counting those that only change the held feet."""
        return sum(decision.is_stride for decision in self.decisions)

    @property
    def distance(self) -> float:
        """How far from the goal the robot ended, in legs."""
        return float(np.linalg.norm(self.goal - self.poses[-1].position))

    def __repr__(self) -> str:
        goal = "({:g}, {:g})".format(*self.goal)
        strides = f"{self.strides} stride{'s' * (self.strides != 1)}"
        if self.arrived:
            return f"Reached {goal} in {strides}."
        return (
            f"Did not reach {goal}: {self.distance:.2f} legs away after {strides}. {self.failure}"
        )


def walk_to(
    goal: ArrayLike,
    planner: str | Planner = "optimal",
    noise: float = 0.0,
    seed: int = 0,
    *,
    radius: float = 0.5,
    max_strides: int = 200,
    turning: float = 1.0,
) -> Trip:
    """Walk from the standard start, facing along y, to a goal (x, y) in legs, under PLANNING.

    The loop is closed: before every move, the planner sees the true pose and decides afresh.

    Args:
        goal: Where the torso's front end should get to.
        planner: "tree", "one-cycle", "optimal", "gradient", "lookahead", or a Planner.
        noise: The standard deviation, in degrees, of an error in every angle of every command.
        seed: Chooses those errors.
        radius: The distance from the goal, in legs, that counts as arriving.
        max_strides: When to give up.
        turning: The part of each change of heading that really happens, as for `walk`.

    Returns:
        The poses and decisions. A trip that fails is returned too, and says why when printed.

    >>> walk_to((2, 3))
    Reached (2, 3) in 6 strides.
    """
    return deque(stages(goal, planner, noise, seed, radius, max_strides, turning), maxlen=1).pop()


def stages(
    goal: ArrayLike,
    planner: str | Planner,
    noise: float = 0.0,
    seed: int = 0,
    radius: float = 0.5,
    max_strides: int = 200,
    turning: float = 1.0,
) -> Iterator[Trip]:
    """Yield the trip so far, from the start and after every move, so that it can be watched."""
    goal = one_point("goal", goal)
    if not isinstance(planner, Planner) or isinstance(planner, type):
        require_choice("planner", planner, _PLANNERS)
        planner = _PLANNERS[str(planner)]
    require_positive(radius=radius, turning=turning)
    require_count("max_strides", max_strides)
    if not (isinstance(noise, Real) and 0 <= float(noise) < np.inf):
        raise InputError(f"noise must be zero or more degrees, but it is {noise!r:.80}.")
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"seed must be a whole number, 0 or more, but it is {seed!r:.80}.")

    random = np.random.default_rng(seed)
    trip = Trip((PLANNING.pose(),), (), np.empty(0), goal, radius, (), "It is still on its way.")
    while trip.distance > radius:
        yield trip
        try:
            # No stride needs as many changes of feet as the tree has vertices.
            if trip.strides >= max_strides or len(trip.commands) >= len(TREE) * max_strides:
                raise NoStrideError("That is the limit: raise max_strides to go on.")
            trip = _advance(trip, planner, random.normal(0, noise, 5), turning)
        except (PoseError, NoStrideError) as error:
            yield replace(trip, failure=str(error))
            return
    yield replace(trip, failure="")


def _advance(trip: Trip, planner: Planner, noise: Floats, turning: float) -> Trip:
    last = trip.decisions[-1] if trip.decisions else None
    decision = planner.decide(trip.poses[-1], trip.goal, last)
    angles, feet = decision.command
    command = Command(finite_array("angles", angles, 5) + noise, feet)
    pose, stress = move(trip.poses[-1], command, PLANNING, turning)
    return replace(
        trip,
        poses=(*trip.poses, pose),
        commands=(*trip.commands, command),
        stresses=np.append(trip.stresses, stress),
        decisions=(*trip.decisions, decision),
    )
