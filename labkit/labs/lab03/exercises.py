"""The exercises of lab 03."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.haptics import Teleoperation
from labkit.labs.lab03._step_response import BAND_DEG, step_response_of
from labkit.views import COLORS

TITLE = "PD teleoperation"


def _winding_current(u: float, omega: float) -> float:
    return (5.0 * u - 0.115 * omega) / 3.4


def _operating_points(rng: np.random.Generator) -> Iterator[tuple[float, float]]:
    yield 0.2, 5.0
    yield from [(0.2, 0.0), (0.0, 10.0), (1.0, -30.0)]
    for _ in range(15):
        yield round(rng.uniform(-1, 1), 2), round(rng.uniform(-30, 30), 1)


def _to_line(phi1: float, phi2: float, a: float, b: float, c: float) -> tuple[float, float]:
    s = (a * phi1 + b * phi2 + c) / (a**2 + b**2)
    return -s * a, -s * b


def _points_and_lines(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 70, 110, 1, -1, 0
    yield 60, 140, 2, -1, -90
    yield from [
        (30, 80, 0, 1, -45),
        (30, 80, 2, 0, -100),
        (50, 50, 1, -1, 0),
        (10.5, 20.0, 0.5, 1.5, 3.0),
    ]
    for _ in range(15):
        a, b = (rng.integers(1, 5, 2) * rng.choice([-1, 1], 2)).tolist()
        yield *rng.integers(0, 360, 2).tolist(), a, b, int(rng.integers(-180, 180))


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


def _wrap_deg(angle: float) -> float:
    return (angle + 180) % 360 - 180


def _differences(rng: np.random.Generator) -> Iterator[tuple[float]]:
    yield from [(-340.0,), (20.0,), (340.0,), (-20.0,), (725.0,), (-900.5,)]
    yield from [(0.0,), (360.0,), (-720.0,), (179.9,), (180.1,), (-180.1,), (-0.001,), (7300.0,)]
    for whole in rng.integers(-1000, 1000, 15):
        yield (float(whole) + 0.5,)  # never ±180, where either answer is right


def _calibrate(free: Floats, blocked: Floats) -> float:
    return float(np.max(free) + np.median(blocked)) / 2


def _runs(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats]]:
    yield np.array([0.014, 0.018, 0.015]), np.array([0.013, 0.040, 0.042, 0.044, 0.045])
    for count in range(8, 18):
        blocked = np.append(rng.uniform(0.01, 0.02, 3), rng.uniform(0.03, 0.08, count))
        yield rng.uniform(0.01, 0.025, 10).round(4), blocked.round(4)


EXERCISES = [
    Exercise(
        "winding_current",
        "The current in the winding",
        _winding_current,
        cases=_operating_points,
        mistakes={
            "The generated voltage opposes the supply: subtract it.": lambda u, omega: (
                _winding_current(u, -omega)
            ),
            "The motor sees the duty times the supply, `u * U`.": lambda u, omega: _winding_current(
                u / 5, omega
            ),
            "That is a blocked motor. One that turns also generates kω.": lambda u, omega: (
                _winding_current(u, 0)
            ),
            "Divide the whole difference by R: use brackets.": lambda u, omega: (
                5.0 * u - 0.115 * omega / 3.4
            ),
        },
        hints=["Solve the first equation for i.", "Take kω from uU, and divide what is left by R."],
    ),
    Exercise(
        "to_line",
        "The way to the line",
        _to_line,
        cases=_points_and_lines,
        parts=("e1", "e2"),
        mistakes={
            "That is the nearest point itself. Return the step that leads to it.": (
                lambda phi1, phi2, *line: np.add((phi1, phi2), _to_line(phi1, phi2, *line))
            ),
            "Divide by a² + b², not by its root.": lambda phi1, phi2, a, b, c: (
                np.hypot(a, b) * np.array(_to_line(phi1, phi2, a, b, c))
            ),
            "The line need not pass through the origin: `c` is missing.": (
                lambda phi1, phi2, a, b, c: _to_line(phi1, phi2, a, b, 0)
            ),
            "Divide by a² + b²: (a, b) is not a unit vector.": lambda phi1, phi2, a, b, c: (
                (a**2 + b**2) * np.array(_to_line(phi1, phi2, a, b, c))
            ),
            "Square a and b each on its own: a² + b² is not "
            "(a + b)².": lambda phi1, phi2, a, b, c: (
                (a**2 + b**2) / (a + b) ** 2 * np.array(_to_line(phi1, phi2, a, b, c))
            ),
        },
        hints=["Compute s first. A square is `a**2`.", "End with `return -s * a, -s * b`."],
    ),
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
        "wrap_deg",
        "The short way round",
        _wrap_deg,
        cases=_differences,
        mistakes={
            "That lies between 0° and 360°, so -20° becomes the long way round.": lambda angle: (
                angle % 360
            ),
            "That removes one turn at most, and there may be several.": lambda angle: (
                angle - 360 * (angle > 180) + 360 * (angle < -180)
            ),
            "That is half a turn out. Add 180 before taking the remainder.": lambda angle: (
                angle % 360 - 180
            ),
            "A whole turn is 360°. Taking away half turns gives another angle.": lambda angle: (
                angle % 180
            ),
            "After adding 180 and taking the remainder, take 180 away again.": lambda angle: (
                (angle + 180) % 360
            ),
            "Angles below −180° are left as they are. They need whole turns added.": lambda angle: (
                _wrap_deg(angle) if angle > 0 else angle
            ),
            "That takes one turn off large angles only. Negative ones need turns added, and there "
            "may be several.": lambda angle: angle - 360 * (angle > 180),
            "`fmod` keeps the sign of a negative number. Use `%`.": lambda angle: (
                np.fmod(angle + 180, 360) - 180
            ),
            "That cuts the angle off at ±180°. Add or subtract whole turns "
            "instead.": lambda angle: np.clip(angle, -180, 180),
        },
        hints=[
            "`% 360` gives a range of the right width, but it starts at 0 instead of -180.",
            "Add 180, take the remainder, and subtract 180 again.",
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
