"""The diagrams of lab 07."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, compose, direction, rotate, transform
from labkit.labs.lab07._path_exercises import chain_arcs
from labkit.views import Diagram, Sketch

__all__ = ["chord", "errors", "faults", "icr"]


def icr() -> Diagram:
    """A differential drive that turns about its instantaneous centre of rotation."""
    diagram = Diagram(
        "A robot turns left by Δθ about the ICR, which lies on the line of its axle, R from its "
        "midpoint. Its wheels are b apart and roll the arcs s_l and s_r. The midpoint travels Δs.",
        size=(6, 3.7),
    )
    (sketch,) = diagram.sketches
    radius, track, turn = 4.0, 2.2, 0.62
    for angle, color in (0, "ink"), (turn, "grey"):
        sketch.line(np.outer((0, radius), direction(angle)), color="grey", dashed=True)
        _robot(sketch, (*radius * direction(angle), angle + np.pi / 2), track, color)
    for side, label, color in (
        (-1, "$s_l$", "blue"),
        (0, r"$\Delta s$", "ink"),
        (1, "$s_r$", "blue"),
    ):
        sketch.angle((0, 0), 0, turn, radius + side * track / 2, label, color=color)
    sketch.angle((0, 0), 0, turn, 1.2, r"$\Delta\theta$")
    sketch.point((0, 0), "ICR", (-1, 0), color="red")
    sketch.length((radius - track / 2, -0.4), (radius + track / 2, -0.4), "", -0.25)
    sketch.text((radius + track / 4, -0.65), "$b$", (0, -1), gap=3)
    sketch.length((0, 0), (radius, 0), "$R$", -1.15)
    return diagram


def chord() -> Diagram:
    """An arc, and the chord that joins its ends."""
    diagram = Diagram(
        "From the pose x, y, θ the robot drives an arc of length Δs and radius R, and turns by "
        "Δθ. The chord c joins its ends. A dashed line from the ICR halves the chord squarely.",
        size=(6, 3.9),
    )
    (sketch,) = diagram.sketches
    radius, theta, turn = 4.0, 0.35, 1.25
    centre = radius * direction(theta + np.pi / 2)
    first, last = theta - np.pi / 2, theta + turn - np.pi / 2
    arc = centre + radius * direction(np.linspace(first, last, 60))
    end, along = arc[-1], direction(theta + turn / 2)
    sketch.line([(0, 0), (3.3, 0)], color="grey", dashed=True)
    sketch.text((3.3, 0), "along x", (1, 0), color="grey")
    sketch.line(np.array([(0, 0), centre]), "$R$", color="grey")
    sketch.line([centre, end], "$R$", color="grey")
    sketch.line([centre, end / 2], color="grey", dashed=True)
    square = transform((*end / 2, theta + turn / 2), [(0.22, 0), (0.22, 0.22), (0, 0.22)])
    sketch.line(square, color="grey", width=0.8)
    sketch.line(arc, r"$\Delta s$", color="blue", width=2.5, side=-1)
    sketch.line(np.array([(0, 0), end]), color="green", width=2)
    sketch.text(0.68 * end, "$c$", rotate(along, np.pi / 2), color="green")
    sketch.arrow((0, 0), 3 * direction(theta), "heading")
    sketch.arrow(end, end + 1.1 * direction(theta + turn))
    sketch.angle((0, 0), 0, theta, 2.2, r"$\theta$")
    sketch.angle(centre, first, last, 0.8)
    sketch.text(centre + 1.15 * direction(first + 0.75 * turn), r"$\Delta\theta$", color="red")
    sketch.point(centre, "ICR", (-1, 0), color="red")
    sketch.point((0, 0), "$(x, y)$", (-1, 0))
    sketch.point(end, "new pose", (1, 0))
    return diagram


def errors() -> Diagram:
    """The two ways in which a step's end goes wrong."""
    diagram = Diagram(
        "Left: a heading that is wrong by δθ swings the step Δx, Δy about its start. Right: the "
        "right wheel of a robot at the heading θ slips by δ_r, which moves and turns the axle.",
        "F: an old error of heading swings the step",
        "G: a wheel slips",
        size=(8, 3),
    )
    swing, slip = diagram.sketches
    step, error = np.array([4, 1.9]), 0.27
    swing.line([(0, 0), (4, 0)], r"$\Delta x$", color="grey", dashed=True, side=-1)
    swing.line(np.array([(4, 0), step]), r"$\Delta y$", color="grey", dashed=True, side=-1)
    swing.arrow((0, 0), step, color="orange")
    swing.arrow((0, 0), rotate(step, error), color="blue")
    bearing = np.arctan2(step[1], step[0])
    swing.angle((0, 0), bearing, bearing + error, 2.6, r"$\delta\theta$")
    swing.point(step, "believed", (1, 0), color="orange")
    swing.point(rotate(step, error), "true", (1, 0.5), color="blue")

    theta, track, extra = 0.5, 2.6, 0.95
    left, right = transform((0, 0, theta), [(0, track / 2), (0, -track / 2)])
    _robot(slip, (0, 0, theta), track, "orange")
    slipped = right + extra * direction(theta)
    slip.line([left, slipped], color="blue", width=2)
    slip.arrow(right, slipped, r"$\delta_r$", color="blue")
    slip.arrow((0, 0), 2.6 * direction(theta), "heading")
    slip.line([(0, 0), (2.6, 0)], color="grey", dashed=True)
    slip.angle((0, 0), 0, theta, 1.7, r"$\theta$")
    slip.point((left + slipped) / 2, color="blue")
    slip.length(left, right, "$b$", -0.8)
    return diagram


