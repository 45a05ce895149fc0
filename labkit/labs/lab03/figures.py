"""Figures and panels for lab 03. Angles are in degrees here, as they are in the lab."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import InputError
from labkit.data import Recording, record_run
from labkit.geometry import Floats
from labkit.haptics import ContactDetector
from labkit.labs.lab03._step_response import BAND_DEG, step_response_of
from labkit.rig import Controller, Reading, Rig, simulate
from labkit.views import COLORS, Choice, LivePanel, Overlay, Panel, Plot, Point, Slider

__all__ = [
    "across_the_seam",
    "calibration",
    "compare_in_c_space",
    "label_step_response",
    "live",
    "motor_current",
    "press",
    "projection",
    "step_response",
    "swing",
    "swing_and_press",
]

_LINES = {"same angle": (1, -1, 0), "mirror": (1, 1, -180), "gear 2 : 1": (2, -1, -90)}
_GAP = "gap φ₂ − φ₁ (°)"


def swing(t: float) -> float:
    """A hand that swings lever 1 briskly between 45° and 135°. Hands return radians."""
    return math.radians(90 + 45 * math.sin(math.tau * t / 2))


def press(t: float) -> float:
    """A hand that leads lever 1 from 90° to 140°, and holds it there."""
    return math.radians(min(90 + 50 * t, 140))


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
        plot.line(_along(_LINES[line], 400, 2), "green", label=line)
        e1, e2 = to_line(*point, *_LINES[line])
        plot.line([point, (point[0] + e1, point[1] + e2)], "red", arrow=True, label="error")
        return plot, f"At ({point[0]:.0f}°, {point[1]:.0f}°), e₁ = {e1:+.1f}° and e₂ = {e2:+.1f}°."

    return Panel(draw, line=Choice("Line", list(_LINES)), point=Point("Configuration", (60, 140)))


def label_step_response() -> None:
    """Give the current figure the axes of a step response."""
    plt.axhline(0, color=COLORS["grey"], linewidth=0.8, zorder=0)
    plt.gca().set(xlabel="time (s)", ylabel=_GAP)
    plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def step_response(controller: Controller) -> Panel:
    """Release the levers 40° apart under `controller(reading, kp, kd, ki)`, with a slider each."""

    def draw(**gains: float) -> tuple[Plot, str]:
        response = step_response_of(controller, **gains)
        plot = Plot("time (s)", _GAP, xlim=(0, response.time[-1]), ylim=(-45, 45))
        band = [(0, -BAND_DEG), (9, -BAND_DEG), (9, BAND_DEG), (0, BAND_DEG)]
        plot.polygon(band, "green", alpha=0.15, label=f"±{BAND_DEG}°")
        samples = np.column_stack([response.time, response.gap_deg])
        plot.line(samples)
        plot.points(samples, label="one reading")
        return plot, response.summary

    return Panel(
        draw,
        plot_height=280,
        kp=Slider("Kp", 0, 4, 1, step=0.05),
        kd=Slider("Kd", 0, 3, 0, step=0.05),
        ki=Slider("Ki", 0, 0.2, 0, step=0.01),
    )


def across_the_seam(controller: Controller) -> None:
    """Plot where the levers go from -10° and +10°, with the thesis's gains."""
    start = np.array([-10, 10])
    with simulate("levers", start=np.radians(start)) as rig:
        run = record_run(rig, controller, 1, kp=0.7, kd=0.25)
    angles = start + np.degrees(run["angle"] - run["angle"][0])
    plt.figure(figsize=(6, 2.6))
    plt.plot(run["time"], angles, ".-", label=["lever 1", "lever 2"])
    plt.gca().set(xlabel="time (s)", ylabel="true angle (°)")
    plt.legend()


def compare_in_c_space(runs: Mapping[float, Recording]) -> None:
    """Plot each run's configurations, side by side. The keys are the values of Kp."""
    _, grid = plt.subplots(1, len(runs), figsize=(9, 3.2), sharey=True, squeeze=False)
    for axes, (kp, run) in zip(grid[0], runs.items(), strict=True):
        axes.axline((0, 0), slope=1, color=COLORS["green"], linewidth=1)
        axes.plot(*np.degrees(run["angle"]).T, ".", markersize=3)
        axes.set(title=f"Kp = {kp}", xlabel="φ₁ (°)", xlim=(0, 225), ylim=(0, 225), aspect="equal")
    grid[0, 0].set(ylabel="φ₂ (°)")


def calibration(free: Floats, blocked: Floats, threshold: float) -> None:
    """Plot the levels of two runs, and the threshold between them, all in A."""
    plt.figure(figsize=(7, 3))
    for levels, label in (free, "free run"), (blocked, "blocked run"):
        plt.plot(Rig.period * np.arange(len(levels)), 1000 * levels, label=label)
    label = f"threshold, {1000 * threshold:.0f} mA"
    plt.axhline(1000 * threshold, color=COLORS["ink"], linestyle="--", label=label)
    plt.gca().set(xlabel="time (s)", ylabel="smaller filtered current (mA)")
    plt.legend(loc="lower right", ncols=3)


def live(rig: Rig, tie: Any, threshold: float) -> LivePanel:
    """Run `tie(reading, kp, kd)` on the levers, and show `tie.line` and any contact."""
    try:
        detector = ContactDetector(threshold, both=True)
    except InputError as error:  # The threshold only colours the picture, so the levers can run.
        detector, excuse = None, f"Contact is not shown: {error}"
    line = np.radians(_along(tie.line, 420, 140))

    def overlay(reading: Reading) -> Overlay:
        if detector is None:
            return Overlay(lines=[line], note=excuse)
        touching = detector.update(reading.current)
        return Overlay(lines=[line], contact=touching, note="Contact!" if touching else "")

    kp, kd = Slider("Kp", 0, 4, 0.7, step=0.05), Slider("Kd", 0, 3, 0.25, step=0.05)
    return LivePanel(rig, tie, overlay=overlay, kp=kp, kd=kd)


def _along(line: tuple[float, float, float], reach: float, count: int) -> Floats:
    """Return points on the line a φ₁ + b φ₂ + c = 0, to either side of its foot."""
    a, b, c = np.divide(line, math.hypot(*line[:2]))
    return np.outer(np.linspace(-reach, reach, count), (-b, a)) - (a * c, b * c)
