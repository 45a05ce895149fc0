"""The diagrams of lab 12."""

import numpy as np

from labkit.geometry import Floats, compose, direction, rotate
from labkit.views import Diagram, Sketch

__all__ = ["beam", "edge", "matrix", "point_and_wall", "swing"]

_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])


def _node(sketch: Sketch, pose: Floats, name: str, color: str) -> None:
    """Draw a pose's heading, and its angle from the map's x axis."""
    place = pose[:2]
    sketch.line([place, place + np.array([1.5, 0])], color="grey", width=0.7)
    sketch.arrow(place, place + 1.6 * direction(pose[2]), color=color)
    sketch.angle(place, 0, pose[2], 0.9, rf"$\theta_{name}$", color=color)
    sketch.point(place, name, (-1, 0.5), color=color)


def point_and_wall() -> Diagram:
    """A point's residual, and how a small turn moves the point."""
    diagram = Diagram(
        "Left: the point p of scan b, its nearest point q of scan a, and the wall's normal n "
        "there. The residual r is p's distance from the wall. Right: a small turn θ about the "
        "origin moves p at right angles to its lever.",
        "The residual",
        "A small turn",
        size=(8, 2.9),
    )
    wall, turn = diagram.sketches
    origin, along, n = np.zeros(2), direction(0.25), direction(0.25 + np.pi / 2)
    wall.line([-2.4 * along, 3.4 * along], color="grey", width=3)
    for k in (-2, 0, 3):
        wall.point(k * along, "" if k else r"$\mathbf{q}$", (0, -1), color="blue")
    wall.text(3 * along, "scan a", (0, -1), color="blue", gap=10)
    wall.arrow((0, 0), 1.2 * n, r"$\mathbf{n}$", color="blue")
    p = 1.2 * along + 2 * n
    wall.line([origin, p], color="grey", dashed=True)
    wall.length(p, 1.2 * along, "$r$", 0, color="red")
    wall.point(p, r"$\mathbf{p}$", color="orange")

    p, theta = np.array([3.6, 1.0]), 0.33
    turn.frame((0, 0, 0), 1.2)
    turn.line([origin, p], color="orange")
    turn.line([origin, rotate(p, theta)], color="grey", dashed=True)
    turn.angle((0, 0), np.arctan2(1, 3.6), np.arctan2(1, 3.6) + theta, 2.2, r"$\theta$")
    along, across = 0.25 * direction(np.arctan2(1, 3.6) + np.array([0, np.pi / 2]))
    turn.line(p + np.array([-along, across - along, across]), color="grey", width=0.7)
    turn.arrow(p, p + theta * rotate(p, np.pi / 2), color="red")
    turn.text(
        p + theta / 2 * rotate(p, np.pi / 2), r"$\theta\,|\mathbf{p}|$", (1, 0.3), color="red"
    )
    turn.point(p, r"$\mathbf{p}$", (1, -1), color="orange")
    return diagram


def beam() -> Diagram:
    """The cells that a beam crosses, and the one that it strikes."""
    diagram = Diagram(
        "A beam crosses a row of cells and ends in one, which is struck. It says nothing of the "
        "rest.",
        size=(5.5, 2.4),
    )
    (sketch,) = diagram.sketches
    start, end = np.array([0.5, 0.6]), np.array([7.5, 2.6])
    *crossed, struck = np.unique(np.linspace(start, end, 200).astype(int), axis=0)
    for cell in np.ndindex(10, 4):
        sketch.line(_SQUARE + cell, color="grey", width=0.5)
    for cell in crossed:
        sketch.shape(_SQUARE + cell, color="blue")
    sketch.shape(_SQUARE + struck, color="red")
    sketch.arrow(start, end)
    sketch.point(start)
    sketch.text((0, 0.6), "laser", (-1, 0))
    sketch.text((4.5, 0.5), "crossed", color="blue")
    sketch.text((7.5, 3.5), "struck", color="red")
    return diagram


