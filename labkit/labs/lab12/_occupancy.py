"""The exercise on the evidence that one scan adds to an occupancy grid."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats, Mask


def _evidence(if_wall: float, if_free: float) -> Floats:
    """Return the log-odds that a beam adds by ending in a cell, and by crossing it."""
    return np.log([if_wall / if_free, (1 - if_wall) / (1 - if_free)])


def _update_grid(
    log_odds: Floats, struck: Mask, crossed: Mask, if_wall: float, if_free: float
) -> Floats:
    return _adding(_evidence)(log_odds, struck, crossed, if_wall, if_free)


def _adding(evidence: Callable[[float, float], Any]) -> Callable[..., Floats]:
    return lambda log_odds, struck, crossed, *laser: (
        log_odds + np.select([struck, crossed], list(evidence(*laser)))
    )


def _grids(rng: np.random.Generator) -> Iterator[tuple[Floats, Mask, Mask, float, float]]:
    yield np.zeros((1, 3)), np.array([[0, 1, 0]]) > 0, np.array([[1, 0, 0]]) > 0, 0.6, 0.1
    for shape in rng.integers(4, 9, (10, 2)):
        struck, crossed = rng.random((2, *shape)) < 0.45
        yield rng.normal(0, 3, shape), struck, crossed, *rng.uniform((0.5, 0.02), (0.9, 0.3))


UPDATE_GRID = Exercise(
    "update_grid",
    "What one scan says",
    _update_grid,
    cases=_grids,
    mistakes={
        "A cell that is struck and also crossed counts only as struck. This counts both.": (
            lambda grid, struck, crossed, *laser: (
                grid + np.stack([struck, crossed], axis=-1) @ _evidence(*laser)
            )
        ),
        "Where a cell is struck and also crossed, the crossing wins here. It should count as "
        "struck.": lambda grid, struck, crossed, *laser: _update_grid(
            grid, struck & ~crossed, crossed, *laser
        ),
        "A crossing does not simply undo a hit. How often is a wall crossed, and how often a free "
        "cell?": _adding(lambda wall, free: np.log([wall / free, free / wall])),
        "A crossing speaks against a wall, so its factor is below 1. Its logarithm is negative "
        "already: add it.": _adding(lambda *laser: _evidence(*laser) * (1, -1)),
        "Both factors are upside down: these are the odds on a free cell.": _adding(
            lambda *laser: -_evidence(*laser)
        ),
        "The grid holds logarithms, so add the logarithm of each factor.": _adding(
            lambda *laser: np.exp(_evidence(*laser))
        ),
        "Use the natural logarithm, `np.log`.": _adding(
            lambda *laser: _evidence(*laser) / np.log(10)
        ),
        "`if_wall` and `if_free` are not beliefs about the cell. A factor compares how often the "
        "same thing happens at a wall and at a free cell.": _adding(
            lambda wall, free: np.log([wall / (1 - wall), free / (1 - free)])
        ),
        "Each factor is a ratio: divide by how often the same happens at a free cell.": _adding(
            lambda wall, free: np.log([wall, 1 - wall])
        ),
        "Crossed cells are left as they were. A beam that passes through is evidence too.": _adding(
            lambda *laser: _evidence(*laser) * (1, 0)
        ),
        "A cell that no beam has reached stays as it is.": lambda grid, struck, crossed, *laser: (
            _update_grid(grid, struck, ~struck, *laser)
        ),
        "That forgets the earlier scans. Add the new evidence to `log_odds`.": (
            lambda grid, struck, crossed, *laser: _update_grid(
                grid * ~(struck | crossed), struck, crossed, *laser
            )
        ),
        "That is only the new evidence. Add it to `log_odds`.": lambda grid, *scan: _update_grid(
            0 * grid, *scan
        ),
        "Multiplying the odds is adding to their logarithm. This multiplies the logarithm.": (
            lambda grid, struck, crossed, *laser: (
                grid * np.select([struck, crossed], list(np.exp(_evidence(*laser))), 1)
            )
        ),
    },
    hints=[
        "Go through the example again for a beam that crosses: in how many of the 100 walls does "
        "that happen, and in how many of the 100 free cells?",
        "Work on a copy. `crossed & ~struck` marks the cells that were only crossed.",
        "Add log(if_wall / if_free) where struck, and log((1 − if_wall) / (1 − if_free)) where "
        "only crossed.",
    ],
)
