"""One move of the robot: the pose of least stress that leaves the held feet where they are."""

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, LabkitError, finite_array
from labkit.gecko._newton import CAUTIOUS, FAST, Settings, minimise
from labkit.gecko._pose import PLANNING, Model, Pose, as_pairs, common_shape, reach
from labkit.gecko._problem import (
    ANGLES,
    HEADING,
    LENGTHS,
    MAX_DEVIATION,
    MAX_STRETCH,
    UNKNOWNS,
    Problem,
)
from labkit.geometry import Floats, Mask

_MAX_SLIP = 1e-8  # legs that a held foot may be off its place in an accepted solution
_STRAINED = np.radians(5)  # Limbs forced this far from their angles may have another way to give.


class PoseError(LabkitError):
    """A command that the robot cannot obey."""


def step(pose: Pose, angles: ArrayLike, feet: ArrayLike, model: Model = PLANNING) -> Pose:
    """Return the pose after asking for five angles with some of the four feet held.

    Held feet keep their places. Within that, the robot takes the pose of least `stress`, no limb
    stretching or shrinking by more than a tenth, nor straying more than 100° from its angle.
    An interior-point Newton method finds it. Where there are several minima, it may find any.
    Batches of poses, angles and feet broadcast, and are far faster than a loop.

    Args:
        pose: Where the robot stands.
        angles: The five reference angles in degrees, (..., 5).
        feet: 1 for each foot that is held during the move and 0 for a free one, (..., 4).
        model: The weights of the stress, and the nominal lengths.

    Returns:
        The next pose, or a batch of them.

    Raises:
        PoseError: If no foot is held, or the held feet cannot all stay in place.

    >>> after = step(PLANNING.pose(), (0, 90, 90, 0, 90), feet=(0, 1, 1, 0))
    >>> after.position.round(3), round(after.heading, 3)
    (array([-0.193,  0.707]), 90.0)
    """
    after, possible = try_step(pose, angles, feet, model)
    if not possible.all():
        index = tuple(np.argwhere(~possible)[0].tolist())
        asked = np.broadcast_to(np.asarray(angles, dtype=float), after.angles.shape)[index]
        raise PoseError(
            f"Impossible pose{f' at {list(index)} in the batch' if index else ''}: the held feet "
            f"cannot stay in place with the angles within {MAX_DEVIATION:g}° of "
            f"({', '.join(f'{angle:.4g}' for angle in asked)}) and the lengths within "
            f"{MAX_STRETCH:.0%} of nominal. Hold fewer feet, or ask for a smaller change."
        )
    return after


def try_step(pose: Pose, angles: ArrayLike, feet: ArrayLike, model: Model) -> tuple[Pose, Mask]:
    """Like `step`, but say which poses of a batch are possible. The others mean nothing."""
    require_pose(pose, model)
    angles, held = finite_array("angles", angles, 5), held_feet(feet)
    shape = common_shape(pose=pose.shape, angles=angles.shape[:-1], feet=held.shape[:-1])
    before = np.concatenate(
        [
            np.radians(pose.angles),
            np.radians(pose.heading)[..., None],
            pose.lengths / model.lengths,
        ],
        axis=-1,
    )
    before, reference, held = (
        np.broadcast_to(array, (*shape, array.shape[-1])).reshape(-1, array.shape[-1])
        for array in (before, np.radians(angles), held)
    )
    after, possible = np.empty(before.shape), np.empty(len(before), dtype=bool)
    counts = held.sum(axis=1)
    for count in set(counts.tolist()):
        rows = counts == count
        problem = Problem.of(before[rows], reference[rows], held[rows], model)
        after[rows], possible[rows] = _least_stress(problem, before[rows])

    after = after.reshape(*shape, UNKNOWNS)
    bent, heading = np.degrees(after[..., ANGLES]), np.degrees(after[..., HEADING])
    lengths = after[..., LENGTHS].clip(1 - MAX_STRETCH, 1 + MAX_STRETCH) * model.lengths
    # The position follows from the first held foot, which has not moved.
    shifts = reach(pose.angles, pose.lengths, pose.heading) - reach(bent, lengths, heading)
    anchor = held.argmax(axis=1).reshape(*shape, 1)
    position = pose.position + as_pairs(np.take_along_axis(shifts, anchor, axis=-1)[..., 0])
    return Pose(bent, lengths, heading, position), possible.reshape(shape)


