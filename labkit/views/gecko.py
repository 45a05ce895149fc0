"""Drawing the gecko, in panels and in Matplotlib figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from labkit.gecko import Pose
from labkit.geometry import Floats
from labkit.views._plot import Plot
from labkit.views._style import COLORS

X_LABEL, Y_LABEL = "x (legs)", "y (legs)"


def floor(points: ArrayLike, margin: float, title: str = "") -> Plot:
    """Return a view from above that takes in all the points."""
    rows = np.reshape(np.asarray(points), (-1, 2))
    xlim, ylim = zip(rows.min(axis=0) - margin, rows.max(axis=0) + margin, strict=True)
    return Plot(X_LABEL, Y_LABEL, xlim=xlim, ylim=ylim, title=title, equal=True)


def draw_gecko(
    plot: Plot,
    pose: Pose,
    feet: ArrayLike,
    color: str = "blue",
    *,
    width: float = 4,
    label: str = "",
) -> None:
    """Held feet are filled, free feet are hollow, and a dot marks the torso's front end."""
    held = np.asarray(feet, dtype=bool)
    plot.line(pose.outline(), color, width=width, label=label)
    plot.points(pose.position, color, size=width + 2)
    plot.points(pose.foot_positions[held], "ink", size=width + 1)
    plot.points(pose.foot_positions[~held], "ink", size=width + 1, hollow=True)


def sketch_gecko(axes: Axes, pose: Pose, color: str, *, width: float = 2) -> None:
    axes.add_collection(LineCollection(list(pose.outline()), linewidth=width, color=COLORS[color]))
    axes.plot(*pose.position, "o", markersize=2 * width, color=COLORS[color])


def sketch_path(axes: Axes, path: Floats, color: str, label: str = "", style: str = "-") -> None:
    axes.plot(*path.T, style, color=COLORS[color], linewidth=1.3, label=label)
    axes.set(xlabel=X_LABEL, ylabel=Y_LABEL, aspect="equal")


def sketch_goal(axes: Axes, goal: Floats, radius: float) -> None:
    rim = radius * np.exp(1j * np.linspace(0, 2 * np.pi, 40))
    axes.fill(goal[0] + rim.real, goal[1] + rim.imag, color=COLORS["grey"], alpha=0.4, linewidth=0)
