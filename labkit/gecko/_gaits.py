"""Gait laws, which turn a stride x1 and a steering x2 into five angles, and the fixed patterns.

x1 is in degrees. A stride of +x1 holds diagonal A, and one of -x1 holds diagonal B. Positive x2
turns right. Every law takes arrays, and puts the five angles on a new last axis.
"""

from collections.abc import Callable
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.gecko._pose import TORSO, common_shape
from labkit.geometry import Floats, Mask

DIAGONAL_A = (0, 1, 1, 0)  # front right and rear left
DIAGONAL_B = (1, 0, 0, 1)
ALL_FEET = (1, 1, 1, 1)
SIDES = np.array([-1, 1, -1, 1])  # s in the laws: -1 for a left leg and +1 for a right one
_REST = 45.0  # degrees: a leg's angle at rest, from which it can swing by 45° either way
_FRONT = np.array([True, True, False, False])

Law = Callable[[ArrayLike, ArrayLike], Floats]


class Command(NamedTuple):
    """Five reference angles in degrees, and the four flags of the feet held during the move."""

    angles: ArrayLike
    feet: ArrayLike


def columns(**values: ArrayLike) -> list[Floats]:
    """Return the values in one shape, with a last axis to spread over the legs."""
    arrays = {name: finite_array(name, value) for name, value in values.items()}
    shape = common_shape(**{name: array.shape for name, array in arrays.items()})
    return [np.broadcast_to(array, shape)[..., None] for array in arrays.values()]


def holds(x1: Floats) -> Mask:
    """Return the feet held in a stride. By the sign bit, even 0.0 and -0.0 alternate."""
    return np.signbit(x1) == np.array(DIAGONAL_B, dtype=bool)


def assemble(legs: Floats, torso: Floats) -> Floats:
    return np.concatenate([legs[..., :TORSO], torso, legs[..., TORSO:]], axis=-1)


def straight_law(x1: ArrayLike, x2: ArrayLike = 0.0) -> Floats:
    """The torso bends by x1 and the legs swing by half of it. There is no steering.

    >>> straight_law(90)
    array([ 0., 90., 90.,  0., 90.])
    """
    return first_guess_law(x1, np.zeros_like(finite_array("x2", x2)))


def first_guess_law(x1: ArrayLike, x2: ArrayLike) -> Floats:
    """The straight law with x2 added to the torso. Here alone, x2 is in degrees.

    >>> first_guess_law(60, 20)
    array([15., 75., 80., 15., 75.])
    """
    x1, x2 = columns(x1=x1, x2=x2)
    return assemble(_REST + SIDES * x1 / 2, x1 + x2)


def main_law(x1: ArrayLike, x2: ArrayLike) -> Floats:
    """Schiller's law of 2019 as printed, to which his fits belong. It is not mirror symmetric.

        torso = x1 + |x1| x2
        leg = 45 + s x1 / 2 + (|x1| x2 / 2 if its foot is held, else x1 x2), and at least 0

    Args:
        x1: The stride in degrees, from -90 to 90. Its sign chooses the held diagonal.
        x2: The steering, from -0.5 (left) to 0.5 (right).

    Returns:
        The five reference angles in degrees, on a new last axis.

    >>> main_law(60, 0.2)
    array([27., 81., 72., 21., 87.])
    """
    x1, x2 = columns(x1=x1, x2=x2)
    legs = _REST + SIDES * x1 / 2 + np.where(holds(x1), abs(x1) * x2 / 2, x1 * x2)
    return assemble(np.maximum(legs, 0), x1 + abs(x1) * x2)


def robot_law(x1: ArrayLike, x2: ArrayLike) -> Floats:
    """The mirror-symmetric law of 2020, with which the real robot was measured.

        torso = x1 + |x1| x2
        leg = 45 + s torso / 2 + x1 x2, and at least 0

    >>> robot_law(60, 0.2)
    array([21., 93., 72., 21., 93.])
    """
    x1, x2 = columns(x1=x1, x2=x2)
    torso = x1 + abs(x1) * x2
    return assemble(np.maximum(_REST + SIDES * torso / 2 + x1 * x2, 0), torso)


