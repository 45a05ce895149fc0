"""Maps and trajectory errors, for comparing ways of placing the same scans."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np

from labkit.geometry import Floats
from labkit.mobile import Scan, occupancy_grid, trajectory_error


def point_maps(clouds: Mapping[str, Floats]) -> None:
    """Plot each named map of points (N x 2)."""
    _, row = plt.subplots(1, len(clouds), figsize=(9, 3.8), squeeze=False)
    for axes, (name, points) in zip(row[0], clouds.items(), strict=True):
        axes.plot(*np.transpose(points), ".", markersize=0.6, markeredgewidth=0, color="black")
        low, high = np.percentile(points, [0.2, 99.8], axis=0)  # not the glimpses through windows
        xlim, ylim = zip(low - 1, high + 1, strict=True)
        axes.set(title=name, xlabel="x (m)", ylabel="y (m)", xlim=xlim, ylim=ylim, aspect="equal")


def maps(scans: Sequence[Scan], trajectories: Mapping[str, Floats]) -> None:
    """Plot the occupancy grid that each named trajectory (N x 3) gives, with its path."""
    _, row = plt.subplots(1, len(trajectories), figsize=(9, 4), squeeze=False)
    for axes, (name, poses) in zip(row[0], trajectories.items(), strict=True):
        grid = occupancy_grid(scans, poses)
        axes.imshow(grid.probability, "gray_r", vmin=0, vmax=1, origin="lower", extent=grid.extent)
        # In a large building, a wall is thinner than a pixel, and would fade away.
        walls = grid.origin + (np.argwhere(grid.occupied)[:, ::-1] + 0.5) * grid.resolution
        axes.plot(*walls.T, ",", color="black")
        axes.plot(*np.transpose(poses)[:2], linewidth=0.7)
        axes.set(title=name, xlabel="x (m)", ylabel="y (m)")


def trajectory_errors(trajectories: Mapping[str, Floats], truth: Floats) -> None:
    """Plot how far each named trajectory (N x 3) strays from the true one."""
    driven = np.hypot(*np.diff(truth[:, :2], axis=0, prepend=truth[:1, :2]).T).cumsum()
    _, axes = plt.subplots(figsize=(7.5, 2.6))
    for (name, poses), style in zip(trajectories.items(), ["--", "-", ":", "-."], strict=False):
        error = trajectory_error(poses, truth)
        axes.plot(driven, error, style, label=f"{name}: mean {error.mean():.2f} m")
    axes.set(xlabel="distance driven (m)", ylabel="position error (m)")
    axes.legend()
