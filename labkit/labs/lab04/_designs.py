"""The two exercises of lab 04 that have many right answers."""

from collections.abc import Callable
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, numbers
from labkit.geometry import Floats

Fitness = Callable[[Floats], float]

_BRISK = 0.9  # of a wheel's full speed
_HILLS, _BUDGET = 15, 300
_FAR, _NEAR = 8.0, 1.0  # from the top of a hill: the start, and where a search must end


def _judge_wires(answer: Any, _: np.random.Generator) -> str | None:
    pairs = numbers(answer)
    if pairs is None or pairs.shape != (2, 2) or not np.isfinite(pairs).all():
        raise InputError("Give two numbers for each robot: straight, and crossed.")
    for name, (straight, crossed), away in zip(("shy", "curious"), pairs, (1, -1), strict=True):
        if (speed := np.tanh(-straight - crossed)) < _BRISK:
            advice = (
                "A clear view is −1 on both sides, so which sign must the weights have?"
                if speed <= 0
                else "Larger weights take tanh nearer to 1."
            )
            return f"With a clear view, the {name} robot's wheels run at {speed:.2f}. {advice}"
        left = np.tanh(straight - crossed)  # With a wall on the left. The right wheel mirrors it.
        if away * left < _BRISK:
            fault = (
                "It turns the wrong way. Which wheel must reverse, and which wire leads there?"
                if away * left < 0
                else "The two wires pull against each other: make them more unequal."
            )
            wheels = f"left wheel runs at {left:.2f} and its right one at {0 - left:.2f}"
            return f"With a wall on its left, the {name} robot's {wheels}. {fault}"
    return None


def _evolve(fitness: Fitness, start: Floats, budget: int, rng: np.random.Generator) -> Floats:
    """A (1 + 1) evolution strategy."""
    parent, best = start, fitness(start)
    for _ in range(budget - 1):
        child = parent + rng.normal(size=len(start))
        if (rating := fitness(child)) >= best:
            parent, best = child, rating
    return parent


class _Hill:
    """A fitness with one top, which notes where it has been asked."""

    def __init__(self, rng: np.random.Generator, size: int, height: float) -> None:
        self.start, way = rng.uniform(-5, 5, size), rng.normal(size=size)
        self.top, self.height = self.start + _FAR * way / np.linalg.norm(way), height
        self.misses: list[float] = []

    def miss(self, weights: Any) -> float:
        values = numbers(weights)
        if values is None or values.shape != self.top.shape or not np.isfinite(values).all():
            wanted = f"Weights are an array of {len(self.top)} numbers here, like `start`"
            raise InputError(f"{wanted}, and not {weights!r:.60}.")
        return float(np.linalg.norm(values - self.top))

    def search(self, evolve: Callable[..., Any], budget: int, rng: np.random.Generator) -> float:
        """Return how far from the top the search ends."""

        def fitness(weights: Floats) -> float:
            if len(self.misses) == budget:
                raise InputError(f"It calls `fitness` more than `budget` times, here {budget}.")
            self.misses.append(self.miss(weights))
            return self.height - self.misses[-1] / _FAR

        return self.miss(evolve(fitness, self.start.copy(), budget, rng))


def _judge_search(evolve: Any, rng: np.random.Generator) -> str | None:
    _Hill(rng, 10, 1).search(evolve, 40, rng)  # Any number of weights, and any budget.
    hills = [_Hill(rng, 3, height) for height in np.resize([1, -1], _HILLS)]
    misses = np.array([hill.search(evolve, _BUDGET, rng) for hill in hills])
    tried = [np.array(hill.misses or [_FAR]) for hill in hills]
    nearest = np.array([each.min() for each in tried])
    if max(np.median(misses[::2]), np.median(misses[1::2])) <= _NEAR:
        return None
    if np.median(misses[::2]) <= _NEAR and np.median(misses[1::2]) > _FAR / 2:
        return "It fails where every fitness is negative. Begin with the fitness of `start`, not 0."
    if all(np.ptp(each) < 1e-9 for each in tried):
        cause = "It never tries anything new. Add random numbers to the weights."
    elif np.median(misses) > 2 * _FAR and np.median(nearest) > _FAR / 2:
        cause = "It moves away. Keep a child only if its fitness is higher than the parent's."
    elif np.median(misses - nearest) > 0.3:
        cause = (
            "It has tried better weights than it returns. Keep the best ones, and their fitness."
        )
    else:
        cause = (
            "Does each child start from the best weights so far, with a random change of its own "
            "for each weight, in either direction? If so, try another size of change."
        )
    end = f"ends {np.median(misses):.1f} from it"
    return f"On made-up hills it starts {_FAR:g} from the top and {end}. {cause}"


WIRES = Exercise(
    "wires",
    "Two temperaments",
    ((0.0, -7.0), (-7.0, 0.0)),
    judge=_judge_wires,
    hints=[
        "One kind of wire is enough for each robot. Set the other to 0.",
        "A wall on the left is s_L = 1 and s_R = −1. To turn right, the right wheel must reverse.",
        "The shy robot's right wheel needs tanh(crossed · 1) near −1. Try `shy = 0, -7`.",
    ],
)

EVOLVE = Exercise(
    "evolve",
    "A search of your own",
    _evolve,
    judge=_judge_search,
    hints=[
        "Hold on to two things: the best weights so far, and their fitness.",
        "`rng.normal(size=len(start))` is a change of about 1 in each weight. Count the call that "
        "rates `start` against the budget.",
        "In a loop of `budget - 1` rounds: `child = parent + rng.normal(size=len(start))`. If "
        "`fitness(child)` is at least the parent's, the child becomes the parent.",
    ],
)
