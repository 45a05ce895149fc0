"""Closing loops beside `track` and yag-slam: error, false loops, time, and growth with length.

The real logs are looked for as in `benchmarks.matching`. The peer has wheels for few systems, so it
is in no extra: pip install yag-slam==0.2.5 opencv-python-headless
"""

import time
from collections.abc import Callable
from importlib.util import find_spec
from typing import TypeVar

import numpy as np

from benchmarks._drives import aligned_error, corridor, drive, false_loops, rectangle
from benchmarks._scan_pairs import CORRECTED, DATA, LOGS, relation_error
from labkit.data import read_scans
from labkit.mobile import Scan, close_loops, track

T = TypeVar("T")


def timed(method: Callable[[list[Scan]], T], scans: list[Scan]) -> tuple[T, float]:
    start = time.process_time()
    return method(scans), time.process_time() - start


def real(building: str) -> None:
    folder = DATA / "laser" / building
    if not folder.is_dir():
        print(f"{building}: not found in {folder}")
        return
    scans = read_scans(folder / LOGS[building], reference=folder / CORRECTED[building])
    (tracked, tracking), (closed, closing) = timed(track, scans), timed(close_loops, scans)
    print(f"{building}: {len(closed.loops)} loops, {false_loops(closed, scans)} of them false")
    results = {"track": (tracked.poses, tracking), "close_loops": (closed.poses, closing)}
    if find_spec("yag_slam"):
        from benchmarks._yag_slam import yag_slam

        results["yag-slam"] = timed(yag_slam, scans)
    relations = folder / "relations.txt"
    for name, (poses, seconds) in results.items():
        line = f"  {name:12}{aligned_error(poses, scans):7.3f} m{seconds:7.1f} s"
        line += f"{seconds / tracking:6.2f} x track"
        if relations.exists():
            shift, turn = relation_error(poses, scans, relations)
            line += f"   relations {shift:.4f} m, {np.degrees(turn):.2f}°"
        print(line, flush=True)


def growth(name: str, short: list[Scan], long: list[Scan]) -> None:
    (_, little), (closed, much) = timed(close_loops, short), timed(close_loops, long)
    print(
        f"{name}: {len(long) / len(short):.1f} x the scans take {much / little:.1f} x the time; "
        f"{aligned_error(closed.tracked.poses, long):.2f} m tracked, "
        f"{aligned_error(closed.poses, long):.2f} m closed, "
        f"{false_loops(closed, long)} of {len(closed.loops)} loops false",
        flush=True,
    )


def main() -> None:
    if not find_spec("yag_slam"):
        print("yag-slam is not installed, and is left out.")
    print("RMS error after the best turn and shift, and CPU time")
    for building in LOGS:
        real(building)
    print("\nSimulated, with a laser that bends corridors. The short log is the first tenth.")
    ring = rectangle(32, 16)
    laps = drive(corridor(ring, "varied"), ring + ring[1:] * 9, skew=0.003)
    growth("Ten laps of 96 m", laps[: len(laps) // 10], laps)
    ring = rectangle(150, 88)
    far = drive(corridor(ring, "varied"), ring + ring[1:] + ring[-2::-1] + ring[1:], skew=0.003)
    growth("1.9 km, both ways round a ring of 476 m", far[: len(far) // 10], far)


if __name__ == "__main__":
    main()
