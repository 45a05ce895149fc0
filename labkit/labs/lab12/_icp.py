"""The exercise on one step of point-to-line ICP."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from labkit.course import Exercise, same_value
from labkit.geometry import Floats, direction, rotate, transform

Pairs = tuple[Floats, Floats, Floats]  # the rows p of b, their partners q in a, and q's normals n


def pair_up(a: Floats, normals: Floats, b: Floats, reach: float) -> Pairs:
    distances, nearest = KDTree(a).query(b)
    near = distances < reach
    return b[near], a[nearest[near]], normals[nearest[near]]


def _across(p: Floats, q: Floats, n: Floats) -> Floats:
    return np.vecdot(n, p - q)


def _swing(p: Floats, q: Floats, n: Floats) -> Floats:
    return np.vecdot(n, rotate(p, np.pi / 2))


def _fit(
    pairs: Pairs, swing: Callable[..., Floats] = _swing, gap: Callable[..., Floats] = _across
) -> Floats:
    jacobian = np.column_stack([pairs[2], swing(*pairs)])
    return np.linalg.lstsq(jacobian, -gap(*pairs))[0].astype(float)


def _icp_step(a: Floats, normals: Floats, b: Floats, reach: float) -> Floats:
    return _fit(pair_up(a, normals, b, reach))


def _with(**changes: Callable[..., Floats]) -> Callable[..., Floats]:
    return lambda *case: _fit(pair_up(*case), **changes)


def _gated_across(a: Floats, normals: Floats, b: Floats, reach: float) -> Floats:
    p, q, n = pair_up(a, normals, b, np.inf)
    near = abs(_across(p, q, n)) < reach
    return _fit((p[near], q[near], n[near]))


def _corners(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, Floats, float]]:
    a, normals = np.array([(2.0, -1), (2, 1), (0, 2)]), np.array([(1.0, 0), (1, 0), (0, 1)])
    yield a, normals, np.array([(2.2, -1), (2.0, 1), (0, 2.1)]), 0.5
    for count in rng.integers(25, 50, 10):
        corner = (*rng.uniform(1, 3, 2), rng.uniform(-3, 3))
        along_a, along_b = np.linspace(-3, 3, count), rng.uniform(-3, 4, count + 7)
        a, b = (transform(corner, np.c_[-s.clip(0), s.clip(None, 0)]) for s in (along_a, along_b))
        normals = direction(corner[2] + np.pi / 2 * (along_a > 0)) * rng.choice([-1, 1], (count, 1))
        b = transform(rng.uniform(-1, 1, 3) * (0.08, 0.08, 0.03), b + rng.normal(0, 0.01, b.shape))
        passer_by = transform(corner, rng.normal(-1.5, 0.1, (3, 2)))
        yield a, normals, np.vstack([b, passer_by]), rng.uniform(0.3, 0.6)


def _draw(axes: Any, yours: Any, expected: Any, a: Floats, _: Floats, b: Floats, *__: Any) -> None:
    axes.plot(*a.T, "o", fillstyle="none", label="a")
    axes.plot(*b.T, ".", label="b")
    axes.plot(*transform(yours, b).T, "x", color="black", label="b after your step")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


ICP_STEP = Exercise(
    "icp_step",
    "One step of ICP",
    _icp_step,
    cases=_corners,
    same=partial(same_value, tolerance=1e-4),
    parts=("x", "y", "theta"),
    picture=_draw,
    mistakes={
        "That step doubles the gaps. It must cancel them: give `lstsq` minus the residuals.": (
            lambda *case: -_icp_step(*case)
        ),
        "Leave out the pairs that are further apart than `reach`. Such a point has no partner in "
        "a, "
        "and drags the rest along.": lambda a, n, b, reach: _icp_step(a, n, b, np.inf),
        "`reach` limits the distance to the nearest point, not to its line: walls end.": (
            _gated_across
        ),
        "The turn goes the wrong way. A counter-clockwise turn moves a point on the x axis up.": (
            _with(swing=lambda *pairs: -_swing(*pairs))
        ),
        "It is b's point p that swings round the origin, not its partner q.": _with(
            swing=lambda p, q, n: _swing(q, p, n)
        ),
        "The turn is about the origin, so its lever is p itself, not p − q.": _with(
            swing=lambda p, q, n: _swing(p - q, q, n)
        ),
        "A turn moves p at right angles to its lever, not along it.": _with(
            swing=lambda p, q, n: np.vecdot(n, p)
        ),
        "Exchanging x and y mirrors the lever. A quarter turn also changes one sign.": _with(
            swing=lambda p, q, n: np.vecdot(n, p[:, ::-1])
        ),
        "The residual needs its sign, to say on which side of the wall the point lies.": _with(
            gap=lambda *pairs: abs(_across(*pairs))
        ),
        "That uses the distance to the nearest point. Only its part along the normal counts, with "
        "its sign.": _with(gap=lambda p, q, n: np.hypot(*(p - q).T)),
        "That is the mean gap between the points. Fit the shift and the turn together, across the "
        "walls.": lambda *case: np.append(-np.subtract(*pair_up(*case)[:2]).mean(axis=0), 0),
    },
    hints=[
        "`a[nearest]` and `normals[nearest]` have one row for each point of b. Mask those and b "
        "with `distances < reach`.",
        "A step (x, y, θ) moves p by (x, y), plus θ times p turned a quarter turn. How much of "
        "each of the three goes along n? Those are the three columns.",
        "r = n · (p − q), and its row is (nx, ny, ny px − nx py). Return "
        "`np.linalg.lstsq(J, -r)[0]`.",
    ],
)
