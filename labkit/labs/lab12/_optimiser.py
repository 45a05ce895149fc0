"""The three exercises that make a pose graph's optimiser."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from labkit.course import Exercise, numbers, same_poses
from labkit.geometry import Floats, between, rotate, wrap
from labkit.labs.lab12.graph import (
    Edges,
    Graph,
    Loop,
    chain,
    edge_jacobian,
    gauss_newton_step,
    jacobian,
    residuals,
)

TOLERANCE = 1e-3  # which lets derivatives be taken numerically


def _graphs(rng: np.random.Generator) -> Iterator[Graph]:
    """Yield two steps that a third edge disputes, and then drives that turn through ±π."""
    ahead = np.array([1.0, 0, 0])
    yield chain(np.array([ahead, ahead]), 0.1).plus(Loop(0, 2, 2.3 * ahead, np.full(3, 0.1)))
    for nodes in rng.integers(5, 9, 10):
        steps = chain(rng.uniform((0.5, -0.5, 0.6), (2, 0.5, 1.8), (nodes - 1, 3)), 1)
        poses = steps.poses + rng.uniform(-2, 2, 3) * (1, 1, 0)
        poses[:, 2] += 2 * np.pi * rng.integers(-1, 2, nodes)
        pairs = [(0, nodes - 1), (nodes - 2, 1)]
        graph = steps.plus(*(Loop(a, b, between(poses[a], poses[b]), ahead) for a, b in pairs))
        motions = graph.motions + rng.normal(0, 0.1, graph.motions.shape)
        motions[1, 2] -= 2 * np.pi  # The same turn, the other way round.
        sigmas = rng.uniform(0.05, 0.5, motions.shape)
        yield Graph(poses + rng.normal(0, 0.05, poses.shape), graph.edges, motions, sigmas)


def _seen_by(angle: Callable[[Floats, Floats], Any]) -> Callable[..., Floats]:
    """Return residuals whose offset is turned by this angle, made from the two headings."""

    def answer(poses: Floats, edges: Edges, motions: Floats) -> Floats:
        a, b = poses[edges.T]
        offsets = rotate((b - a)[:, :2], angle(a[:, 2], b[:, 2])) - motions[:, :2]
        return np.column_stack([offsets, residuals(poses, edges, motions)[:, 2]])

    return answer


def _turn_as(turn: Callable[[Floats, Floats], Floats]) -> Callable[..., Floats]:
    """Return residuals whose angle is made like this, from the poses' turn and the measured one."""
    return lambda poses, edges, motions: np.column_stack(
        [
            residuals(poses, edges, motions)[:, :2],
            turn(np.diff(poses[edges, 2])[:, 0], motions[:, 2]),
        ]
    )


RESIDUALS = Exercise(
    "residuals",
    "The residuals of the edges",
    residuals,
    cases=lambda rng: (graph[:3] for graph in _graphs(rng)),
    parts=("x", "y", "theta"),
    mistakes={
        "The offset is still in the map's frame, but the motion was measured in a's.": _seen_by(
            lambda a, b: 0
        ),
        "Into a's frame is a rotation by minus its heading.": _seen_by(lambda a, b: a),
        "That looks from b's heading. The motion was measured in a's frame.": _seen_by(
            lambda a, b: -b
        ),
        "A whole turn is no error. Wrap the angle's residual.": _turn_as(np.subtract),
        "Wrap last, after subtracting the measured turn.": _turn_as(lambda t, m: wrap(t) - m),
        "Wrap the angle to between −π and π, so that a small error stays small.": _turn_as(
            lambda t, m: (t - m) % (2 * np.pi)
        ),
        "Wrap only the angle. x and y are lengths.": lambda *graph: wrap(
            _seen_by(lambda a, b: -a)(*graph)
        ),
        "Take what the poses say, less what was measured.": lambda *graph: -residuals(*graph),
        "That is a seen from b. An edge (a, b) measures b from a.": lambda poses, edges, motions: (
            residuals(poses, edges[:, ::-1], motions)
        ),
        "That is what the poses say. Subtract the measured motion.": lambda poses, edges, motions: (
            residuals(poses, edges, 0 * motions)
        ),
    },
    hints=[
        "`a, b = poses[edges[:, 0]], poses[edges[:, 1]]` has both ends of every edge. A loop over "
        "the edges is fine too.",
        "From a to b is an offset in the map's frame. Which rotation lays a's axes on the map's?",
        "The first two columns are `rotate(b[:, :2] - a[:, :2], -a[:, 2]) - motions[:, :2]`, and "
        "the third is `wrap(b[:, 2] - a[:, 2] - motions[:, 2])`.",
    ],
)


