"""The panels and figures of lab 12."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import expit

from labkit._progress import progress
from labkit.geometry import Floats, between, compose, transform, wrap
from labkit.labs.lab12._icp import pair_up
from labkit.labs.lab12.building import Building, wall_normals
from labkit.labs.lab12.graph import Graph, Loop, cost
from labkit.mobile import ROOMS, Laser, Scan
from labkit.views import Panel, Plot, Point, Slider

__all__ = ["grids", "icp", "progress", "pull", "twins"]

REACH = 8.0  # m: a small error of heading throws hits beyond this far off
CELL, MAX_CELLS = 0.1, 800  # m, and along a side: a larger map gets larger cells
IF_WALL, IF_FREE = 0.6, 0.1  # how often a beam ends in a cell, as in the notebook
POINTS = 14_000  # in a panel's map
STEPS = 6  # of Gauss-Newton, on the slider


def icp(icp_step: Callable[..., Floats]) -> Panel:
    """Two simulated scans, and the given step repeated from a guess that the student spoils."""
    room, laser, rng = ROOMS["attic"], Laser(beams=121), np.random.default_rng(0)
    poses = np.array([(5.6, 2.8, 0.0), (6.0, 2.7, 0.15)])
    a, b = (Scan(laser.measure(room, pose, rng), laser.angles).points for pose in poses)
    normals, true = wall_normals(a), between(*poses)

    def draw(place: tuple[float, float], turn: float, reach: float, steps: int) -> tuple[Plot, str]:
        motion = np.array([*place, true[2] + np.radians(turn)])
        for _ in range(steps):
            motion = compose(icp_step(a, normals, transform(motion, b), reach), motion)
        moved = transform(motion, b)
        p, q, _ = pair_up(a, normals, moved, reach)
        plot = Plot("x (m)", "y (m)", xlim=(-2, 7), ylim=(-4, 4.5), equal=True)
        plot.line(np.stack([p, q], axis=1), "grey", width=1, label="pairs")
        plot.points(a, "blue", size=2, label="scan a")
        plot.points(moved, "orange", size=2, label="scan b")
        x, y, theta = motion - true
        off = f"{100 * np.hypot(x, y):.1f} cm and {abs(np.degrees(wrap(theta))):.1f}° off"
        return plot, f"{len(p)} pairs. The motion is {off}."

    return Panel(
        draw,
        plot_height=380,
        place=Point("The guess of b's place", (0.7, 0.2)),
        turn=Slider("Error of the guess", -90, 90, 10, unit="°"),
        reach=Slider("Reach", 0.1, 2, 0.5, step=0.1, unit="m"),
        steps=Slider("Steps", 0, 12, 0, play=True),
    )


def grids(building: Building, graphs: Mapping[str, Graph], update: Callable[..., Floats]) -> None:
    """Plot the occupancy grid of each named graph, calling `update` for every scan."""
    _, row = plt.subplots(1, len(graphs), figsize=(9, 4.6), squeeze=False)
    for axes, (name, graph) in zip(row[0], graphs.items(), strict=True):
        poses = building.scan_poses(graph.poses)
        log_odds, extent = _grid(_placed(building, graph.poses), poses[:, :2], update)
        axes.imshow(expit(log_odds).T, "gray_r", vmin=0, vmax=1, origin="lower", extent=extent)
        axes.plot(*poses.T[:2], linewidth=0.6)
        title = f"{name}: {building.error(graph.poses):.2f} m from the reference"
        axes.set(title=title, xlabel="x (m)", ylabel="y (m)")


def pull(building: Building, step: Callable[..., Floats]) -> Panel:
    """The building's walls, as the given Gauss-Newton step pulls its loops shut."""
    every = 1 + sum(map(len, building.log.clouds)) // POINTS
    start = np.vstack(_placed(building, building.graph.poses, every))
    xlim, ylim = zip(start.min(axis=0) - 2, start.max(axis=0) + 2, strict=True)

    @cache
    def after(loops: int, steps: int) -> Graph:
        if not steps:
            return building.graph.plus(*building.loops[:loops])
        before = after(loops, steps - 1)
        return before.at(step(*before))

    def draw(steps: float, loops: int) -> tuple[Plot, str]:
        first, last = (after(loops, int(whole(steps))) for whole in (np.floor, np.ceil))
        change = last.poses - first.poses
        change[:, 2] = wrap(change[:, 2])
        graph = first.at(first.poses + steps % 1 * change)
        plot = Plot("x (m)", "y (m)", xlim=xlim, ylim=ylim, equal=True)
        plot.points(np.vstack(_placed(building, graph.poses, every)), "ink", size=0.6)
        plot.line(building.scan_poses(graph.poses)[:, :2], "blue", width=1, label="path")
        _gaps(plot, graph.poses, building.loops[:loops])
        error = f"The path is {building.error(graph.poses):.2f} m from the reference."
        return plot, f"{error} The cost is {cost(graph):,.1f}."

    return Panel(
        draw,
        plot_height=460,
        steps=Slider("Steps", 0, STEPS, 0, step=0.1, play=True),
        loops=Slider("Loops", 0, len(building.loops), len(building.loops)),
    )


