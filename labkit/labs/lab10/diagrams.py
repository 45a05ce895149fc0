"""The diagrams of lab 10."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.gecko import FIT, Pose
from labkit.geometry import Floats, direction
from labkit.views import Diagram, Sketch

__all__ = ["arc", "chain", "orientation", "robot"]


def _along(degrees: ArrayLike) -> Floats:
    return direction(np.radians(degrees))


def _angle(sketch: Sketch, at: ArrayLike, ends: ArrayLike, radius: float, label: str) -> None:
    start, end = np.radians(ends)
    sketch.angle(at, start, end, radius, label)


def _guide(sketch: Sketch, start: Floats, degrees: float, length: float) -> None:
    sketch.line([start, start + length * _along(degrees)], color="grey", width=1, dashed=True)


def _right_angle(sketch: Sketch, corner: Floats, degrees: float, size: float) -> None:
    a, b = size * _along([degrees, degrees + 90])
    sketch.line(corner + np.array([a, a + b, b]), color="grey", width=1)


def robot() -> Diagram:
    """The five limbs, the four feet, p, q and the heading."""
    diagram = Diagram(
        "The robot from above. Its torso runs from q at the rear to p at the front, and that line "
        "is at the heading θ from the x axis. Two legs leave each end. The front legs curl "
        "forwards to feet 0 (left) and 1, and the rear legs backwards to feet 2 (left) and 3.",
        size=(6.5, 3.9),
    )
    (sketch,) = diagram.sketches
    pose = Pose((55, 45, 50, 45, 55), FIT.lengths, 25, (0, 0))
    limbs = pose.outline(points=41)
    names = "front left", "front right", "torso", "rear left", "rear right"
    for i, towards in enumerate([(-1, 0.5), (1, 0.5), (-1, 1), (-1, -1), (1, 0.3)]):
        sketch.line(limbs[i], color="blue", width=5)
        sketch.text(limbs[i, 22], rf"{names[i]}, $\alpha_{i}$", towards, color="blue")
    for j, towards in enumerate([(1, 0.3), (1, -0.3), (-1, 0.3), (-1, -0.3)]):
        sketch.point(pose.foot_positions[j], f"foot {j}", towards)
    p, q = pose.position, limbs[2, -1]
    sketch.line([q, p], dashed=True)
    sketch.arrow(p, p + 0.8 * _along(pose.heading), "heading")
    _guide(sketch, q, 0, 0.85)
    _angle(sketch, q, (0, pose.heading), 0.65, r"$\theta$")
    sketch.point(p, r"$\mathbf{p}$", (-0.6, -1))
    sketch.point(q, r"$\mathbf{q}$", (-1, -0.8))
    sketch.frame((-2.3, -1.6, 0), 0.4, color="grey")
    return diagram


def arc() -> Diagram:
    """One limb as an arc of a circle, with its chord."""
    diagram = Diagram(
        "A limb of length ℓ is an arc of a circle of radius r, and spans the angle α at its "
        "centre. The chord c joins its ends. At each end, the limb's tangent is α/2 off the chord.",
        size=(5, 3),
    )
    (sketch,) = diagram.sketches
    half, centre = 50, np.zeros(2)
    rim = _along(np.linspace(90 + half, 90 - half, 60))
    start, end = rim[[0, -1]]
    sketch.line(rim, r"$\ell$", color="blue", width=5)
    sketch.line([start, end], color="orange", width=1.6)
    sketch.text((0, start[1]), "$c$", (0, 1), color="orange", gap=3)
    sketch.line([start, centre], "$r$", side=-1)
    sketch.line([centre, end], "$r$", side=-1)
    _guide(sketch, centre, 90, start[1])
    _right_angle(sketch, np.array([0, start[1]]), -90, 0.06)
    _angle(sketch, centre, (90 + half, 90 - half), 0.2, "")
    sketch.text(0.2 * _along(68), r"$\alpha$", _along(68), color="red", gap=3)
    _guide(sketch, end, 0, 0.45)
    _guide(sketch, end, -half, 0.45)
    _angle(sketch, end, (0, -half), 0.33, r"$\alpha/2$")
    for point in start, end, centre:
        sketch.point(point)
    return diagram


def chain() -> Diagram:
    """The turns on the way from the heading to the front left leg's chord."""
    diagram = Diagram(
        "The torso's chord c₂ runs from q to p at the heading θ. At p the torso's tangent is α₂/2 "
        "to the right of it. The front left leg leaves at a right angle to that tangent, and its "
        "chord c₀ is α₀/2 further to the right.",
        size=(5, 3.7),
    )
    (sketch,) = diagram.sketches
    pose = Pose((70, 0, 60, 0, 0), FIT.lengths, 35, (0, 0))
    limbs = pose.outline(points=41)
    for limb in limbs[[0, 2]]:
        sketch.line(limb, color="sky", width=5)
    p, q, foot = pose.position, limbs[2, -1], limbs[0, -1]
    sketch.point(p, r"$\mathbf{p}$", (0, -1))
    sketch.point(q, r"$\mathbf{q}$", (-1, -1))
    sketch.line([q, p], color="orange", width=1.6)
    _guide(sketch, q, 0, 0.6)
    _angle(sketch, q, (0, pose.heading), 0.4, r"$\theta$")
    tangent = pose.heading - pose.angles[2] / 2
    _guide(sketch, p, pose.heading, 0.6)
    _guide(sketch, p, tangent, 0.6)
    _angle(sketch, p, (pose.heading, tangent), 0.48, r"$\alpha_2/2$")

    sketch.text(0.3 * q + 0.7 * p, "$c_2$", (1, -1), color="orange", gap=3)
    sketch.line([p, foot], color="orange", width=1.6)
    sketch.text(0.25 * p + 0.75 * foot, "$c_0$", (1, -0.5), color="orange", gap=4)
    _guide(sketch, p, tangent + 90, 0.9)
    _right_angle(sketch, p, tangent, 0.1)
    _angle(sketch, p, (tangent + 90, tangent + 90 - pose.angles[0] / 2), 0.5, "")
    sketch.text(p + 0.5 * _along(tangent + 90), r"$\alpha_0/2$", (-1, 0), color="red")
    sketch.point(foot, "foot 0", (1, 0.3))
    return diagram


