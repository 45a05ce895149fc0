"""The exercise that asks for a rule, and the requirements that any such rule must meet."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats, direction, transform
from labkit.labs.lab08._lane import free_distance
from labkit.mobile import PERIOD, ROOMS, Command, Drive, Laser, Scan, arc_step, limited
from labkit.views import COLORS

Rule = Callable[[Floats], Command]

MARGIN = 0.05  # m that a careful move keeps from every point
OPEN_WAY, OPEN_MARGIN, BRISK = 1.0, 0.1, 0.3  # free for so many m, by so many m: at least m/s
SLOW, TURNING = 0.1, 0.5  # below so many m/s: at least rad/s
ROUNDING = 1e-6


def dodge(points: Floats) -> Command:
    """Drive straight while the lane is free, and otherwise turn away from the nearest point."""
    if free_distance(points, 0.27) > 0.3:
        return 0.4, 0.0
    return 0.0, 1.0 if points[np.hypot(*points.T).argmin(), 1] < 0 else -1.0


def _scenes(rng: np.random.Generator) -> Iterator[Floats]:
    """Yield what the robot might see: plain scenes first, as they make the clearest verdicts."""
    rim, along = Drive.radius + MARGIN, np.linspace(0, 3, 60)
    yield np.array([(3.0, 0.0)])
    yield np.empty((0, 2))
    for room in 0.5, 0.2, 0.11, 0.05, 0.01:
        yield np.column_stack([np.full(61, rim + room), np.linspace(-1.5, 1.5, 61)])
    for side in -1, 1:
        yield np.column_stack([along, np.full(60, side * 0.31)])
        yield np.array([(1.31, side * 0.01)])
        for angle in np.radians([5, 25, 45, 65, 80]):
            for room in 0.4, 0.11, 0.05, 0.002:
                yield (rim + room) * direction([side * angle])
                yield (rim + room) * direction(side * (angle + np.linspace(0, 0.15, 9)))
    yield np.column_stack([np.tile(along, 2), np.repeat([-0.31, 0.31], 60)])
    room_of_boxes, laser = ROOMS["boxes"], Laser()
    for pose in rng.uniform((0, 0, -np.pi), (9, 6, np.pi), (300, 3)):
        if rim < room_of_boxes.clearance(pose[:2]) < 0.6:
            points = Scan(laser.measure(room_of_boxes, pose, rng), laser.angles).points
            if np.hypot(*points.T).min() > rim:
                yield points


def _fault(points: Floats, v: float, omega: float) -> str:
    """Return the requirement that this command breaks, if any."""
    if v < 0:
        return "Careful: it backs, and the laser does not look behind."
    end = arc_step((0, 0, 0), v * PERIOD, omega * PERIOD)[:2]
    left = np.hypot(*(points - end).T).min(initial=np.inf) - Drive.radius
    if left < MARGIN - ROUNDING:
        if free_distance(points, Drive.radius + MARGIN) > v * PERIOD:
            why = "The way ahead is free, but it swerves while it drives."
        elif free_distance(points, Drive.radius) == np.inf:
            why = "The point is just beside the lane: allow for a wider robot."
        elif len(points) == 1:
            why = f"A single point counts too, and the robot drives {100 * v * PERIOD:.0f} cm."
        else:
            why = f"Before the next scan the robot drives {100 * v * PERIOD:.0f} cm: stop earlier."
        return f"Careful: this move ends {100 * left:.1f} cm from a point, not 5. {why}"
    is_open = free_distance(points, Drive.radius + OPEN_MARGIN) > OPEN_WAY
    if is_open and (v < BRISK - ROUNDING or abs(omega) > ROUNDING):
        does = "turns" if abs(omega) > ROUNDING else f"drives at less than {BRISK} m/s"
        beside = np.hypot(*points.T).min(initial=np.inf) < OPEN_WAY
        why = " What is beside the lane is not in the way." * int(beside)
        return f"Brisk: the way is free for over 1 m, yet it {does}.{why}"
    if v < SLOW - ROUNDING and abs(omega) < TURNING - ROUNDING:
        return "Never idle: it neither drives nor turns properly, so the next scan is no better."
    if abs(omega) > ROUNDING and (omega * points[:, 1] > 0).all():
        side = "left" if omega > 0 else "right"
        return (
            f"Sensible: all that it sees is on the {side}, and it turns that way. Positive y and "
            "positive ω are both to the left."
        )
    return ""


def _judge(rule: Rule, rng: np.random.Generator) -> tuple[str, Callable[..., None]] | None:
    first = None
    for points in _scenes(rng):
        # Every scene is tried, so that the lab never goes on with a rule that crashes on one.
        v, omega = limited(rule(points.copy()))
        if not first and (fault := _fault(points, v, omega)):
            message = f"{fault} It said v = {v:g} and ω = {omega:g}."
            first = message, partial(_draw, points, v, omega)
    return first


def _draw(points: Floats, v: float, omega: float, axes: Any) -> None:
    body = Drive.radius * np.vstack([(0, 0), direction(np.linspace(0, 2 * np.pi, 60))])
    moved = arc_step((0, 0, 0), v * PERIOD, omega * PERIOD)
    axes.plot(*points.T, ".", color=COLORS["ink"], label="points")
    axes.plot(*body.T, color=COLORS["blue"], label="now")
    axes.plot(*transform(moved, body).T, "--", color=COLORS["red"], label="after 0.2 s")
    axes.set(xlabel="x (m)", ylabel="y (m)", xlim=(-0.4, 1.6), ylim=(-0.8, 0.8), aspect="equal")


DODGE = Exercise(
    "dodge",
    "A rule from requirements",
    dodge,
    judge=_judge,
    hints=[
        "Two cases are enough: drive, or turn. Which requirements say when you must drive, and "
        "which when you must not?",
        "Give `ahead` a radius with a margin: the first two requirements set its least and its "
        "most. They also bound the free distance at which you stop. Turning on the spot is always "
        "careful.",
        "If `ahead(points, 0.27) > 0.3`, return `(0.4, 0)`. Otherwise find the nearest point with "
        "`np.hypot(*points.T).argmin()`, and return `(0, 1)` if its y is negative, or `(0, -1)`.",
    ],
)