def edge() -> Diagram:
    """A pose graph with a loop, and the residual of one edge."""
    diagram = Diagram(
        "Left: nodes 0 to 7 in a chain, and a loop from node 0 to node 7. Right: an "
        "edge from a to b, each with its heading. The measured motion ends beside b, and the "
        "residual leads from there to b.",
        "A pose graph",
        "One edge",
        size=(8.5, 3.2),
    )
    graph, one = diagram.sketches
    nodes = np.array([(0, 0), (2, 0), (4, 0.2), (4.3, 2), (4, 3.8), (2, 4), (0, 3.9), (-1.2, 2.2)])
    graph.line(nodes, color="blue")
    graph.line(nodes[[0, -1]], "loop", color="green", width=2.5)
    for k, node in enumerate(nodes):
        graph.point(node, str(k), node - (2, 2), color="blue")

    a, motion = np.array([0, 0, 1.3]), np.array([0.2, -3.9, -0.7])
    said, b = compose(a, motion), compose(a, motion + np.array([1.9, 0.3, 0.2]))
    one.frame((-1.8, -1.6, 0), 0.8, "map", color="grey")
    _node(one, a, "a", "blue")
    _node(one, b, "b", "orange")
    one.line([a[:2], b[:2]], color="grey", dashed=True)
    one.text(0.6 * b[:2], "implied", (0, 1))
    one.arrow(a[:2], said[:2], color="green")
    one.text(said[:2] / 2, "measured", (0, -1), color="green", gap=10)
    one.arrow(said[:2], b[:2], color="red")
    one.text((said[:2] + b[:2]) / 2, "residual", (1, 0), color="red")
    return diagram


def swing() -> Diagram:
    """What a turn of node a does to node b, as a sees it."""
    diagram = Diagram(
        "Left: in the map, a turns counter-clockwise by δ, and b stays. Right: in a's frame, b "
        "swings clockwise round a by δ, at the same distance.",
        "In the map: a turns",
        "Seen from a: b swings",
        size=(8, 2.7),
    )
    outside, inside = diagram.sketches
    origin, b, heading, delta = np.zeros(2), np.array([2.6, 2.2]), -0.2, 0.4
    for angle, color in (heading, "grey"), (heading + delta, "blue"):
        outside.arrow(origin, 2.6 * direction(angle), color=color)
    outside.angle(origin, heading, heading + delta, 1.8, r"$\delta$")
    outside.line([origin, b], color="grey", dashed=True)
    outside.point(b, "b", (1, 0), color="orange")

    before, after = rotate(b, -heading), rotate(b, -heading - delta)
    inside.arrow(origin, (3.4, 0), "ahead", color="blue")
    inside.arrow(origin, (0, 2.4), "left", color="blue")
    for place, label, color in (before, "b before", "grey"), (after, "b after", "orange"):
        inside.line([origin, place], color="grey", dashed=True)
        inside.point(place, label, (1, 0), color=color)
    bearing = np.arctan2(before[1], before[0])
    inside.angle(origin, bearing, bearing - delta, 2.4, r"$\delta$")
    for sketch in diagram.sketches:
        sketch.point(origin, "a", (-1, 0), color="blue")
    return diagram


def matrix() -> Diagram:
    """Where each edge's derivatives stand in J."""
    diagram = Diagram(
        "The matrix J for four nodes and four edges, in blocks of three rows and three columns. "
        "Each edge fills only the blocks of its two nodes. Node 0 is held.",
        size=(5, 2.9),
    )
    (sketch,) = diagram.sketches
    block = _SQUARE * (1.4, -1)
    for row, pair in enumerate([(0, 1), (1, 2), (2, 3), (0, 3)]):
        sketch.text((0, -row - 0.5), f"edge {pair}", (-1, 0))
        for node in range(4):
            sketch.line(block + np.array([1.4 * node, -row]), color="grey", width=0.6)
        for node, name, color in zip(pair, "ab", ("blue", "orange"), strict=True):
            sketch.shape(block + np.array([1.4 * node, -row]), color=color)
            sketch.text((1.4 * node + 0.7, -row - 0.5), f"by {name}", color=color)
    for node in range(4):
        sketch.text((1.4 * node + 0.7, 0), f"node {node}", (0, 1))
    sketch.text((0.7, -4), "held", (0, -1), color="red")
    sketch.length((5.6, 0), (5.6, -1), "3 rows", 0.25)
    sketch.length((4.2, -4), (5.6, -4), "3 columns", -0.25)
    return diagram
