"""Figures and panels for lab 03. Angles are in degrees here, as they are in the lab."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError
from labkit.data import Recording
from labkit.labs.lab03._gains import (
    DEGREES_PER_SECOND,
    SETTLED_DEG,
    bench_responses,
    bench_summary,
    gain_sliders,
)
from labkit.labs.lab03._step_response import GAP_LABEL, step_response_of
from labkit.labs.lab03._tie import LINES, TIE, Line, Tie, TieFunction, points_along
from labkit.labs.lab03._touches import Detector, Report, ask, listen, noisy_touch
from labkit.rig import Reading, Rig
from labkit.views import COLORS, Choice, LivePanel, Overlay, Panel, Plot, Point, Slider

__all__ = [
    "Tie",
    "alarms",
    "compare_in_c_space",
    "hurry",
    "levers",
    "motor_current",
    "noisy_currents",
    "projection",
    "run_currents",
    "stability",
    "step_responses",
    "swing_and_press",
    "tuning",
]


def hurry(t: float) -> float:
    """A hand that swings lever 1 between 30° and 150°, once a second. Hands return radians."""
    return math.radians(90 + 60 * math.sin(math.tau * t))


def swing_and_press(t: float) -> float:
    """A hand that wanders for 12 s, and twice goes well beyond 160°."""
    aims = [90, 30, 130, 50, 215, 70, 120, 30, 200, 90]
    return math.radians(np.interp(t, [0, 1, 2, 3.5, 5.5, 7, 8, 8.7, 10.7, 12], aims))


def motor_current(run: Recording, predicted: ArrayLike) -> None:
    """Plot lever 2's speed, and its measured current beside the predicted one in A."""
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3))
    left.plot(run["time"], run["speed"][:, 1], ".-")
    left.set(xlabel="time (s)", ylabel="speed ω of lever 2 (rad/s)")
    right.plot(run["time"], 1000 * run["current"][:, 1], "o", label="sensor")
    right.plot(run["time"], 1000 * np.asarray(predicted), label="your equation")
    right.set(xlabel="time (s)", ylabel="supply current (mA)", ylim=(0, None))
    right.legend()


def projection(to_line: Callable[..., Any]) -> Panel:
    """Draw the error that `to_line(phi1, phi2, a, b, c)` gives for a point that can be dragged."""

    def draw(line: str, point: tuple[float, float]) -> tuple[Plot, str]:
        plot = Plot("φ₁ (°)", "φ₂ (°)", xlim=(0, 180), ylim=(0, 180), equal=True)
        plot.line(points_along(LINES[line], 400, 2), "green", label=line)
        e1, e2 = to_line(*point, *LINES[line])
        plot.line([point, (point[0] + e1, point[1] + e2)], "red", arrow=True, label="error")
        return plot, f"At ({point[0]:.0f}°, {point[1]:.0f}°), e₁ = {e1:+.1f}° and e₂ = {e2:+.1f}°."

    return Panel(draw, line=Choice("Line", list(LINES)), point=Point("Configuration", (60, 140)))


def step_responses(tie: TieFunction, runs: Mapping[str, Mapping[str, float]]) -> None:
    """Let go of the levers 40° apart. Each named run has a `kp`, and may have `kd` and `delay`."""
    plt.figure(figsize=(7.5, 3))
    for name, settings in runs.items():
        response = step_response_of(Tie(tie), **settings)
        plt.plot(response.time, response.gap_deg, ".-", label=name)
    plt.axhline(0, color=COLORS["grey"], linewidth=0.8, zorder=0)
    plt.gca().set(xlabel="time (s)", ylabel=GAP_LABEL)
    plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


def stability(tie: TieFunction, critical_gain: Callable[[float, float, int], float]) -> None:
    """Plot the swing that is left at the end of a step response, beside the critical gains."""
    plt.figure(figsize=(7.5, 3))
    gains = np.linspace(0.6, 3.2, 14)
    for late, name, color in (0, "on time", COLORS["blue"]), (1, "one cycle late", COLORS["red"]):
        responses = (step_response_of(Tie(tie), delay=late * Rig.period, kp=kp) for kp in gains)
        plt.plot(gains, [each.last_swing_deg for each in responses], "o-", color=color, label=name)
        limit = float(critical_gain(DEGREES_PER_SECOND, Rig.period, late))
        plt.axvline(limit, color=color, linestyle="--", label=f"your theory: {limit:.3g}")
    plt.gca().set(xlabel="Kp (% per °)", ylabel="swing after 1 s (°)", xlim=(0.4, 3.4))
    plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


