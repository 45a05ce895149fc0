"""The diagrams of lab 02."""

import numpy as np

from labkit.geometry import direction
from labkit.labs.lab02._paths import wave
from labkit.mechanisms import FiveBar, TwoLinkArm, meet
from labkit.views import COLORS, Diagram

__all__ = ["arm", "circles", "five_bar", "link_and_points", "ripples", "singular_poses"]


def arm() -> Diagram:
    """The arm's lengths and angles."""
    diagram = Diagram(
        "An arm with its shoulder at the origin. The link l1 is turned by φ1 from the x axis, and "
        "the link l2 by a further φ2 from the direction of the first.",
        size=(5, 3.1),
    )
    (sketch,) = diagram.sketches
    phi1, phi2 = np.radians([25, 50])
    shoulder, elbow, tip = TwoLinkArm(4, 3).joints((phi1, phi2))
    sketch.arrow(shoulder, (5.6, 0), "$x$")
    sketch.arrow(shoulder, (0, 4.2), "$y$")
    sketch.line([elbow, 1.5 * elbow], color="grey", dashed=True)
    sketch.link([shoulder, elbow], "$l_1$")
    sketch.link([elbow, tip], "$l_2$")
    sketch.angle(shoulder, 0, phi1, 1.9, r"$\varphi_1$")
    sketch.angle(elbow, phi1, phi1 + phi2, 1.3, r"$\varphi_2$")
    sketch.text(shoulder, "shoulder", (-1, -1))
    sketch.text(elbow, "elbow", (1, -1))
    sketch.text(tip, "tip", (1, 0), gap=9)
    return diagram


def link_and_points() -> Diagram:
    """The shortest ways from three points to a link."""
    diagram = Diagram(
        "A link from a, where t is 0, to b, where t is 1. The shortest way from a point beside it "
        "meets it at a right angle. From points behind a and beyond b, it leads to these ends.",
        size=(6, 2.4),
    )
    (sketch,) = diagram.sketches
    along, across = axes = direction(np.radians([10, 100]))
    sketch.line([-2 * along, 7 * along], color="grey", width=0.6)
    sketch.link([(0, 0), 5 * along])
    for place, foot in ((-1.3, 1.1), 0), ((3, 1.6), 3), ((6.3, 1.2), 5):
        sketch.line([place @ axes, foot * along], color="red", dashed=True)
        sketch.point(place @ axes, "point", (0, 1))
    sketch.line(np.array([(2.7, 0), (2.7, 0.3), (3, 0.3)]) @ axes, color="red", width=0.8)
    for at, name, t in (0, r"$\mathbf{a}$", "0"), (3, "", "0.6"), (5, r"$\mathbf{b}$", "1"):
        sketch.text(at * along, name, across, gap=8)
        sketch.text(at * along, f"$t = {t}$", -across, gap=11)
    return diagram


def ripples() -> Diagram:
    """The first rings of a wave that spreads from the goal."""
    diagram = Diagram(
        "A map with a wall between start and goal. The goal has the number 0, its four neighbours "
        "1, and so on up to 3. The numbers leave by the left edge and come in at the right.",
        size=(5.5, 3),
    )
    (sketch,) = diagram.sketches
    blocked = np.zeros((11, 7), dtype=bool)
    blocked[3] = blocked[2, 5] = blocked[8, 2:5] = True
    start, goal, rings = (6, 3), (1, 3), 3
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) / 2
    for cell in np.ndindex(blocked.shape):
        sketch.line(corners + cell, color="grey", width=0.5)
    for wall in np.argwhere(blocked):
        sketch.axes.fill(*(corners + wall).T, color=COLORS["purple"])
    for cell, steps in wave(blocked, goal).items():
        if steps <= rings:
            sketch.shape(corners + cell, color="sky" if steps else "orange")
            sketch.text(cell, str(steps) if steps else "goal")
    sketch.shape(corners + start, color="green")
    sketch.text(start, "start")
    sketch.arrow((-0.5, -0.9), (1.5, -0.9), "$i$")
    sketch.arrow((-0.9, -0.5), (-0.9, 1.5), "$j$")
    return diagram


