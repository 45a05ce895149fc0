"""The exercises and figures that only earlier notebooks of lab 03 use."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from labkit._errors import InputError
from labkit.course import Exercise
from labkit.data import record_run
from labkit.geometry import Floats
from labkit.haptics import ContactDetector, Teleoperation
from labkit.labs.lab03._gains import gain_sliders
from labkit.labs.lab03._step_response import BAND_DEG, GAP_LABEL, step_response_of
from labkit.labs.lab03._tie import points_along
from labkit.rig import Controller, Reading, Rig, simulate
from labkit.views import COLORS, LivePanel, Overlay, Panel, Plot, Slider

__all__ = [
    "across_the_seam",
    "calibration",
    "label_step_response",
    "live",
    "press",
    "step_response",
    "swing",
]


def swing(t: float) -> float:
    """A hand that swings lever 1 briskly between 45° and 135°. Hands return radians."""
    return math.radians(90 + 45 * math.sin(math.tau * t / 2))


def press(t: float) -> float:
    """A hand that leads lever 1 from 90° to 140°, and holds it there."""
    return math.radians(min(90 + 50 * t, 140))


def label_step_response() -> None:
    """Give the current figure the axes of a step response."""
    plt.axhline(0, color=COLORS["grey"], linewidth=0.8, zorder=0)
    plt.gca().set(xlabel="time (s)", ylabel=GAP_LABEL)
    plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def step_response(controller: Controller) -> Panel:
    """Release the levers 40° apart under `controller(reading, kp, kd, ki)`, with a slider each."""

    def draw(**gains: float) -> tuple[Plot, str]:
        response = step_response_of(controller, **gains)
        plot = Plot("time (s)", GAP_LABEL, xlim=(0, response.time[-1]), ylim=(-45, 45))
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
    line = np.radians(points_along(tie.line, 420, 140))

    def overlay(reading: Reading) -> Overlay:
        if detector is None:
            return Overlay(lines=[line], note=excuse)
        touching = detector.update(reading.current)
        return Overlay(lines=[line], contact=touching, note="Contact!" if touching else "")

    kp, kd = gain_sliders(rig)
    return LivePanel(rig, tie, overlay=overlay, kp=kp, kd=kd)


def _pd(e: float, e_before: float, kp: float, kd: float) -> float:
    return kp * e + kd * (e - e_before)


def _errors_and_gains(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 10.0, 14.0, 0.7, 0.25
    yield from [(5.0, 0.0, 1.0, 0.5), (0.0, 5.0, 1.0, 0.5), (150.0, -20.0, 2.0, 1.0)]
    for _ in range(15):
        yield *rng.uniform(-30, 30, 2).round(1).tolist(), *rng.uniform(0.1, 2, 2).round(2).tolist()


def _judge_gains(
    gains: Any, _: np.random.Generator
) -> str | tuple[str, Callable[..., None]] | None:
    kp, kd = map(float, gains)
    if not (1.2 <= kp <= 100 and 0 <= kd <= 100):
        return f"Kp is {kp:g} and Kd is {kd:g}. Use the sliders' range, with Kp at least 1.2."
    response = step_response_of(Teleoperation(kp, kd))
    if response.overshoot_deg <= BAND_DEG and response.settled <= 0.25:
        return None
    if kp > 1.7:
        advice = "So high a Kp is hard to calm: stay near the least that is allowed."
    elif kd < kp:
        advice = "There is too little damping for this Kp: raise Kd."
    else:
        advice = "There is too much damping for this Kp: lower Kd."

    def draw(axes: Any) -> None:
        axes.axhspan(-BAND_DEG, BAND_DEG, color=COLORS["green"], alpha=0.2, label="the band")
        axes.plot(response.time, response.gap_deg, color=COLORS["red"], label="yours")
        axes.set(xlabel="time (s)", ylabel="gap (°)")

    return f"{response.summary} The limits are {BAND_DEG}° and 0.25 s. {advice}", draw


def _calibrate(free: Floats, blocked: Floats) -> float:
    return float(np.max(free) + np.median(blocked)) / 2


def _runs(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    yield np.array([0.014, 0.018, 0.015]), np.array([0.013, 0.040, 0.042, 0.044, 0.045])
    for count in range(8, 18):
        blocked = np.append(rng.uniform(0.01, 0.02, 3), rng.uniform(0.03, 0.08, count))
        yield rng.uniform(0.01, 0.025, 10).round(4), blocked.round(4)


EXERCISES = [
    Exercise(
        "pd",
        "The PD law",
        _pd,
        cases=_errors_and_gains,
        mistakes={
            "The change is new minus old. This damper would push instead of brake.": (
                lambda e, e_before, kp, kd: _pd(e, e_before, kp, -kd)
            ),
            "Do not divide by Δt: it is already part of Kd.": lambda e, e_before, kp, kd: _pd(
                e, e_before, kp, kd / 0.04
            ),
            "Leave it in per cent: the gains are in per cent per degree.": lambda *case: (
                _pd(*case) / 100
            ),
            "Kd acts on the change of the error, not on the old error.": (
                lambda e, e_before, kp, kd: kp * e + kd * e_before
            ),
            "Do not clip it here: return the law's own value.": lambda *case: np.clip(
                _pd(*case), -100, 100
            ),
        },
        hints=["There are two terms, one for each gain.", "The second is `kd * (e - e_before)`."],
    ),
    Exercise(
        "gains",
        "Tune it",
        (1.3, 1.0),
        judge=_judge_gains,
        hints=[
            "Set Kp first, and not much higher than you must. Then raise Kd from zero.",
            "Too little Kd overshoots. Too much lets friction stop the levers short of the band.",
            "Look for a Kd of about three quarters of Kp.",
        ],
    ),
    Exercise(
        "calibrate",
        "Calibrate the threshold",
        _calibrate,
        cases=_runs,
        mistakes={
            "The mean is pulled down by the moments before the contact. Use the median.": (
                lambda free, blocked: (free.max() + blocked.mean()) / 2
            ),
            "A single peak of the free run would be a false alarm: use its highest level.": (
                lambda free, blocked: (np.median(free) + np.median(blocked)) / 2
            ),
            "That is half the gap between the two levels. Midway is half their sum.": (
                lambda free, blocked: (np.median(blocked) - free.max()) / 2
            ),
            "Halve the whole sum: use brackets.": lambda free, blocked: (
                free.max() + np.median(blocked) / 2
            ),
            "The blocked run begins free, so its lowest level says nothing.": (
                lambda free, blocked: (free.max() + blocked.min()) / 2
            ),
            "Of the free run, use the highest level, and not the mean.": lambda free, blocked: (
                (free.mean() + np.median(blocked)) / 2
            ),
            "Use the highest level of the free run and the median of the blocked one, not "
            "their means.": lambda free, blocked: (free.mean() + blocked.mean()) / 2,
            "Of the blocked run, use the median, and not the "
            "highest level.": lambda free, blocked: (free.max() + blocked.max()) / 2,
            "The median is the middle of the sorted levels, not of the run. Use "
            "`np.median`.": lambda free, blocked: (free.max() + blocked[len(blocked) // 2]) / 2,
            "Of an even number of levels, the median is the mean of the middle two. Use "
            "`np.median`.": lambda free, blocked: (
                (free.max() + np.sort(blocked)[len(blocked) // 2]) / 2
            ),
        },
        hints=["You need `np.max` and `np.median`.", "Midway between x and y is `(x + y) / 2`."],
    ),
]
