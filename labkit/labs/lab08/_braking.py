"""The speed from which a robot can still stop, and the trial that tests it."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.mobile import PERIOD
from labkit.views import Panel, Plot, Slider

COMPUTING = 0.1  # s from a scan to the brakes
ROBOTS = 100


def safe_speed(free: float, delay: float, braking: float) -> float:
    """Solve  free = v delay + v² / (2 braking)  for v."""
    lost = braking * delay
    return math.sqrt(lost**2 + 2 * braking * free) - lost if free > 0 else 0.0


def _or_zero(speed: Callable[[float, float, float], float]) -> Callable[..., float]:
    return lambda free, delay, braking: speed(free, delay, braking) if free > 0 else 0.0


def _approaches(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 2.0, 0.5, 0.8
    yield 1.0, 0.0, 2.0
    yield from [(free, 0.3, 0.5) for free in (0.01, 50.0, 0.0, -0.01, -0.5, math.inf)]
    for _ in range(16):
        yield tuple(rng.uniform((0.05, 0.05, 0.1), (8, 1, 5)).round(2).tolist())


def _stops(speed: float, braking: float) -> Floats:
    """Return how far each robot goes once an obstacle has appeared, in steps of a millisecond."""
    tick = 0.001
    next_scan = (np.arange(ROBOTS) + 0.5) / ROBOTS * PERIOD
    time = np.arange(tick / 2, PERIOD + COMPUTING + speed / braking, tick)
    braked = (time - next_scan[:, None] - COMPUTING).clip(0)
    return (speed - braking * braked).clip(0).sum(axis=1) * tick


def braking_trial(speed_for: Callable[[float, float, float], float]) -> Panel:
    """Robots at the speed that `speed_for` allows, and an obstacle that appears at any moment."""
    order = np.random.default_rng(0).permutation(ROBOTS)

    def draw(allowed: float, free: float, braking: float) -> tuple[Plot, str]:
        # A wrong answer may be any number, and the trial must still end.
        speed = float(np.clip(np.nan_to_num(speed_for(free, allowed, braking)), 0, 5))
        beyond = 100 * (_stops(speed, braking) - free)
        stops, late, most = np.column_stack([beyond, order]), beyond > 0, 1.1 * abs(beyond).max()
        xlim = -max(most, 40), max(most, 40)
        plot = Plot("where it would stop: beyond the obstacle (cm)", "robot", xlim=xlim)
        plot.line([(0, -3), (0, ROBOTS + 2)], "ink", width=3, label="obstacle")
        plot.points(stops[~late], "blue", label="stops in time")
        plot.points(stops[late], "red", label="hits it")
        return plot, f"At {speed:.2f} m/s, {late.sum()} of {ROBOTS} robots hit the obstacle."

    return Panel(
        draw,
        allowed=Slider("Delay allowed for", 0, 0.5, COMPUTING, step=0.02, unit="s"),
        free=Slider("Appears at", 0.2, 3, 1, step=0.1, unit="m"),
        braking=Slider("Braking", 0.5, 3, 1, step=0.1, unit="m/s²"),
    )


SAFE_SPEED = Exercise(
    "safe_speed",
    "The safe speed",
    safe_speed,
    cases=_approaches,
    mistakes={
        "The delay is left out. The robot rolls on at full speed until the brakes bite.": _or_zero(
            lambda d, t, a: safe_speed(d, 0, a)
        ),
        "Braking is a triangle in the diagram, and covers half of what a rectangle "
        "would.": _or_zero(lambda d, t, a: safe_speed(d, t, a / 2)),
        "The delay is a rectangle in the diagram, not a triangle: the speed stays.": _or_zero(
            lambda d, t, a: safe_speed(d, t / 2, a)
        ),
        "That is the other root of the equation, which is negative.": _or_zero(
            lambda d, t, a: -safe_speed(d, t, a) - 2 * a * t
        ),
        "With more delay this speed grows. Check the sign before the root.": _or_zero(
            lambda d, t, a: safe_speed(d, -t, a)
        ),
        "The delay costs distance, not speed. Add the two areas, and solve for v.": _or_zero(
            lambda d, t, a: safe_speed(d, 0, a) - a * t
        ),
        "`delay` is a time. What it takes from the room is a distance, which grows with "
        "v.": lambda d, t, a: safe_speed(d - t, 0, a),
        "The time to brake grows with v too, so the triangle's area has v² in it.": _or_zero(
            lambda d, t, a: d / (t + 1 / a)
        ),
        "With no room left this backs away, and the laser does not look behind. Return 0.": (
            lambda d, t, a: np.sqrt((a * t) ** 2 + 2 * a * d) - a * t
        ),
        "A negative distance is no room at all. Return 0.": (
            lambda d, t, a: safe_speed(abs(d), t, a)
        ),
        "Leave the motors' limit out: this is the speed that the brakes allow.": (
            lambda d, t, a: min(safe_speed(d, t, a), 0.6)
        ),
    },
    hints=[
        "How long does it take to lose the speed v, at a each second? Now you know the sides of "
        "both shapes.",
        "The areas add up to d = vT + v² / (2a). That is a quadratic equation in v, and only one "
        "of its roots is a speed.",
        "v = √(a²T² + 2ad) − aT. `max(free, 0)` in place of d deals with no room.",
    ],
)