def _least_stress(problem: Problem, before: Floats) -> tuple[Floats, Mask]:
    """The problem is not convex, so doubtful cases get more than one start."""
    best = problem.relaxed()
    if problem.routes.shape[1] == 0:  # One held foot does not hinder the robot at all.
        return best, np.ones(len(best), dtype=bool)
    relaxed, least = best.copy(), np.full(len(best), np.inf)

    def attempt(rows: Mask, start: Floats, settings: Settings = FAST) -> None:
        if rows.any():
            part = problem[rows]
            found, converged = minimise(part, start[rows], settings)
            converged &= abs(part.slip(found)).max(axis=1) < _MAX_SLIP
            value = np.where(converged, part.stress(found), np.inf)
            best[rows] = np.where((value < least[rows])[:, None], found, best[rows])
            least[rows] = np.minimum(value, least[rows])

    # A robot that barely has to move, as when it only changes feet, starts best where it is.
    near = abs(before - relaxed)[:, ANGLES].max(axis=1) < _STRAINED
    attempt(np.isinf(least), np.where(near[:, None], before, relaxed))
    strained = abs(best - relaxed)[:, ANGLES].max(axis=1) > _STRAINED
    attempt(strained | np.isinf(least), np.where(near[:, None], relaxed, before))
    for start in (before, relaxed, (before + relaxed) / 2):
        attempt(np.isinf(least), start, CAUTIOUS)
    return best, np.isfinite(least)


def stress(
    before: Pose, after: Pose, angles: ArrayLike, feet: ArrayLike, model: Model = PLANNING
) -> Floats:
    """Return the stress of a move: the weighted sum of three Euclidean norms, not squared.

        length_weight ‖lengths - nominal‖ + angle_weight ‖angles - reference‖
        + foot_weight ‖how far each held foot has twisted‖

    Args:
        before: The pose before the move.
        after: The pose after it.
        angles: The five reference angles in degrees, (..., 5).
        feet: 1 for each foot that was held and 0 for a free one, (..., 4).
        model: The three weights, and the nominal lengths.

    Returns:
        A score without a unit, one for each move of a batch. Angles enter it in degrees.

    >>> start = PLANNING.pose()
    >>> print(stress(start, start, (93, 4, -90, 90, 0), feet=(1, 1, 1, 1)))
    50.0
    """
    require_pose(before, model)
    require_pose(after, model)
    twist = held_feet(feet) * (after.foot_orientations - before.foot_orientations)
    bend = after.angles - finite_array("angles", angles, 5)
    return (
        model.length_weight * np.linalg.norm(after.lengths - model.lengths, axis=-1)
        + model.angle_weight * np.linalg.norm(bend, axis=-1)
        + model.foot_weight * np.linalg.norm(twist, axis=-1)
    )


def held_feet(feet: ArrayLike) -> Mask:
    """Return the four flags of a command, which must hold at least one foot."""
    flags = finite_array("feet", feet, 4)
    if ((flags != 0) & (flags != 1)).any():
        raise InputError(f"feet must be 1 for held and 0 for free, but it is {feet!r:.80}.")
    if not flags.any(axis=-1).all():
        raise PoseError("No foot is held, so the robot could be anywhere. Hold at least one foot.")
    return flags == 1


def require_pose(pose: Pose, model: Model) -> None:
    """Refuse a pose that is not one, or that belongs to a robot of quite another size."""
    if not isinstance(pose, Pose):
        raise InputError(f"Expected a Pose, such as PLANNING.pose(), but got {pose!r:.80}.")
    require_model(model)
    ratio = pose.lengths / model.lengths
    if ((ratio < 0.5) | (ratio > 2)).any():
        raise PoseError(
            f"Impossible pose: its limbs are {pose.lengths.min():g} to {pose.lengths.max():g} "
            f"long, but the model has legs of {model.leg:g} and a torso of {model.torso:g}. "
            "Start from model.pose(), and use the same model for every step."
        )


def require_model(model: Model) -> None:
    if not isinstance(model, Model):
        raise InputError(f"model must be PLANNING, FIT, ROBOT or a Model, not {model!r:.80}.")
