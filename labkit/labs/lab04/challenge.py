"""The challenge of lab 04: two neurons sweep rooms that they have not seen."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from labkit.course import Challenge
from labkit.labs.lab04._triangles import TILE, Sweep, mean_tiles, sweep_rooms
from labkit.views import COLORS

_ROOMS = 30


def _run(brain: Any, rng: np.random.Generator) -> list[Sweep]:
    return sweep_rooms(brain, _ROOMS, rng)


def _draw(axes: Axes, sweeps: list[Sweep]) -> None:
    first, square = sweeps[0], TILE * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    for tile in first.tiles:
        axes.fill(*(tile + square).T, color=COLORS["sky"], alpha=0.35, linewidth=0)
    axes.fill(*first.corners.T, fill=False, linewidth=2)
    axes.plot(*first.path.T, color=COLORS["blue"], linewidth=0.8)
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal", title="the first room")


CHALLENGES = [
    Challenge(
        "brain",
        "Sweep the room",
        run=_run,
        score=mean_tiles,
        draw=_draw,
        unit=f"tiles visited, the mean of {_ROOMS} rooms",
        baseline=[[0, -7, 3, -4, 0], [-7, 0, -4, 3, 0]],  # the MRC
        # Evolved from the MRC, with 200 trials in the practice rooms.
        best=[[-1.9, -4.2, 4.1, 0.2, -3.3], [-8.5, 1.8, -1.9, 11.6, 0.3]],
        hints=[
            "The baseline is the MRC: `[[0, -7, 3, -4, 0], [-7, 0, -4, 3, 0]]`. Start from there.",
            "`evolve(trials.by_tiles, start, 200, rng)` takes the ten weights in one row, and "
            "about 15 s. `np.reshape(found, (2, 5))` makes two rows of them again.",
            "Try several seeds. If the practice score is far above this one, your network has "
            "learnt the six practice rooms and not the task.",
        ],
    )
]
