"""Makes and reads the bundled recordings of the recurrent controller and the explorers."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from labkit.data._recordings.maps import read_map, save_map
from labkit.data._recordings.recording import Recording
from labkit.data._recordings.runs import UNITS, record_run
from labkit.haptics import (
    ExploredMap,
    FrontierExplorer,
    Weights,
    corner_starts,
    drive_into_corner,
    explore,
)
from labkit.mechanisms import MAZES, JointWindow
from labkit.rig import Reading, simulate

__all__ = ["make_corner_escape", "make_exploration", "make_maze_maps", "read_maze_maps"]


def make_corner_escape(path: Path, seed: int) -> None:
    """Let the recurrent controller drive into a corner of 60 degrees, and out again."""
    opening = np.radians(60)
    start = corner_starts(1, opening=opening, seed=seed)[0]
    run = drive_into_corner(Weights().step, start, opening=opening, seed=seed)
    columns = {"time": run.time, "pose": run.poses, "inputs": run.inputs, "outputs": run.outputs}
    Recording(
        "corner run",
        {name: values.round(4) + 0.0 for name, values in columns.items()},  # The sum clears -0.0.
        units={"time": "s", "pose": "m, m, rad"},
        metadata={"opening_deg": 60, "simulated": True},
    ).save(path)


def make_exploration(path: Path, seed: int) -> None:
    """Record the frontier explorer as the live panel would, with its maps as they grow."""
    explorer = FrontierExplorer(JointWindow())
    known = np.zeros(explorer.window.shape, dtype=int)
    marks, contacts = [], []

    def controller(reading: Reading) -> tuple[float, float]:
        grid = explorer.visited + 2 * explorer.obstacles
        marks.append(" ".join(f"{n}:{grid.flat[n]}" for n in np.flatnonzero(grid != known)))
        contacts.append(explorer.contact)
        known[:] = grid
        return explorer(reading)

    with simulate("five-bar", maze=MAZES["letters"].rotated(0.3), seed=seed) as rig:
        run = record_run(rig, controller, 180)
    columns = {name: values.round(4) + 0.0 for name, values in run.columns.items()}
    replace(run, columns=columns | {"marks": marks, "contact": contacts}, units=UNITS).save(path)


def make_maze_maps(folder: Path, seed: int, mazes: list[str], turns_deg: list[int]) -> None:
    """Map each maze at each rotation with the frontier explorer."""
    for name in mazes:
        for turn in turns_deg:
            with simulate("five-bar", maze=MAZES[name].rotated(np.radians(turn)), seed=seed) as rig:
                save_map(explore(rig, "frontier"), folder / f"{name}-{turn:03}.jsonl.gz")


def read_maze_maps(folder: Path) -> dict[str, dict[int, ExploredMap]]:
    """Return the maps by the maze's name, and then by its rotation in degrees."""
    maps: dict[str, dict[int, ExploredMap]] = {}
    for path in sorted(folder.glob("[!.]*-[0-9][0-9][0-9].jsonl.gz")):
        name, turn = path.name.removesuffix(".jsonl.gz").rsplit("-", 1)
        maps.setdefault(name, {})[int(turn)] = read_map(path)
    return maps
