"""The two exercises that lead from a link and a post to the obstacle map."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from labkit.course import Exercise, draw_map
from labkit.geometry import Floats, Mask, direction
from labkit.labs.lab02._collisions import ARM, clearance, link_distance, map_poses, obstacle_map
from labkit.mechanisms import TwoLinkArm
from labkit.views import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _link_distance(point: Floats, a: Floats, b: Floats) -> float:
    return float(link_distance(point, a, b))


def _same_distance(got: Floats, expected: Floats) -> bool:
    """Allow for a route by Pythagoras, whose root makes much of a rounding error near 0."""
    return np.shape(got) == np.shape(expected) and np.allclose(got, expected, rtol=0, atol=1e-7)


def _links(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    for point in (3, 2), (7, 4), (-3, -4), (1, 0), (6, 0), (0, 0):
        yield tuple(np.array([point, (0, 0), (4, 0)], dtype=float))
    yield tuple(np.array([(2.0, 1), (1, 3), (1, -1)]))  # straight down
    for size in [0.1, 3] * 10:
        yield tuple(rng.uniform(-size, size, (3, 2)))


def _draw_link(axes: "Axes", yours: float, expected: float, *case: Floats) -> None:
    point, a, b = case
    axes.plot(*np.transpose([a, b]), "o-", color="black", linewidth=3, label="link")
    axes.plot(*point, "x", color="black", label="point")
    for label, radius, color in ("expected", expected, "blue"), ("yours", yours, "red"):
        rim = point + radius * direction(np.linspace(0, 2 * np.pi, 90))
        axes.plot(*rim.T, color=COLORS[color], label=label)
    axes.set_aspect("equal", adjustable="datalim")


def _nearest(point: Floats, a: Floats, b: Floats, power: int = 2) -> Floats:
    """Return the nearest place on the link. Another power of its length gives a wrong one."""
    return a + np.clip((point - a) @ (b - a) / np.linalg.norm(b - a) ** power, 0, 1) * (b - a)


LINK_DISTANCE = Exercise(
    "link_distance",
    "How far from a link",
    _link_distance,
    cases=_links,
    same=_same_distance,
    picture=_draw_link,
    mistakes={
        "That is the distance to the endless line through a and b. The link stops at its ends.": (
            lambda *case: link_distance(*case, low=-np.inf, high=np.inf)
        ),
        "That lets the link run on beyond b. There, b itself is nearest.": (
            lambda *case: link_distance(*case, high=np.inf)
        ),
        "That lets the link run on behind a. There, a itself is nearest.": (
            lambda *case: link_distance(*case, low=-np.inf)
        ),
        "That looks only at the two ends. The nearest place may lie between them.": (
            lambda point, a, b: np.linalg.norm([point - a, point - b], axis=1).min()
        ),
        "That always measures to the link's middle. The nearest place depends on the point.": (
            lambda *case: link_distance(*case, low=0.5, high=0.5)
        ),
        "That takes a length along the link for the fraction t. Divide by the link's length "
        "once more.": lambda point, a, b: np.linalg.norm(_nearest(point, a, b, 1) - point),
        "That takes the bare dot product for the fraction t. At b, t must be 1: what is the dot "
        "product there?": lambda point, a, b: np.linalg.norm(_nearest(point, a, b, 0) - point),
        "That is the nearest place. Return how far the point is from it.": _nearest,
        "That is how far along the link the nearest place lies. Return how far the point is from "
        "it.": lambda point, a, b: np.linalg.norm(_nearest(point, a, b) - a),
    },
    hints=[
        "First pretend that the link never ends. At which t is the foot of the perpendicular?",
        "The part of `point - a` along the link is a dot product. What if t is below 0 or above 1?",
        "t = (point − a) · (b − a) / ‖b − a‖², held between 0 and 1. Measure to a + t (b − a).",
    ],
)


def _rooms(rng: np.random.Generator) -> Iterator[tuple[Floats, float, float, int]]:
    yield np.array([(0.11, 0.07, 0.03)]), 0.1, 0.08, 24
    yield np.array([(-0.02, 0.045, 0.012), (0.13, -0.05, 0.025)]), 0.1, 0.08, 24
    yield np.array([(0.3, 0.0, 0.05)]), 0.1, 0.08, 4  # out of reach
    yield np.array([(0.01, 0.0, 0.02)]), 0.1, 0.08, 4  # on the shoulder
    yield np.empty((0, 3)), 0.1, 0.08, 3
    for n in 9, 12, 15, 16:
        posts = rng.uniform((-0.15, -0.15, 0.01), (0.15, 0.15, 0.04), (3, 3))
        yield posts, rng.uniform(0.07, 0.12), rng.uniform(0.05, 0.12), n


def _testing(distances: Callable[..., list[Floats]]) -> Callable[..., Mask]:
    """Return a wrong map, from `distances(centres, shoulder, elbow, tip)`."""

    def wrong(posts: Floats, l1: float, l2: float, n: int) -> Mask:
        joints = np.moveaxis(TwoLinkArm(l1, l2).joints(map_poses(n)), -2, 0)[..., None, :]
        return np.any(distances(posts[:, :2], *joints) <= posts[:, 2], axis=(0, -1))

    return wrong


def _posed(change: Callable[[Floats, int], Floats]) -> Callable[..., Mask]:
    """Return a wrong map, whose cells stand for `change(poses, n)`."""
    return lambda posts, l1, l2, n: (
        clearance(posts, change(map_poses(n), n), TwoLinkArm(l1, l2)) <= 0
    )


_WRONG_PARTS: dict[str, Callable[..., list[Floats]]] = {
    "That tests only the tip. Any part of either link may touch a post.": (
        lambda centres, _, __, tip: [np.linalg.norm(centres - tip, axis=-1)]
    ),
    "That tests only elbow and tip. A post may touch a link between its ends.": (
        lambda centres, _, *ends: [np.linalg.norm(centres - end, axis=-1) for end in ends]
    ),
    "That tests only the second link. The first may touch a post too.": (
        lambda centres, _, elbow, tip: [link_distance(centres, elbow, tip)]
    ),
    "That tests only the first link. The second may touch a post too.": (
        lambda centres, shoulder, elbow, _: [link_distance(centres, shoulder, elbow)]
    ),
    "That tests the straight line from shoulder to tip. The arm goes by way of its elbow.": (
        lambda centres, shoulder, _, tip: [link_distance(centres, shoulder, tip)]
    ),
    "The second link starts at the elbow, and not at the shoulder.": (
        lambda centres, shoulder, *ends: [link_distance(centres, shoulder, end) for end in ends]
    ),
    "`tip_of` counts from the shoulder already. Do not add the elbow to it.": (
        lambda centres, shoulder, elbow, tip: [
            link_distance(centres, elbow, end) for end in (shoulder, elbow + tip)
        ]
    ),
}
_WRONG_POSES: dict[str, Callable[[Floats, int], Floats]] = {
    "The last cell stands for 2π, which is the first again. The angles go up in steps of 2π / n, "
    "and stop one step short.": lambda poses, n: poses * n / (n - 1),
    "The angles are in degrees, and the arm needs radians.": lambda poses, _: np.degrees(poses),
    "That takes a cell's indices for its angles. One step is 2π / n.": (
        lambda poses, n: poses * n / (2 * np.pi)
    ),
    "That covers half a turn of each joint. A whole one is 2π.": lambda poses, _: poses / 2,
    "The angles start at −π. Cell 0 stands for 0.": lambda poses, _: poses - np.pi,
    "φ₂ counts from the first link, so the second points along φ₁ + φ₂.": (
        lambda poses, _: np.diff(poses, prepend=0)
    ),
    "The axes are exchanged. The first index, i, belongs to φ₁.": lambda poses, _: poses[..., ::-1],
}

OBSTACLE_MAP = Exercise(
    "obstacle_map",
    "The obstacle map",
    obstacle_map,
    cases=_rooms,
    picture=draw_map,
    mistakes={
        **{cause: _testing(distances) for cause, distances in _WRONG_PARTS.items()},
        **{cause: _posed(change) for cause, change in _WRONG_POSES.items()},
        "Only the last post counts. A cell stays blocked once any post has blocked it.": (
            lambda posts, *rest: obstacle_map(posts[-1:], *rest)
        ),
        "Only the first post counts. Try them all before you call a cell free.": (
            lambda posts, *rest: obstacle_map(posts[:1], *rest)
        ),
        "That marks the free cells. `True` means blocked.": lambda *case: ~obstacle_map(*case),
        "That halves each post. Its third number is the radius already.": (
            lambda posts, *rest: obstacle_map(posts * (1, 1, 0.5), *rest)
        ),
        "That doubles each post. Compare the distance with the radius itself.": (
            lambda posts, *rest: obstacle_map(posts * (1, 1, 2), *rest)
        ),
        "That compares a distance with the square of the radius.": (
            lambda posts, *rest: obstacle_map(posts ** (1, 1, 2), *rest)
        ),
        "Only cells with i = j are filled in. Put one loop inside the other.": (
            lambda *case: np.diag(np.diag(obstacle_map(*case)))
        ),
        "No cell is ever blocked. A link touches a post as soon as it is within the radius of its "
        "centre: is that tested, and stored in the map?": lambda *case: np.zeros((case[-1],) * 2),
        "That is always the arm of the panel. Use the lengths `l1` and `l2`.": (
            lambda posts, _, __, n: obstacle_map(posts, ARM.upper, ARM.fore, n)
        ),
    },
    hints=[
        "Settle one pose first: where are shoulder, elbow and tip, and when does a link touch?",
        "The elbow is the tip of an arm whose second link has the length 0.",
        "Loop over i, j and the posts. A cell is blocked if `distance_to(centre, shoulder, elbow)` "
        "or `distance_to(centre, elbow, tip)` is no more than the radius.",
    ],
)
