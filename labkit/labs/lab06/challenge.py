"""The challenge of lab 06: pick an arm's maze from a line-up of the five-bar's look-alikes."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from labkit import InputError
from labkit.course import Challenge, numbers
from labkit.geometry import Floats, Mask, rotate
from labkit.labs.lab06._views import best_view_of
from labkit.labs.lab06.samples import arm_map, scattered_islands
from labkit.mechanisms import Maze, free_cells
from labkit.shapes import placings, straighten
from labkit.views import COLORS

_FAMILIES, _SUSPECTS = 7, 4
_TWIST = np.radians(25)  # of the one island by which a suspect stands out from its family


class _Pick(NamedTuple):
    witness: Mask
    chosen: Mask
    right: bool


def _twisted(islands: list[Floats], which: int) -> list[Floats]:
    centre = islands[which].mean(axis=0)
    return [
        *islands[:which],
        centre + rotate(islands[which] - centre, _TWIST),
        *islands[which + 1 :],
    ]


@lru_cache(maxsize=1)  # All three entrants meet the same maps.
def _families(seed: int) -> list[list[tuple[Mask, Mask]]]:
    """Return each maze of each family, straightened from an arm's map and from the five-bar's."""
    rng = np.random.default_rng(seed)

    def felt_twice(islands: list[Floats]) -> tuple[Mask, Mask]:
        first, second = (Maze(islands, turn) for turn in rng.uniform(0, 2 * np.pi, 2))
        by_arm = arm_map(first, int(rng.choice([1, -1])), link=rng.uniform(0.06, 0.08))
        return straighten(by_arm), straighten(free_cells(second))

    parents = [scattered_islands(_SUSPECTS, rng) for _ in range(_FAMILIES)]
    return [[felt_twice(_twisted(each, k)) for k in range(_SUSPECTS)] for each in parents]


def _run(likeness: Callable[[Mask, Mask], Any], rng: np.random.Generator) -> list[_Pick]:
    picks = []
    for family in _families(int(rng.integers(2**32))):
        for culprit in rng.permutation(_SUSPECTS):
            witness, order = family[culprit][0], rng.permutation(_SUSPECTS)
            scores = numbers([likeness(witness.copy(), family[k][1].copy()) for k in order])
            if scores is None or scores.shape != (_SUSPECTS,) or np.isnan(scores).any():
                raise InputError("`likeness` must return one number for two maps.")
            chosen = order[scores.argmax()]
            picks.append(_Pick(witness, family[chosen][1], bool(chosen == culprit)))
    return picks


def _tile(pick: _Pick) -> Floats:
    """Paint the chosen map on the witness's: dark where they agree."""
    chosen, color = (
        best_view_of(pick.chosen, pick.witness),
        COLORS["green" if pick.right else "red"],
    )
    ink = 0.12 + 0.44 * chosen + 0.44 * pick.witness
    tile = 1 - ink[..., None] * (1 - np.array(to_rgb(color)))
    return np.pad(tile, ((2, 2), (2, 2), (0, 0)), constant_values=1)


def _draw(axes: Axes, picks: list[_Pick]) -> None:
    tiles = [_tile(pick) for pick in picks]
    columns = [np.vstack(tiles[k : k + _SUSPECTS]) for k in range(0, len(tiles), _SUSPECTS)]
    axes.imshow(np.hstack(columns))
    axes.set_axis_off()
    axes.set_title(f"{sum(not pick.right for pick in picks)} wrong, in red")


CHALLENGES = [
    Challenge(
        "likeness",
        "The line-up",
        run=_run,
        score=lambda picks: 100 * float(np.mean([pick.right for pick in picks])),
        draw=_draw,
        unit=f"% of {_FAMILIES * _SUSPECTS} line-ups right",
        baseline=lambda a, b: -abs(a.mean() - b.mean()),
        best=lambda a, b: placings(a, b)[0].score,
        hints=[
            "The baseline compares the areas of the walls. Start with `best_view(a, b)[0]`.",
            "The straightening leaves each island a cell or two out of place, and that costs more "
            "overlap than the suspects differ by.",
            "`scipy.ndimage.label` numbers the islands. Pair them by their centroids, and then "
            "compare what does not depend on place: their moments.",
        ],
    )
]
