"""The diagrams of lab 04."""

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import direction, transform
from labkit.haptics import SENSOR_ANGLE
from labkit.views import Diagram, Sketch

__all__ = ["mid_turn", "network", "neuron", "vehicle"]

_CELL = 0.3  # the radius of a neuron


def vehicle() -> Diagram:
    """The robot's sensors and wheels, and the four wires that could join them."""
    diagram = Diagram(
        "A round robot from above, with two sensors that look ahead and two wheels. Each sensor "
        "has a straight wire to the neuron on its own side, and a crossed one to the other.",
        "From above",
        "Inside",
    )
    outside, inside = diagram.sketches
    for side, tip in zip("LR", _robot(outside, (0, 0, np.pi / 2), 1, 3.6), strict=True):
        outside.text(tip, f"$s_{side}$", (0, 1), color="green")
    for x, side in (-1, "L"), (1, "R"):
        outside.arrow((1.5 * x, -0.3), (1.5 * x, 0.7), f"$o_{side}$")
        _senses_and_wheel(inside, x, side)
        _wire(inside, (x, 1.5), (x, 0), "orange")
        _wire(inside, (x, 1.5), (-x, 0), "blue")
        inside.text((x, 0.9), "straight", (x, 0), color="orange")
    inside.text((0, 1.2), "crossed", color="blue")
    return diagram


def neuron() -> Diagram:
    """One neuron that feeds back on itself."""
    diagram = Diagram(
        "A neuron with the input a and the output o. A wire of weight w leads from its output back "
        "to itself.",
        size=(4, 1.4),
    )
    (sketch,) = diagram.sketches
    sketch.circle((0, 0), _CELL, color="ink")
    sketch.text((0, 0), "tanh")
    _wire(sketch, (-1.3, 0), (0, 0), "ink")
    sketch.text((-1.3, 0), "$a$", (-1, 0))
    sketch.arrow((_CELL, 0), (1.3, 0), "$o$")
    _loop(sketch, (0, 0), np.pi / 2, "$w$")
    return diagram


def network() -> Diagram:
    """The minimal recurrent controller."""
    diagram = Diagram(
        "Two neurons, one for each wheel. Each hears the sensor on the opposite side through the "
        "weight sensor, itself through own, and the other neuron through mutual.",
        size=(6, 3),
    )
    (sketch,) = diagram.sketches
    for x, side in (-1, "L"), (1, "R"):
        _senses_and_wheel(sketch, x, side)
        _wire(sketch, (x, 1.5), (-x, 0), "blue")
        sketch.arrow((0.71 * x, 0.08 * x), (-0.71 * x, 0.08 * x), color="red")
        _loop(sketch, (x, 0), np.pi * (x < 0), "own")
    sketch.text((0, -0.1), "mutual", (0, -1), color="red")
    sketch.text((0, 1.2), "sensor", color="blue")
    return diagram


def mid_turn() -> Diagram:
    """The two views that a right turn must tell apart."""
    diagram = Diagram(
        "A robot turns right in a sharp corner. Halfway, its left sensor looks deep into the tip "
        "and reads minus c. At the end it looks out of the corner and reads minus 1.",
        "The turn must go on",
        "The turn must end",
        size=(8, 2.6),
    )
    views = (-SENSOR_ANGLE, "$s_L = -c$", (1, 0), 2.9), (-2.95, "$s_L = -1$", (0, -1), 2.2)
    for sketch, (heading, label, towards, reach) in zip(diagram.sketches, views, strict=True):
        left, right = 6.4 * direction(np.pi + np.radians([-20, 20]))
        sketch.line([left, (0, 0), right], width=3)
        tip, _ = _robot(sketch, (-3.4, 0, heading), 0.4, reach)
        sketch.text((0, 0) if towards[0] else tip, label, towards, color="green")
        sketch.angle((-3.4, 0), heading + 2.3, heading + 0.8, 0.75)
    return diagram


def _robot(sketch: Sketch, pose: ArrayLike, radius: float, reach: float) -> np.ndarray:
    """Draw it from above, and return the ends of its left and right ray."""
    sketch.shape(transform(pose, radius * direction(np.linspace(0, 2 * np.pi, 60))))
    for y in 1, -1:
        sketch.line(transform(pose, radius * np.array([(-0.3, y), (0.3, y)])), width=5)
    rays = direction([SENSOR_ANGLE, -SENSOR_ANGLE])
    starts, ends = transform(pose, radius * rays), transform(pose, reach * rays)
    for start, end in zip(starts, ends, strict=True):
        sketch.line([start, end], color="green", dashed=True)
    return ends


def _senses_and_wheel(sketch: Sketch, x: float, side: str) -> None:
    sketch.point((x, 1.5), f"$s_{side}$", (0, 1), color="green")
    sketch.circle((x, 0), _CELL, color="ink")
    sketch.text((x, 0), f"$o_{side}$")
    sketch.arrow((x, -_CELL), (x, -0.8), f"{'left' if x < 0 else 'right'} wheel")


def _wire(sketch: Sketch, start: ArrayLike, cell: ArrayLike, color: str) -> None:
    way = np.subtract(cell, start)
    sketch.arrow(start, cell - _CELL * way / np.hypot(*way), color=color)


def _loop(sketch: Sketch, cell: ArrayLike, outwards: float, label: str) -> None:
    centre = np.asarray(cell) + 0.42 * direction(outwards)
    sketch.angle(centre, outwards - 2.35, outwards + 2.35, 0.22, label, color="purple")
