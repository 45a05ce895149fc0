"""The challenge of lab 08: mop as much as possible of flats that the robot has never seen."""

from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection

from labkit.course import Challenge
from labkit.labs.lab08._flats import LENGTH, WIDTH, covered, flat
from labkit.labs.lab08._mopper import BRAKING, Mopper
from labkit.mobile import PERIOD, Command, Drive, Scan, Strategy, limited, three_sectors
from labkit.views import COLORS

FLATS, SECONDS = 4, 120


def heavy(strategy: Strategy) -> Strategy:
    """Return the strategy on a robot whose speed changes by at most `BRAKING` each second."""
    asked = 0.0, 0.0

    def motors(scan: Scan, done: Command) -> Command:
        nonlocal asked
        v, omega = asked = limited(strategy(scan, asked))
        most = BRAKING * PERIOD
        return min(max(v, done[0] - most), done[0] + most), omega

    return motors


def _mop(strategy: Strategy, rng: np.random.Generator) -> list[Drive]:
    drives = [
        Drive(flat(rng), heavy(strategy), seed=int(rng.integers(2**31))) for _ in range(FLATS)
    ]
    for drive in drives:
        list(drive.stream(SECONDS))
    return drives


def _draw(axes: Any, drives: list[Drive]) -> None:
    for k, drive in enumerate(drives):
        corner = np.array([k % 2 * (LENGTH + 0.4), k // 2 * (WIDTH + 0.4)])
        xy, size = drive.path[:, :2] + corner, 2 * Drive.radius
        where: dict[str, Any] = {"offsets": xy, "offset_transform": axes.transData}
        axes.add_collection(
            EllipseCollection(size, size, 0, units="xy", facecolors=COLORS["sky"], **where)
        )
        axes.plot(*xy.T, color=COLORS["blue"], linewidth=0.3)
        for number, outline in enumerate(drive.room.outlines):
            axes.fill(*(outline + corner).T, fill=number > 0, color=COLORS["ink"], linewidth=0.7)
        if drive.collided:
            axes.plot(*xy[-1], "X", color=COLORS["red"], markersize=8)
    axes.set(xlim=(-0.7, 2 * LENGTH + 1.1), ylim=(-0.1, 2 * WIDTH + 0.5), aspect="equal")
    axes.set_axis_off()


CHALLENGES = [
    Challenge(
        "mop",
        "Mop the flat",
        run=_mop,
        score=lambda drives: 100 * float(np.mean([covered(drive) for drive in drives])),
        draw=_draw,
        baseline=three_sectors,
        best=Mopper(),
        unit="% of the floor",
        hints=[
            "Begin with `roam`, and let `speed_for` set its speed, up to 0.6 m/s. "
            "Keep some room: the wheels slip, even on the spot. A red cross is a collision.",
            "A robot that bounces seldom finds a door. Look for gaps with a long reach, and steer "
            "for the middle of one, at a turn rate in proportion to its heading.",
            "To prefer dry floor you must remember the wet. `scan.pose` is the odometry, which "
            "drifts. Keep a list or a grid outside the function, and clear it when `scan.time` "
            "is 0.",
        ],
    )
]
