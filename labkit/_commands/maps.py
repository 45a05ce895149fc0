"""`labkit map`: turn a laser log into a map for ROS, a picture and a table of poses."""

import argparse
import io
import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labkit._errors import require_positive
from labkit._files import FileError, FileWarning, as_path, write_atomically, write_csv

if TYPE_CHECKING:
    from labkit.mobile import ClosedLoops, OccupancyGrid, Scan

ENDINGS = (".pgm", ".yaml", ".png", ".csv")


def add_commands(subparsers: Any) -> None:
    """Add `labkit map`."""
    parser = subparsers.add_parser("map", help="make a map from a laser log or a ROS bag")
    parser.add_argument("log", metavar="LOG", help="a CARMEN log, a saved drive or a ROS bag")
    parser.add_argument("out", metavar="OUT", help="writes OUT.pgm, OUT.yaml, OUT.png and OUT.csv")
    parser.add_argument("--topic", help="which of a bag's lasers to use")
    parser.add_argument(
        "--resolution", metavar="M", type=float, default=0.05, help="a cell's side (default: 0.05)"
    )
    parser.add_argument("--no-odometry", action="store_true", help="go by the scans alone")
    parser.add_argument("--overwrite", action="store_true", help="replace files of the same name")
    parser.set_defaults(run=_map)


def _map(arguments: argparse.Namespace) -> None:
    from labkit.data import save_grid
    from labkit.mobile import TRUSTED, close_loops, occupancy_grid

    log, overwrite = as_path(arguments.log), arguments.overwrite
    require_positive(resolution=arguments.resolution)
    files = _free_names(arguments.out, log, overwrite)  # now, not after minutes of work
    scans = _read(log, arguments.topic)
    closed = close_loops(scans, odometry=not arguments.no_odometry)
    grid = occupancy_grid(scans, closed.poses, resolution=arguments.resolution)
    if not grid.occupied.any():
        raise FileError(log, "its scans show no walls. Check that their ranges are in metres.")
    picture = _picture(grid, closed, log.name)
    rows = [(k, scans[k].time, *pose) for k, pose in enumerate(closed.poses.round(6).tolist())]
    pgm, _, png, table = files
    written: list[Path] = []
    try:
        written.append(write_atomically(png, picture, overwrite=overwrite))
        header = ("scan", "time", "x", "y", "theta")
        written.append(write_csv(table, [header, *rows], overwrite=overwrite))
        save_grid(pgm, grid, overwrite=overwrite)
    except BaseException:
        for path in [] if overwrite else written:  # half a map would block the next attempt
            path.unlink(missing_ok=True)
        raise
    doubtful = (closed.tracked.quality < TRUSTED).sum()
    print(f"Scans: {len(scans)}, of which doubtful: {doubtful}. Loops closed: {len(closed.loops)}.")
    print(*files, sep="\n")


def _free_names(out: str, log: Path, overwrite: bool) -> list[Path]:
    """Return the four files' paths, or say why they cannot be written."""
    path = as_path(out)
    if os.path.basename(out) in ("", ".", "..") or not path.name:
        raise FileError(path, f"this is a folder. Name the map in it, as in {path / 'map'}.")
    stem = path.stem if path.suffix.lower() in ENDINGS else path.name
    files = [path.with_name(stem + ending) for ending in ENDINGS]
    folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise FileError(folder, "this is not a folder that you can write to. Choose another.")
    for file in filter(os.path.lexists, files):
        if file.is_dir() or os.path.realpath(file) == os.path.realpath(log):
            what = "a folder" if file.is_dir() else "the log itself"
            raise FileError(file, f"this is {what}. Choose another name for the map.")
        if not overwrite:
            raise FileError(file, "this file exists. Choose another name, or add --overwrite.")
    return files


def _read(log: Path, topic: str | None) -> "list[Scan]":
    """Read the scans, and show any warning as a plain line."""
    from labkit.data import read_scans

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FileWarning)
        scans = read_scans(log, topic=topic)
    for warning in caught:
        print(f"labkit: {warning.message}", file=sys.stderr)
    return scans


def _picture(grid: "OccupancyGrid", closed: "ClosedLoops", title: str) -> bytes:
    """Draw the map with the path and its loops, as a PNG."""
    import numpy as np
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    rows, columns = grid.probability.shape
    figure = Figure(figsize=(10, 1 + np.clip(9 * rows / columns, 2, 12)), layout="constrained")
    axes = figure.subplots()
    shades = np.select([grid.occupied, grid.free], [0, 255], 205).astype(np.uint8)
    axes.imshow(shades, "gray", vmin=0, vmax=255, origin="lower", extent=grid.extent)
    # In a large building, a wall is thinner than a pixel, and would fade away.
    walls = grid.origin + (np.argwhere(grid.occupied)[:, ::-1] + 0.5) * grid.resolution
    axes.plot(*walls.T, ",", color="black")
    path = closed.poses[:, :2]
    axes.plot(*path.T, color="#0072b2", linewidth=0.7, label="path")
    axes.plot(*path[0], "o", color="#0072b2", label="start")
    loops = list(path[closed.loops])
    axes.add_collection(LineCollection(loops, colors="#d55e00", linewidths=0.8, label="loops"))
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_title(title.encode(errors="replace").decode(), parse_math=False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # of a file's name, which the font may lack
        figure.savefig(png, format="png", dpi=160)
    return png.getvalue()