def orientation() -> Diagram:
    """The orientation ψ of the front left foot, beside the heading θ."""
    diagram = Diagram(
        "An arrow painted on foot 0, at a right angle to its leg. With all limbs straight it "
        "points along the heading θ. With the torso and the leg bent, it has turned clockwise by "
        "α₂/2 and by α₀, and is at the angle ψ₀ from the x axis.",
        "All limbs straight",
        "Torso and leg bent",
        size=(8, 3.3),
    )
    for sketch, angles in zip(diagram.sketches, [(0, 0, 0, 0, 0), (65, 0, 60, 0, 0)], strict=True):
        pose = Pose(angles, FIT.lengths, 45, (0, 0))
        psi, tangent = pose.foot_orientations[0], pose.heading - angles[2] / 2
        limbs = pose.outline(points=41)
        q, foot = limbs[2, -1], limbs[0, -1]
        for limb in limbs[[0, 2]]:
            sketch.line(limb, color="sky", width=5)
        sketch.point(pose.position, r"$\mathbf{p}$", (0.5, -1))
        sketch.point(q, r"$\mathbf{q}$", (-1, -1))
        sketch.point(foot, "foot 0", (-1, 1))
        sketch.arrow(foot, foot + 0.65 * _along(psi), color="green")
        _guide(sketch, q, pose.heading, 1.7)
        for at, degrees, label in (q, pose.heading, r"$\theta$"), (foot, psi, r"$\psi_0$"):
            _guide(sketch, at, 0, 0.6)
            _angle(sketch, at, (0, degrees), 0.4, label)
        if angles[2]:
            _guide(sketch, pose.position, tangent, 0.55)
            _angle(sketch, pose.position, (pose.heading, tangent), 0.4, "")
            sketch.text(0.4 * _along(tangent), r"$\alpha_2/2$", (0.3, -1), color="red")
            sketch.text(limbs[0, 20], r"$\alpha_0$", (-1, 0.3), color="blue")
        sketch.axes.set(xlim=(-1.3, 1.1), ylim=(-1.0, 1.25))
    return diagram
