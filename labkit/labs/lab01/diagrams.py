"""The diagrams of lab 01."""

import numpy as np

from labkit.geometry import direction
from labkit.labs.lab01._cranks import cranks_frame
from labkit.labs.lab01._linkages import plotter
from labkit.labs.lab01._matrix import EXAMPLE
from labkit.labs.lab01._symbols import axis_of_turn, box, ceiling, cylinder, flat, slot
from labkit.views import Diagram, Sketch

__all__ = ["bar", "joints", "leg", "machines", "plate_on_cranks", "two_balls", "two_bars"]


def joints() -> Diagram:
    """Five kinds of joint, with an arrow for each motion that they allow."""
    diagram = Diagram(
        "Five joints. A hinge turns about one axis, and a slider moves along one. A pin in a slot "
        "slides and turns. A universal joint turns about two axes, and a ball joint about three.",
        *("hinge", "slider", "pin in a slot", "universal joint", "ball joint"),
        size=(9, 2.3),
    )
    hinge, slider, pin, universal, ball = diagram.sketches
    hinge.line([(-1.3, -0.7), (0, -0.4)], color="blue", width=5)
    slot(pin, (-1.1, -0.4), (1.1, -0.4), 0.2, "blue")
    pin.arrow((-0.5, -1), (0.6, -1), color="red")
    for sketch in hinge, pin:
        sketch.line([(0, -0.4), (0.75, 0.9)], color="orange", width=5)
        sketch.point((0, -0.4), hollow=True)
        sketch.angle((0, -0.4), 0.6, 1.9, 1.05)

    slider.shape(box((-0.55, -0.1), 1.6, 0.45), color="blue")
    slider.line([(-0.6, -0.1), (1.3, -0.1)], color="orange", width=5)
    slider.arrow((0.2, 0.45), (1.3, 0.45), color="red")

    fork = np.array([(-0.7, 0, 0), (-0.7, 0, -0.7), (0.7, 0, -0.7), (0.7, 0, 0)])
    for prongs, color in (fork, "blue"), (-fork[:, [1, 0, 2]], "orange"):
        universal.line(flat(prongs), color=color, width=4)
        universal.line(flat(np.outer([1, 2.1], (0, 0, prongs[1, 2]))), color=color, width=5)
        universal.line(flat(prongs[[0, 3]]), width=2)
    axis_of_turn(universal, 0, 1.3)
    axis_of_turn(universal, 1, 1.8)

    ball.line(0.48 * direction(np.radians(np.arange(160, 381, 5))), color="blue", width=4)
    ball.line([(0, -0.5), (0, -1.45)], color="blue", width=5)
    ball.shape(0.36 * direction(np.linspace(0, 2 * np.pi, 40)), color="orange")
    ball.line([(0, 0.38), (0, 0.95)], color="orange", width=5)
    for axis, distance in enumerate([1.3, 1.8, 1.25]):
        axis_of_turn(ball, axis, distance)
    for sketch in diagram.sketches:
        sketch.axes.set(xlim=(-1.6, 1.6), ylim=(-1.6, 1.6))
    return diagram


def machines() -> Diagram:
    """Three machines to count."""
    diagram = Diagram(
        "The shaper: a crank's pin runs in the slot of a lever, both hinged to the ground, and a "
        "rod leads from the lever to a ram that slides on the ground. The digger: a boom is hinged "
        "to the ground and an arm with a bucket to the boom; one cylinder goes from ground to "
        "boom, and one from boom to arm. The plotter: a rhombus of four bars has a pen at one "
        "corner; a crank holds the opposite corner, and two long bars from one foot the others.",
        *("shaper", "digger", "plotter"),
        size=(9.5, 3.4),
    )
    for sketch, draw in zip(diagram.sketches, (_shaper, _digger, _plotter), strict=True):
        draw(sketch)
    return diagram