def low_stress_law(
    x1: ArrayLike, x2: ArrayLike, *, extra: tuple[ArrayLike, ArrayLike] | None = None
) -> Floats:
    """Free front legs and held rear legs bend by an extra x3 degrees, and the others by x4.

    Without `extra=(x3, x4)`, Schiller's rough fit to the extras of least stress is used.

    >>> low_stress_law(60, 0.2, extra=(1, 2))
    array([16., 77., 72., 16., 77.])
    """
    x1, x2 = (column[..., 0] for column in columns(x1=x1, x2=x2))
    if extra is None:
        extra = 30 - 2 * abs(x1 * x2) + 110 * abs(x2), 2 * abs(x1 * x2) - 80 * abs(x2)
    x1, x2, x3, x4 = columns(x1=x1, x2=x2, x3=extra[0], x4=extra[1])
    return assemble(
        _REST + SIDES * x1 / 2 + np.where(holds(x1) != _FRONT, x3, x4), x1 + abs(x1) * x2
    )


def stride(law: Law, x1: ArrayLike, x2: ArrayLike = 0.0) -> Command:
    """Return one move of a law: on diagonal A if x1 is positive, and on B if it is negative.

    Args:
        law: A function of x1 and x2 that returns five angles, such as `main_law`.
        x1: The signed stride in degrees, or an array of them.
        x2: The steering, or an array of them.

    Returns:
        The law's angles, with the feet to hold.

    >>> stride(straight_law, -90)
    Command(angles=array([ 90.,   0., -90.,  90.,   0.]), feet=array([1, 0, 0, 1]))
    """
    if not callable(law):
        raise InputError(f"law must be a function of x1 and x2, such as main_law, not {law!r:.80}.")
    x1, x2 = columns(x1=x1, x2=x2)
    angles = finite_array("The law's angles", law(x1[..., 0], x2[..., 0]), 5)
    return Command(angles, holds(x1).astype(int))


def cycle(law: Law, x1: ArrayLike, x2: ArrayLike = 0.0) -> tuple[Command, Command]:
    """Return a law's two strides. The one that bends the torso further comes last.

    A walk starts in the shape of its last command, so left and right turns get mirrored starts.
    The arguments are those of `stride`, but the sign of x1 does not matter.

    >>> [float(command.angles[2]) for command in cycle(main_law, 60, -0.2)]  # the torso
    [48.0, -72.0]
    """
    x1, x2 = (column[..., 0] for column in columns(x1=x1, x2=x2))
    last = np.where(x2 >= 0, abs(x1), -abs(x1))
    return stride(law, -last, x2), stride(law, last, x2)


def mirror(command: Command) -> Command:
    """Return the command with left and right exchanged.

    >>> mirror(Command((1, 2, 3, 4, 5), DIAGONAL_A))
    Command(angles=array([ 2.,  1., -3.,  5.,  4.]), feet=array([1, 0, 0, 1]))
    """
    angles = finite_array("angles", command[0], 5)[..., [1, 0, 2, 4, 3]] * [1, 1, -1, 1, 1]
    return Command(angles, finite_array("feet", command[1], 4)[..., [1, 0, 3, 2]].astype(int))


def _pattern(on_a: ArrayLike, on_b: ArrayLike) -> tuple[Command, Command]:
    return Command(on_a, DIAGONAL_A), Command(on_b, DIAGONAL_B)


# Schiller's fixed cycles. The curves turn left; mirror both commands to turn right.
PATTERNS = MappingProxyType(
    {
        "straight": _pattern((0, 90, 90, 0, 90), (90, 0, -90, 90, 0)),
        "straight 2": _pattern((4, 86, 110, 4, 83), (86, 4, -110, 83, 4)),
        "straight 3": _pattern((18, 0, 85, 22, 10), (0, 18, -85, 10, 22)),
        "curve 1": _pattern((79, 0, -84, 67, 0), (97, 28, -98, 116, 17)),
        "curve 2": _pattern((72, 0, -70, 55, 0), (104, 48, -114, 124, 27)),
        "curve 3": _pattern((0, 0, -24, 0, 0), (164, 124, -152, 221, 62)),
    }
)
