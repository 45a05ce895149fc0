"""The challenge of lab 12: a floor where every corridor looks like the next."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from labkit import InputError
from labkit.course import Challenge, malformed
from labkit.geometry import Floats, between, compose
from labkit.labs.lab12.graph import (
    GATE,
    Graph,
    Loop,
    aligned,
    chained,
    cost,
    optimise,
    path_error,
)
from labkit.labs.lab12.simulation import driven, measured
from labkit.views import COLORS

FLOORS, BLOCKS, STRETCHES = 8, 3, 22  # to be mapped; along each side; of corridor that are driven
BLOCK = 6.0  # m, with two nodes along it
DRIFT, MATCH = np.array([0.1, 0.1, 0.06]), np.array([0.05, 0.05, 0.01])  # sigmas: m, m and rad
TRUE_LOOPS, LOOK_ALIKES = 12, 4  # A look-alike gives two false loops, which agree.


class Map(NamedTuple):
    poses: Floats
    truth: Floats


def _tour(rng: np.random.Generator) -> Floats:
    """Return the poses of a random drive along a grid of corridors, from one of its corners."""
    motions: list[tuple[float, float, float]] = []
    place, way = 1 + 0j, 1 + 0j
    for _ in range(STRETCHES):
        ends = {turn: place + way * turn for turn in (1, 1j, -1j)}
        turns = [t for t, z in ends.items() if 0 <= z.real <= BLOCKS and 0 <= z.imag <= BLOCKS]
        turn = turns[rng.integers(len(turns))]
        motions += [(BLOCK / 2, 0, 0), (BLOCK / 2, 0, float(np.angle(turn)))]
        place, way = ends[turn], way * turn
    return chained(motions)


def _floor(rng: np.random.Generator) -> tuple[Floats, Graph, list[Loop]]:
    revisits: list[tuple[int, int]] = []
    while len(revisits) < TRUE_LOOPS:
        truth = _tour(rng)
        pairs = [(a, b) for a, b in combinations(range(len(truth) - 1), 2) if b - a > 7]
        apart = [np.hypot(*(truth[a] - truth[b])[:2]) for a, b in pairs]
        revisits = [pair for pair, gap in zip(pairs, apart, strict=True) if gap < 0.1]
    loops = [measured(truth, a, b, MATCH, rng) for a, b in rng.permutation(revisits)[:TRUE_LOOPS]]
    next_door = [pair for pair, gap in zip(pairs, apart, strict=True) if abs(gap - BLOCK) < 0.1]
    # A robot looks for loops where its chain says that it is, so that is where it is fooled.
    graph = driven(truth, DRIFT, rng)
    next_door.sort(key=lambda pair: np.hypot(*between(*graph.poses[[*pair]])[:2]))
    for a, b in rng.permutation(next_door[: 2 * LOOK_ALIKES])[:LOOK_ALIKES]:
        # The robot takes itself to be a block away from where it is, for two nodes running.
        mistaken = compose(np.append(truth[a, :2] - truth[b, :2], 0), truth)
        for k in range(2):
            motion = between(truth[a + k], mistaken[b + k]) + rng.normal(0, MATCH)
            loops.append(Loop(a + k, b + k, motion, MATCH))
    return truth, graph, [loops[k] for k in rng.permutation(len(loops))]


def _run(answer: Callable[..., Any], rng: np.random.Generator) -> list[Map]:
    maps = []
    for _ in range(FLOORS):
        truth, graph, loops = _floor(rng)
        poses = answer(graph, loops)
        if flaw := "Return its `.poses`." if isinstance(poses, Graph) else malformed(poses, truth):
            raise InputError(f"One pose is needed for each node of the graph. {flaw}")
        maps.append(Map(np.asarray(poses, dtype=float), truth))
    return maps


def _greedy(graph: Graph, loops: Sequence[Loop]) -> Graph:
    for loop in loops:
        tied = optimise(graph.plus(loop))
        if cost(tied) - cost(graph) < GATE:
            graph = tied
    return graph


def _most_agreeing(graph: Graph, loops: list[Loop]) -> Floats:
    """Go through the loops in several orders, and keep the map that has room for the most."""
    by_length = sorted(loops, key=lambda loop: loop.b - loop.a)
    orders = [by_length, *(loops[k:] + loops[:k] for k in range(0, len(loops), 2))]
    maps = [_greedy(graph, order) for order in orders]
    return max(maps, key=lambda each: (len(each.edges), -cost(each))).poses


def _draw(axes: Any, maps: list[Map]) -> None:
    poses, truth = max(maps, key=lambda each: path_error(*each))
    axes.plot(*truth.T[:2], color="#DDDDDD", linewidth=9, solid_joinstyle="miter")
    axes.plot(*aligned(poses, truth).T[:2], ".-", color=COLORS["blue"], linewidth=1.2)
    axes.set(title="worst floor", xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


CHALLENGES = [
    Challenge(
        "untangle",
        "The hotel",
        run=_run,
        baseline=lambda graph, loops: graph.poses,
        best=_most_agreeing,
        score=lambda maps: 100 * float(np.mean([path_error(*each) for each in maps])),
        draw=_draw,
        unit="cm from the true path",
        lower_is_better=True,
        hints=[
            "While the graph is loose, a false loop is believable. Once it is in, it shuts the "
            "true ones out. So the order matters.",
            "Over a short stretch there is little drift for a false loop to hide in.",
            "Try several orders. The true loops all agree with each other, so the right map is "
            "likely to be the one that has room for the most.",
        ],
    )
]
