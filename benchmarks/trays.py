"""Comparing maps across mechanisms: the five-bar's beside those of arms with either elbow.

Each maze is explored by the five-bar and by two random arms, each time at a random rotation.
The method was developed on the mazes from 1000 to 1071. --walls takes walls that touch the rim.
"""

import argparse
import time
from collections import Counter
from itertools import product

import numpy as np

from benchmarks._bodies import KIT, random_arm, walled_maze
from benchmarks.comparison import verdict
from labkit.mechanisms import random_maze


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mazes", type=int, default=40)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--others", type=int, default=10, help="mazes that each is set against")
    parser.add_argument("--strategy", choices=["frontier", "mrc"], default="frontier")
    parser.add_argument("--walls", action="store_true")
    arguments = parser.parse_args()
    count, maps = arguments.mazes, []
    for seed in range(arguments.first, arguments.first + count):
        rng = np.random.default_rng(seed)
        maze = walled_maze(seed) if arguments.walls else random_maze(seed)
        bodies = KIT, random_arm(rng, 1), random_arm(rng, -1)
        turned = [maze.rotated(turn) for turn in rng.uniform(0, 2 * np.pi, 3)]
        pairs = zip(bodies, turned, strict=True)
        maps.append([(body, body.explore(each, arguments.strategy, seed)) for body, each in pairs])

    for method in "tray", "polar":
        tally: Counter[tuple[str, str]] = Counter()
        scores: dict[str, list[float]] = {"equal": [], "different": []}
        seconds = []
        ahead = range(min(arguments.others, count - 1) + 1 if method == "tray" else 1)
        for first, step, which in product(range(count), ahead, (1, 2)):
            (body_a, a), (body_b, b) = maps[first][0], maps[(first + step) % count][which]
            began = time.process_time()
            result = verdict(a, b, method)
            seconds.append(time.process_time() - began)
            kind, mirrored = "different" if step else "equal", body_a.mirrors != body_b.mirrors
            if result is None:
                tally[kind, "refused"] += 1
                continue
            scores[kind].append(result.score)
            tally[kind, "right" if result.same == (not step) else "wrong"] += 1
            if result.same and not step:
                tally[kind, "of them in a mirror"] += mirrored
                tally[kind, "with .mirrored right"] += result.mirrored == mirrored
        print(f"{method}: median {np.median(seconds):.2f} s a pair, longest {max(seconds):.2f} s")
        for kind, found in scores.items():
            if found:
                counts = ", ".join(f"{n} {what}" for (k, what), n in tally.items() if k == kind)
                low, median, high = np.percentile(found, [0, 50, 100])
                print(f"  {kind}: {counts}; scores {low:.2f} to {high:.2f}, median {median:.2f}")


if __name__ == "__main__":
    main()