def _shaper(sketch: Sketch) -> None:
    way, pivot, ram = direction(np.radians(66)), np.array([-0.2, 2.1]), np.array([-0.7, 4.3])
    for start, end in (0, 1.85), (3.55, 4.2):
        sketch.line([start * way, end * way], color="blue", width=5)
    slot(sketch, 2 * way, 3.4 * way, 0.15, "blue")
    sketch.link([pivot, 2.8 * way], color="orange")
    sketch.link([ram, 4.2 * way], color="green")
    sketch.shape(box(ram, 1, 0.5), color="purple")
    ceiling(sketch, -1.8, 0.6, 4.58)
    sketch.point((0, 0), hollow=True)
    for foot in (0, 0), pivot:
        sketch.ground(foot, 0.3)
    sketch.text(ram - (0, 0.25), "ram slides", (0, -1))
    sketch.text(2.8 * way, "pin in\na slot", (1, -0.3), gap=14)
    sketch.axes.set(xlim=(-2.1, 2.9), ylim=(-0.5, 4.9))


def _digger(sketch: Sketch) -> None:
    foot, elbow, top, wrist = np.array([(0, 1.2), (3, 3), (2.6, 4.6), (3.425, 1.3)])
    sketch.link([foot, elbow], color="blue")
    sketch.line([top, wrist], color="orange", width=5)
    bucket = np.array([(0, 0), (0.25, -0.5), (-0.1, -0.95), (-0.85, -0.85)])
    sketch.shape(wrist + bucket, color="orange")
    sketch.line(wrist + bucket, color="orange", width=5)
    cylinder(sketch, (1.4, 0), foot + 0.65 * (elbow - foot))
    cylinder(sketch, foot + 0.33 * (elbow - foot), top)
    for at in foot, (1.4, 0):
        sketch.ground(at, 0.3)
    sketch.text((1.35, 2.7), "a rod slides\nin each tube", (-1, 1), gap=8)
    sketch.axes.set(xlim=(-0.7, 4.3), ylim=(-0.5, 4.9))


def _plotter(sketch: Sketch) -> None:
    points, bars, fixed = plotter(-10)
    points = 48 * points + (0, 2.4)
    colors = ["orange", "blue", "sky", "green", "purple", "purple", "green"]
    for ends, color in zip(bars, colors, strict=True):
        sketch.link(points[list(ends)], color=color)
    for foot in points[fixed]:
        sketch.ground(foot, 0.22)
    sketch.text(points[-1], "pen", (1, 0), gap=8)
    sketch.axes.set(xlim=(-0.2, 4.8), ylim=(-0.5, 4.9))


def leg() -> Diagram:
    """One leg of the Stewart platform."""
    diagram = Diagram(
        "A leg: from the ground, a universal joint, a tube, a rod that slides in the tube, a ball "
        "joint, and the plate.",
        size=(5, 3),
    )
    (sketch,) = diagram.sketches
    head = np.array([2.2, 3.6])
    sketch.line([0.4 * head, head], color="sky", width=4)
    sketch.line([(0, 0), 0.55 * head], color="blue", width=10)
    sketch.ground((0, 0), 0.35)
    sketch.shape(box(head + np.array([0.5, 0.3]), 3, 0.25), color="orange")
    sketch.line(head + 0.18 * direction(np.linspace(-0.6, 3.3, 30)), color="orange", width=3)
    for at in (0, 0), head:
        sketch.point(at, hollow=True)
    for share, name in (0, "universal joint"), (0.56, "slider"), (0.98, "ball joint"):
        at = share * head
        sketch.line([at + np.array([0.35, 0]), (3, at[1])], color="grey", width=0.7)
        sketch.text((3, at[1]), name, (1, 0))
    sketch.text(0.3 * head, "tube", (-1, 0.4), color="blue", gap=12)
    sketch.text(0.75 * head, "rod", (-1, 0.4), color="blue", gap=9)
    sketch.text(head + np.array([-1, 0.3]), "plate", (-1, 0), color="orange")
    sketch.text((-0.4, -0.35), "ground", (-1, 0))
    return diagram


