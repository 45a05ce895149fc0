"""Drawing links and hinges. Positions come in metres, and are drawn in millimetres."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.views._plot import Limits, Plot


def bench(xlim: Limits, ylim: Limits, title: str = "") -> Plot:
    """Return empty axes for a mechanism seen from above."""
    return Plot("x (mm)", "y (mm)", xlim=xlim, ylim=ylim, title=title, equal=True)


def mm(points: ArrayLike) -> np.ndarray:
    return 1000 * np.asarray(points, dtype=float)


def draw_links(plot: Plot, joints: ArrayLike, color: str = "blue", label: str = "") -> None:
    """Draw a chain of links with a hinge at each joint, or several such chains."""
    plot.line(mm(joints), color, width=6, label=label)
    plot.points(mm(joints), "ink", size=3.5, hollow=True)


def draw_pivots(plot: Plot, pivots: ArrayLike) -> None:
    """Mark hinges that are fixed to the ground."""
    plot.points(mm(pivots), "ink", size=6, label="fixed to the ground")


def draw_five_bar(plot: Plot, joints: np.ndarray) -> None:
    draw_links(plot, joints[1:4], "orange")
    draw_links(plot, [joints[:2], joints[3:]])
    plot.points(mm(joints[[0, 4]]), "ink", size=6)
