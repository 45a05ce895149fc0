"""Scan matching beside kiss-icp and small_gicp: success, time per pair, and growth with length.

The real logs and their reference pairs are looked for in LABKIT_TEST_DATA, or in ../shared/data.
Without them, only the simulated floors are run. The peers need the `benchmarks` extra.
"""

import io
import time
import tracemalloc
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial

import numpy as np

from benchmarks._icp_peers import gicp, kiss_icp
from benchmarks._scan_pairs import CORRECTED, DATA, FLOORS, LOGS, Pair, real_pairs, simulated_pairs
from labkit.data import read_scans
from labkit.geometry import Floats, wrap
from labkit.mobile import (
    Drive,
    MatchError,
    Scan,
    match,
    occupancy_grid,
    three_sectors,
    track,
    trajectory_error,
)

Method = Callable[[Scan, Scan, Floats | None], Floats]


def ours(method: str, a: Scan, b: Scan, guess: Floats | None) -> Floats:
    try:
        return match(a, b, guess, method).pose
    except MatchError:
        return np.full(3, np.nan)


PEERS: dict[str, Method] = {"kiss-icp": kiss_icp, "small_gicp": gicp}
METHODS = PEERS | {name: partial(ours, name) for name in ("plain", "histogram", "refined")}


def compare(name: str, pairs: list[Pair]) -> None:
    odometry = np.mean([pair.solved_by(pair.guess) for pair in pairs])
    print(f"\n{name}: {len(pairs)} pairs, of which odometry alone solves {odometry:.1%}")
    for guessed, names in ((True, list(METHODS)), (False, [*PEERS, "refined"])):
        seconds, solved = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0)
        # The methods take turns every few pairs, so that a busy machine slows them all alike.
        for first in range(0, len(pairs), 20):
            batch = pairs[first : first + 20]
            for method in names:
                start = time.process_time()
                poses = [METHODS[method](p.a, p.b, p.guess if guessed else None) for p in batch]
                seconds[method] += time.process_time() - start
                solved[method] += sum(map(Pair.solved_by, batch, poses))
        for method in names:
            print(
                f"  {'from odometry' if guessed else 'no guess':14}{method:11}"
                f"{solved[method] / len(pairs):7.1%}{1000 * seconds[method] / len(pairs):7.2f} ms"
                f"{seconds[method] / seconds['kiss-icp']:6.2f} x kiss-icp"
            )


def trust(name: str, pairs: list[Pair], strangers: list[Pair]) -> None:
    """Count the matches with no guess that claim a quality of 0.5, and how many are far wrong."""
    results = [(match(p.a, p.b), p.truth) for p in pairs]
    errors = np.array([r.pose - truth for r, truth in results if r.quality >= 0.5])
    far = (np.hypot(*errors.T[:2]) > 0.3) | (np.abs(wrap(errors[:, 2])) > np.radians(6))
    unrelated = [match(p.a, q.b).quality for p, q in zip(pairs[:150], strangers, strict=False)]
    print(
        f"{name:8}{len(errors) / len(pairs):4.0%} trusted, {far.sum()} of them over 30 cm or 6° "
        f"off; of {len(unrelated)} unrelated pairs, {np.sum(np.array(unrelated) >= 0.5)} trusted"
    )


def drift(building: str) -> None:
    folder = DATA / "laser" / building
    scans = read_scans(folder / LOGS[building], reference=folder / CORRECTED[building])
    known = [i for i, scan in enumerate(scans) if scan.truth is not None]
    truth = np.array([scans[i].truth for i in known])
    with redirect_stdout(io.StringIO()):
        paths = {
            "odometry": np.array([scan.pose for scan in scans]),
            "tracked": track(scans).poses,
            "tracked without odometry": track(scans, odometry=False).poses,
        }
    errors = [f"{n} {trajectory_error(p[known], truth).mean():.2f} m" for n, p in paths.items()]
    print(f"{building:8}{', '.join(errors)}")


def cost(scans: list[Scan]) -> tuple[float, float]:
    """Return the seconds and peak megabytes that tracking and mapping take."""
    with redirect_stdout(io.StringIO()):
        start = time.process_time()
        occupancy_grid(scans, track(scans).poses)
        seconds = time.process_time() - start
        tracemalloc.start()
        occupancy_grid(scans, track(scans).poses)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    sets = {}
    for building in LOGS:
        if (folder := DATA / "laser" / building).is_dir():
            sets[building] = real_pairs(folder)
        else:
            print(f"{building}: not found in {folder}")
    for floor in FLOORS:  # not the seed that the matcher's constants were chosen on
        sets[f"simulated, {floor}"] = simulated_pairs(floor, 200, seed=2)
    for name, pairs in sets.items():
        compare(name, pairs)
    print("\nQuality, with no guess. An unrelated scan is from another building.")
    real = [name for name in sets if name in LOGS]
    for name, other in zip(real, real[1:] + real[:1], strict=True):
        trust(name, sets[name], sets[other])
    for floor in FLOORS:  # of the same style, which is the harder test
        trust(floor, sets[f"simulated, {floor}"], simulated_pairs(floor, 150, seed=4))
    print("\nMean position error over a whole log")
    for building in real:
        drift(building)
    scans = list(Drive("office", three_sectors).stream(600))[::3]
    (short, small), (long, large) = cost(scans[:100]), cost(scans)
    print(f"\nTracking and mapping 100 scans, and 1000: {short:.2f} s and {long:.2f} s")
    print(f"  {long / short:.1f} x the time, {large / small:.1f} x the memory ({large:.1f} MB)")


if __name__ == "__main__":
    main()
