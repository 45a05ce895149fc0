"""The exercise that designs a test for loops."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise
from labkit.geometry import Floats, compose
from labkit.labs.lab12.graph import GATE, Graph, Loop, cost, optimise, residuals, rise
from labkit.labs.lab12.simulation import Example, examples

_LIMIT = "Its limit seems misplaced. A true loop adds about 3 to the cost, and seldom over 11."
_GAP = (
    "It seems to go by the gap before optimising. Drift opens gaps too: how wide, depends on all "
    "the edges between the two nodes."
)
_OWN = (
    "It seems to go by the loop's own residual after optimising. But the other edges give way to "
    "it, so ask what they have had to pay."
)


def _believable(graph: Graph, loop: Loop) -> bool:
    return rise(graph, loop) < GATE


def _measures(example: Example) -> Iterator[tuple[str, float]]:
    """Yield what an answer might set a limit on, each with what to say to one that does."""
    graph, loop = example[:2]
    after = optimise(before := graph.plus(loop))
    gap, left = residuals(*before[:3])[-1], residuals(*after[:3])
    yield _LIMIT, cost(after) - cost(graph)
    for size in np.hypot(*gap[:2]), np.linalg.norm(gap), np.linalg.norm(gap / loop.sigma):
        yield _GAP, float(size)
    yield (
        "It seems to go by the whole cost, which grows with every honest loop. Ask how much of it "
        "is new.",
        cost(after),
    )
    for size in (
        np.hypot(*left[-1, :2]),
        np.linalg.norm(left[-1]),
        np.linalg.norm(left[-1] / loop.sigma),
    ):
        yield _OWN, float(size)
    yield (
        "It seems to ignore the sigmas. What strains a precise edge is nothing to a rough one.",
        float(np.sum(left**2) - np.sum(residuals(*graph[:3]) ** 2)),
    )
    yield (
        "It seems to go by the worst edge. A false loop's strain is spread over many: add it up.",
        float(abs(left / after.sigmas).max()),
    )
    yield (
        "It seems to go by how far the poses move. A true loop moves a drifting chain far, too.",
        float(abs(after.poses - graph.poses)[:, :2].max()),
    )


def _habit(cases: list[Example], believed: np.ndarray) -> str:
    """Name the likeliest measure on which one limit gives just these answers, if any does."""
    if believed.all():
        return (
            "It believes every loop. Optimising makes even a false one fit: compare the cost of "
            "all edges with the loop and without it."
        )
    if not believed.any():
        return "It believes no loop at all. Even a true one adds a little to the cost."
    if all(said != case.is_true for said, case in zip(believed, cases, strict=True)):
        return "It is the wrong way round: return True for a loop that you believe."
    for measure in zip(*map(_measures, cases), strict=True):
        sizes: Floats = np.array([size for _, size in measure])
        if sizes[believed].max() < sizes[~believed].min():
            return measure[0][0]
    return ""


def _draw(example: Example, axes: Any) -> None:
    poses, loop = example.graph.poses, example.loop
    axes.plot(*poses.T[:2], ".-", label="the graph")
    ends = np.array([poses[loop.b], compose(poses[loop.a], loop.motion)])
    axes.plot(*ends.T[:2], "o--", markevery=[1], label="where the loop\nputs the last node")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


def _judge(answer: Callable[..., Any], rng: np.random.Generator) -> Any:
    cases = examples(rng)
    cases = [cases[k] for k in rng.permutation(len(cases))]
    said = [answer(case.graph, case.loop) for case in cases]
    for each in said:
        if not isinstance(each, bool | np.bool_):
            raise InputError(f"Return True or False, not {each!r:.40}.")
    wrong = [case for case, each in zip(cases, said, strict=True) if each != case.is_true]
    if not wrong:
        return None
    first = "rejects this true" if wrong[0].is_true else "believes this false"
    count = f"It is wrong on {len(wrong)} of {len(cases)} loops, and {first} one. {wrong[0].story}"
    return f"{_habit(cases, np.array(said))} {count}".strip(), partial(_draw, wrong[0])


BELIEVABLE = Exercise(
    "believable",
    "A test for loops",
    _believable,
    judge=_judge,
    hints=[
        "Print a few candidates for each of `simulation.examples()`, beside its `.is_true`: the "
        "gap, the loop's residual after optimising, the cost. Does any limit separate them?",
        "A true loop asks the edges to give way by about their sigmas, and a false one by far "
        "more. But some graphs have a high cost before the loop comes.",
        "Believe it if the cost of `optimise(graph.plus(loop))` exceeds that of `graph` by less "
        "than about 11.",
    ],
)
