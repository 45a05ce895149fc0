"""Simulated runs in which a lever meets an obstacle once, and how well a detector notices it."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labkit._errors import InputError
from labkit.haptics import Teleoperation
from labkit.rig import OBSTACLE_HALF_WIDTH, Reading, Rig, apply, simulate
from labkit.views import COLORS

Detector = Callable[[Any, Any], Any]
"""`detector(what it senses, memory)` returns `touching, memory`."""

GRACE = 12  # cycles after a touch in which an alarm may still sound: about half a second


class Touch(NamedTuple):
    """A run's readings. A lever lies against the obstacle in the cycles from `start` to `end`."""

    readings: list[Reading]
    start: int
    end: int


@dataclass(frozen=True)
class Report:
    """What a detector said in each cycle of a run."""

    touch: Touch
    alarms: NDArray[np.bool_]

    @property
    def missed(self) -> bool:
        return not self.alarms[self.touch.start : self.touch.end].any()

    @property
    def delay(self) -> float:
        """The seconds until the touch was noticed, or its whole length if it never was."""
        during = self.alarms[self.touch.start : self.touch.end]
        return Rig.period * int(len(during) if self.missed else during.argmax())

    @property
    def false_alarms(self) -> int:
        """Alarms without a touch. One that goes on counts again after every half second."""
        wrong = self.alarms.copy()
        wrong[self.touch.start : self.touch.end + GRACE] = False
        count, counted = 0, -GRACE
        for cycle in np.flatnonzero(wrong).tolist():
            if cycle >= counted + GRACE:
                count, counted = count + 1, cycle
        return count

    def draw(self, axes: Any) -> None:
        """Plot both currents, the touch and the alarms."""
        readings, start, end = self.touch
        time = Rig.period * np.arange(len(readings))
        currents = 1000 * np.abs([reading.current for reading in readings])
        axes.axvspan(time[start], time[end], color=COLORS["green"], alpha=0.15, label="touch")
        axes.plot(time, currents, linewidth=1, label=["motor 1", "motor 2"])
        if len(alarms := time[self.alarms]):
            axes.plot(alarms, np.full(len(alarms), -4), "|", color=COLORS["red"], label="alarm")
        axes.set(xlabel="time (s)", ylabel="size of current (mA)", ylim=(-9, 70))


def ask(detector: Detector, sensed: Any, memory: Any) -> tuple[bool, Any]:
    """Call a detector for one cycle."""
    result = detector(sensed, memory)
    match result:
        case (int() | np.bool_() | np.integer() as touching, memory) if touching in (0, 1):
            return bool(touching), memory
    raise InputError(
        f"Return two things, `touching, memory`, of which the first is one True or False. "
        f"Yours returned {result!r:.60}."
    )


def listen(detector: Detector, touch: Touch, *, whole_reading: bool = False) -> Report:
    """Play a run to a detector, which gets the two currents or the whole reading."""
    alarms, memory = [], None
    for reading in touch.readings:
        sensed = reading if whole_reading else np.array(reading.current)
        touching, memory = ask(detector, sensed, memory)
        alarms.append(touching)
    return Report(touch, np.array(alarms))


def record_touch(
    rng: np.random.Generator, depth_deg: float, *, swapped: bool, **options: Any
) -> Touch:
    """A hand dawdles and hurries, presses on by `depth_deg` at an obstacle, and lets off again.

    It holds lever 1, or lever 2 if `swapped`. The options are those of `simulate`.
    """
    wall = rng.uniform(170, 200)
    low, high = rng.uniform(10, 40), rng.uniform(120, 140)
    legs = [  # the angle that the hand goes to, and the seconds that it takes
        (90, rng.uniform(0.2, 1.0)),
        (low, rng.uniform(0.6, 1.2)),
        (high, rng.uniform(0.35, 0.5)),
        (high, rng.uniform(0.3, 0.8)),
        (wall + depth_deg, (wall + depth_deg - high) / rng.uniform(80, 110)),
        (wall + depth_deg, 1.0),
        (high, 0.8),
        (high, 0.7),
    ]
    aims, durations = np.transpose(legs)
    times = np.cumsum(durations)
    obstacle = math.radians(wall) + OBSTACLE_HALF_WIDTH
    tie, readings = Teleoperation(), []
    with simulate("levers", obstacle=obstacle, seed=int(rng.integers(2**31)), **options) as rig:
        rig.arm()
        for time in np.arange(0, times[-1], rig.period):
            readings.append(rig.read())
            rig.body.hand = math.radians(np.interp(time, times, aims))
            apply(tie, rig, readings[-1], {})
    against = np.flatnonzero([math.degrees(each.angle[1]) > wall - 0.2 for each in readings])
    if swapped:
        readings = [Reading(time, *(pair[::-1] for pair in pairs)) for time, *pairs in readings]
    return Touch(readings, int(against[0]), int(against[-1]))


@functools.cache
def noisy_touch(number: int) -> Touch:
    """One of a fixed series of runs, so that a threshold which passes once passes always."""
    depth_deg = (31, 31, 45)[number % 3]
    rng = np.random.default_rng(number)
    return record_touch(rng, depth_deg, swapped=number % 2 == 1, current_noise=0.005)
