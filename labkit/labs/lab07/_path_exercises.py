"""The exercises that lead from two wheels to a path."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.course import Exercise, same_poses
from labkit.geometry import Floats
from labkit.mobile import DiffDrive, arc_step
from labkit.views import COLORS

Pose = tuple[float, float, float]


def _wheels_to_motion(left: float, right: float, track: float) -> tuple[float, float]:
    return (left + right) / 2, (right - left) / track


def _wheels(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 0.4, 0.6, 0.25
    yield -0.1, 0.1, 0.2
    yield 0.3, 0.3, 0.2
    for _ in range(20):
        yield tuple(rng.uniform((-1, -1, 0.1), (1, 1, 0.6)).round(3).tolist())


def straight_step(pose: Pose, length: float, bearing: float, turn: float) -> Pose:
    x, y, theta = pose
    heading = theta + bearing
    return x + length * math.cos(heading), y + length * math.sin(heading), theta + turn


def midpoint_step(pose: Pose, distance: float, turn: float) -> Pose:
    return straight_step(pose, distance, turn / 2, turn)


def _arc(pose: Pose, distance: float, turn: float) -> Pose:
    shortening = math.sin(turn / 2) / (turn / 2) if turn else 1.0
    return midpoint_step(pose, distance * shortening, turn)


def _about_the_centre(pose: Pose, distance: float, turn: float) -> Pose:
    """The textbook's form, with only the division by zero patched."""
    if not turn:
        return midpoint_step(pose, distance, turn)
    x, y, theta = pose
    radius, end = distance / turn, theta + turn
    dx, dy = math.sin(end) - math.sin(theta), math.cos(theta) - math.cos(end)
    return x + radius * dx, y + radius * dy, end


def _straight_below(least: float) -> Callable[..., Pose]:
    return lambda pose, distance, turn: _arc(pose, distance, turn * (abs(turn) >= least))


def step_cases(rng: np.random.Generator) -> Iterator[tuple[Any, float, float]]:
    yield (0.0, 0.0, 0.0), 1.0, 1.0
    yield np.array([1.0, 2.0, 0.5]), 0.5, -0.4
    yield (1.0, 2.0, 0.5), 0.0, 0.7
    for turn in 5e-5, -5e-6:  # One sample of a gentle curve: thousands of them add up.
        yield (1.0, 2.0, 0.5), 0.005, turn
    edges = [0.0, 1e-9, -1e-13, 1e-16, 5e-3, -5e-4, 7.0, -15.0]
    for turn in [*edges, *rng.uniform(-3, 3, 20).round(3).tolist()]:
        x, y, theta, distance = rng.uniform(-3, 3, 4).round(3).tolist()
        yield (x, y, theta), distance, turn


def chain_arcs(start: ArrayLike, distances: Floats, turns: Floats) -> Floats:
    """Return the start, and the pose after each arc."""
    x, y, theta = np.asarray(start, dtype=float)
    headings = theta + np.cumsum([0, *turns])
    chords = arc_step(np.outer(headings[:-1], (0, 0, 1)), distances, turns)[:, :2]
    return np.column_stack([np.cumsum([(x, y), *chords], axis=0), headings])


def _wheels_to_path(start: Pose, left: Floats, right: Floats, drive: DiffDrive) -> Floats:
    return chain_arcs(start, *drive.motion(left, right))


def _stepping(rule: Callable[[Pose, Pose, float, float], Pose]) -> Callable[..., list[Pose]]:
    """Return dead reckoning whose next pose is `rule(start, last pose, distance, turn)`."""

    def path(start: Pose, left: Floats, right: Floats, drive: DiffDrive) -> list[Pose]:
        poses = [start]
        for distance, turn in zip(*drive.motion(left, right), strict=True):
            poses.append(rule(start, poses[-1], distance, turn))
        return poses

    return path


def _with_diameters(change: Callable[[float, float], tuple[float, float]]) -> Callable[..., Floats]:
    def path(start: Pose, left: Floats, right: Floats, drive: DiffDrive) -> Floats:
        first, second = change(drive.left_diameter, drive.right_diameter)
        changed = replace(drive, left_diameter=first, right_diameter=second)
        return _wheels_to_path(start, left, right, changed)

    return path


