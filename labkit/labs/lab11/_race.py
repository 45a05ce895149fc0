"""A panel in which several planners race to one goal."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from labkit import gecko
from labkit.gecko import Planner, Trip, stages
from labkit.labs.lab11.robot import Steering
from labkit.views import Panel, Plot, Point, Slider
from labkit.views.gecko import draw_gecko, floor

Pair = tuple[float, float]
RUNNER_COLORS = ["orange", "blue", "green", "purple", "red", "sky"]
_RACE_STRIDES = 50


class _Runner:
    """A trip that is walked only as far as anyone has asked."""

    def __init__(self, goal: Pair, planner: str | Planner, noise: float) -> None:
        self._stages = stages(goal, planner, noise)
        self._by_strides = [next(self._stages)]
        self._error: Exception | None = None

    def advance(self, strides: int) -> bool:
        """Walk until that stride is known, and tell whether the trip lasts so long."""
        try:
            while len(self._by_strides) <= strides and (trip := next(self._stages, None)):
                if trip.strides == len(self._by_strides) or trip.arrived:
                    self._by_strides[trip.strides :] = [trip]
        except Exception as error:  # A student's planner may fail while nobody is looking.
            self._error = error
        return strides < len(self._by_strides)

    def after(self, strides: int) -> Trip:
        if not self.advance(strides) and self._error:
            raise self._error
        return self._by_strides[min(strides, len(self._by_strides) - 1)]


async def _walk_ahead(runners: Sequence[_Runner]) -> None:
    """Finish a race in the kernel's idle time, with a pause for messages after every stride."""
    await asyncio.sleep(0.1)  # The goal may still be on the move.
    for strides in range(_RACE_STRIDES + 1):
        for runner in runners:
            if runner.advance(strides):
                await asyncio.sleep(0.002)


def _as_planner(entrant: str | Planner | Steering) -> str | Planner:
    if isinstance(entrant, str | Planner):
        return entrant
    return gecko.RulePlanner(lambda forward, left: entrant(np.array([forward, left])))


def race(planners: Mapping[str, str | Planner | Steering]) -> Panel:
    """Several planners walk to the same goal, stride for stride.

    A whole race takes longer than a control may take to answer. So the first is run at once, and
    later ones between the browser's messages.
    """
    first_goal = (-4.0, -4.0)
    ahead: list[asyncio.Task[None]] = []

    @lru_cache(maxsize=1)
    def runners(goal: Pair, noise: float) -> list[_Runner]:
        field = [_Runner(goal, _as_planner(each), noise) for each in planners.values()]
        while ahead:
            ahead.pop().cancel()
        with suppress(RuntimeError):  # Outside a kernel there is no event loop.
            ahead.append(asyncio.get_running_loop().create_task(_walk_ahead(field)))
        return field

    for runner in runners(first_goal, 0):
        runner.advance(_RACE_STRIDES)

    def draw(strides: int, noise: float, goal: Pair) -> tuple[Plot, str]:
        plot, scores = floor([(-12, -6), (12, 7)], 0), []
        plot.circle(goal, 0.5, alpha=0.3)
        for index, (name, runner) in enumerate(zip(planners, runners(goal, noise), strict=True)):
            trip, color = runner.after(strides), RUNNER_COLORS[index % len(RUNNER_COLORS)]
            plot.line(trip.path, color, width=1)
            feet = trip.commands[-1].feet if trip.commands else gecko.DIAGONAL_B
            draw_gecko(plot, trip.poses[-1], feet, color, width=2, label=name)
            state = f"arrived in {trip.strides}" if trip.arrived else f"{trip.distance:.1f} to go"
            scores.append(f"{name} {state}")
        return plot, f"With {noise:g}° of noise: {', '.join(scores)}."

    def back_to_start(name: str, _: Mapping[str, Any]) -> dict[str, int]:
        return {} if name == "strides" else {"strides": 0}

    return Panel(
        draw,
        link=back_to_start,
        plot_height=380,
        strides=Slider("Strides", 0, _RACE_STRIDES, 0, play=True),
        noise=Slider("Noise", 0, 10, 0, unit="°"),
        goal=Point("Goal", first_goal),
    )
