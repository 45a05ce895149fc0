"""The challenge of lab 03: notice touches that are too light for the current to show."""

import functools
import math
from typing import Any

import numpy as np

from labkit.course import Challenge
from labkit.geometry import Floats
from labkit.labs.lab03._detector import detect
from labkit.labs.lab03._gains import DEGREES_PER_SECOND
from labkit.labs.lab03._touches import Detector, Report, Touch, listen, record_touch
from labkit.rig import Reading, Rig
from labkit.views import COLORS

RUNS = 12
FALSE_ALARM_SECONDS = 1.0

# labkit's best
TIME_CONSTANT = 0.035  # s; that of a free lever's speed
LEAST_LOAD = 0.04  # duty; more than any of these rigs loses to friction


@functools.lru_cache(maxsize=1)
def _touches(seed: int) -> list[Touch]:
    rng = np.random.default_rng(seed)
    return [
        _turned(
            record_touch(
                rng,
                rng.uniform(18, 30),
                swapped=bool(rng.integers(2)),
                friction=rng.uniform(0.7, 1.5),
                delay=rng.uniform(0, 0.02),
                current_offset=rng.uniform(0.01, 0.016),
                current_noise=0.005,
            ),
            rng.choice([-1, 1]),
            rng.uniform(0, math.tau),
        )
        for _ in range(RUNS)
    ]


def _turned(touch: Touch, sign: int, by: float) -> Touch:
    """Return the run mirrored and turned, so that no angle gives the obstacle away."""

    def moved(reading: Reading) -> Reading:
        signed = np.multiply(sign, [reading.angle, reading.speed, reading.current, reading.duty])
        signed[0] += by
        angle, speed, current, duty = map(tuple, signed.tolist())
        return reading._replace(angle=angle, speed=speed, current=current, duty=duty)

    return touch._replace(readings=[*map(moved, touch.readings)])


def _run(detector: Detector, rng: np.random.Generator) -> list[Report]:
    touches = _touches(int(rng.integers(2**31)))
    return [listen(detector, touch, whole_reading=True) for touch in touches]


def _milliseconds(reports: list[Report]) -> float:
    costs = [report.delay + FALSE_ALARM_SECONDS * report.false_alarms for report in reports]
    return 1000 * float(np.mean(costs))


def _draw(axes: Any, reports: list[Report]) -> None:
    for row, report in enumerate(reports, start=1):
        _, start, end = report.touch
        time = Rig.period * (np.arange(len(report.alarms)) - start)
        axes.plot([0, time[end]], [row, row], color=COLORS["green"], alpha=0.25, linewidth=7)
        alarms = time[report.alarms]
        axes.plot(alarms, np.full(len(alarms), row), "|", color=COLORS["red"], markersize=5)
    false_alarms = sum(report.false_alarms for report in reports)
    missed = sum(report.missed for report in reports)
    axes.set(xlabel="time from the touch (s)", ylabel="run", xlim=(-4, 3), yticks=[1, RUNS])
    axes.set_title(f"{missed} missed, {false_alarms} false")


def _by_current(reading: Reading, memory: Floats | None) -> tuple[bool, Floats]:
    return detect(np.array(reading.current), memory)


def _by_model(reading: Reading, memory: Floats | None) -> tuple[bool, Floats]:
    """An observer: both levers are slower than free ones would be, by more than friction explains.

    `memory` holds the speeds that free levers would have, as the duties that would keep them up.
    """
    free = np.zeros(2) if memory is None else memory
    keep = math.exp(-Rig.period / TIME_CONSTANT)
    after = keep * free + (1 - keep) * np.array(reading.duty)
    measured = np.degrees(reading.speed) / (100 * DEGREES_PER_SECOND)
    loads = ((free + after) / 2 - measured) * np.sign(reading.duty)  # A speed is a cycle's mean.
    return bool(loads.min() > LEAST_LOAD), after


CHALLENGES = [
    Challenge(
        "light_touch",
        "The lightest touch",
        run=_run,
        score=_milliseconds,
        draw=_draw,
        baseline=_by_current,
        best=_by_model,
        unit="ms",
        lower_is_better=True,
        hints=[
            "The current is noisy, and small at a low duty. The angles and speeds are clean.",
            "What does a blocked lever do that a free one with the same duty does not?",
            "A free lever turns at 23.4°/s for each per cent of duty, less 2 or 3 % for friction, "
            "and takes a cycle or two to get there. In a touch, both fall short of that.",
        ],
    )
]
