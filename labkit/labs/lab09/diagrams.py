"""The diagrams of lab 09. Scan a is blue, and scan b orange."""

import numpy as np

from labkit.geometry import compose, direction, transform
from labkit.views import Diagram

__all__ = ["chain", "frames", "main_axis", "tilt"]


def frames() -> Diagram:
    """The frames of two scans, and the motion between them."""
    diagram = Diagram(
        "A corner is seen from two poses, a and b. In a's frame, b stands at x, y and is turned "
        "by θ.",
        size=(5.5, 3.2),
    )
    (sketch,) = diagram.sketches
    x, y, theta = b = 3.0, 1.2, np.radians(30)
    sketch.line([(-0.5, 3.4), (6, 3.4), (6, -0.6)], color="grey", width=4)
    sketch.text((6, 1.4), "wall", (1, 0), color="grey")
    sketch.frame((0, 0, 0), 1.3, "a", color="blue")
    sketch.frame(b, 1.5, "b", color="orange")
    sketch.length((0, 0), (x, 0), "$x$", -0.5)
    sketch.length((x, 0), (x, y), "$y$", 0)
    sketch.line([(x, y), (x + 1.7, y)], color="grey", dashed=True)
    sketch.angle((x, y), 0, theta, 1.0, r"$\theta$")
    return diagram


def main_axis() -> Diagram:
    """The walls' frame, in which the shift is measured."""
    diagram = Diagram(
        "The walls' frame x′, y′ is a's frame turned by the main axis. Scan b's walls are parallel "
        "to a's, and the shift that moves them onto a's has a part along each of x′ and y′.",
        size=(5.5, 3.4),
    )
    (sketch,) = diagram.sketches
    axis = np.radians(25)
    walls = (0, 0, axis)
    corner, shift = np.array([(-0.5, 3.0), (5.5, 3.0), (5.5, -0.5)]), np.array([1.1, 0.7])
    sketch.line(transform(walls, corner), "a", color="blue", width=3)
    sketch.line(transform(walls, corner - shift), "b, turned", color="orange", width=3, side=-1)
    start, bend, end = transform(walls, corner[1] - shift * [(1, 1), (0, 1), (0, 0)])
    sketch.line([start, bend, end], color="grey", dashed=True)
    sketch.arrow(start, end, "shift", color="green")
    sketch.frame((0, 0, 0), 1.5, "a", color="blue")
    for name, angle in ("$x'$", axis), ("$y'$", axis + np.pi / 2):
        sketch.arrow((0, 0), (2.4 if angle == axis else 1.4) * direction(angle), name)
    sketch.angle((0, 0), 0, axis, 1.15, "axis")
    return diagram


def tilt() -> Diagram:
    """How the errors of two ranges tilt the line between their points."""
    diagram = Diagram(
        "Beams δ apart meet a wall at the distance r. Two points that are s beams apart each miss "
        "the wall by about σ, which tilts the line between them.",
        size=(5.5, 3.6),
    )
    (sketch,) = diagram.sketches
    r, angles = 4.0, np.radians(90 + 11 * np.arange(-2, 3))
    sketch.line([(-2.8, r), (2.8, r)], color="grey", width=4)
    sketch.text((2.8, r), "wall", (1, 0), color="grey")
    hits = direction(angles) * (r / np.sin(angles))[:, None]
    for hit in hits:
        sketch.line([(0, 0), hit], color="sky", width=0.9)
    right, left = hits[0] * 1.16, hits[-1] * 0.9
    sketch.line([hits[0], right], color="sky", width=0.9)
    sketch.line([left, right], color="blue", dashed=True)
    for point in left, right:
        sketch.point(point, color="blue")
    sketch.length(hits[0], right, r"$\pm\sigma$", -0.25)
    sketch.length(left, hits[-1], r"$\pm\sigma$", 0.25)
    sketch.line([left, (right[0], left[1])], color="grey", width=0.7)
    sketch.angle(left, 0, float(np.arctan2(*(right - left)[::-1])), 2.5)
    sketch.text(left + np.array([2.5, 0]), "tilt", (0, -1), color="red")
    sketch.angle((0, 0), angles[-2], angles[-1], 2.2, r"$\delta$")
    sketch.length((-2.8, 0), (-2.8, r), "$r$", 0.2)
    sketch.text((0, 4.9), "here s = 4", color="blue")
    sketch.point((0, 0), "laser", (1, 0))
    return diagram


def chain() -> Diagram:
    """Two motions in a row, and a point of the last scan."""
    diagram = Diagram(
        "Three scans' frames, 0, 1 and 2. Each motion is given in the frame before it, and the "
        "point q in frame 2. The map's frame is frame 0.",
        size=(6, 3.2),
    )
    (sketch,) = diagram.sketches
    first = np.array([3.6, -0.7, np.radians(50)])
    poses = [np.zeros(3), first, compose(first, (3.0, -1.5, np.radians(-65)))]
    for k, (pose, color) in enumerate(zip(poses, ["ink", "blue", "orange"], strict=True)):
        sketch.frame(pose, 1.1, str(k), color=color)
    for k, color in enumerate(["ink", "blue"]):
        ends = [poses[k][:2], poses[k + 1][:2]]
        sketch.line(ends, color=color, dashed=True)
        sketch.text(np.mean(ends, axis=0), f"motions[{k}]", (2 * k - 1, -1), color=color)
    q = transform(poses[2], (1.5, 1.6))
    sketch.line([poses[2][:2], q], color="orange", dashed=True)
    sketch.point(q, "a row of clouds[2]", (0, 1), color="orange")
    return diagram