def two_balls() -> Diagram:
    """The motion of a rigid leg between two ball joints."""
    diagram = Diagram("A rigid leg between two ball joints spins about its axis.", size=(4, 2))
    (sketch,) = diagram.sketches
    sketch.line([(0, 0.15), (0, 1.85)], color="blue", width=6)
    for y, start in (0, np.pi), (2, 0):
        sketch.shape((0, y) + 0.13 * direction(np.linspace(0, 2 * np.pi, 30)), color="blue")
        sketch.line((0, y) + 0.19 * direction(start + np.linspace(-0.4, 3.54, 30)), width=2)
    axis_of_turn(sketch, 2, 1)
    sketch.text((0.4, 1), "spins, and moves\nnothing else", (1, 0), color="red")
    sketch.text((0.25, 0), "ball on the ground", (1, 0))
    sketch.text((0.25, 2), "ball on the plate", (1, 0))
    return diagram


def plate_on_cranks() -> Diagram:
    """The plate on three cranks, with its points numbered."""
    diagram = Diagram(
        "A triangular plate with the corners 3, 4 and 5 stands on three parallel cranks of the "
        "same length l, which are hinged to the ground at 0, 1 and 2.",
        size=(5.5, 2.6),
    )
    (sketch,) = diagram.sketches
    points, bars, fixed = cranks_frame()
    sketch.shape(points[3:], color="orange")
    sketch.text(points[3:].mean(axis=0), "plate", color="orange")
    for foot, corner in bars[: len(fixed)]:
        sketch.link(points[[foot, corner]], r"$\ell$", side=-1)
        sketch.ground(points[foot], 0.005)
        sketch.text(points[foot], str(foot), (-1, 0.4), gap=8)
        sketch.text(points[corner], str(corner), (0, 1), gap=7)
    return diagram


def bar() -> Diagram:
    """A bar whose ends move."""
    diagram = Diagram(
        "A bar of length L from p to q, with the unit vector e along it. Its ends have the "
        "velocities v_p and v_q, and v_q is split into parts along and across the bar.",
        size=(5.5, 2.8),
    )
    (sketch,) = diagram.sketches
    along, across = direction(np.radians([18, 108]))
    p, q = np.zeros(2), 4.5 * along
    sketch.link([p, q])
    sketch.length(p, q, "$L$", -0.6)
    sketch.text(p, r"$\mathbf{p}$", (-1, -0.4), gap=8)
    sketch.text(q, r"$\mathbf{q}$", (-0.6, 1), gap=8)
    sketch.arrow(1.7 * along + 0.3 * across, 2.7 * along + 0.3 * across, r"$\mathbf{e}$")
    sketch.arrow(p, 0.5 * along + 1.2 * across, r"$\mathbf{v}_p$", color="red")
    corner = q + 1.5 * along
    sketch.arrow(q, corner + 1.1 * across, r"$\mathbf{v}_q$", color="red")
    sketch.line([q, corner], color="grey", dashed=True)
    sketch.text(q + 0.5 * along, "along", (1, -1), color="grey", gap=3)
    sketch.line([corner, corner + 1.1 * across], color="grey", dashed=True)
    sketch.text(corner + 0.6 * across, "across", (1, 0), color="grey", gap=7)
    return diagram


def two_bars() -> Diagram:
    """The frame whose matrix the text works out."""
    diagram = Diagram(
        "Point 0 is fixed at (0, 0). A bar leads to point 1 at (3, 4), and another from there to "
        "point 2 at (8, 4). Points 1 and 2 can each move in x and in y.",
        size=(5, 2.6),
    )
    (sketch,) = diagram.sketches
    sketch.link(EXAMPLE.points)
    sketch.ground(EXAMPLE.points[0], 0.4)
    for number, (x, y) in enumerate(EXAMPLE.points):
        place = (0.6, -1) if number else (1, 0.2)
        sketch.text((x, y), f"point {number} at ({x:g}, {y:g})", place, gap=11)
        if number not in EXAMPLE.fixed:
            sketch.arrow((x, y + 0.55), (x + 1.2, y + 0.55), rf"$\dot x_{number}$", color="red")
            sketch.arrow((x, y + 0.55), (x, y + 1.75), rf"$\dot y_{number}$", color="red")
    return diagram
