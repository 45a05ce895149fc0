"""The diagrams of lab 03."""

import numpy as np

from labkit.views import Diagram

__all__ = ["circuit", "copies", "cycles", "step_to_line"]


def circuit() -> Diagram:
    """A motor as a resistance and a generator in series."""
    diagram = Diagram(
        "One loop: the supply u U drives the current i through the resistance R, against a "
        "generator of the voltage k ω.",
        size=(6, 2.5),
    )
    (sketch,) = diagram.sketches
    sketch.shape([(1.9, -0.3), (7.2, -0.3), (7.2, 3.4), (1.9, 3.4)], color="sky")
    sketch.text((7.2, 3.4), "the motor", (-1, -1), color="blue")
    wires: list[list[tuple[float, float]]] = [
        [(0, 1.7), (0, 2.4), (2.5, 2.4)],
        [(3.9, 2.4), (5, 2.4), (5, 1.7)],
        [(5, 0.7), (5, 0), (0, 0), (0, 0.7)],
        [(2.5, 2.15), (3.9, 2.15), (3.9, 2.65), (2.5, 2.65), (2.5, 2.15)],
    ]
    for wire in wires:
        sketch.line(wire)
    for x, side, symbol, name in (0, -1, "$uU$", "supply"), (5, 1, r"$k\omega$", "generator"):
        sketch.circle((x, 1.2), 0.5, color="ink")
        sketch.text((x, 1.42), "+")
        sketch.text((x, 0.95), "−")
        sketch.text((x + 0.5 * side, 1.45), symbol, (side, 0))
        sketch.text((x + 0.5 * side, 0.95), name, (side, 0))
    sketch.text((3.2, 2.65), "$R$", (0, 1), gap=3)
    sketch.arrow((0.5, 2.4), (1.4, 2.4), color="red")
    sketch.text((1, 2.4), "$i$", (0, 1), color="red")
    return diagram


def step_to_line() -> Diagram:
    """The shortest step from a configuration to a line, and its two parts."""
    diagram = Diagram(
        "A line in C-space with its normal (a, b). From the point φ1, φ2 the shortest step to the "
        "line runs parallel to the normal. Its parts along the axes are e1 and e2.",
        size=(6, 3.4),
    )
    (sketch,) = diagram.sketches
    sketch.arrow((0, 0), (7, 0), r"$\varphi_1$")
    sketch.arrow((0, 0), (0, 4.6), r"$\varphi_2$")
    along, normal = np.array([0.8, 0.6]), np.array([0.6, -0.8])
    foot = np.array([3.2, 1.9])
    point, corner = foot - 2.4 * normal, foot - (0, 2.4 * normal[1])
    sketch.line([foot - 2.6 * along, foot + 3.6 * along], color="green", width=2)
    equation = r"$a\varphi_1 + b\varphi_2 + c = 0$"
    sketch.text(foot + 3.6 * along, equation, (1, 0), color="green")
    sketch.arrow(foot + 2 * along, foot + 2 * along + 1.2 * normal, "$(a, b)$", color="green")
    sketch.line(foot + 0.3 * np.array([-along, -along - normal, -normal]), color="grey")
    sketch.arrow(point, foot, color="red")
    sketch.line([point, corner], "$e_1$", color="red", dashed=True)
    sketch.line([corner, foot], "$e_2$", color="red", dashed=True)
    sketch.point(point, r"$(\varphi_1, \varphi_2)$", (-1, 0))
    return diagram


def copies() -> Diagram:
    """The line φ₁ = φ₂ and its neighbours, a whole turn to either side."""
    diagram = Diagram(
        "The square of reported angles, with the line φ1 = φ2 and a copy of it through each of the "
        "other two corners. A point by a corner is far from the line, and close to a copy.",
        size=(6, 3.2),
    )
    (sketch,) = diagram.sketches
    sketch.shape([(0, 0), (360, 0), (360, 360), (0, 360)])
    sketch.line([(-40, -40), (400, 400)], color="green", width=2)
    sketch.text((400, 400), "$c = 0$", (1, 0), color="green")
    sketch.line([(300, -60), (470, 110)], color="green", dashed=True)
    sketch.text((470, 110), "$c = -360$", (1, 0), color="green")
    sketch.line([(-110, 250), (50, 410)], color="green", dashed=True)
    sketch.text((-110, 250), "$c = 360$", (-1, 0), color="green")
    sketch.arrow((330, 30), (180, 180), color="grey")
    sketch.arrow((330, 30), (360, 0), color="red")
    sketch.point((330, 30), "the levers", (-1, 0))
    sketch.text((265, 95), "the long way", (-1, -0.3), color="grey")
    sketch.text((360, 0), "the short way", (1, -0.3), color="red", gap=12)
    sketch.text((0, 0), "0°", (-1, 0.4))
    sketch.text((0, 360), "360°", (1, -1))
    sketch.text((180, 0), r"$\varphi_1$", (0, -1))
    sketch.text((0, 150), r"$\varphi_2$", (-1, 0))
    return diagram


def cycles() -> Diagram:
    """Which reading the push of each cycle answers, on time and late."""
    diagram = Diagram(
        "Readings come every Δt. On time, the push from reading n to reading n + 1 answers the "
        "error at n. One cycle late, it answers the error at n − 1.",
        "On time",
        "One cycle late",
        size=(8, 2.1),
    )
    for late, sketch in enumerate(diagram.sketches):
        sketch.arrow((-0.5, 0), (4.8, 0), "time")
        for x, index in (0, "n-1"), (2, "n"), (4, "n+1"):
            sketch.point((x, 0), f"$e_{{{index}}}$", (0, -1))
        sketch.shape([(2, 0.8), (4, 0.8), (4, 1.4), (2, 1.4)], color="red")
        sketch.text((3, 1.1), "the push", color="red")
        sketch.arrow((2 - 2 * late, 0.1), (2, 0.8), color="red")
        sketch.length((2, 0), (4, 0), "", 0.25)
        sketch.text((3, 0.5), r"$\Delta t$")
    return diagram
