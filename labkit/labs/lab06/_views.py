"""The exercise that lays one straightened map on another, in every way that a square allows."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Mask

View = tuple[Mask, bool]  # a map, and whether it is mirrored


def _views(a: Mask) -> list[View]:
    return [(np.rot90(a.T if flip else a, k), flip) for flip in (False, True) for k in range(4)]


def _overlap(a: Mask, b: Mask) -> float:
    return float((a & b).sum() / (a | b).sum())


def best_view_of(a: Mask, b: Mask) -> Mask:
    """Return `a`, turned and mirrored so that it overlaps `b` most."""
    return max((view for view, _ in _views(a)), key=lambda view: _overlap(view, b))


def _variant(
    views: Callable[[Mask], list[View]] = _views,
    overlap: Callable[[Mask, Mask], Any] = _overlap,
    pick: Callable[..., tuple[float, bool]] = max,
) -> Callable[[Mask, Mask], tuple[float, bool]]:
    """Return the search, with any of its steps done in another way."""

    def best_view(a: Mask, b: Mask) -> tuple[float, bool]:
        return pick([(float(overlap(view, b)), flip) for view, flip in views(a)])

    return best_view


_best_view = _variant()


def _only(*numbers: int) -> Callable[[Mask], list[View]]:
    return lambda a: [_views(a)[number] for number in numbers]


def _pairs(rng: np.random.Generator) -> Iterator[tuple[Mask, Mask]]:
    ell = np.array([[1, 1, 1], [1, 0, 0], [0, 0, 0]], dtype=bool)
    yield ell, ell[::-1].copy()
    for number in [*range(8)] * 2:
        while True:  # until the mirror makes a clear difference
            a = rng.random((6, 6)) < 0.35
            b = _views(a)[number][0] ^ (rng.random(a.shape) < 0.1)
            overlaps = sorted(_overlap(view, b) for view, _ in _views(a))
            if overlaps[-1] > overlaps[-2] + 0.05:
                break
        yield a, b


BEST_VIEW = Exercise(
    "best_view",
    "Every way round",
    _best_view,
    cases=_pairs,
    parts=("overlap", "mirrored"),
    mistakes={
        "Only turns are tried. No turn makes a mirror image.": _variant(_only(0, 1, 2, 3)),
        "Only mirror images are tried. The map may also be merely turned.": _variant(
            _only(4, 5, 6, 7)
        ),
        "Those are the flips of the two axes. The quarter turns are missing.": _variant(
            _only(0, 2, 5, 7)
        ),
        "The mirror image is tried in one position only. It can be turned too.": _variant(
            _only(0, 1, 2, 3, 4)
        ),
        "The left-right mirror image is tried in one position only. Turn it too.": _variant(
            _only(0, 1, 2, 3, 7)
        ),
        "The up-down mirror image is tried in one position only. Turn it too.": _variant(
            _only(0, 1, 2, 3, 5)
        ),
        "The mirrors in the two diagonals are missing.": _variant(_only(0, 1, 2, 3, 5, 7)),
        "Flipping both axes is half a turn, and no mirror image.": _variant(
            lambda a: [(view, flip) for view, _ in _views(a)[:4] for flip in (False, True)],
            pick=lambda found: max(found, key=lambda each: each[0]),
        ),
        "Flipping both axes is half a turn. A mirror flips only one.": _variant(
            lambda a: [(view, True) for view, _ in _views(a)[:4]]
        ),
        "That is the share of all cells that agree, free ones too. Count walls only.": _variant(
            overlap=lambda a, b: np.mean(a == b)
        ),
        "Divide by the cells that are wall in either map, not by all cells.": _variant(
            overlap=lambda a, b: np.mean(a & b)
        ),
        "Divide by the cells that are wall in either map, not only in a.": _variant(
            overlap=lambda a, b: (a & b).sum() / a.sum()
        ),
        "Divide by the cells that are wall in either map, not only in b.": _variant(
            overlap=lambda a, b: (a & b).sum() / b.sum()
        ),
        "The sum of both areas counts the shared cells twice. Use `|`.": _variant(
            overlap=lambda a, b: (a & b).sum() / (a.sum() + b.sum())
        ),
        "That counts the shared cells. Divide by those that are wall in either map.": _variant(
            overlap=lambda a, b: (a & b).sum()
        ),
        "That is the least overlap. Keep the largest.": _variant(pick=min),
        "That is the last way that was tried. Keep the best.": _variant(_only(7)),
        "The overlap is right, but `mirrored` is the wrong way round.": lambda a, b: (
            (result := _best_view(a, b))[0],
            not result[1],
        ),
    },
    hints=[
        "Take a square of paper with a mark near one corner. In how many ways can it cover its "
        "own outline? You may turn it over.",
        "`a & b` and `a | b` are the cells that are wall in both maps, and in either.",
        "There are eight ways: `np.rot90(a, k)` and `np.rot90(a.T, k)`, for k from 0 to 3.",
    ],
)