def _drives(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    plain, origin = DiffDrive(0.1, 0.1, 0.2, 1000), (0.0, 0.0, 0.0)
    yield origin, np.array([1000, 0, 1000]), np.array([1000, 1000, 1000]), plain
    yield (1.0, 2.0, 0.5), np.array([-500, 0, 300]), np.array([-500, 0, -300]), plain
    yield origin, np.array([800]), np.array([800]), DiffDrive(0.08, 0.09, 0.3, 360)
    for samples in rng.integers(2, 40, 12):
        sizes = rng.uniform((0.05, 0.05, 0.1, 500), (0.12, 0.12, 0.5, 4000)).round(3).tolist()
        left, right = rng.integers(-200, 900, (2, samples))
        yield rng.uniform(-3, 3, 3).round(3), left, right, DiffDrive(*sizes)


def _draw_paths(axes: Any, yours: Any, expected: Floats, *_: Any) -> None:
    axes.plot(*expected[:, :2].T, "-o", color=COLORS["blue"], fillstyle="none", label="expected")
    axes.plot(*np.asarray(yours)[:, :2].T, "--x", color=COLORS["red"], label="yours")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


WHEELS_TO_MOTION = Exercise(
    "wheels_to_motion",
    "From wheels to motion",
    _wheels_to_motion,
    cases=_wheels,
    parts=("distance", "turn"),
    mistakes={
        "The wheels are swapped: a faster right wheel turns the robot left, which is "
        "positive.": lambda left, right, b: _wheels_to_motion(right, left, b),
        "Put the sum and the difference in brackets before you divide.": (
            lambda left, right, b: (left + right / 2, right - left / b)
        ),
        "The track is the whole distance between the wheels: do not halve it.": (
            lambda left, right, b: _wheels_to_motion(left, right, b / 2)
        ),
        "The turn is the difference divided by the track.": lambda left, right, b: (
            (left + right) / 2,
            right - left,
        ),
    },
    hints=[
        "Each wheel rolls along an arc about the ICR. How far from the ICR is each?",
        "The wheels roll (R − b/2) Δθ and (R + b/2) Δθ. Add these equations, and subtract them.",
        "Δs is the mean of the two wheels. Δθ is the right one less the left one, over b.",
    ],
)

ARC = Exercise(
    "arc",
    "An arc that may be straight",
    _arc,
    cases=step_cases,
    same=same_poses,
    parts=("x", "y", "theta"),
    mistakes={
        "That is the midpoint rule: the chord is shorter than the arc.": midpoint_step,
        "`np.sinc(u)` has a π built in: give it `turn / (2 * np.pi)`.": (
            lambda p, s, a: midpoint_step(p, s * np.sinc(a / 2), a)
        ),
        "The chord depends on half the turn.": (
            lambda p, s, a: midpoint_step(p, s * np.sinc(a / np.pi), a)
        ),
        "A turn of exactly zero works, but a tiny one loses its digits. Use the chord.": (
            _about_the_centre
        ),
        "Right turns are taken for straight. Test the size of the turn: it may be "
        "negative.": lambda p, s, a: _arc(p, s, a) if a > 0 else midpoint_step(p, s, a),
        "Small turns are dropped, and thousands of them make a curve. Keep "
        "every turn.": _straight_below(1e-3),
        "The chord points along the heading halfway through the turn.": lambda p, s, a: (
            straight_step(p, s * np.sinc(a / (2 * np.pi)), 0, a)
        ),
    },
    hints=[
        "The dashed line halves Δθ, and cuts the triangle into two with a right angle. The "
        "heading is square to the radius, and the chord is square to the dashed line.",
        "The chord points along θ + Δθ/2, and c = 2R sin(Δθ/2). Now put in R = Δs / Δθ.",
        "c = Δs · sin(Δθ/2) / (Δθ/2), which is `distance * np.sinc(turn / (2 * np.pi))`. Go "
        "that far along θ + Δθ/2, and add the whole turn to the heading.",
    ],
)

WHEELS_TO_PATH = Exercise(
    "wheels_to_path",
    "Dead reckoning",
    _wheels_to_path,
    cases=_drives,
    same=same_poses,
    parts=("x", "y", "theta"),
    picture=_draw_paths,
    mistakes={
        "The start is missing. N samples give N + 1 poses.": lambda *run: _wheels_to_path(*run)[1:],
        "That is only the last pose. Collect them all.": lambda *run: _wheels_to_path(*run)[-1],
        "Every wheel rolls twice too far. One turn rolls π times the diameter, or 2π times the "
        "radius.": _with_diameters(lambda a, b: (2 * a, 2 * b)),
        "One turn of a wheel rolls its circumference, not its diameter.": _with_diameters(
            lambda a, b: (a / np.pi, b / np.pi)
        ),
        "Both wheels have the left one's diameter. They may differ.": _with_diameters(
            lambda a, _: (a, a)
        ),
        "Both wheels have the mean diameter. Their difference is what bends the "
        "path.": _with_diameters(lambda a, b: ((a + b) / 2, (a + b) / 2)),
        "Every step sets out from the start. Each must go on from the pose before it.": _stepping(
            lambda start, _, s, a: _arc(start, s, a)
        ),
        "These are Euler's steps. Use `step`, which follows the arc.": _stepping(
            lambda _, pose, s, a: straight_step(pose, s, 0, a)
        ),
    },
    hints=[
        "What share of a whole turn is one tick, and how far does a whole turn roll?",
        "Keep a list of poses that begins with `start`. For each sample, turn the ticks into "
        "metres, the metres into a motion, and the motion into the next pose.",
        "A wheel rolls `ticks * np.pi * diameter / drive.ticks_per_turn`. With those metres, the "
        "next pose is `step(poses[-1], *motion(s_left, s_right, drive.track))`.",
    ],
)