def _pose_pairs(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield np.zeros(3), np.array([2.0, 1, 0])
    yield from map(tuple, rng.uniform(-1, 1, (12, 2, 3)) * (5, 5, 3))


def _close(got: Any, expected: Floats) -> bool:
    array = numbers(got)
    fits = array is not None and array.shape == expected.shape
    return fits and bool(np.allclose(got, expected, rtol=0, atol=TOLERANCE))


def _with_swing(swing: Callable[[Floats, Floats], Any]) -> Callable[..., Floats]:
    """Return a Jacobian with these derivatives of x and y by a's heading."""

    def answer(a: Floats, b: Floats) -> Floats:
        matrix = edge_jacobian(a, b)
        matrix[:2, 2] = swing(a, b)
        return matrix

    return answer


def _turned(angle: Callable[[Floats, Floats], Any]) -> Callable[..., Floats]:
    """Return a Jacobian whose derivatives by position are those for this heading of a."""
    return lambda a, b: _with_swing(lambda *_: edge_jacobian(a, b)[:2, 2])(
        np.append(a[:2], angle(a, b)), b
    )


EDGE_JACOBIAN = Exercise(
    "edge_jacobian",
    "The Jacobian of an edge",
    edge_jacobian,
    cases=_pose_pairs,
    same=_close,
    mistakes={
        "Turning a changes more than the angle: b then appears in another direction, so x and y "
        "change too.": _with_swing(lambda a, b: 0),
        "When a turns to the left, b appears to swing to the right. The column for a's heading has "
        "x and y the wrong way round in sign.": _with_swing(
            lambda a, b: -edge_jacobian(a, b)[:2, 2]
        ),
        "In the column for a's heading, the lever is b's position as a sees it, not the offset in "
        "the map's frame.": _with_swing(lambda a, b: rotate((b - a)[:2], -np.pi / 2)),
        "As a turns, b swings at right angles to its lever, not along it.": _with_swing(
            lambda a, b: between(a, b)[:2]
        ),
        "The positions' columns are turned the wrong way. Rotate by minus a's heading.": (
            _turned(lambda a, b: -a[2])
        ),
        "A step in the map's frame must still be turned into a's.": _turned(lambda a, b: 0),
        "Everything is seen from a, so the rotation uses a's heading, not b's.": _turned(
            lambda a, b: b[2]
        ),
        "The three columns for a come first, and then those for b.": lambda a, b: np.roll(
            edge_jacobian(a, b), 3, axis=1
        ),
        "Moving a has the opposite effect to moving b.": lambda a, b: (
            edge_jacobian(a, b) * (-1, -1, 1, 1, 1, 1)
        ),
        "Turning a to the left makes b's heading, seen from a, smaller.": lambda a, b: np.vstack(
            [edge_jacobian(a, b)[:2], (0, 0, 1, 0, 0, 1)]
        ),
    },
    hints=[
        "Moving a has the opposite effect to moving b. Turning b changes only the angle.",
        "Turn your head to the left, and all that you see swings to the right. So turning a moves "
        "b's place (x, y) as a turn moved p in exercise 1, but clockwise.",
        "With c and s for the cosine and sine of a's heading, and (x, y) for b seen from a, the "
        "rows are (−c, −s, y, c, s, 0), (s, −c, −x, −s, c, 0) and (0, 0, −1, 0, 0, 1).",
    ],
)


def _step(
    poses: Floats,
    edges: Edges,
    motions: Floats,
    sigmas: Floats,
    *,
    powers: tuple[float, float] = (-1, -1),
    held: int = 1,
) -> Floats:
    """Step with J and r scaled by these powers of sigma, and the first `held` poses held."""
    rows = jacobian(poses, edges)[:, 3 * held :] * sigmas.reshape(-1, 1) ** powers[0]
    errors = (residuals(poses, edges, motions) * sigmas ** powers[1]).ravel()
    return poses + np.append(np.zeros(3 * held), np.linalg.lstsq(rows, -errors)[0]).reshape(-1, 3)


def _draw(axes: Any, yours: Any, expected: Any, poses: Floats, *_: Any) -> None:
    for label, path, style in (
        ("before", poses, ":"),
        ("expected", expected, "o-"),
        ("yours", yours, "x--"),
    ):
        axes.plot(*np.transpose(path)[:2], style, label=label)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


GAUSS_NEWTON_STEP = Exercise(
    "gauss_newton_step",
    "One step for all poses",
    gauss_newton_step,
    cases=lambda rng: map(tuple, _graphs(rng)),
    same=partial(same_poses, tolerance=TOLERANCE),
    parts=("x", "y", "theta"),
    picture=_draw,
    mistakes={
        "Every row counts the same here, a radian as much as a metre. Divide each by its sigma.": (
            partial(_step, powers=(0, 0))
        ),
        "Divide the rows of J by their sigmas too, and not only the residuals.": partial(
            _step, powers=(0, -1)
        ),
        "Divide the residuals by their sigmas too, and not only the rows of J.": partial(
            _step, powers=(-1, 0)
        ),
        "`lstsq` does the squaring. Divide by sigma, not by its square.": partial(
            _step, powers=(-2, -2)
        ),
        "That trusts the uncertain edges most. Divide by sigma.": partial(_step, powers=(1, 1)),
        "The first pose moves too. Leave its three columns out of J.": partial(_step, held=0),
        "The first pose was free during the fit, and only put back afterwards. Leave its three "
        "columns out of J.": lambda *graph: np.vstack([graph[0][0], _step(*graph, held=0)[1:]]),
        "That step doubles the residuals. It must cancel them: give `lstsq` minus r.": (
            lambda *graph: 2 * graph[0] - _step(*graph)
        ),
        "That is the step. Add it to the poses.": lambda *graph: _step(*graph) - graph[0],
        "The poses have not moved. Add the step to them.": lambda *graph: graph[0],
        "The first pose belongs in the result too, as it is.": lambda *graph: _step(*graph)[1:],
    },
    hints=[
        "Start from `J = np.zeros((3 * len(edges), 3 * len(poses)))`. Edge k has the rows "
        "`3 * k : 3 * k + 3`, and node a the columns `3 * a : 3 * a + 3`.",
        "`.ravel()` lays residuals and sigmas out in the order of the rows. To divide each row of "
        "J by its own number, give those numbers the shape (3E, 1).",
        "With J and r both divided by sigma, `step = np.linalg.lstsq(J[:, 3:], -r)[0]`. Add "
        "`step.reshape(-1, 3)` to all but the first row of a copy of the poses.",
    ],
)
