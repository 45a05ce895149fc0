"""Planners that choose the stride x1 and the steering x2 of the main law afresh at every move.

The grid and gradient planners are Schiller's, with one addition: a way out of endless circling.
"""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from labkit._errors import InputError, finite_array
from labkit.gecko._gaits import DIAGONAL_A, main_law, stride
from labkit.gecko._planner import Decision, next_diagonal
from labkit.gecko._pose import PLANNING, Pose, one_point
from labkit.gecko._prediction import squared_distance
from labkit.gecko._walk import require_count
from labkit.geometry import Floats

# The ends of the range in which the fits hold.
_MAX_STRIDE = 90.0  # degrees
_MAX_STEERING = 0.5
# Half a step of this grid is well within the error of the fits.
_STRIDE_SPACING = 2.0  # degrees
_STEERINGS = np.linspace(-_MAX_STEERING, _MAX_STEERING, 41)
_ROOM_TO_TURN = 8.0  # legs: the width of the turning circle, even for a robot that turns weakly


@dataclass(frozen=True)
class GridPlanner:
    """Try `cost(x1, x2, goal)` on a grid of strides 2° apart and steerings 0.025 apart.

    The cost gets arrays of x1 and x2, and the goal as (forward, left). With a `shortest` stride of
    zero, standing still can be the best way to a goal behind the robot, which then never arrives.

    >>> GridPlanner().choose((1, -4))  # a goal to the right
    (90.0, 0.5)
    """

    cost: Callable[[Floats, Floats, Floats], Floats] = squared_distance
    shortest: float = 50.0

    def __post_init__(self) -> None:
        _require_stride(self.shortest)

    def choose(self, goal: ArrayLike) -> tuple[float, float]:
        """Return the best (x1, x2) for a goal as the robot sees it."""
        count = round((_MAX_STRIDE - self.shortest) / _STRIDE_SPACING) + 1
        x1, x2 = np.meshgrid(np.linspace(self.shortest, _MAX_STRIDE, count), _STEERINGS)
        costs = finite_array("The cost", self.cost(x1, x2, one_point("goal", goal)))
        if costs.shape != x1.shape:
            raise InputError(
                f"cost must give one number for each (x1, x2): shape {x1.shape}, not {costs.shape}."
            )
        return float(x1.flat[costs.argmin()]), float(x2.flat[costs.argmin()])

    def decide(self, pose: Pose, goal: Floats, last: Decision | None) -> Decision:
        return _one_stride(*(_way_out(pose, goal) or self.choose(pose.to_body(goal))), last)


@dataclass(frozen=True)
class GradientPlanner:
    """Minimise the squared distance after `cycles` by following its Jacobian downhill.

    `jacobian(x1, x2, forward, left)` returns the derivatives by x1 and x2 for a goal at
    (forward, left). Without one, SymPy derives it when it is first needed. The method is
    L-BFGS-B, from each corner of the range of gaits.
    """

    jacobian: Callable[[float, float, float, float], ArrayLike] | None = None
    cycles: int = 2
    shortest: float = 50.0

    def __post_init__(self) -> None:
        require_count("cycles", self.cycles)
        _require_stride(self.shortest)

    def choose(self, goal: ArrayLike) -> tuple[float, float]:
        """Return the best (x1, x2) for a goal as the robot sees it."""
        seen, jacobian = one_point("goal", goal), self.jacobian
        if jacobian is None:
            from labkit.gecko.symbolic import distance_jacobian

            jacobian = distance_jacobian(self.cycles)
        scale = np.array([_MAX_STRIDE, 1.0])  # so that both unknowns have a range of about 1

        def cost(scaled: Floats) -> tuple[Floats, Floats]:
            x1, x2 = scaled * scale
            slope = finite_array("The Jacobian", np.ravel(jacobian(x1, x2, *seen)), 2)
            return squared_distance(x1, x2, seen, self.cycles), slope * scale

        # A goal behind or close by has a valley on either side, with short strides or long ones.
        bounds = [(self.shortest / _MAX_STRIDE, 1.0), (-_MAX_STEERING, _MAX_STEERING)]
        starts = [(x1, x2) for x1 in bounds[0] for x2 in bounds[1]]
        results = [minimize(cost, x, jac=True, bounds=bounds, method="L-BFGS-B") for x in starts]
        x1, x2 = min(results, key=lambda result: result.fun).x * scale
        return float(x1), float(x2)

    def decide(self, pose: Pose, goal: Floats, last: Decision | None) -> Decision:
        return _one_stride(*(_way_out(pose, goal) or self.choose(pose.to_body(goal))), last)


@dataclass(frozen=True)
class RulePlanner:
    """Steer by a rule of your own: `steer(forward, left)` sees the goal and returns (x1, x2).

    >>> from labkit.gecko import walk_to
    >>> walk_to((0, 3), RulePlanner(lambda forward, left: (90, 0))).arrived
    True
    """

    steer: Callable[[float, float], ArrayLike]

    def decide(self, pose: Pose, goal: Floats, last: Decision | None) -> Decision:
        x1, x2 = finite_array("The rule's (x1, x2)", np.ravel(self.steer(*pose.to_body(goal))), 2)
        if not (0 <= x1 <= _MAX_STRIDE and abs(x2) <= _MAX_STEERING):
            raise InputError(
                f"The rule asks for x1 = {x1:g} and x2 = {x2:g}. "
                f"Keep x1 within 0 to {_MAX_STRIDE:g}, and x2 within ±{_MAX_STEERING:g}."
            )
        return _one_stride(x1, x2, last)


def _way_out(pose: Pose, goal: Floats) -> tuple[float, float] | None:
    """After a whole lap without arriving, pass the goal well before turning back to it.

    No gait reaches a goal inside the turning circle, and a view of two cycles is too short to
    show that it pays to walk away first.
    """
    has_circled = abs(pose.heading - PLANNING.pose().heading) > 360
    forward, left = pose.to_body(goal)
    too_close = forward < 0 and np.hypot(forward, left) < _ROOM_TO_TURN
    return (_MAX_STRIDE, 0.0) if has_circled and too_close else None


def _one_stride(x1: float, x2: float, last: Decision | None) -> Decision:
    sign = 1.0 if next_diagonal(last) == DIAGONAL_A else -1.0
    return Decision(stride(main_law, sign * x1, x2), f"x1 = {x1:.0f}°, x2 = {x2:.2f}")


def _require_stride(shortest: float) -> None:
    if not (isinstance(shortest, Real) and 0 <= float(shortest) <= _MAX_STRIDE):
        raise InputError(f"shortest must be a stride from 0 to {_MAX_STRIDE:g}°, not {shortest!r}.")
