"""The exercises that search for the best gait, one stride ahead and two."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.labs.lab11._foresight import predict
from labkit.labs.lab11.robot import GAITS, Gait

Cost = Callable[[Floats], float]

_CLEAR_LEAD = 1e-4  # of the best gait's cost over the next, so that rounding cannot decide


def distance(g: Floats) -> float:
    return float(np.hypot(*g))


@dataclass(frozen=True, repr=False)
class _OffCentre:
    """A cost that wants the goal at some point other than under the robot, and can be negative."""

    forward: float
    left: float

    def __call__(self, g: Floats) -> float:
        return float(np.hypot(g[0] - self.forward, g[1] - self.left)) - 4

    def __repr__(self) -> str:
        return f"‖g − ({self.forward:g}, {self.left:g})‖ − 4"


def choose(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return min(gaits, key=lambda gait: cost(predict(g, [gait])))


def _best_plan(g: Floats, plans: Iterable[tuple[Gait, ...]], cost: Cost) -> tuple[Gait, ...]:
    return min(plans, key=lambda plan: cost(predict(g, plan)))


def _look_ahead(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return _best_plan(g, product(gaits, repeat=2), cost)[0]


def _has_a_clear_best(g: Floats, gaits: Sequence[Gait], cost: Cost) -> bool:
    for depth in 1, 2:
        costs = [cost(predict(g, plan)) for plan in product(gaits, repeat=depth)]
        best, second = np.sort(np.reshape(costs, (len(gaits), -1)).min(axis=1))[:2]
        if second - best < _CLEAR_LEAD:
            return False
    return True


def _situations(rng: np.random.Generator) -> Iterator[tuple[Floats, list[Gait], Cost]]:
    three = [(90.0, -0.5), (90.0, 0.0), (50.0, 0.5)]
    yield np.array([3.0, 3.0]), three, distance
    yield np.array([-4.0, 1.0]), list(GAITS), distance
    yield np.array([2.0, -1.0]), three[:1], distance
    # These tell a whole search from one of another depth, with fewer pairs, or with its own cost.
    yield np.array([1.4, 0.0]), three, distance
    yield np.array([1.6, 0.2]), three, distance
    yield np.array([0.8, 0.0]), three, distance
    yield np.array([-1.0, 0.4]), three, distance
    yield np.array([1.0, -0.4]), three, _OffCentre(1, -1)
    yield np.array([2000.0, -900.0]), three, distance
    # One stride ends on the goal, so waiting first ties with waiting afterwards.
    yield np.array([0.9, 0.0]), list(GAITS), distance
    for _ in range(14):
        strides = rng.uniform((20, -0.5), (90, 0.5), (rng.integers(3, 6), 2)).round(2).tolist()
        cost = _OffCentre(*rng.uniform(-2, 2, 2).round(1))
        case = rng.uniform(-2, 3, 2).round(1), [(x1, x2) for x1, x2 in strides], cost
        if _has_a_clear_best(*case):
            yield case


def _dearest(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return choose(g, gaits, lambda after: -cost(after))


def _twice_over(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return _best_plan(g, ((gait, gait) for gait in gaits), cost)[0]


def _never_alike(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return _best_plan(g, permutations(gaits, 2), cost)[0] if len(gaits) > 1 else gaits[0]


def _in_one_order(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    return _best_plan(g, combinations_with_replacement(gaits, 2), cost)[0]


def _least_sum(g: Floats, gaits: Sequence[Gait], cost: Cost) -> Gait:
    pairs = product(gaits, repeat=2)
    return min(pairs, key=lambda pair: cost(predict(g, pair[:1])) + cost(predict(g, pair)))[0]


CHOOSE = Exercise(
    "choose",
    "The best stride",
    choose,
    cases=_situations,
    mistakes={
        "That is the gait of greatest cost. A cost is something to keep small.": _dearest,
        "That imagines each gait twice over. Judge it after one stride.": _twice_over,
        "That goes by the distance. Use the `cost` that you are given.": (
            lambda g, gaits, cost: choose(g, gaits, distance)
        ),
        "That is always the first gait. Judge where each would leave the goal.": (
            lambda g, gaits, cost: gaits[0]
        ),
        "That is the gait's place in the list. Return the gait itself.": (
            lambda g, gaits, cost: gaits.index(choose(g, gaits, cost))
        ),
        "That is the least cost. Return the gait that has it.": (
            lambda g, gaits, cost: cost(predict(g, [choose(g, gaits, cost)]))
        ),
    },
    hints=[
        "Imagine each gait in turn, always from the same `g`. What would the cost be afterwards?",
        "`my_predict` takes a list of strides, so one gait is `[gait]`.",
        "The cost of a gait is `cost(my_predict(g, [gait]))`. `min(gaits, key=…)` finds the least.",
    ],
)

LOOK_AHEAD = Exercise(
    "look_ahead",
    "Two strides ahead",
    _look_ahead,
    cases=_situations,
    mistakes={
        "That is the best single stride. The best pair may start with a worse one.": choose,
        "That tries each gait twice over. The second stride may differ.": _twice_over,
        "The two strides may also be alike.": _never_alike,
        "Order matters: turning and then walking is not walking and then turning.": _in_one_order,
        "That looks three strides ahead, not two.": (
            lambda g, gaits, cost: _best_plan(g, product(gaits, repeat=3), cost)[0]
        ),
        "That is the plan of greatest cost. A cost is something to keep small.": (
            lambda g, gaits, cost: _look_ahead(g, gaits, lambda after: -cost(after))
        ),
        "That is the second stride of the best pair. The robot needs the first.": (
            lambda g, gaits, cost: _best_plan(g, product(gaits, repeat=2), cost)[1]
        ),
        "That is the whole pair. Return only what the robot is to walk now.": (
            lambda g, gaits, cost: _best_plan(g, product(gaits, repeat=2), cost)
        ),
        "That goes by the distance. Use the `cost` that you are given.": (
            lambda g, gaits, cost: _look_ahead(g, gaits, distance)
        ),
        "That adds the costs after both strides. Only the last one counts.": _least_sum,
        "Of plans that tie, that takes the last, and so waits for ever. Keep the first: let a "
        "plan replace the best so far only if it costs less.": (
            lambda g, gaits, cost: _look_ahead(g, gaits[::-1], cost)
        ),
    },
    hints=[
        "A first stride is as good as the best that can follow it.",
        "Two loops, one inside the other, give all the pairs. So does `product(gaits, repeat=2)`.",
        "Find the pair of least `cost(my_predict(g, pair))`, and return its first gait.",
    ],
)
