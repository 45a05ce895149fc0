"""The diagrams of lab 00."""

from typing import Any

import numpy as np

from labkit.geometry import direction
from labkit.views import Diagram

__all__ = ["lever", "slices"]


def lever() -> Diagram:
    """A lever's length, angle and tip."""
    diagram = Diagram(
        "A lever of length l on a motor at the origin, turned by φ from the x axis. "
        "Its tip is at x, y.",
        size=(4.5, 2.8),
    )
    (sketch,) = diagram.sketches
    phi = np.radians(35)
    x, y = 4 * direction(phi)
    tip = x, y
    sketch.arrow((0, 0), (4.4, 0))
    sketch.arrow((0, 0), (0, 3.0))
    for foot, label, towards in ((x, 0), "$x$", (0, -1)), ((0, y), "$y$", (-1, 0)):
        sketch.line([tip, foot], color="grey", dashed=True)
        sketch.text(foot, label, towards)
    sketch.link([(0, 0), tip], r"$\ell$")
    sketch.angle((0, 0), 0, phi, 1.4, r"$\varphi$")
    sketch.text(tip, "tip", (1, 1))
    sketch.text((0, 0), "motor", (-1, -1))
    return diagram


def slices() -> Diagram:
    """Which cells of an array of poses four slices pick."""
    picks: dict[str, Any] = {
        "poses[0]": np.s_[0],
        "poses[:, 1]": np.s_[:, 1],
        "poses[1:, :2]": np.s_[1:, :2],
        "poses[:-1]": np.s_[:-1],
    }
    rows, columns = 4, ("$x$", "$y$", r"$\theta$")
    diagram = Diagram(
        "An array of four poses, with the columns x, y and θ. Four slices pick its first row, its "
        "y column, x and y of all rows but the first, and all rows but the last.",
        *picks,
        size=(8, 2.5),
    )
    square = np.array([(0, 0), (1, 0), (1, -0.7), (0, -0.7)])
    for sketch, pick in zip(diagram.sketches, picks.values(), strict=True):
        picked = np.zeros((rows, len(columns)), dtype=bool)
        picked[pick] = True
        for (row, column), chosen in np.ndenumerate(picked):
            cell = square + np.array([column, -0.7 * row])
            sketch.line([*cell, cell[0]], color="grey", width=0.8)
            if chosen:
                sketch.shape(cell, color="blue")
        for row in range(rows):
            sketch.text((0, -0.7 * (row + 0.5)), str(row), (-1, 0), color="grey")
        for column, name in enumerate(columns):
            sketch.text((column + 0.5, 0.35), name)
        sketch.text((1.5, -0.7 * rows), f"shape {picked[pick].shape}", (0, -1), color="blue")
    return diagram