def five_bar() -> Diagram:
    """The five-bar's lengths and angles."""
    diagram = Diagram(
        "Two motors on the x axis, a base apart, with the origin midway. Each turns a crank, by φ1 "
        "and φ2 from the x axis. From each crank's end, the elbow, a coupler leads to the tip.",
        size=(6, 3.5),
    )
    (sketch,) = diagram.sketches
    angles = np.radians([125, 55])
    motor1, elbow1, tip, elbow2, motor2 = 1000 * FiveBar().joints(angles)
    sketch.line([motor1, motor2], color="grey", width=0.8)
    sketch.line([motor2, (115, 0)], color="grey", width=0.8)
    sketch.frame((0, 0, 0), 28)
    for number, motor, elbow, side in (1, motor1, elbow1, 1), (2, motor2, elbow2, -1):
        sketch.link([elbow, tip], "coupler", color="orange", side=side)
        sketch.link([motor, elbow], "crank", side=1)
        sketch.ground(motor, 7)
        sketch.angle(motor, 0, angles[number - 1], 16 if side > 0 else 26, rf"$\varphi_{number}$")
        sketch.text(elbow, f"elbow {number}", (-side, 0), gap=9)
        sketch.text(motor - (0, 9), f"motor {number}", (-side, 0), gap=16)
    sketch.text(tip, "tip", (0, 1), gap=8)
    sketch.length(motor1 - (0, 12), motor2 - (0, 12), "base", -9)
    return diagram


def circles() -> Diagram:
    """The triangle between two circles' centres and a point where they meet."""
    diagram = Diagram(
        "Circles of radius r_p about p and r_q about q. From p, q is a distance d away at the "
        "angle α from the x axis. A meeting point makes a triangle with them, whose angle at p is "
        "β. The one left of the line from p to q has side +1, and the other side −1.",
        size=(6, 3.8),
    )
    (sketch,) = diagram.sketches
    alpha, r_p, r_q = np.radians(22), 4, 3.1
    p, q = np.zeros(2), 5.2 * direction(alpha)
    left, right = (meet(p, r_p, q, r_q, side) for side in (1, -1))
    sketch.line(r_p * direction(np.radians(np.arange(-35, 85))), color="grey")
    sketch.circle(q, r_q)
    sketch.shape([p, q, left], color="sky")
    sketch.line([(0, 0), (2.2, 0)], color="grey", dashed=True)
    sketch.line([p, left], "$r_p$", color="blue", width=2)
    sketch.line([left, q], "$r_q$", color="blue", width=2)
    sketch.line([p, q], width=2)
    sketch.text(0.6 * q, "$d$", (0.4, -1))
    sketch.angle(p, 0, alpha, 1.45, r"$\alpha$")
    sketch.angle(p, alpha, np.arctan2(left[1], left[0]), 1.1, r"$\beta$")
    sketch.point(p, r"$\mathbf{p}$", (-1, -1))
    sketch.point(q, r"$\mathbf{q}$", (1, -0.3))
    sketch.point(left, color="red")
    sketch.point(right, color="red")
    sketch.text(left, "side = +1", (-0.45, 1), color="red", gap=26)
    sketch.text(right, "side = −1", (0.5, -1), color="red", gap=12)
    return diagram


def singular_poses() -> Diagram:
    """The two ways in which links of a five-bar come into line."""
    diagram = Diagram(
        "Two five-bars. In the first, the left crank and its coupler make one straight line. In "
        "the second, which has shorter couplers, these lie in one line from elbow to elbow.",
        *("a straight elbow: det B = 0", "couplers in line: det A = 0"),
        size=(7, 2.7),
    )
    motor1, motor2 = np.array([(-65.0, 0), (65, 0)])
    elbow, tip = motor1 + np.outer([60, 190], direction(np.radians(58)))
    height = np.sqrt(60**2 - 35**2)
    chains = (
        np.array([motor1, elbow, tip, meet(motor2, 60, tip, 130, -1), motor2]),
        np.array([motor1, (-100, height), (0, height), (100, height), motor2]),
    )
    for sketch, chain, line in zip(diagram.sketches, chains, ([0, 2], [1, 3]), strict=True):
        sketch.line([(1.15, -0.15), (-0.15, 1.15)] @ chain[line], color="red", dashed=True)
        sketch.link(chain[1:4], color="orange")
        for motor, end in (0, 1), (4, 3):
            sketch.link(chain[[motor, end]])
            sketch.ground(chain[motor], 9)
        sketch.text(chain[2], "tip", (-1, 1), gap=7)
        sketch.axes.set(xlim=(-135, 135), ylim=(-30, 190))
    return diagram
