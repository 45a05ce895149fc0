"""The exercise that chooses a threshold from data. Any limit that costs the least is right."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from labkit import InputError
from labkit.course import Exercise, numbers
from labkit.geometry import Floats
from labkit.views import COLORS

Case = tuple[Floats, Floats, float]
Cost = Callable[[float, Floats, Floats, float], float]


def _cost(limit: float, equal: Floats, different: Floats, price: float) -> float:
    return float(np.sum(equal >= limit) + price * np.sum(different < limit))


def _candidates(equal: Floats, different: Floats) -> Floats:
    """Return a limit in each gap between the mismatches, and one beyond each end."""
    values = np.unique(np.concatenate([equal, different]))
    return np.concatenate([values[:1] - 1, (values[1:] + values[:-1]) / 2, values[-1:] + 1])


def _choose_limit(equal: Floats, different: Floats, price: float) -> float:
    return float(
        min(_candidates(equal, different), key=lambda x: _cost(x, equal, different, price))
    )


def _cases(rng: np.random.Generator) -> Iterator[Case]:
    yield np.array([1.0, 2, 5]), np.array([4.0, 7, 8]), 3.0
    yield np.array([1.0, 2, 5, 6]), np.array([4.0, 7, 8]), 1.0
    yield np.array([1.0, 2]), np.array([2.5, 9, 12]), 5.0
    for price in 0.25, 1.0, 2.0, 5.0, 10.0, 0.5, 3.0, 1.0, 20.0, 4.0:
        # In quarters, so that a search on a fine grid finds every gap.
        quarters = rng.normal(16, 5, rng.integers(12, 20)), rng.normal(27, 6, rng.integers(35, 50))
        equal, different = (each.round().clip(1) / 4 for each in quarters)
        yield equal, different, price
    yield np.array([3.0, 4]), np.array([1.0, 6]), 5.0  # It is best to accept none,
    yield np.array([2.0, 5, 6]), np.array([4.0]), 1.0  # and to accept all.


def _minimises(cost: Cost) -> Callable[..., bool]:
    def fits(limit: float, equal: Floats, different: Floats, price: float) -> bool:
        least = min(cost(x, equal, different, price) for x in _candidates(equal, different))
        return cost(limit, equal, different, price) <= least + 1e-9

    return fits


def _equals(rule: Callable[..., float]) -> Callable[..., bool]:
    return lambda limit, *case: bool(np.isclose(limit, rule(*case), atol=0.11))


def _is_best(limit: float, *case: Any) -> bool:
    return _minimises(_cost)(limit, *case)


def _best_but_for(*untried: float) -> Callable[..., bool]:
    return lambda limit, *case: any(_is_best(each, *case) for each in (limit, *untried))


def _counts_ties(limit: float, equal: Floats, different: Floats, price: float) -> bool:
    on_a_value = limit in equal or limit in different
    return on_a_value and _best_but_for(-np.inf)(limit + 1e-9, equal, different, price)


# What a wrong answer does in every case. The first that fits is told.
_BELIEFS: dict[str, Callable[..., bool]] = {
    "That is the cost. Return the limit that has it.": _equals(
        lambda *case: _cost(_choose_limit(*case), *case)
    ),
    "The price is left out: both errors count the same.": _minimises(
        lambda x, e, d, _: _cost(x, e, d, 1)
    ),
    "The price is on the wrong error. It is for different mazes below the limit.": _minimises(
        lambda x, e, d, price: _cost(x, e, d, 1 / price)
    ),
    "That weighs the shares of the two errors. The cost counts the pairs.": _minimises(
        lambda x, e, d, price: _cost(x, e, d, price * len(e) / len(d))
    ),
    "That is the dearest limit. Do you count the right verdicts, or take the maximum?": _minimises(
        lambda *arguments: -_cost(*arguments)
    ),
    "That lies midway between the means, and looks neither at the errors nor at their price.": (
        _equals(lambda e, d, _: (e.mean() + d.mean()) / 2)
    ),
    "That is the middle of the gap, but the two kinds may overlap. Count the errors.": _equals(
        lambda e, d, _: (e.max() + d.min()) / 2
    ),
    "That accepts the equal pairs, however many different ones it lets in.": _equals(
        lambda e, _, __: e.max()
    ),
    "That rejects every different pair, however many equal ones it misses.": _equals(
        lambda _, d, __: d.min()
    ),
    "A mismatch that equals the limit is not below it, so it counts as different.": _counts_ties,
    "No limit above the largest mismatch was tried, but accepting all may be best.": (
        _best_but_for(np.inf)
    ),
    "No limit as low as the least mismatch was tried, but accepting none may be best.": (
        _best_but_for(np.inf, -np.inf)
    ),
    "Only whole numbers were tried, and the best limit lies between two of them.": (
        lambda x, *_: float(x).is_integer()
    ),
}


def _judge(choose: Callable[..., Any], rng: np.random.Generator) -> tuple[str, Any] | None:
    tried = []
    for equal, different, price in _cases(rng):
        limit = numbers(result := choose(equal.copy(), different.copy(), price))
        if limit is None or limit.size != 1 or np.isnan(limit).any():
            raise InputError(f"Return one number, the limit. The result was {result!r:.60}.")
        tried.append((limit.item(), equal, different, price))
    failed = next((each for each in tried if not _is_best(*each)), None)
    if failed is None:
        return None
    yours, (equal, different, price) = failed[0], failed[1:]
    causes = (text for text, fits in _BELIEFS.items() if all(fits(*each) for each in tried))
    least = _cost(_choose_limit(equal, different, price), equal, different, price)
    message = (
        f"{next(causes, '')} With {len(equal)} equal and {len(different)} different pairs, and a "
        f"price of {price:g}, your limit of {yours:.4g} costs {_cost(*failed):g}. "
        f"Another costs {least:g}."
    )

    def draw(axes: Axes) -> None:
        low, *_, high = _candidates(equal, different)
        limits = np.linspace(low, high, 400)
        axes.plot(limits, [_cost(x, equal, different, price) for x in limits], color=COLORS["grey"])
        for values, color, label in (equal, "blue", "equal"), (different, "orange", "different"):
            axes.plot(values, 0 * values, "|", color=COLORS[color], markersize=14, label=label)
        axes.plot(yours, _cost(*failed), "x", color=COLORS["red"], label="your limit")
        axes.set(xlabel="limit", ylabel="cost")

    return message.strip(), draw


CHOOSE_LIMIT = Exercise(
    "choose_limit",
    "Where to draw the line",
    _choose_limit,
    judge=_judge,
    hints=[
        "First write the cost of one limit. `np.sum(equal >= limit)` counts one kind of error.",
        "The cost changes only where the limit passes a mismatch. So few limits are worth trying.",
        "Try every value of both arrays, and one above the largest. "
        "`min(candidates, key=cost)` returns the cheapest.",
    ],
)
