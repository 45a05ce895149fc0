"""The diagrams of lab 11."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.gecko import PLANNING, Pose, straight_law
from labkit.geometry import direction, transform
from labkit.views import Diagram, Sketch

__all__ = ["goal_frame", "one_stride"]

_SCALE = 0.55  # The robot is drawn small, to leave room for the labels.


def _gecko(sketch: Sketch, position: ArrayLike, heading: float, color: str) -> None:
    pose = Pose(straight_law(0), _SCALE * PLANNING.lengths, np.degrees(heading), position)
    for limb in pose.outline():
        sketch.line(limb, color=color, width=3)


def goal_frame() -> Diagram:
    """The camera's frame, the robot's frame, and the goal in the latter."""
    diagram = Diagram(
        "The robot is at p in the camera's frame x, y, with the heading θ. Its own axes point "
        "forward and left. The arrow g leads from p to the goal, at the bearing β from forward.",
        size=(6, 3.8),
    )
    (sketch,) = diagram.sketches
    p, theta, (forward, left) = np.array([2.6, 0.9]), np.radians(25), (2.6, 1.9)
    corners = transform((*p, theta), [(forward, 0), (forward, left), (0, left)])
    goal = corners[1]
    sketch.frame((0, 0, 0), 1, color="grey")
    _gecko(sketch, p, theta, "sky")
    sketch.arrow(p, p + 3.2 * direction(theta), "forward", color="blue")
    sketch.arrow(p, p + 2.5 * direction(theta + np.pi / 2), "left", color="blue")
    sketch.line(corners, color="grey", width=1, dashed=True)
    sketch.line([p, p + np.array([2.2, 0])], color="grey", width=1, dashed=True)
    sketch.angle(p, 0, theta, 1.7, r"$\theta$")
    sketch.angle(p, theta, theta + np.arctan2(left, forward), 1.2, r"$\beta$")
    sketch.arrow(p, goal, color="orange")
    sketch.text(0.35 * p + 0.65 * goal, r"$\mathbf{g}$", (-1, 0.5), color="orange", gap=4)
    sketch.point(goal, "goal", (1, 1))
    sketch.point(p, r"$\mathbf{p}$", (-0.35, -1))
    return diagram


def one_stride() -> Diagram:
    """The shift and the turn of a stride, with the goal before and after it."""
    diagram = Diagram(
        "A stride shifts the robot by t, measured in its frame before the stride, and turns it by "
        "δ. The way to the goal is g before the stride, and g′ after it.",
        size=(6.5, 3.2),
    )
    (sketch,) = diagram.sketches
    start, shift, turn, goal = np.zeros(2), np.array([3.0, 0.8]), np.radians(30), (4.2, 3.1)
    _gecko(sketch, start, 0, "grey")
    sketch.arrow(start, (1.5, 0), "forward", color="grey")
    sketch.arrow(start, (0, 1.5), "left", color="grey")
    _gecko(sketch, shift, turn, "sky")
    sketch.arrow(shift, shift + 1.7 * direction(turn), "forward", color="blue")
    sketch.arrow(shift, shift + 1.0 * direction(turn + np.pi / 2), color="blue")
    sketch.line([shift, shift + np.array([1.6, 0])], color="grey", width=1, dashed=True)
    sketch.angle(shift, 0, turn, 1.2, r"$\delta$")
    sketch.arrow(start, shift)
    sketch.text(0.55 * shift, r"$\mathbf{t}$", (0, 1), gap=3)
    for origin, label, side in (start, r"$\mathbf{g}$", -1), (shift, r"$\mathbf{g}'$", 1):
        sketch.arrow(origin, goal, color="orange")
        sketch.text(0.4 * origin + 0.6 * np.array(goal), label, (side, -side / 2), color="orange")
    sketch.point(goal, "goal", (1, 1))
    sketch.text((-0.4, -0.6), "before", (0, -1), color="grey")
    sketch.text(shift + np.array([0, -0.85]), "after", (0, -1), color="blue")
    return diagram
