"""Coverage of both explorers on random mazes, and the speed of the simulation.

--harsh doubles the joints' friction and adds 2 mA of noise to the currents.
--random-rigs draws a delay, backlash, friction, current offset and noise for each maze.
--profile shows where the time of one 15-minute run goes.
"""

import argparse
import cProfile
import io
import math
import pstats
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import numpy as np

from labkit.haptics import ExploredMap, explore
from labkit.mechanisms import MAZE_CENTRE, FiveBar, Maze, free_cells, random_maze
from labkit.rig import simulate

MINUTES = (1, 2, 3, 5, 15)


def standard_rig(seed: int) -> dict[str, float]:
    return {}


def harsh_rig(seed: int) -> dict[str, float]:
    return {"friction": 2.0, "current_noise": 0.002}


def random_rig(seed: int) -> dict[str, float]:
    uniform = np.random.default_rng(seed).uniform
    return {
        "delay": uniform(0, 0.06),
        "backlash": math.radians(uniform(0, 1.5)),
        "friction": uniform(0.5, 2.5),
        "current_offset": uniform(0, 0.04),
        "current_noise": uniform(0, 0.003),
    }


def explored(maze: Maze, strategy: str, seed: int, **options: Any) -> ExploredMap:
    rig = simulate("five-bar", maze=maze, seed=seed, **options)
    with rig, redirect_stdout(io.StringIO()):
        return explore(rig, strategy, seconds=900, seed=seed)


def report(strategy: str, count: int, rig_for: Callable[[int], dict[str, float]]) -> None:
    coverages, speeds, finishes, nearly_done, in_walls = [], [], [], [], 0
    for seed, turn in enumerate(np.random.default_rng(0).uniform(0, 2 * np.pi, count)):
        maze = random_maze(seed).rotated(turn)
        began = time.process_time()
        result = explored(maze, strategy, seed, **rig_for(seed))
        speeds.append(result.seconds / (time.process_time() - began))
        free = free_cells(maze)
        coverages.append(result.coverage(free, np.multiply(MINUTES, 60)))
        nearly_done.append(np.quantile(result.visited_at[free], 0.99, method="higher"))
        finishes += [result.seconds] * result.finished
        tips = FiveBar().forward(result.window.grid()[result.visited])
        in_walls += (maze.clearance(tips - MAZE_CENTRE) < 0).sum()
    print(f"{strategy}, {count} mazes")
    for minutes, shares in zip(MINUTES, np.transpose(coverages), strict=True):
        print(f"  after {minutes:2} min: median {np.median(shares):.1%}, worst {shares.min():.1%}")
    print(f"  99% covered: median {np.median(nearly_done):.0f} s, latest {max(nearly_done):.0f} s")
    if finishes:
        when = f"median {np.median(finishes):.0f} s, latest {max(finishes):.0f} s"
        print(f"  stopped by itself: {len(finishes)}, {when}")
    print(f"  visited cells inside a wall: {in_walls}")
    print(f"  simulated time over processor time: median {np.median(speeds):.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mazes", type=int, default=20)
    parser.add_argument("--strategy", choices=("frontier", "mrc"))
    rigs = parser.add_mutually_exclusive_group()
    rigs.add_argument("--harsh", dest="rig", action="store_const", const=harsh_rig)
    rigs.add_argument("--random-rigs", dest="rig", action="store_const", const=random_rig)
    parser.add_argument("--profile", action="store_true")
    arguments = parser.parse_args()
    if arguments.profile:
        with cProfile.Profile() as profile:
            explored(random_maze(0), arguments.strategy or "mrc", 0)
        pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(25)
        return
    for strategy in [arguments.strategy] if arguments.strategy else ["frontier", "mrc"]:
        report(strategy, arguments.mazes, arguments.rig or standard_rig)


if __name__ == "__main__":
    main()
