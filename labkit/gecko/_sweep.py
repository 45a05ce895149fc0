"""Trying a gait law on a whole grid of strides and steerings, and tuning the low-stress law."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError, finite_array
from labkit.gecko._gaits import Law, columns, cycle, low_stress_law, main_law
from labkit.gecko._pose import FIT, Model
from labkit.gecko._walk import Walk, walk
from labkit.geometry import Floats

# Schiller's grid, to which the published fits belong.
_STRIDES = tuple(np.linspace(0.01, 90.01, 10))
_STEERINGS = tuple(np.linspace(-0.51, 0.49, 11))

# The pattern search of `best_extra`. A pair of extras is the complex number x3 + i x4, in degrees.
_FIRST_EXTRAS = 10 + 20j
_RING = np.exp(2j * np.pi * np.arange(8) / 8)
_RADII = np.geomspace(20, 0.1, 20)  # Together they reach 80° from the start.


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """Two cycles of each gait. Every array has a row per stride and a column per steering."""

    x1: Floats
    x2: Floats
    forward: Floats  # in the first cycle, as seen from the start
    left: Floats  # likewise
    turn: Floats  # in the first cycle, in degrees
    total_turn: Floats  # in both cycles
    stress: Floats  # summed over both cycles
    walk: Walk  # all the poses, as batches

    def __repr__(self) -> str:
        return "<Sweep of {} strides by {} steerings>".format(*self.x1.shape)


def sweep(
    law: Law = main_law, x1: ArrayLike = _STRIDES, x2: ArrayLike = _STEERINGS, model: Model = FIT
) -> Sweep:
    """Walk every stride in x1 with every steering in x2. The defaults are Schiller's 110 gaits.

    Each gait starts at the origin in the shape of its last stride. All are solved as one batch.

    Args:
        law: A function of arrays x1 and x2 that returns five angles on a new last axis.
        x1: The strides, in degrees.
        x2: The steerings. Positive is to the right.
        model: The weights of the stress, and the nominal lengths.

    Returns:
        The motion and the stress of each gait, with a row per stride and a column per steering.

    >>> sweep(main_law, x1=70.01, x2=(-0.51, -0.11)).total_turn.round(1)
    array([[59.4, 23.1]])
    """
    x1, x2 = np.meshgrid(finite_array("x1", x1), finite_array("x2", x2), indexing="ij")
    if not x1.size:
        raise InputError("There is nothing to sweep. Give at least one x1 and one x2.")
    run = walk(cycle(law, x1, x2), cycles=2, model=model)
    forward, left, turn = np.moveaxis(run.motion(0, 2), -1, 0)
    return Sweep(x1, x2, forward, left, turn, run.motion()[..., 2], run.stresses.sum(axis=0), run)


def best_extra(x1: ArrayLike, x2: ArrayLike, model: Model = FIT) -> tuple[Floats, Floats]:
    """Return the extras (x3, x4) with which `low_stress_law` has the least stress in two cycles.

    The stress has kinks and narrow valleys, so this is a pattern search, without derivatives. From
    (10, 20) it tries a ring of points, moves to the best, and draws the ring tighter.
    The valleys are nearly flat along their floors: quite different extras can be almost as good.

    Args:
        x1: The stride in degrees, or an array of them.
        x2: The steering, or an array of them.
        model: The weights of the stress, and the nominal lengths.

    Returns:
        x3 and x4 in degrees, each in the shape that x1 and x2 broadcast to.

    >>> law = partial(low_stress_law, extra=best_extra(70, 0.3))
    >>> print(sweep(law, 70, 0.3).stress < sweep(main_law, 70, 0.3).stress / 2)
    [[ True]]
    """
    x1, x2 = columns(x1=x1, x2=x2)
    best = np.full(x1.shape, _FIRST_EXTRAS)
    for index, radius in enumerate(_RADII):
        # Each ring is turned by a radian against the last, so that no valley is always missed.
        tried = best + radius * np.append(0, _RING * np.exp(1j * index))
        law = partial(low_stress_law, extra=(tried.real, tried.imag))
        gaits = cycle(law, np.broadcast_to(x1, tried.shape), x2)
        total = walk(gaits, cycles=2, model=model).stresses.sum(axis=0)
        best = np.take_along_axis(tried, total.argmin(axis=-1, keepdims=True), axis=-1)
    return best[..., 0].real, best[..., 0].imag