def twins(building: Building, graph: Graph) -> None:
    """Plot the two scans that look alike, laid on each other, and where each was taken."""
    i, j, motion = building.twins
    _, (scans, floor) = plt.subplots(1, 2, figsize=(9, 3.4))
    floor.plot(*np.vstack(_placed(building, graph.poses, 3)).T, ",", color="grey")
    for k, pose in (i, np.zeros(3)), (j, motion):
        cloud = _near(building.log.clouds[k])
        scans.plot(*transform(pose, cloud).T, ".", markersize=3, label=f"scan {k}")
        floor.plot(*building.scan_poses(graph.poses)[k, :2], "o", markersize=9)
    scans.legend()
    for axes, title in (scans, "The match"), (floor, "Where they were taken"):
        axes.set(title=title, xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect("equal", adjustable="datalim")


def _gaps(plot: Plot, poses: Floats, loops: Sequence[Loop]) -> None:
    """Join each loop's later node to where the loop would have it."""
    if loops:
        ends = np.array([(poses[b], compose(poses[a], motion)) for a, b, motion, _ in loops])
        plot.line(ends[..., :2], "red", width=3, label="what each loop asks")
        plot.points(ends[:, 1, :2], "red", size=3)


def _near(cloud: Floats) -> Floats:
    return cloud[np.hypot(*cloud.T) < REACH]


def _placed(building: Building, poses: Floats, every: int = 1) -> list[Floats]:
    scans = zip(building.scan_poses(poses), building.log.clouds, strict=True)
    return [transform(pose, _near(cloud[::every])) for pose, cloud in scans]


def _grid(
    clouds: list[Floats], places: Floats, update: Callable[..., Floats]
) -> tuple[Floats, tuple[float, ...]]:
    """Return the log-odds [i, j], with i along x, and their left, right, bottom and top (m)."""
    everything = np.vstack([*clouds, places])
    low, high = everything.min(axis=0) - 1, everything.max(axis=0) + 1
    cell = max(CELL, (high - low).max() / MAX_CELLS)
    log_odds = np.zeros(((high - low) / cell).astype(int) + 1)
    along = np.linspace(0, 1, int(REACH / CELL))[:, None, None]
    for place, cloud in zip(places, clouds, strict=True):
        if len(cloud):
            beams = ((place - low + along * (cloud - place)) / cell).astype(int)
            (left, bottom), (right, top) = beams[[0, -1]].min((0, 1)), beams[[0, -1]].max((0, 1))
            window = log_odds[left : right + 1, bottom : top + 1]
            struck, crossed = np.zeros((2, *window.shape), dtype=bool)
            i, j = beams[..., 0] - left, beams[..., 1] - bottom
            crossed[i, j] = struck[i[-1], j[-1]] = True
            window[:] = update(window.copy(), struck, crossed, IF_WALL, IF_FREE)
    far = low + cell * np.array(log_odds.shape)
    return log_odds, (low[0], far[0], low[1], far[1])
