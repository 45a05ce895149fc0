"""A planner that tries strides on the pose model itself, two moves deep, with no gait law.

A stride has two halves that can be chosen apart. The torso and the two held legs move the robot.
The two free legs only place the feet for the stride after it. So the search tries moves, then
placements with second moves, and commands the move and the placement of the best sequence.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from labkit._errors import require_positive
from labkit.gecko._gaits import Command
from labkit.gecko._planner import Candidate, Decision, NoStrideError, misalignment, next_diagonal
from labkit.gecko._pose import LEGS, PLANNING, TORSO, Pose, as_complex, as_pairs
from labkit.gecko._step import stress, try_step
from labkit.geometry import Floats, Mask, wrap

_MAX_BEND = 120  # degrees, about the most that Schiller's tight curve asks of a limb
_LEG_ANGLES, _TORSO_ANGLES = range(0, _MAX_BEND + 1, 30), range(-_MAX_BEND, _MAX_BEND + 1, 40)
_MOVES = np.array(list(product(_LEG_ANGLES, _TORSO_ANGLES, _LEG_ANGLES)), dtype=float)
_PLACEMENTS = np.array(list(product(_LEG_ANGLES, repeat=2)), dtype=float)

_SHORTLIST = 12  # moves of each depth that are solved exactly
_STRIDE_ADVANCE = 1.5  # legs that a good straight stride gains
_STRIDE_TURN = 60.0  # degrees that a good turning stride gains
_HIT_RADIUS = 0.25  # legs from the goal that count as a hit, leaving a margin for noise
_SECOND_SHARE = 0.7  # of the stress bound; the rest is kept for the first move's noise
_FIRST_WEIGHT = 0.5  # The first move counts too, or the robot would put off its progress for ever.
_DEAD_END_COST = 3.0  # strides that are wasted after a move with no good sequel
_OVERLOAD_COST = 10.0  # strides, for a shape that exceeds its allowance by the whole stress bound
_STRETCH_SHARING = 1.5  # Three limbs share a stretch, which makes its norm so many times smaller.


@dataclass(frozen=True)
class LookaheadPlanner:
    """Search 4,375 shapes, with legs from 0 to 120° and the torso within ±120°.

    No stride is commanded whose stress, as PLANNING predicts it without noise, is above
    `max_stress`. For comparison, the tree's tight curve has a stress of 25.
    """

    max_stress: float = 20.0

    def __post_init__(self) -> None:
        require_positive(max_stress=self.max_stress)

    def decide(self, pose: Pose, goal: Floats, last: Decision | None) -> Decision:
        feet = np.array(next_diagonal(last), dtype=bool)
        shapes = _moves(feet)
        shapes = shapes[_shortlist(self._rough_costs(pose, shapes, feet, goal, 1.0))]
        # Keeping the present shape is always on offer, as it lets the free legs be placed anew.
        shapes = np.vstack([shapes, pose.angles.clip((0, 0, -_MAX_BEND, 0, 0), _MAX_BEND)])
        first, allowed = self._try(pose, shapes, feet)
        if not allowed.any():
            raise NoStrideError(
                f"No stride from here keeps the stress under {self.max_stress:g}. Raise max_stress."
            )
        shapes, first = shapes[allowed], first[allowed]

        free = np.array(LEGS)[~feet]
        placed = Pose(
            _with(first.angles, free, _PLACEMENTS),
            first.lengths[:, None],
            first.heading[:, None],
            first.position[:, None],
        )
        costs = self._costs(placed, ~feet, goal)
        move, placement = np.unravel_index(costs.argmin(), costs.shape)
        command = Command(_with(shapes[move], free, _PLACEMENTS)[placement], feet.astype(int))
        turns = first.heading - pose.heading
        rows = np.column_stack([pose.to_body(first.position), turns, costs.min(axis=1)])
        return Decision(command, candidates=tuple(Candidate("", *row) for row in rows.tolist()))

    def _costs(self, placed: Pose, feet: Mask, goal: Floats) -> Floats:
        """Return the cost of each move and placement, with the best second move that it allows."""
        after_one = _strides_left(placed.to_body(goal))
        shapes = _moves(feet)
        rough = self._rough_costs(placed, shapes, feet, goal, _SECOND_SHARE)
        rough += _FIRST_WEIGHT * after_one[..., None]
        moves, placements, seconds = np.unravel_index(_shortlist(rough), rough.shape)
        second, allowed = self._try(placed[moves, placements], shapes[seconds], feet)
        after_two = after_one + _DEAD_END_COST
        reached = _strides_left(second.to_body(goal))
        np.minimum.at(after_two, (moves[allowed], placements[allowed]), reached[allowed])
        return np.where(after_one == 0, 0, 1 + _FIRST_WEIGHT * after_one + after_two)

    def _rough_costs(
        self, poses: Pose, shapes: Floats, feet: Mask, goal: Floats, allowance: float
    ) -> Floats:
        """Judge every shape from every pose by laying it, rigid, on the two held feet."""
        rigid = Pose(shapes, PLANNING.lengths, 0.0, (0.0, 0.0))
        now = as_complex(poses.foot_positions)[..., None, feet]
        then = as_complex(rigid.foot_positions)[:, feet]
        span_now, span_then = now[..., 1] - now[..., 0], then[..., 1] - then[..., 0]
        # As complex numbers, points are turned by multiplying. This turn undoes the robot's own.
        turn_back = span_then * span_now.conj() / np.maximum(abs(span_then * span_now), 1e-12)
        seen = (as_complex(goal) - now.mean(axis=-1)) * turn_back + then.mean(axis=-1)

        stretch = abs(abs(span_now) - abs(span_then)) / _STRETCH_SHARING
        twist = np.radians(
            rigid.foot_orientations[:, feet] - poses.foot_orientations[..., None, feet]
        )
        twist = np.degrees(np.linalg.norm(wrap(twist - np.angle(turn_back)[..., None]), axis=-1))
        load = (PLANNING.length_weight * stretch + PLANNING.foot_weight * twist) / self.max_stress
        return _strides_left(as_pairs(seen)) + _OVERLOAD_COST * np.maximum(load - allowance, 0)

    def _try(self, poses: Pose, shapes: Floats, feet: Mask) -> tuple[Pose, Mask]:
        after, possible = try_step(poses, shapes, feet, PLANNING)
        return after, possible & (stress(poses, after, shapes, feet) <= self.max_stress)


def _strides_left(seen: Floats) -> Floats:
    """Estimate the strides to a goal at (forward, left): so many to walk, so many to turn."""
    way = np.maximum(np.linalg.norm(seen, axis=-1) - _HIT_RADIUS, 0)
    return way / _STRIDE_ADVANCE + np.minimum(way, 1) * misalignment(seen) / _STRIDE_TURN


def _shortlist(costs: Floats) -> NDArray[np.intp]:
    return np.argpartition(costs.ravel(), _SHORTLIST)[:_SHORTLIST]


def _moves(feet: Mask) -> Floats:
    front, rear = np.array(LEGS)[feet]
    return _with(np.zeros(5), np.array([front, TORSO, rear]), _MOVES)


def _with(angles: Floats, limbs: NDArray[np.intp], values: Floats) -> Floats:
    """Return a copy of the angles for each row of values, with those limbs set to it."""
    copies = np.repeat(angles[..., None, :], len(values), axis=-2)
    copies[..., limbs] = values
    return copies
