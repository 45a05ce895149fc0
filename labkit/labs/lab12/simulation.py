"""Simulated pose graphs, with loops that are known to be true or false."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, between, compose
from labkit.labs.lab12.graph import Graph, Loop, chain, chained, jacobian, optimise, residuals, rise

__all__ = ["examples"]

LAP = 16  # nodes round a square
FINE, ROUGH = np.array([0.02, 0.02, 0.003]), np.array([0.1, 0.1, 0.04])  # sigmas: m, m and rad
CLEARLY_TRUE, CLEARLY_FALSE = 6.0, 80.0  # rises in cost, between which any sensible limit lies


class Example(NamedTuple):
    """An optimised `graph`, a `loop` that is offered to it, and the `story` behind that."""

    graph: Graph
    loop: Loop
    is_true: bool
    story: str


class _Kind(NamedTuple):
    story: str
    drift: Floats  # the sigma of the chain's edges
    sigma: Floats = FINE  # the loop's
    lie: tuple[float, float, float] = (0, 0, 0)  # what is added to the loop's true motion
    ties: int = 0  # loops that the graph has already
    least_gap: float = 0.0  # m between where the graph and the loop put the node


_KINDS = [
    _Kind("A precise chain comes back to its start.", FINE),
    _Kind("The gap is wide, but a rough chain drifts that far.", ROUGH, least_gap=2.5),
    _Kind("The graph has many loops already, and each adds a little cost.", ROUGH, ties=LAP),
    _Kind("The loop is rough, and its sigma says so.", FINE, np.array([1, 1, 0.2]), least_gap=1),
    _Kind("The two places are far apart.", ROUGH / 2, lie=(12, 3, 0)),
    _Kind("The gap is narrow, but too wide for so precise a chain.", FINE, lie=(1.1, 1.1, 0)),
    _Kind("The position fits, but the heading does not.", FINE, lie=(0, 0, 0.2)),
    _Kind("The chain is rough, but other loops hold it.", ROUGH, lie=(1.6, 0, 0), ties=3),
]


def examples(seed: int | np.random.Generator = 0) -> list[Example]:
    """Return 24 graphs, each with a loop that is clearly true or clearly false."""
    rng = np.random.default_rng(seed)
    return [example for kind in _KINDS for example in islice(_clear(kind, rng), 3)]


def measured(truth: Floats, a: int, b: int, sigma: Floats, rng: np.random.Generator) -> Loop:
    """Return a true loop, with errors as large as its sigma says."""
    return Loop(a, b, between(truth[a], truth[b]) + rng.normal(0, sigma), sigma)


def driven(truth: Floats, sigma: Floats, rng: np.random.Generator) -> Graph:
    """Return the chain that is measured along a true path."""
    motions = between(truth[:-1], truth[1:])
    return chain(motions + rng.normal(0, sigma, motions.shape), sigma)


def _clear(kind: _Kind, rng: np.random.Generator) -> Iterator[Example]:
    """Yield examples on which all sound tests agree, whether or not they optimise."""
    is_true = not any(kind.lie)
    while True:
        graph, loop = _drawn(kind, rng)
        gap = np.hypot(*residuals(*graph.plus(loop)[:3])[-1, :2])
        if gap >= kind.least_gap:
            rises = rise(graph, loop), _linear_rise(graph, loop)
            if max(rises) < CLEARLY_TRUE if is_true else min(rises) > CLEARLY_FALSE:
                yield Example(graph, loop, is_true, kind.story)


def _drawn(kind: _Kind, rng: np.random.Generator) -> tuple[Graph, Loop]:
    """Drive round a square and on, tie the last nodes to the lap before, and offer one more tie."""
    last, step = LAP + kind.ties, rng.uniform(2.5, 3.5)
    truth = chained([(step, 0, np.pi / 2 * (k % 4 == 3)) for k in range(last)])
    ties = [measured(truth, b - LAP, b, FINE, rng) for b in range(LAP, last)]
    graph = optimise(driven(truth, kind.drift, rng).plus(*ties))
    loop = measured(truth, last - LAP, last, kind.sigma, rng)
    return graph, loop._replace(motion=compose(loop.motion, rng.choice([-1, 1], 3) * kind.lie))


def _linear_rise(graph: Graph, loop: Loop) -> float:
    both = graph.plus(loop)
    rows = jacobian(both.poses, both.edges)[:, 3:] / both.sigmas.reshape(-1, 1)
    gap = residuals(*both[:3])[-1] / loop.sigma
    spread = rows[-3:] @ np.linalg.solve(rows[:-3].T @ rows[:-3], rows[-3:].T) + np.eye(3)
    return float(gap @ np.linalg.solve(spread, gap))
