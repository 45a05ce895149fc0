"""How the diagrams of lab 01 draw the parts of a machine."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, direction, rotate
from labkit.views import Sketch

_OBLIQUE = np.array([(0.93, -0.25), (-0.62, -0.42), (0, 1)])  # where x, y and z point on the page


def flat(points: ArrayLike) -> Floats:
    """Project points (x, y, z) on to the page."""
    return np.asarray(points, dtype=float) @ _OBLIQUE


def axis_of_turn(sketch: Sketch, axis: int, distance: float) -> None:
    """Draw x, y or z dashed, and an arrow that goes round it this far from the origin."""
    along, first, second = np.roll(np.eye(3), -axis, axis=0)
    sketch.line(flat([0 * along, 1.25 * distance * along]), color="grey", width=0.8, dashed=True)
    ring = flat(distance * along + 0.3 * direction(np.linspace(1, 6.2, 40)) @ [first, second])
    sketch.line(ring[:-2], color="red")
    sketch.arrow(ring[-4], ring[-1], color="red")


def slot(sketch: Sketch, start: ArrayLike, end: ArrayLike, radius: float, color: str) -> None:
    """Draw the rim of a slot with round ends."""
    x, y = np.subtract(end, start)
    cap = rotate(radius * direction(np.linspace(-np.pi / 2, np.pi / 2, 15)), np.arctan2(y, x))
    rim = [*np.add(end, cap), *np.subtract(start, cap)]
    sketch.line([*rim, rim[0]], color=color, width=3)


def cylinder(sketch: Sketch, foot: ArrayLike, head: ArrayLike) -> None:
    """Draw a tube from the foot, and a rod that slides out of it to the head."""
    along = np.linspace(np.asarray(foot), np.asarray(head), 10)
    sketch.line(along, color="purple", width=3)
    sketch.line(along[:6], color="sky", width=9)
    for end in foot, head:
        sketch.point(end, hollow=True)


def ceiling(sketch: Sketch, left: float, right: float, y: float) -> None:
    """Draw a level piece of ground, hatched on its upper side."""
    sketch.line([(left, y), (right, y)])
    for x in np.arange(left, right - 0.1, 0.15):
        sketch.line([(x, y), (x + 0.13, y + 0.17)], width=0.7)


def box(centre: ArrayLike, width: float, height: float) -> Floats:
    """Return the corners of a level rectangle."""
    return np.add(centre, np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width, height) / 2)
