"""The headings along which a robot fits, and the exercise that asks for them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise, numbers
from labkit.geometry import Floats, direction
from labkit.labs.lab08._lane import free_distances
from labkit.mobile import Drive, Laser, Room, Scan
from labkit.views import COLORS

Gaps = list[tuple[float, float]]


def free_along(ranges: Floats, angles: Floats, headings: Floats, radius: float) -> Floats:
    """Return the free distance that the robot would have after turning to each heading."""
    hit = np.isfinite(ranges)
    turned = angles[hit] - headings[:, None]
    return free_distances(ranges[hit] * np.cos(turned), ranges[hit] * np.sin(turned), radius)


def _runs(headings: np.ndarray, is_open: np.ndarray, last: int = 0) -> Gaps:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], is_open, [0]]))).reshape(-1, 2)
    ends = np.minimum(edges + np.array([0, last - 1]), len(headings) - 1)
    return [(first, final) for first, final in headings[ends].tolist()]


def find_gaps(
    ranges: Floats, angles: Floats, headings: Floats, radius: float, reach: float
) -> Gaps:
    """Return the first and last of each run of headings along which the robot can drive `reach`."""
    return _runs(headings, free_along(ranges, angles, headings, radius) >= reach)


def _of_the_open(gaps: Callable[[Floats, np.ndarray], Any]) -> Callable[..., Any]:
    """Return an answer that tests each heading rightly, and then gives `gaps(headings, open)`."""
    return lambda r, a, h, radius, reach: gaps(h, free_along(r, a, h, radius) >= reach)


def _same_gaps(got: Any, expected: Any) -> bool:
    yours, wanted = numbers(got), np.asarray(expected, dtype=float)
    if yours is None or not (yours.size and wanted.size):
        return yours is not None and yours.size == wanted.size
    if yours.shape != wanted.shape:
        return False
    return bool(np.allclose(sorted(yours.tolist()), sorted(wanted.tolist())))


def doorway(width: float, distance: float) -> Room:
    """Return a wall across the robot's way, with a door straight ahead and nothing behind it."""
    walls = [[(distance, side * width / 2), (distance, side * 5)] for side in (-1, 1)]
    return Room(walls, start=(0, 0, 0))


def _views(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    few, post = np.linspace(-1, 1, 9), (np.array([1.0]), np.array([0.3]))
    yield *post, few, 0.2, 1.5
    yield *post, few, 0.2, 0.5
    yield np.full(2, np.inf), np.array([-1.0, 1.0]), few, 0.2, 1.0
    yield np.array([0.25, 0.25]), np.array([-0.5, 0.5]), few, 0.2, 1.0
    beams = Laser().angles
    for width in 0.3, 0.5:  # Too narrow, and wide enough for a single heading.
        yield doorway(width, 1).ranges((0, 0, 0), beams), beams, few, 0.2, 2.5
    for posts in rng.integers(2, 9, 14):
        ranges = rng.uniform(0.6, 3, posts).round(2)
        ranges[rng.random(posts) < 0.15] = np.inf
        angles = np.sort(rng.uniform(-1.5, 1.5, posts)).round(3)
        headings = np.radians(np.arange(-80, 81, rng.choice([4, 5, 10])))
        yield ranges, angles, headings, rng.uniform(0.1, 0.3), rng.uniform(0.8, 2.5)


def _draw_gaps(axes: Any, yours: Any, expected: Gaps, *case: Any) -> None:
    ranges, angles, _, _, reach = case
    axes.plot(*Scan(ranges, angles).points.T, ".", color=COLORS["ink"])
    fans = ("expected", expected, "blue", reach), ("yours", yours, "red", 0.8 * reach)
    for label, gaps, color, length in fans:
        for k, (first, last) in enumerate(gaps):
            fan = np.vstack([(0, 0), length * direction(np.linspace(first, last, 30))])
            axes.fill(*fan.T, color=COLORS[color], alpha=0.3, label=None if k else label)
    axes.plot(*Drive.radius * direction(np.linspace(0, 2 * np.pi, 60)).T, color=COLORS["grey"])
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


FIND_GAPS = Exercise(
    "find_gaps",
    "Gaps that fit",
    find_gaps,
    cases=_views,
    same=_same_gaps,
    picture=_draw_gaps,
    mistakes={
        "The scan is turned the wrong way. When the robot turns left, what it sees moves to the "
        "right.": lambda r, a, *rest: find_gaps(r, -a, *rest),
        "Every heading is judged by the way straight ahead. Turn the scan for each.": (
            lambda r, a, h, radius, reach: _runs(h, free_along(r, a, 0 * h, radius) >= reach)
        ),
        "Each turn is added to the ones before. Begin from the scan as it was, every time.": (
            lambda r, a, h, radius, reach: _runs(h, free_along(r, a, h.cumsum(), radius) >= reach)
        ),
        "A long beam is not enough: the whole width of the robot must pass.": (
            lambda r, a, h, radius, reach: _runs(h, r[abs(a - h[:, None]).argmin(axis=1)] >= reach)
        ),
        "Things beyond `reach` close a heading here. They are not in the way yet.": (
            lambda r, a, h, radius, reach: find_gaps(r, a, h, radius, np.inf)
        ),
        "These are the blocked stretches. A heading is open if its free distance is at least "
        "`reach`.": _of_the_open(lambda h, is_open: _runs(h, 1 - is_open)),
        "A gap that is still open at the last heading is lost. Close it after the "
        "loop.": _of_the_open(lambda h, is_open: [g for g in _runs(h, is_open) if g[1] < h[-1]]),
        "A gap that is open from the first heading on is lost.": _of_the_open(
            lambda h, is_open: [gap for gap in _runs(h, is_open) if gap[0] > h[0]]
        ),
        "A gap of a single heading is lost. It begins and ends there.": _of_the_open(
            lambda h, is_open: [gap for gap in _runs(h, is_open) if gap[0] < gap[1]]
        ),
        "Each gap ends one heading late, at the first blocked one.": _of_the_open(
            lambda h, is_open: _runs(h, is_open, last=1)
        ),
        "These are places in `headings`. Return the headings themselves.": _of_the_open(
            lambda h, is_open: _runs(np.arange(len(h)), is_open)
        ),
        "These are the open headings. Now join neighbours into gaps (first, last).": _of_the_open(
            lambda h, is_open: h[is_open]
        ),
        "Each open heading is a gap of its own here. Join the neighbours.": _of_the_open(
            lambda h, is_open: [(each, each) for each in h[is_open]]
        ),
        "All the gaps are joined into one. A blocked heading ends a gap.": _of_the_open(
            lambda h, is_open: [h[is_open][[0, -1]]] if is_open.any() else []
        ),
    },
    hints=[
        "Suppose that the robot had turned by φ. At which angle would it see a point that is now "
        "at α? You have functions for the rest.",
        "Go through the headings in order, and remember whether the one before was open. An open "
        "one then either begins a gap, or becomes the end of the latest.",
        "A heading is open if `ahead(points_of(ranges, angles - heading), radius) >= reach`. If "
        "the one before was too, set `gaps[-1][1] = heading`; otherwise append `[heading, "
        "heading]`.",
    ],
)
