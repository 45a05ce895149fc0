"""Occupancy grids as the pair of files that ROS's map server loads."""

import json
from pathlib import Path

import numpy as np

from labkit._errors import InputError
from labkit._files import FileError, PathLike, as_path, write_atomically
from labkit.mobile import FREE, OCCUPIED, OccupancyGrid

BLACK, GREY, WHITE = 0, 205, 254  # occupied, unknown and free, as ROS's own map saver writes them


def save_grid(path: PathLike, grid: OccupancyGrid, *, overwrite: bool = False) -> tuple[Path, Path]:
    """Write NAME.pgm and NAME.yaml, and return their paths. `path` may have either ending."""
    if not isinstance(grid, OccupancyGrid):
        raise InputError(f"Expected the result of occupancy_grid, but got {grid!r:.60}.")
    path = as_path(path)
    if not path.name:
        raise FileError(path, "this is a folder. Name a file in it.")
    stem = path.stem if path.suffix.lower() in (".pgm", ".yaml", ".yml") else path.name
    image, notes = path.with_name(f"{stem}.pgm"), path.with_name(f"{stem}.yaml")
    if not overwrite and notes.exists():  # Refuse now, rather than leave half a pair.
        remedy = "Choose another name, or pass overwrite=True."
        raise FileError(notes, f"this file already exists. {remedy}")
    pixels = np.select([grid.occupied, grid.free], [BLACK, WHITE], GREY).astype(np.uint8)
    rows, columns = pixels.shape
    header = f"P5\n{columns} {rows}\n255\n".encode()
    write_atomically(image, header + pixels[::-1].tobytes(), overwrite=overwrite)  # top row first
    x, y = grid.origin
    settings = [
        f"image: {json.dumps(image.name, ensure_ascii=False)}",
        "mode: trinary",
        f"resolution: {np.format_float_positional(grid.resolution, trim='0')}",
        f"origin: [{x:.6f}, {y:.6f}, 0.0]",
        "negate: 0",
        f"occupied_thresh: {OCCUPIED}",
        f"free_thresh: {FREE}",
    ]
    write_atomically(notes, "\n".join(settings) + "\n", overwrite=overwrite)
    return image, notes
