"""The diagrams of lab 06."""

import numpy as np

from labkit.geometry import direction, rotate
from labkit.views import Diagram

__all__ = ["cells", "features", "turning"]

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


def cells() -> Diagram:
    """A shape's cells, counted from the corner and from the centroid."""
    diagram = Diagram(
        "An L of cells on a grid. On the left, one cell has the indices i and j. On the right, the "
        "same cell lies x and y from the shape's centroid.",
        "From the corner",
        "From the centroid",
        size=(7.5, 3.0),
    )
    shape = np.array([(i, j) for i in range(2, 8) for j in range(1, 6) if i > 5 or j < 3])
    cell, centroid = np.array([7, 5]), shape.mean(axis=0)
    for sketch in diagram.sketches:
        for each in shape:
            sketch.shape(each + _SQUARE, color="blue")
        sketch.arrow((0, 0), (9, 0))
        sketch.arrow((0, 0), (0, 6.3))
        sketch.point(cell, color="red")
    left, right = diagram.sketches
    for foot, label, towards in ((7, 0), "$i$", (0, -1)), ((0, 5), "$j$", (-1, 0)):
        left.line(np.array([cell, foot]), color="red", dashed=True)
        left.text(foot, label, towards, color="red")
    left.text((3.2, 3.2), "$I = 0$", color="grey")
    left.text((7.5, 3), "$I = 1$", (1, 0), color="blue")
    feet = (
        ((centroid[0], 0), r"$\bar\imath$", (0, -1)),
        ((0, centroid[1]), r"$\bar\jmath$", (-1, 0)),
    )
    for foot, label, towards in feet:
        right.line([centroid, foot], dashed=True)
        right.text(foot, label, towards)
    right.point(centroid, "centroid", (-1, 1))
    right.length((centroid[0], 5), cell, "$x$", 1.0, color="red")
    right.length((7, centroid[1]), cell, "$y$", -1.2, color="red")
    right.line([centroid, (centroid[0], 5)], color="grey", width=0.7)
    right.line([centroid, (7, centroid[1])], color="grey", width=0.7)
    return diagram


def turning() -> Diagram:
    """A shape that is turned about its centroid, and a shape's long axis."""
    diagram = Diagram(
        "On the left, a turn by θ about the centroid takes the point x, y of a shape to x′, y′. On "
        "the right, the long axis of a bar makes the angle α with the i axis.",
        "A turn",
        "The long axis",
        size=(7.5, 3.0),
    )
    left, right = diagram.sketches
    bar, point, theta = _SQUARE * (6, 1.4), np.array([2.6, 0.35]), np.radians(50)
    for angle, color, label in (0, "grey", "$(x, y)$"), (theta, "blue", "$(x', y')$"):
        left.shape(rotate(bar, angle), color=color)
        left.line(np.outer([0, 1], rotate(point, angle)), color=color, dashed=True)
        left.point(rotate(point, angle))
        left.text(rotate(1.15 * point, angle), label, (1, 0.6 * bool(angle)))
    start = np.arctan2(point[1], point[0])
    left.angle((0, 0), start, start + theta, 2.0, r"$\theta$")
    left.point((0, 0))

    alpha = np.radians(35)
    right.shape(rotate(bar, alpha), color="blue")
    right.line(np.outer([-3.8, 4.2], direction(alpha)), color="red", dashed=True)
    right.arrow((0, 0), (4.3, 0), "$i$")
    right.arrow((0, 0), (0, 2.6), "$j$")
    right.angle((0, 0), 0, alpha, 3.5, r"$\alpha$")
    right.point((0, 0))
    return diagram


def features() -> Diagram:
    """The four numbers that describe an island."""
    diagram = Diagram(
        "An island's centroid lies at i, j from the centre of the map. The ellipse with the same "
        "second moments has a long and a short radius.",
        size=(5.5, 2.9),
    )
    (sketch,) = diagram.sketches
    centre, alpha, radii = np.array([6.5, 2.8]), np.radians(20), np.array([3.0, 1.4])
    sketch.shape(centre + rotate(_SQUARE * radii * np.sqrt(3), alpha), color="blue")
    rim = direction(np.linspace(0, 2 * np.pi, 90)) * radii
    sketch.line(centre + rotate(rim, alpha), color="red")
    for end, label in zip(np.diag(radii), ["long", "short"], strict=True):
        sketch.arrow(centre, centre + rotate(end, alpha), label, color="red")
    sketch.line([(0, 0), (centre[0], 0)], "$i$", dashed=True, side=-1)
    sketch.line([centre * (1, 0), centre], dashed=True)
    sketch.text((centre[0], 0.6), "$j$", (1, 0))
    sketch.point(centre)
    sketch.point((0, 0), "centre of the map", (0, 1))
    return diagram
