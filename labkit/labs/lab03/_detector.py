"""The exercise in which the student designs a detector, and what its failures are put down to."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.labs.lab03._touches import Detector, ask, listen, noisy_touch

RUNS = 6
LONGEST_DELAY = 0.6  # s

# The reference's filter and threshold
KEEP = 0.8
THRESHOLD = 0.023  # A

# Steady currents in A, to find out why a detector fails
IDLE, PRESSED, HURRIED = (0.013, 0.013), (0.06, 0.06), (0.06, 0.015)


def detect(currents: Floats, memory: Floats | None) -> tuple[bool, Floats]:
    """Chen's detector: both filtered currents are above a threshold."""
    levels = KEEP * (0 if memory is None else memory) + (1 - KEEP) * np.abs(currents)
    return bool(levels.min() > THRESHOLD), levels


def _ends_in_alarm(detector: Detector, currents: Sequence[ArrayLike]) -> bool:
    touching, memory = False, None
    for pair in currents:
        touching, memory = ask(detector, np.array(pair), memory)
    return touching


def _cause(detector: Detector, *, cries_wolf: bool) -> str:
    """Play simple currents to a detector that has failed, to see what it does not understand."""

    def alarm(*currents: ArrayLike) -> bool:
        return _ends_in_alarm(detector, [IDLE] * 25 + list(currents))

    held = [alarm(*[np.multiply(PRESSED, signs)] * 50) for signs in [(1, 1), (1, -1), (-1, 1)]]
    if alarm(*[IDLE] * 50):
        return (
            "It sounds even at the 13 mA of a motor at rest. Check the threshold and the "
            "comparison, and that the filter's two shares add up to 1."
        )
    if any(held) and not all(held):
        return "The sign of a current changes its answer. Take `np.abs` before anything else."
    if not any(held):
        if alarm(*[np.multiply(PRESSED, 1000)] * 50):
            return (
                "Not even a steady 60 mA sets it off. Is the threshold in amperes, and is the "
                "filter's new value handed on as `memory`?"
            )
        return "No current sets it off. Check the comparison, and what you hand on as `memory`."
    if alarm(*[PRESSED] * 25, *[IDLE] * 25):
        return "The alarm goes on for over a second after a touch. It must forget sooner."
    if alarm(*[HURRIED] * 50) or alarm(*[HURRIED[::-1]] * 50):
        return "One loaded motor sets it off, as when a hand hurries. A touch loads both."
    unfiltered = any(
        alarm((level, level)) and not alarm(*[(level - 0.003, level - 0.003)] * 50)
        for level in np.arange(0.016, 0.05, 0.002)
    )
    if unfiltered:
        return "A single reading decides, so no threshold is safe from the noise. Filter more."
    if cries_wolf:
        return "Raise the threshold, or filter more."
    return "Lower the threshold, or filter less."


def _judge(detector: Detector, _: np.random.Generator) -> tuple[str, Callable[..., None]] | None:
    reports = [listen(detector, noisy_touch(number)) for number in range(RUNS)]
    if count := sum(report.false_alarms for report in reports):
        worst = max(reports, key=lambda report: report.false_alarms)
        fault = f"It gives {count} false alarm{'s' * (count > 1)} in {RUNS} runs."
    elif (worst := max(reports, key=lambda report: report.delay)).missed:
        fault = "It misses a touch."
    elif round(worst.delay, 2) > LONGEST_DELAY:
        fault = f"It takes {worst.delay:.2f} s to notice a touch, and may take {LONGEST_DELAY} s."
    else:
        return None
    return f"{fault} {_cause(detector, cries_wolf=count > 0)}", worst.draw


DETECTOR = Exercise(
    "detector",
    "The detector",
    detect,
    judge=_judge,
    may_change=("memory",),
    hints=[
        "Let `memory` be the two filtered currents, and start them at zero. Which of the two "
        "tells a touch from a hurried hand?",
        "Read the threshold off the figure: above where the lower curve runs without a touch, and "
        "below where it runs during one.",
        "`levels = 0.8 * memory + 0.2 * np.abs(currents)`, and then "
        "`return levels.min() > 0.023, levels`.",
    ],
)
