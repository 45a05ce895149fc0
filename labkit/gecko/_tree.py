"""Schiller's search tree: a small graph of fixed shapes, and a rule for choosing an edge.

A stride X is followed by X*, which holds all four feet, and by X+, which holds the feet of the
next stride. R and L are the straight gait. G is a gentle curve, T a tight one and S a turn on the
spot, each to the right or left. N is the neutral shape.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from labkit._errors import InputError, finite_array, require_choice
from labkit.gecko._gaits import ALL_FEET, DIAGONAL_A, DIAGONAL_B, Command
from labkit.gecko._planner import Candidate, Decision, misalignment
from labkit.gecko._pose import TORSO, Pose
from labkit.geometry import Floats

_OFF_COURSE = 70.0  # With the goal more degrees aside than this, only direction counts.
_LEAST_SCALE = 1e-9  # keeps an edge that hits the goal exactly from a division by zero


class Edge(NamedTuple):
    """The motion that an edge is expected to bring. Schiller tuned these figures by hand."""

    to: str
    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0  # degrees


class Vertex(NamedTuple):
    """A command, and the edges that lead on from it."""

    command: Command
    edges: tuple[Edge, ...]
    is_stride: bool


def _build() -> Mapping[str, Vertex]:
    tree = {}
    a, b, front, rear = DIAGONAL_A, DIAGONAL_B, (1, 1, 0, 0), (0, 0, 1, 1)
    Numbers = tuple[int, ...]

    def add(name: str, angles: Numbers, feet: Numbers, then: Numbers, *edges: Edge) -> None:
        tree[name] = Vertex(Command(angles, feet), (Edge(f"{name}*"),), True)
        tree[f"{name}*"] = Vertex(Command(angles, ALL_FEET), (Edge(f"{name}+"),), False)
        tree[f"{name}+"] = Vertex(Command(angles, then), edges, False)

    def square(torso: int) -> Numbers:
        return 45, 45, torso, 45, 45

    spin_right, spin_left = (-0.2, -0.15, -80), (-0.2, 0.15, 80)
    after_r = Edge("L", 0.71, 0, 1), Edge("SR1", *spin_right), Edge("GR", 0.4, -0.1, -10)
    after_l = Edge("R", 0.71, 0, -1), Edge("SL1", *spin_left), Edge("GL", 0.4, 0.1, 10)
    add("R", (0, 90, 90, 0, 90), a, b, *after_r)
    add("L", (90, 0, -90, 90, 0), b, a, *after_l)
    add("GR", (40, 1, -10, 60, 10), b, a, Edge("R"))
    add("GL", (1, 40, 10, 10, 60), a, b, Edge("L"))
    add("TR1", (48, 104, 114, 27, 124), a, b, Edge("TR2"))
    add("TR2", (1, 72, -10, 1, 55), b, a, Edge("TR1", 0.4, 0, -30), Edge("R", 0.6, 0, -15))
    add("TL1", (104, 48, -114, 124, 27), b, a, Edge("TL2"))
    add("TL2", (72, 1, -70, 55, 1), a, b, Edge("TL1", 0.4, 0, 30), Edge("L", 0.6, 0, 15))
    add("SR1", square(0), b, front, Edge("SR2"))
    add("SL1", square(0), a, front, Edge("SL2"))
    add("SR2", square(-90), front, rear, Edge("SR3"))
    add("SL2", square(90), front, rear, Edge("SL3"))
    tree["SR3"] = Vertex(Command(square(10), rear), (Edge("N"),), True)
    tree["SL3"] = Vertex(Command(square(-10), rear), (Edge("N"),), True)
    right = Edge("NR", 1, 0, -1), Edge("SR1+", *spin_right)
    left = Edge("NL", 1, 0, 1), Edge("SL1+", *spin_left)
    tree["N"] = Vertex(Command(square(0), ALL_FEET), right + left, False)
    tree["NR"] = Vertex(Command(square(0), a), (Edge("R"),), False)
    tree["NL"] = Vertex(Command(square(0), b), (Edge("L"),), False)
    # A tight curve keeps the same feet down, so it is chosen before they change.
    for name, tight in ("R", Edge("TR1", 0.3, -0.1, -20)), ("L", Edge("TL1", 0.4, 0.1, 20)):
        onward = (edge._replace(to=f"{name}*") for edge in tree[f"{name}+"].edges)
        tree[name] = tree[name]._replace(edges=(*onward, tight))
    return MappingProxyType(tree)


TREE = _build()


@dataclass(frozen=True)
class TreePlanner:
    """Take the edge that best balances the distance to the goal against the misalignment.

    `cost(distances, misalignments)` gives a cost for each edge, and the least wins. Without one,
    it is half of d / D plus half of Δ / E. With `scaling="notes"`, D is the least distance and E
    the greatest misalignment. With "simulation", each is the least of the successors' greatest
    values, as in Schiller's simulations.
    """

    cost: Callable[[Floats, Floats], Floats] | None = None
    scaling: str = "notes"

    def __post_init__(self) -> None:
        require_choice("scaling", self.scaling, ("notes", "simulation"))

    def decide(self, pose: Pose, goal: Floats, last: Decision | None) -> Decision:
        edges, seen = TREE[last.name if last else "L"].edges, pose.to_body(goal)
        name = edges[0].to
        candidates: tuple[Candidate, ...] = ()
        if len(edges) > 1:
            costs = self._costs(edges, seen)
            name = edges[costs.argmin()].to
            pairs = zip(edges, costs.tolist(), strict=True)
            candidates = tuple(Candidate(*edge, cost) for edge, cost in pairs)

        angles, feet = TREE[name].command
        bearing = np.degrees(np.arctan2(seen[1], seen[0]))
        if name in ("SR2", "SL2") and abs(bearing) < 90:  # Turn no further than the goal.
            angles = np.where(np.arange(5) == TORSO, bearing, angles)
        elif last and name.rstrip("*+") == last.name.rstrip("*+"):
            angles = last.command.angles
        return Decision(Command(angles, feet), name, TREE[name].is_stride, candidates)

    def _costs(self, edges: tuple[Edge, ...], seen: Floats) -> Floats:
        motions = np.array([edge[1:] for edge in edges], dtype=float)
        remaining = seen - motions[:, :2]
        distances, angles = np.hypot(*remaining.T), misalignment(remaining, motions[:, 2])
        if misalignment(seen) > _OFF_COURSE:
            return angles / 180
        if self.cost is not None:
            costs = finite_array("The edges' costs", self.cost(distances, angles))
            if costs.shape != distances.shape:
                raise InputError(f"cost must give one number per edge, but it gave {costs}.")
            return costs
        scales = distances.min(), angles.max()
        if self.scaling == "simulation":
            groups = [[other.to == edge.to for other in edges] for edge in edges]
            scales = tuple(min(v[group].max() for group in groups) for v in (distances, angles))
        distance_scale, angle_scale = np.maximum(scales, _LEAST_SCALE)
        return (distances / distance_scale + angles / angle_scale) / 2
