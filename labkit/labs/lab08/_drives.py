"""The exercise that is judged by driving."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from labkit.course import Exercise
from labkit.labs.lab08._rules import SLOW
from labkit.mobile import PERIOD, ROOMS, Drive, Room, Strategy, count_sectors, three_sectors
from labkit.views import COLORS

TRIAL_SECONDS, TRIAL_METRES = 90, 12
MAX_CHANGES = 2  # of the way of turning, in one slow stretch


def judge_drives(fault_of: Callable[[Drive], str]) -> Callable[..., Any]:
    """Return a judge that drives in three rooms, and asks `fault_of` about each drive."""

    def judge(
        strategy: Strategy, rng: np.random.Generator
    ) -> tuple[str, Callable[..., None]] | None:
        for name in ("wedge", "corner", "boxes"):
            # A start that varies a little defeats a route learnt by heart.
            room = Room(ROOMS[name].outlines, ROOMS[name].start + rng.uniform(-0.05, 0.05, 3))
            drive = Drive(room, strategy, seed=int(rng.integers(2**31)))
            list(drive.stream(TRIAL_SECONDS))
            if fault := fault_of(drive):
                return f"In the room `{name}`, the robot {fault}", partial(_draw_drive, drive)
        return None

    return judge


def _shaking(drive: Drive) -> str:
    """Slipping wheels often free a robot that dithers, so being trapped is too weak a test."""
    changes, last = 0, 0.0
    for step, (v, omega) in enumerate(drive.commands):
        if v >= SLOW:
            changes, last = 0, 0.0
        elif omega:
            changes, last = changes + (omega * last < 0), omega
        if changes > MAX_CHANGES:
            return (
                f"shook its head after {step * PERIOD:.0f} s, swinging left and right. Keep to a "
                "turn once it has begun."
            )
    return ""


def mishap(drive: Drive) -> str:
    """Say how the drive collided, was trapped or fell short, and why; or nothing."""
    speeds, turns = np.transpose(drive.commands)
    swings = (turns[-25:][1:] * turns[-25:][:-1] < 0).sum() > 5
    why = " It was swinging left and right: keep to a turn once it has begun." * int(swings)
    if drive.collided:
        _, front, _ = count_sectors(drive.scans[-1])
        if speeds[-1] < 0:
            why = " It was backing, and the laser does not look behind."
        elif not swings and front >= 5:
            why = (
                f" Its front was blocked, yet it drove on at {speeds[-1]:g} m/s: turn on the spot."
            )
        elif not swings:
            why = " It grazed something at its side: keep more room there."
        return f"collided after {drive.time:g} s.{why}"
    if not swings and not speeds[-100:].any():
        why = " It stopped, and never drove on: when should a turn end?"
    if drive.trapped:
        return f"was trapped: it spent a whole minute within a square of 1.5 m.{why}"
    if drive.distance < TRIAL_METRES:
        why = why or " Drive faster where the way is free."
        return f"drove {drive.distance:.1f} m, and {TRIAL_METRES} m are asked for.{why}"
    return ""


def _draw_drive(drive: Drive, axes: Any) -> None:
    for outline in drive.room.outlines:
        axes.fill(*outline.T, fill=False, edgecolor=COLORS["grey"])
    x, y = drive.path[:, :2].T
    axes.plot(x, y, color=COLORS["red"], label="path")
    axes.plot(x[-1], y[-1], "o", color=COLORS["red"], label="end")
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")


ROAM = Exercise(
    "roam",
    "Three rooms",
    three_sectors,
    judge=judge_drives(lambda drive: _shaking(drive) or mishap(drive)),
    hints=[
        "Start from your rule. When it is blocked, what does `previous` tell you?",
        "If the way is blocked and the robot was turning already, it is halfway through "
        "something. Do not choose again.",
        "In that case return `(0.0, previous[1])`: the same way, and on the spot. Otherwise return "
        "what the rule says.",
    ],
)