def faults() -> Diagram:
    """What a wrong track and unequal wheels do to a square."""
    diagram = Diagram(
        "A square of side l, driven counter-clockwise. With a wider track, each corner falls short "
        "by α. With a larger right wheel, each side bends left by β: it is an arc of radius R, "
        "and the wheels run b′ apart on either side of it.",
        "A wider track",
        "A larger right wheel",
        "One bent side, from close by",
        size=(9, 3.1),
    )
    corners, sides, close = diagram.sketches
    alpha, beta = 0.15, 0.2
    path = _square(corners, bend=0, corner=np.pi / 2 - alpha)
    corners.angle((1, 0), np.pi / 2 - alpha, np.pi / 2, 0.8)
    corners.text((1, 0) + 0.8 * direction(np.pi / 2 - alpha), r"$\alpha$", (1, 0), color="red")
    corners.line([path[-1], (path[-1, 0], -0.12)], color="grey", width=0.7)
    corners.line([(0, 0), (0, -0.12)], color="grey", width=0.7)
    corners.arrow((0, -0.1), (path[-1, 0], -0.1), color="red")
    corners.text((path[-1, 0] / 2, -0.12), r"$x_\mathrm{ccw} < 0$", (0, -1), color="red")
    path = _square(sides, bend=beta, corner=np.pi / 2)
    sides.line([path[-1], (path[-1, 0], -0.22)], color="grey", width=0.7)
    sides.line([(0, 0), (0, -0.22)], color="grey", width=0.7)
    sides.arrow((0, -0.2), (path[-1, 0], -0.2), color="red")
    sides.text((path[-1, 0] / 2, -0.22), r"$x_\mathrm{ccw} > 0$", (0, -1), color="red")

    radius, track, bend = 3.0, 1.3, 0.85
    centre, ways = np.array([0, radius]), direction(np.linspace(0, bend, 40) - np.pi / 2)
    for way in ways[0], ways[-1]:
        close.line([centre, centre + (radius + track / 2) * way], color="grey", dashed=True)
    for side in -1, 1:
        close.line(centre + (radius + side * track / 2) * ways, color="grey")
    close.line(centre + radius * ways, r"$\ell$", color="blue", width=2.2)
    _robot(close, (0, 0, 0), track, "ink")
    close.angle(centre, -np.pi / 2, bend - np.pi / 2, 0.9, r"$\beta$")
    close.point(centre, "ICR", (1, 0.5), color="red")
    close.length((0, 0), centre, "$R$", 1.1)
    close.length((-0.25, -track / 2), (-0.25, track / 2), "", 0.2)
    close.text((-0.45, -track / 4), "$b'$", (-1, 0), gap=3)
    return diagram


def _square(sketch: Sketch, bend: float, corner: float) -> Floats:
    """Draw the square that was meant, and the path that was driven. Return the path."""
    sketch.line([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], color="grey", dashed=True)
    distances, turns = np.array(([(0.05, bend / 20)] * 20 + [(0, corner)]) * 4).T
    path = chain_arcs((0, 0, 0), distances, turns)[:, :2]
    sketch.line(path, color="blue", width=2.2)
    sketch.arrow(path[8], path[12], color="blue")
    sketch.text((0.7, 0), r"$\ell$", (0, -1))
    sketch.point((0, 0))
    sketch.point(path[-1], color="blue")
    return path


def _robot(sketch: Sketch, pose: ArrayLike, track: float, color: str) -> None:
    sketch.line(transform(pose, [(0, track / 2), (0, -track / 2)]), color=color, width=2)
    tyre = track * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.16, 0.05)
    for side in -1, 1:
        sketch.shape(transform(compose(pose, (0, side * track / 2, 0)), tyre), color=color)
    sketch.point(np.asarray(pose)[:2], color=color)