def tuning(tie: TieFunction) -> Panel:
    """Show the step response behind three delays, with a slider for each gain."""

    def draw(kp: float, kd: float) -> tuple[Plot, str]:
        responses = bench_responses(Tie(tie), kp, kd)
        plot = Plot("time (s)", GAP_LABEL, xlim=(0, 1.48), ylim=(-45, 45))
        band = np.array([(0, -1), (9, -1), (9, 1), (0, 1)]) * (1, SETTLED_DEG)
        plot.polygon(band, "green", alpha=0.15, label=f"±{SETTLED_DEG}°")
        for (name, each), color in zip(responses.items(), ("blue", "orange", "red"), strict=True):
            plot.line(np.column_stack([each.time, each.gap_deg]), color, label=name)
        return plot, bench_summary(responses.values())

    kp, kd = Slider("Kp", 0, 2, 0.8, step=0.05), Slider("Kd", 0, 1.5, 0, step=0.05)
    return Panel(draw, plot_height=280, kp=kp, kd=kd)


def compare_in_c_space(runs: Mapping[float, Recording]) -> None:
    """Plot each run's configurations, side by side. The keys are the values of Kp."""
    _, grid = plt.subplots(1, len(runs), figsize=(9, 3.2), sharey=True, squeeze=False)
    for axes, (kp, run) in zip(grid[0], runs.items(), strict=True):
        axes.axline((0, 0), slope=1, color=COLORS["green"], linewidth=1)
        axes.plot(*np.degrees(run["angle"]).T, ".", markersize=3)
        axes.set(title=f"Kp = {kp}", xlabel="φ₁ (°)", xlim=(0, 225), ylim=(0, 225), aspect="equal")
    grid[0, 0].set(ylabel="φ₂ (°)")


def run_currents(run: Recording) -> None:
    """Plot the size of both motors' currents."""
    plt.figure(figsize=(7.5, 2.6))
    plt.plot(run["time"], 1000 * np.abs(run["current"]), label=["motor 1", "motor 2"])
    plt.gca().set(xlabel="time (s)", ylabel="size of current (mA)", ylim=(0, None))
    plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()


def noisy_currents() -> None:
    """Plot what a detector has to go on, in two of the runs on which it is judged."""
    _draw_runs(listen(lambda *_: (False, None), noisy_touch(number)) for number in (0, 1))


def alarms(detector: Detector) -> None:
    """Plot the same two runs, with a detector's alarms."""
    _draw_runs(listen(detector, noisy_touch(number)) for number in (0, 1))


def _draw_runs(reports: Iterable[Report]) -> None:
    figure, row = plt.subplots(1, 2, figsize=(9.5, 2.8), sharey=True)
    for axes, report in zip(row, reports, strict=True):
        report.draw(axes)
        axes.label_outer()
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside right center")
    plt.show()


def levers(
    rig: Rig, tie: TieFunction, detector: Detector, line: Line = LINES["same angle"]
) -> LivePanel:
    """Run a `tie` on the levers, and show its line and what the `detector` says.

    Real levers get only a `tie` that is right, since limits on its gains mean nothing otherwise.
    """
    if not (rig.simulated or tie is TIE.reference or TIE.verdict(tie).status == "right"):
        raise InputError(
            "Your `tie` does not pass its check yet, and could fling real levers about. "
            "Mend it, and run its `lab.use` cell and this one again."
        )
    controller, memory = Tie(tie, line), None
    drawn = np.radians(points_along(line, 420, 140))

    def overlay(reading: Reading) -> Overlay:
        nonlocal memory
        touching, memory = ask(detector, np.array(reading.current), memory)
        return Overlay(lines=[drawn], contact=touching, note="Contact!" if touching else "")

    kp, kd = gain_sliders(rig)
    return LivePanel(rig, controller, overlay=overlay, kp=kp, kd=kd)
