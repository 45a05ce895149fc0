"""The plate on three cranks, which moves although its count is zero."""

from collections.abc import Callable

import numpy as np

from labkit.geometry import direction
from labkit.labs.lab01._frames import Frame
from labkit.views import Panel, Plot, Slider
from labkit.views.links import bench, draw_links, draw_pivots, mm

BUILT_AT_DEG = 60


def cranks_frame(angle_deg: float = BUILT_AT_DEG, error: float = 0) -> Frame:
    """Return three pivots and the plate's corners, with the middle pivot `error` metres off."""
    pivots = np.array([(0, 0), (0.06, -0.025), (0.12, 0)])
    points = np.vstack([pivots, pivots + 0.05 * direction(np.radians(angle_deg))])
    points[1, 0] += error
    return Frame(points, [(0, 3), (1, 4), (2, 5), (3, 4), (4, 5), (5, 3)], [0, 1, 2])


def cranks_panel(report: Callable[[Plot, Frame], str] | None = None) -> Panel:
    """With a `report`, which adds to plot and caption, the middle pivot can be moved."""

    def draw(angle: float, error: float = 0) -> tuple[Plot, str]:
        # Out of parallel, the three cranks fit only in the pose that they were built in.
        frame = cranks_frame(BUILT_AT_DEG if error else angle, error / 1000)
        plot = bench((-60, 180), (-40, 70))
        plot.polygon(mm(frame.points[3:]), "orange", label="plate")
        draw_links(plot, frame.points[frame.bars[:3]], label="crank")
        draw_pivots(plot, frame.points[frame.fixed])
        if report is None:
            return plot, ""
        return plot, f"{'It is jammed.' if error else 'It swings.'} {report(plot, frame)}"

    angle = Slider("Crank angle", 20, 160, BUILT_AT_DEG, unit="°", play=True)
    if report is None:
        return Panel(draw, plot_height=280, angle=angle)
    error = Slider("Middle pivot moved by", -15, 15, 0, unit="mm")
    return Panel(draw, plot_height=280, angle=angle, error=error)
