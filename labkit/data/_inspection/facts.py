"""The few numbers by which a person can tell whether a file was read rightly."""

from dataclasses import asdict
from typing import Any

import numpy as np

from labkit.data._recordings.recording import Recording
from labkit.gecko import CHAMBERS, PressureCalibration
from labkit.haptics import ExploredMap
from labkit.mobile import Scan, WheelLog, tracked


def facts_of(content: Any) -> dict[str, str]:
    """Sum up whatever a reader has returned."""
    match content:
        case WheelLog():
            return _of_wheels(content)
        case list():
            return _of_scans(content)
        case Recording():
            return _of_recording(content)
        case ExploredMap(visited=visited, obstacles=obstacles):
            size = " by ".join(map(str, visited.shape))
            return {"Cells": f"{size}: {visited.sum():,} visited, {obstacles.sum():,} obstacles"}
        case PressureCalibration(coefficients=coefficients):
            bars = zip(CHAMBERS, coefficients @ 90.0 ** np.arange(6), strict=True)
            return {"At 90°": ", ".join(f"{name} {bar:.2f} bar" for name, bar in bars)}
    return {"Settings": ", ".join(f"{key} = {value}" for key, value in asdict(content).items())}


def _duration(times: Any) -> str:
    seconds = np.ptp(times)
    rate = f", at {(len(times) - 1) / seconds:.3g} Hz" if seconds else ""
    return f"{seconds:.6g} s{rate}"


def _of_wheels(log: WheelLog) -> dict[str, str]:
    poses = len(tracked(log)[0])
    return {
        "Duration": _duration(log.time),
        "Sums": f"left {log.left.sum():.8g}, right {log.right.sum():.8g} {log.unit}",
        "Truth": f"in {poses:,} of {len(log):,} samples" if poses else "none",
    }


def _of_scans(scans: list[Scan]) -> dict[str, str]:
    counts = sorted({len(scan.ranges) for scan in scans})
    beams = f"{counts[0]}" if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"
    facts = {"Scans": f"{len(scans):,}, of {beams} beams"}
    if len(angles := np.degrees(scans[0].angles)):
        facts["Angles"] = f"{angles.min():.1f}° to {angles.max():.1f}°"
    ranges = np.concatenate([scan.ranges for scan in scans])
    hits = ranges[np.isfinite(ranges)]
    reach = f", from {hits.min():.2f} to {hits.max():.2f} m" if len(hits) else ""
    facts["Hits"] = f"{len(hits):,} of {len(ranges):,} readings{reach}"
    times = [scan.time for scan in scans if scan.time is not None]
    facts["Duration"] = _duration(times) if times else "unknown"
    placed = sum(scan.pose is not None for scan in scans)
    known = sum(scan.truth is not None for scan in scans)
    return facts | {"Poses": f"{placed:,} by odometry, {known:,} true"}


def _of_recording(recording: Recording) -> dict[str, str]:
    titles = (f"{name} ({unit})" if unit else name for name, unit in recording.units.items())
    facts = {"Form": recording.kind, "Columns": ", ".join(titles), "Rows": f"{len(recording):,}"}
    time = recording.columns.get("time")
    if time is not None and len(time) and time.dtype.kind in "if":
        facts["Duration"] = _duration(time)
    if "rig" in recording.metadata:
        facts["Rig"] = str(recording.metadata["rig"])
    return facts
