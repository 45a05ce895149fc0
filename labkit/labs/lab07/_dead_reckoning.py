"""How steps add up: the error of the method, and the error of the floor."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.path import Path

from labkit.geometry import Floats
from labkit.labs.lab07._path_exercises import chain_arcs
from labkit.labs.lab07._spread import ellipse, wheel_steps
from labkit.labs.lab07._wheels import Motion
from labkit.mobile import arc_step
from labkit.views import Choice, Panel, Plot, Slider

Step = Callable[[Any, float, float], Any]
"""(pose, distance, turn) to the next pose."""

ROUTES: dict[str, list[tuple[float, float]]] = {
    "4 m ahead": [(4, 0)],
    "ahead and back": [(4, 0), (-4, 0)],
    "square": [(2, 0), (0, np.pi / 2)] * 4,
    "hook": [(3, 0), (np.pi, np.pi), (1, 0)],
    "12 m ahead": [(12, 0)],
}


def integrators(**methods: Step) -> Panel:
    """One metre of a circle, cut into steps, by each of up to three named methods."""

    def draw(steps: int, turn: float) -> tuple[Plot, str]:
        plot = Plot("x (m)", "y (m)", xlim=(-0.5, 1.3), ylim=(-0.05, 0.95), equal=True)
        along = np.linspace(0, 1, 100)
        truth = arc_step((0, 0, 0), along, along * np.radians(turn))[:, :2]
        plot.line(truth, "grey", width=6, alpha=0.4, label="true path")
        misses = []
        for (name, step), color in zip(methods.items(), ("orange", "blue", "green"), strict=False):
            path = _walk(step, [(1 / steps, np.radians(turn) / steps)] * steps)
            plot.line(path, color, label=name)
            plot.points(path, color)
            misses.append(f"{name} {1000 * np.linalg.norm(path[-1] - truth[-1]):.1f} mm")
        return plot, f"Error at the end: {', '.join(misses)}."

    return Panel(
        draw,
        steps=Slider("Steps", 1, 32, 2),
        turn=Slider("Whole turn", 0, 360, 180, step=10, unit="°"),
    )


def drift(wheels_to_motion: Motion, step: Step, *, seed: int = 0) -> Panel:
    """Robots that all believe that they drive straight ahead, while their wheels slip."""
    robots, steps, track = 150, 10, 0.2
    noise = np.random.default_rng(seed).normal(size=(robots, steps, 2))

    def draw(distance: float, slip: float, mismatch: float) -> tuple[Plot, str]:
        stride = distance / steps
        rolled = stride * (1 + np.array([-0.5, 0.5]) * mismatch / 100)
        rolled = rolled + noise * slip / 1000 * np.sqrt(stride)
        paths = np.array(
            [
                _walk(step, [wheels_to_motion(left, right, track) for left, right in wheels])
                for wheels in rolled.tolist()
            ]
        )
        plot = Plot("x (m)", "y (m)", xlim=(-0.3, 10.5), ylim=(-2.2, 2.2), equal=True)
        plot.line(paths[:40], "sky", width=1, alpha=0.5)
        plot.points(paths[:, -1], "blue", size=2, label="where the robots are")
        plot.points((distance, 0), "orange", size=5, label="where they think they are")
        along, across = 100 * paths[:, -1].std(axis=0)
        return plot, (
            f"Standard deviation: {along:.1f} cm along the path and {across:.1f} cm across it. "
            f"The cloud's centre is at y = {100 * paths[:, -1, 1].mean():z.0f} cm."
        )

    return Panel(
        draw,
        distance=Slider("Distance", 1, 10, 2, step=0.5, unit="m", play=True),
        slip=Slider("Slip over 1 m", 0, 8, 3, step=0.5, unit="mm"),
        mismatch=Slider("Right wheel larger by", -1, 1, 0, step=0.1, unit="%"),
    )


def cloud(propagate: Callable[..., Any], *, seed: int = 0) -> Panel:
    """Where slipping robots end on a route, under the 95 % ellipse that `propagate` foretells."""
    robots, track = 500, 0.2

    def draw(route: str, slip: float) -> tuple[Plot, Plot, str]:
        left, right = wheels = wheel_steps(ROUTES[route], track, steps=60)
        path = chain_arcs((0, 0, 0), (left + right) / 2, (right - left) / track)
        noise = np.random.default_rng(seed).normal(size=(robots, *wheels.shape))
        ends = _ends(wheels + noise * slip / 1000 * np.sqrt(abs(wheels)), track)
        covariance = np.asarray(propagate(path, left, right, track, slip / 1000), float)[:2, :2]

        floor = np.vstack([path[:, :2], ends])
        xlim, ylim = zip(floor.min(axis=0) - 1, floor.max(axis=0) + 1, strict=True)
        whole = Plot("x (m)", "y (m)", xlim=xlim, ylim=ylim, title="The route", equal=True)
        whole.line(path[:, :2], "orange")
        whole.points(ends, "blue", size=1)
        errors, rim = ends - path[-1, :2], ellipse(covariance)
        close = Plot("error in x (cm)", "error in y (cm)", title="Its end, with each axis to fit")
        close.points(100 * errors, "blue", size=1.5, alpha=0.6, label="robots")
        close.line(100 * rim, "red", label="95 % ellipse")
        measured, foretold = 100 * errors.std(axis=0), 100 * np.sqrt(abs(covariance.diagonal()))
        caption = (
            f"Standard deviations in x and y: {measured[0]:.2f} and {measured[1]:.2f} cm in the "
            f"cloud, {foretold[0]:.2f} and {foretold[1]:.2f} cm by your covariance. "
            f"The ellipse holds {100 * Path(rim).contains_points(errors).mean():.0f} %."
        )
        return whole, close, caption

    return Panel(
        draw,
        route=Choice("Route", list(ROUTES)),
        slip=Slider("Slip over 1 m", 0.5, 8, 1, step=0.5, unit="mm"),
    )


def _ends(rolled: Floats, track: float) -> Floats:
    """Return where each robot ends, from what its wheels rolled: [robot, left or right, step]."""
    distances, turns = rolled.mean(axis=1), (rolled[:, 1] - rolled[:, 0]) / track
    facing = (np.cumsum(turns, axis=1) - turns)[..., None] * (0, 0, 1)
    return arc_step(facing, distances, turns)[..., :2].sum(axis=1)


def _walk(step: Step, motions: list[Any]) -> Floats:
    poses = [(0.0, 0.0, 0.0)]
    for distance, turn in motions:
        poses.append(step(poses[-1], distance, turn))
    return np.array(poses, dtype=float)[:, :2]
