"""The diagrams of lab 08."""

import numpy as np

from labkit.geometry import direction, rotate
from labkit.views import Diagram, Sketch

__all__ = ["beam", "gaps", "lane", "stopping"]


def beam() -> Diagram:
    """One beam of a scan, in the robot's frame."""
    diagram = Diagram(
        "The robot's frame has x ahead and y to the left. Beams fan out from −90° on the right to "
        "+90° on the left. One, at the angle α, meets a wall at the range r, in the point x, y.",
        size=(6, 3.4),
    )
    (sketch,) = diagram.sketches
    hit, alpha = 4.2 * direction(0.5), 0.5
    for way in direction(np.radians(np.arange(-90, 91, 10))):
        sketch.line(np.outer((0.5, 1.5), way), color="sky", width=0.7)
    sketch.circle((0, 0), 0.5, color="blue")
    sketch.arrow((0, 0), (5, 0), "$x$, ahead")
    sketch.arrow((0, 0), (0, 2.4), "$y$, left")
    sketch.text((0, -1.5), "−90°", (-1, 0))
    sketch.text((0, 1.5), "+90°", (-1, 0))
    sketch.line(hit + np.outer((-0.8, 0.8), direction(2.3)), color="grey", width=5)
    sketch.line(np.outer((0, 1), hit), "$r$", color="orange", width=2)
    sketch.line(hit * np.array([(1, 0), (1, 1)]), color="grey", dashed=True)
    sketch.angle((0, 0), 0, alpha, 2.2, r"$\alpha$")
    sketch.point(hit, "$(x, y)$", (1, 0.7), color="orange")
    return diagram


def lane() -> Diagram:
    """A disc that drives straight on until it touches a point."""
    diagram = Diagram(
        "A disc of radius ρ sweeps a lane as wide as itself. After the distance d its rim touches "
        "the point x, y in the lane. A nearer point beside the lane is never touched.",
        size=(7, 3.2),
    )
    (sketch,) = diagram.sketches
    travel, point = 4.0, np.array([4.0, 0]) + 1.3 * direction(0.75)
    for side in -1.3, 1.3:
        sketch.line([(0, side), (6.2, side)], color="grey", dashed=True)
    sketch.text((6.2, -1.3), "the lane", (-1, 1), color="grey")
    sketch.circle((0, 0), 1.3, color="blue")
    sketch.circle((travel, 0), 1.3, color="blue", dashed=True)
    sketch.arrow((0, 0), (6.2, 0), "$x$")
    sketch.line(np.outer((0, 1.3), direction(2.2)), r"$\rho$", color="blue")
    triangle = np.array([(travel, 0), point, (point[0], 0)])
    sketch.shape(triangle, color="green")
    sketch.line(triangle[:2], r"$\rho$", color="green", width=2)
    sketch.length((0, 0), (travel, 0), "$d$", -1.65)
    sketch.point((0, 0))
    sketch.point((travel, 0))
    sketch.point(point, "$(x, y)$", (1, 0), color="orange")
    sketch.point((1.6, 1.65), "near, but not in the way", (1, 0), color="orange")
    return diagram


def stopping() -> Diagram:
    """The speed of a robot that stops, against time."""
    diagram = Diagram(
        "Speed against time. The speed stays at v for the delay T, which makes a rectangle. Then "
        "it falls by a each second down to zero, which makes a triangle.",
        size=(6.5, 2.8),
    )
    (sketch,) = diagram.sketches
    sketch.shape([(0, 0), (0, 2), (1.8, 2), (1.8, 0)], color="orange")
    sketch.shape([(1.8, 0), (1.8, 2), (5.8, 0)], color="blue")
    sketch.line([(0, 2), (1.8, 2), (5.8, 0)], width=2)
    sketch.arrow((0, 0), (6.6, 0), "time")
    sketch.arrow((0, 0), (0, 2.6), "speed")
    sketch.text((0, 2), "$v$", (-1, 0))
    sketch.length((0, 0), (1.8, 0), "$T$", -0.3)
    sketch.text((0.9, 1), "delay", color="orange")
    sketch.text((2.9, 0.6), "braking", color="blue")
    sketch.line([(3, 1.4), (4.2, 1.4)], "1 s", color="grey")
    sketch.line([(4.2, 1.4), (4.2, 0.8)], "$a$ · 1 s", color="grey")
    return diagram


def gaps() -> Diagram:
    """A heading that is tried out, and the gaps that all the headings make."""
    diagram = Diagram(
        "Left: the disc moves by reach along the heading φ, past a point at the angle α. "
        "Right: each heading is open or blocked by one of two posts, and a run of open ones, "
        "from its first to its last, is a gap.",
        "One heading",
        "All of them: two gaps",
        size=(8, 3.6),
    )
    one, every = diagram.sketches
    radius, reach, phi, alpha = 0.5, 3.6, 0.45, 1.05
    one.shape(rotate([(0, -radius), (reach, -radius), (reach, radius), (0, radius)], phi))
    _robot(one, radius)
    one.circle(reach * direction(phi), radius, color="ink", dashed=True)
    one.arrow((0, 0), (3.9, 0), "$x$")
    one.arrow((0, 0), reach * direction(phi), color="blue")
    one.text(0.62 * reach * direction(phi), "reach", (-0.2, 1), color="blue")
    one.line(np.outer((0, 2.8), direction(alpha)), color="orange")
    one.point(2.8 * direction(alpha), color="orange")
    one.angle((0, 0), 0, phi, 2.6, r"$\varphi$", color="blue")
    one.angle((0, 0), 0, alpha, 1.3)
    one.text(1.55 * direction(0.93), r"$\alpha$", (1, 0), color="red", gap=0)

    headings, posts = np.radians(np.arange(-60, 61, 10)), np.radians([-55, 15])
    for heading in headings:
        is_open = 2 * np.sin(abs(posts - heading).min()) > radius
        ray = np.outer((radius, 3 if is_open else 1.5), direction(heading))
        every.line(ray, color="blue" if is_open else "grey", dashed=not is_open)
    every.text(1.5 * direction(np.radians(-60)), "blocked", (-1, -0.5), color="grey")
    every.text(3 * direction(np.radians(-20)), "open", (1, 0), color="blue")
    for post in posts:
        every.point(2 * direction(post), color="orange")
    for first, last in np.radians([(-40, 0), (30, 60)]):
        every.line(3 * direction(np.linspace(first, last, 20)), color="blue", width=2.5)
        every.text(3 * direction(first), "first", direction(first), color="blue")
        every.text(3 * direction(last), "last", direction(last), color="blue")
    _robot(every, radius)
    return diagram


def _robot(sketch: Sketch, radius: float) -> None:
    sketch.circle((0, 0), radius, color="ink")
    sketch.point((0, 0))
