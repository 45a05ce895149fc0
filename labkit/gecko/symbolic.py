"""The gait law and the distance to the goal as SymPy expressions, and their way back to numbers.

This is the only part of labkit.gecko that imports SymPy.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from labkit._errors import InputError
from labkit.gecko._gaits import SIDES, Law, assemble, columns, holds
from labkit.gecko._prediction import cycle_motion
from labkit.gecko._walk import require_count
from labkit.geometry import Floats

__all__ = ["as_function", "as_law", "distance_jacobian", "goal_after"]


def as_function(expression: Any, *names: str) -> Callable[..., Any]:
    """Lambdify an expression, finding its symbols by name, whatever their assumptions.

    >>> print(as_function(sp.Symbol("b", real=True) - sp.Symbol("a"), "a", "b")(1, 5))
    4
    """
    try:
        parts = isinstance(expression, list | tuple)
        expression = sp.Matrix(expression) if parts else sp.sympify(expression, strict=True)
        symbols = expression.free_symbols
    except (sp.SympifyError, AttributeError, TypeError, ValueError):
        raise InputError(f"Expected a SymPy expression, but got {expression!r:.80}.") from None
    if strangers := sorted({symbol.name for symbol in symbols} - set(names)):
        raise InputError(
            f"The expression holds {', '.join(strangers)}, but may hold only {', '.join(names)}. "
            "Substitute for the others first."
        )
    own = {name: sp.Dummy(name, real=True) for name in names}
    expression = expression.xreplace({symbol: own[symbol.name] for symbol in symbols}).doit()
    return sp.lambdify(list(own.values()), expression, "numpy", cse=True)


def as_law(leg: Any, torso: Any) -> Law:
    """Turn two expressions into a gait law that can walk. Negative leg angles are raised to zero.

    Both may hold the symbols x1 and x2. The leg may also hold s, which is -1 on the left and +1
    on the right, and f, which is 1 if its foot is held and 0 if it is free.

    >>> x1, s = sp.symbols("x1 s")
    >>> as_law(leg=45 + s * x1 / 2, torso=x1)(60, 0)
    array([15., 75., 60., 15., 75.])
    """
    leg_angle, torso_angle = as_function(leg, "x1", "x2", "s", "f"), as_function(torso, "x1", "x2")

    def law(x1: ArrayLike, x2: ArrayLike) -> Floats:
        x1, x2 = columns(x1=x1, x2=x2)
        held = holds(x1).astype(float)
        legs = np.broadcast_to(leg_angle(x1, x2, SIDES, held), held.shape)
        return assemble(np.maximum(legs, 0.0), np.broadcast_to(torso_angle(x1, x2), x1.shape))

    return law


def goal_after(x1: Any, x2: Any, goal: Any, cycles: int = 2) -> sp.Matrix:
    """Return the goal (forward, left) after some equal cycles, as a plain sum with no division.

    With the shift t and the turn δ of `cycle_motion`, it is

        R(-nδ) g - Σ R(-iδ) t,  for i = 1 … n

    The arguments are those of `labkit.gecko.goal_after`, and may be symbols.

    >>> goal_after(0, 0, sp.symbols("forward left")).T
    Matrix([[forward, left]])
    """
    require_count("cycles", cycles)
    forward, left, turn = cycle_motion(x1, x2)

    def turned_back(times: int, point: Any) -> sp.Matrix:
        return sp.rot_ccw_axis3(-times * sp.rad(turn))[:2, :2] * sp.Matrix(point)

    walked = (turned_back(i, (forward, left)) for i in range(1, cycles + 1))
    return turned_back(cycles, goal) - sum(walked, sp.zeros(2, 1))


@cache
def distance_jacobian(cycles: int = 2) -> Callable[[float, float, float, float], Floats]:
    """Return the 1 x 2 Jacobian of the squared distance, as a function of x1, x2 and the goal.

    >>> distance_jacobian(1)(0, 0, 5, 0).round(3)
    array([[-0.2, -1.3]])
    """
    x1, x2, forward, left = sp.symbols("x1 x2 forward left", real=True)
    seen = goal_after(x1, x2, (forward, left), cycles)
    return as_function(2 * seen.T * seen.jacobian([x1, x2]), "x1", "x2", "forward", "left")
