"""How far a round robot can drive straight on, and the exercise that asks for it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.geometry import Floats, direction
from labkit.views import COLORS


def free_distance(points: Floats, radius: float) -> float:
    """Return how far a disc at the origin can move along x before it touches a point."""
    return float(free_distances(points[:, 0], points[:, 1], radius))


def free_distances(x: Floats, y: Floats, radius: float) -> Floats:
    """The same for many sets of points at once: the last axis counts the points of one."""
    in_lane = (x > 0) & (abs(y) < radius)
    travel = x - np.sqrt(abs(radius**2 - y**2))
    return travel.min(axis=-1, where=in_lane, initial=np.inf)


def _least(travel: Callable[..., Floats]) -> Callable[[Floats, float], float]:
    """Return a free distance that takes `travel(x, y, radius)` for each point in the lane."""

    def least(points: Floats, radius: float) -> float:
        x, y = points[(points[:, 0] > 0) & (abs(points[:, 1]) < radius)].T
        return travel(x, y, radius).min(initial=np.inf)

    return least


def _chosen(rank: Callable[[Floats], np.ndarray]) -> Callable[[Floats, float], float]:
    """Return a free distance that heeds only the point in the lane with the lowest `rank`."""

    def chosen(points: Floats, radius: float) -> float:
        lane = points[(points[:, 0] > 0) & (abs(points[:, 1]) < radius)]
        return free_distance(lane[np.argsort(rank(lane))[:1]], radius)

    return chosen


def _also_behind(points: Floats, radius: float) -> float:
    x, y = points[abs(points[:, 1]) < radius].T
    return (x - np.sqrt(radius**2 - y**2)).min(initial=np.inf)


def _the_farthest(points: Floats, radius: float) -> float:
    travels = np.array([free_distance(point[None], radius) for point in points])
    return travels[np.isfinite(travels)].max(initial=0)


def _clouds(rng: np.random.Generator) -> Iterator[tuple[Floats, float]]:
    yield np.array([(1.0, 0.12)]), 0.2
    yield np.array([(2.0, 0.0), (0.5, 0.3), (0.4, -0.3)]), 0.2
    yield np.array([(0.9, 0.19), (1.0, -0.02), (3.0, 0.1)]), 0.2  # The nearest is not met first.
    yield np.array([(0.1, 0.22), (0.1, -0.4), (0.1, 0.9)]), 0.23
    yield np.array([(0.5, 0.4)]), 0.2
    yield np.array([(-0.6, 0.1), (1.5, -0.1)]), 0.2
    yield np.array([(40.0, 0.1)]), 0.2
    yield np.empty((0, 2)), 0.2
    for count in rng.integers(3, 40, 16):
        points = rng.uniform((-0.5, -1), (3, 1), (count, 2)).round(3)
        radius = round(rng.uniform(0.1, 0.4), 3) + 0.0005  # No point lies on the lane's edge.
        yield points[np.hypot(*points.T) > radius], radius


def _draw_stops(axes: Any, yours: Any, expected: float, points: Floats, radius: float) -> None:
    rim = radius * direction(np.linspace(0, 2 * np.pi, 60))
    axes.plot(*points.T, ".", color=COLORS["ink"])
    axes.plot(*rim.T, color=COLORS["grey"], label="now")
    stops = ("expected", expected, "blue", "-"), ("yours", yours, "red", "--")
    for label, x, color, style in stops:
        if np.isfinite(x):
            axes.plot(rim[:, 0] + x, rim[:, 1], style, color=COLORS[color], label=label)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


FREE_DISTANCE = Exercise(
    "free_distance",
    "The free distance",
    free_distance,
    cases=_clouds,
    picture=_draw_stops,
    mistakes={
        "That is how far the robot's centre is from the point. Its rim gets there first.": _least(
            lambda x, y, radius: np.hypot(x, y)
        ),
        "That takes the robot's centre as far as the point. Its rim gets there first.": _least(
            lambda x, y, radius: x
        ),
        "The rim is a whole radius ahead only on the centre line. To the side it is less.": _least(
            lambda x, y, radius: x - radius
        ),
        "That is the room towards the point. But the robot drives along x, and meets it "
        "later.": _least(lambda x, y, radius: np.hypot(x, y) - radius),
        "That makes the rim a straight line. It is round: use the right-angled triangle.": _least(
            lambda x, y, radius: x - (radius - abs(y))
        ),
        "That is the travel to the last point met. The first one stops the robot.": (_the_farthest),
        "The radius is the triangle's longest side, so the squares are subtracted.": _least(
            lambda x, y, radius: x - np.hypot(radius, y)
        ),
        "That is where the back of the robot leaves the point. Its front arrives earlier.": _least(
            lambda x, y, radius: x + np.sqrt(radius**2 - y**2)
        ),
        "The nearest point is not always met first: one in the middle of the lane may beat it. "
        "Work out the travel to each.": _chosen(lambda lane: np.hypot(*lane.T)),
        "The point with the least x is not always met first: one in the middle of the lane may "
        "beat it. Work out the travel to each.": _chosen(lambda lane: lane[:, 0]),
        "Only the first point in the lane counts here. Take the least travel of all.": _chosen(
            lambda lane: np.arange(len(lane))
        ),
        "A point behind the robot is not in its way.": _also_behind,
        "Points on the right are overlooked. The lane reaches to both sides.": (
            lambda points, radius: free_distance(points[points[:, 1] >= 0], radius)
        ),
        "The lane is too narrow. It reaches a whole radius to each side.": (
            lambda points, radius: free_distance(points[abs(points[:, 1]) < radius / 2], radius)
        ),
        "With nothing in the lane, the way is free for ever: `np.inf`.": (
            lambda points, radius: np.nan_to_num(free_distance(points, radius), posinf=0)
        ),
    },
    hints=[
        "Which points can the disc touch at all? For one of those, look at the right-angled "
        "triangle: which two of its sides do you know?",
        "At the touch, the point is one radius from the centre and y to its side. Pythagoras says "
        "how far ahead of the centre it is. The centre has come the rest of x.",
        "Keep the points with x > 0 and |y| < ρ. Each allows d = x − √(ρ² − y²). "
        "`d.min(initial=np.inf)` also copes if there are none.",
    ],
)
