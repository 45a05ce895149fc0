"""How high the gains may go: in theory, in the simulator behind a delay, and on real levers."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from labkit.course import Exercise, same_value
from labkit.haptics import Teleoperation
from labkit.labs.lab03._step_response import GAP_LABEL, StepResponse, step_response_of
from labkit.rig import Controller, Rig
from labkit.views import COLORS, Slider

DEGREES_PER_SECOND = 23.4  # of a free lever, for each per cent of duty above friction
DELAYS = {"no delay": 0.0, "16 ms": 0.016, "56 ms": 0.056}  # a slow adapter, and one cycle more

# Real levers are offered no more than this. Behind 56 ms, Kp = 0.9 is unstable with any Kd.
MOST_REAL_KP = 0.7
MOST_REAL_KD = 0.75
LEAST_REAL_KD = 0.25  # Undamped, levers with little friction ring for seconds at the highest Kp.

MOST_OVERSHOOT_DEG = 12
SETTLED_DEG = 8
SETTLED_SECONDS = 0.5


def gain_sliders(rig: Rig) -> tuple[Slider, Slider]:
    """Return the sliders for Kp and Kd. Only simulated levers may be made unstable."""
    if rig.simulated:
        return Slider("Kp", 0, 4, 0.7, step=0.05), Slider("Kd", 0, 3, 0.25, step=0.05)
    return (
        Slider("Kp", 0, MOST_REAL_KP, 0.5, step=0.05),
        Slider("Kd", LEAST_REAL_KD, MOST_REAL_KD, 0.5, step=0.05),
    )


def bench_responses(controller: Controller, kp: float, kd: float) -> dict[str, StepResponse]:
    """Return the step response behind each of the `DELAYS`."""
    return {
        name: step_response_of(controller, delay=delay, kp=kp, kd=kd)
        for name, delay in DELAYS.items()
    }


def bench_summary(responses: Iterable[StepResponse]) -> str:
    """Give the two figures by which gains are judged."""
    overshoot, left = _worst(responses)
    return (
        f"At worst, the gap overshoots by {overshoot:.1f}°, and is still {left:.1f}° after "
        f"{SETTLED_SECONDS} s."
    )


def _worst(responses: Iterable[StepResponse]) -> tuple[float, float]:
    figures = [
        (each.overshoot_deg, np.abs(each.gap_deg[each.time >= SETTLED_SECONDS]).max())
        for each in responses
    ]
    overshoot, left = np.max(figures, axis=0).round(1)  # as they are shown
    return overshoot, left


def _judge_gains(
    gains: Any, _: np.random.Generator
) -> str | tuple[str, Callable[..., None]] | None:
    kp, kd = map(float, gains)
    if not (0 < kp <= 100 and 0 <= kd <= 100):
        return f"Kp is {kp:g} and Kd is {kd:g}. Use the sliders' range, with Kp above zero."
    responses = bench_responses(Teleoperation(), kp, kd)
    overshoot, left = _worst(responses.values())
    if overshoot <= MOST_OVERSHOOT_DEG and left <= SETTLED_DEG:
        if kd <= MOST_REAL_KD:
            return None
        return f"That meets both limits, but Kd may be {MOST_REAL_KD} at most."
    if kp > 0.62:
        advice = "Behind the longest delay no damper calms so stiff a spring: lower Kp."
    elif kd > MOST_REAL_KD:
        advice = f"Kd may be {MOST_REAL_KD} at most: lower Kd."
    elif overshoot > MOST_OVERSHOOT_DEG:
        advice = "There is too little damping for this Kp: raise Kd."
    else:
        advice = "Friction stops the levers short: raise Kp."

    def draw(axes: Any) -> None:
        axes.axhspan(-SETTLED_DEG, SETTLED_DEG, color=COLORS["green"], alpha=0.2)
        for name, response in responses.items():
            axes.plot(response.time, response.gap_deg, label=name)
        axes.set(xlabel="time (s)", ylabel=GAP_LABEL)

    limits = f"The limits are {MOST_OVERSHOOT_DEG}° and {SETTLED_DEG}°."
    return f"{bench_summary(responses.values())} {limits} {advice}", draw


def _critical_gain(G: float, dt: float, late: int) -> float:
    return (1 if late else 2) / (G * dt)


def _with_limits(on_time: float, delayed: float) -> Callable[[float, float, int], float]:
    """Return the answer of someone who finds these two critical values of g."""
    return lambda G, dt, late: (delayed if late else on_time) / (G * dt)


def _loops(rng: np.random.Generator) -> Iterator[tuple[float, float, int]]:
    yield from [(10.0, 0.05, 0), (10.0, 0.05, 1), (DEGREES_PER_SECOND, 0.04, 0), (5.0, 0.001, 1)]
    for late in (0, 1) * 5:
        yield round(rng.uniform(3, 40), 1), round(rng.uniform(0.005, 0.1), 3), late


CRITICAL_GAIN = Exercise(
    "critical_gain",
    "The critical gain",
    _critical_gain,
    cases=_loops,
    same=partial(same_value, tolerance=0.02),  # A search for the limit is as good as a formula.
    mistakes={
        "On time, that gain closes the error in one cycle. A higher one overshoots, but the error "
        "still shrinks as long as z > −1.": _with_limits(1, 1),
        "That is right on time. A late push changes the equation, and the limit.": _with_limits(
            2, 2
        ),
        "The two cases are exchanged: `late` is 1 for the late push.": _with_limits(1, 2),
        "Late, that is where z turns complex and the error begins to swing. It grows only once "
        "|z| > 1.": _with_limits(2, 0.25),
        "Those are the gains at which the error begins to swing. It grows only once |z| > 1.": (
            _with_limits(1, 0.25)
        ),
        "Each lever has its own error and its own motor, so there is no further factor of 2.": (
            _with_limits(1, 0.5)
        ),
        "Late, the root of g is |z|, and it must reach 1, not 2.": _with_limits(2, 4),
        "Late, z = −1 is not where it fails: the roots are complex.": _with_limits(2, -2),
        "That is the critical g. Turn it into Kp.": lambda G, dt, late: 2 - late,
        "g is Kp times G Δt, so divide by G Δt.": lambda G, dt, late: (2 - late) * G * dt,
        "A lever moves for Δt in each cycle: `dt` is missing.": lambda G, dt, late: (2 - late) / G,
        "G is per per cent already, as Kp is: there is no factor of 100.": _with_limits(
            2 / 100, 1 / 100
        ),
        "Late, |z|² is the product of the two roots. No root of 2 comes in.": _with_limits(
            2, math.sqrt(2)
        ),
    },
    hints=[
        "On time, eₙ₊₁ = eₙ − g·eₙ, so z = 1 − g. For which g does |z| reach 1 again?",
        "Late, eₙ₊₁ = eₙ − g·eₙ₋₁. With eₙ = zⁿ that is a quadratic in z. Its roots turn complex, "
        "and then |z|² is their product.",
        "z² − z + g = 0 gives |z|² = g. So the critical g is 2 on time and 1 late, and "
        "Kp = g / (G Δt).",
    ],
)

BENCH_GAINS = Exercise(
    "bench_gains",
    "Gains for the bench",
    (0.55, 0.6),
    judge=_judge_gains,
    hints=[
        "The longest delay sets the highest Kp, and friction without a delay sets the lowest.",
        "Find the least Kp that brings the blue curve into the band. Then raise Kd.",
        "Look near Kp = 0.55, with a Kd of about the same size.",
    ],
)
