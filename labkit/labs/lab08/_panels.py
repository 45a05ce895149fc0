"""The robot in its room, and what its laser sees."""

from collections.abc import Callable, Sequence
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import require_choice
from labkit.geometry import Floats, direction, transform
from labkit.labs.lab08._gaps import doorway
from labkit.labs.lab08._rules import dodge
from labkit.mobile import (
    PERIOD,
    ROOMS,
    Command,
    Drive,
    Laser,
    Room,
    Scan,
    Strategy,
    require_scans,
)
from labkit.views import COLORS, Choice, Panel, Plot, Point, Slider

DRIVING_ROOMS = ["corner", "boxes", "wedge", "office", "attic"]
CloseUp = Callable[[Scan], Plot]


def laser(to_points: Callable[[Floats, Floats], Floats] | None = None) -> Panel:
    """A robot to drag round a room, with its ranges or what `to_points` makes of them."""
    room, scanner = ROOMS["boxes"], Laser()

    def draw(position: tuple[float, float], heading: float) -> tuple[Plot, Plot, str]:
        pose = np.array([*position, np.radians(heading)])
        ranges = scanner.measure(room, pose, np.random.default_rng(0))
        hit = np.isfinite(ranges)
        above = _floor_plan(room, pose, Scan(ranges, scanner.angles))
        if to_points is None:
            seen = Plot("beam angle α (°)", "range r (m)", xlim=(-95, 95), ylim=(0, 8.6))
            readings = np.column_stack([np.degrees(scanner.angles), np.where(hit, ranges, 8.3)])
            seen.points(readings[hit], "orange", size=2, label="hit")
            seen.points(readings[~hit], "red", hollow=True, label="miss")
        else:
            seen = _robot_frame(xlim=(-1, 8), ylim=(-4.5, 4.5))
            seen.points(np.reshape(to_points(ranges, scanner.angles), (-1, 2)), "orange", size=2)
        return above, seen, f"{hit.sum()} hits. The nearest is {ranges.min():.2f} m away."

    return Panel(
        draw,
        position=Point("Robot", (2.2, 1.9)),
        heading=Slider("Heading θ", -180, 180, 10, step=2, unit="°", play=True),
    )


def drive(
    strategy: Strategy, room: str = "corner", seconds: int = 90, *, close_up: CloseUp | None = None
) -> Panel:
    """The strategy at the wheel. It is asked for new commands as the clock runs on."""
    require_choice("room", room, DRIVING_ROOMS)
    drive_in = cache(lambda name: Drive(name, strategy))

    def draw(time: float, room: str) -> tuple[Plot, Plot, str]:
        robot = drive_in(room)
        step = round(time / PERIOD)
        if step >= len(robot.scans):
            list(robot.stream((step + 1 - len(robot.scans)) * PERIOD))
        crashed = robot.collided and step >= len(robot.scans)
        path, last = robot.path[: step + 1], min(step, len(robot.scans) - 1)
        above = _floor_plan(robot.room, path[-1], None if crashed else robot.scans[last])
        above.line(path[:, :2], "blue", width=1.5)
        if crashed:
            above.circle(path[-1, :2], 2 * Drive.radius, "red", label="collision")
        caption = f"Collision after {robot.time:g} s." if crashed else _words(robot.commands[last])
        return above, (close_up or _lane)(robot.scans[last]), caption

    return Panel(
        draw,
        link=lambda name, _: {"time": 0} if name == "room" else {},
        time=Slider("Time", 0, seconds, 0, step=PERIOD, unit="s", play=True),
        room=Choice("Room", DRIVING_ROOMS, room),
    )


def replay(scans: Sequence[Scan], strategy: Strategy, *, close_up: CloseUp | None = None) -> Panel:
    """Recorded scans, and what the strategy would do about each if it had been standing still."""
    require_scans(scans)

    def draw(number: int) -> tuple[Plot, Plot, str]:
        scan = scans[min(number, len(scans) - 1)]
        whole = _robot_frame(xlim=(-2, 12), ylim=(-6, 6))
        whole.points(scan.points, "orange", size=2)
        count = f"{len(scan.points)} hits of {len(scan.ranges)} beams."
        return whole, (close_up or _lane)(scan), f"{count} {_words(strategy(scan, (0.0, 0.0)))}"

    return Panel(draw, number=Slider("Scan", 0, max(len(scans) - 1, 1), 0, play=True))


def commands(robot: Drive) -> None:
    """Plot a drive's path, beside the turn rate that its strategy asked for."""
    _, (above, turns) = plt.subplots(1, 2, figsize=(9, 2.8), width_ratios=(1, 1.3))
    for outline in robot.room.outlines:
        above.fill(*outline.T, fill=False)
    above.plot(*robot.path[:, :2].T)
    above.add_patch(
        plt.Circle(tuple(robot.path[-1, :2]), Drive.radius, color=COLORS["blue"], alpha=0.5)
    )
    above.set(xlabel="x (m)", ylabel="y (m)", aspect="equal", title=repr(robot).strip("<>"))
    times = PERIOD * np.arange(len(robot.commands))
    turns.step(times, [omega for _, omega in robot.commands], where="post", linewidth=0.8)
    turns.set(xlabel="time (s)", ylabel="turn rate ω (rad/s)")


def wedge() -> None:
    """Plot what a rule without memory does in the wedge."""
    commands(Drive("wedge", lambda scan, previous: dodge(scan.points)).run(40))
    plt.gcf().axes[0].set_title("The first 40 s")
    plt.show()


def door(find_gaps: Callable[..., ArrayLike]) -> Panel:
    """The headings on which a beam passes a door, and those on which the robot does."""
    angles = np.radians(np.arange(-350, 351) / 10)  # A fine scanner, so that the frame is sharp.
    headings = np.radians(np.arange(-88, 89) / 4)

    def draw(width: float, distance: float) -> tuple[Plot, str]:
        room, reach = doorway(width / 100, distance), distance + 0.5
        ranges = room.ranges(room.start, angles)
        plot = _robot_frame(xlim=(-0.4, 3.6), ylim=(-1, 1), title="")
        half = np.arctan2(width / 200, distance)
        plot.polygon(_fan(-half, half, reach), "yellow", alpha=0.2, label="beams pass")
        plot.line(room.outlines, "ink", width=4)
        gaps = np.reshape(find_gaps(ranges, angles, headings, Drive.radius, reach), (-1, 2))
        for k, (first, last) in enumerate(gaps):
            plot.polygon(_fan(first, last, reach), "blue", label="" if k else "the robot passes")
        fits = f"over {np.degrees(np.diff(gaps).sum()):.1f}°" if len(gaps) else "nowhere"
        return plot, f"Beams pass over {np.degrees(2 * half):.0f}°, and the robot {fits}."

    return Panel(
        draw,
        width=Slider("Door", 20, 100, 50, step=2, unit="cm"),
        distance=Slider("Distance", 0.8, 3, 1, step=0.1, unit="m"),
    )


def _fan(first: float, last: float, length: float) -> Floats:
    return np.vstack([(0, 0), length * direction(np.linspace(first, last, 20))])


def _words(command: Command) -> str:
    return f"The strategy says v = {command[0]:.2f} m/s and ω = {command[1]:.1f} rad/s."


def _floor_plan(room: Room, pose: Floats, scan: Scan | None) -> Plot:
    corners = np.vstack(room.outlines)
    xlim, ylim = zip(corners.min(axis=0) - 0.3, corners.max(axis=0) + 0.3, strict=True)
    plot = Plot("x (m)", "y (m)", xlim=xlim, ylim=ylim, title="The room", equal=True, width=1.3)
    plot.polygon(room.outlines[0], alpha=0)
    for outline in room.outlines[1:]:
        plot.polygon(outline)
    if scan is not None:
        hits = transform(pose, scan.points)
        plot.polygon(np.vstack([pose[:2], hits]), "yellow", alpha=0.15)
        plot.points(hits, "orange", size=1.5)
    _robot(plot, pose)
    return plot


def _robot(plot: Plot, pose: Floats) -> None:
    plot.circle(pose[:2], Drive.radius, "blue")
    plot.line(transform(pose, [(0, 0), (2 * Drive.radius, 0)]), "blue")


def _robot_frame(
    xlim: tuple[float, float], ylim: tuple[float, float], title: str = "The robot's frame"
) -> Plot:
    labels = "x, ahead (m)", "y, left (m)"
    plot = Plot(*labels, xlim=xlim, ylim=ylim, title=title, equal=True)
    _robot(plot, np.zeros(3))
    return plot


def close_frame() -> Plot:
    """Return empty axes for what is near the robot."""
    return _robot_frame(xlim=(-0.4, 2), ylim=(-1.3, 1.3), title="The robot's frame, close up")


def _lane(scan: Scan) -> Plot:
    plot, points, side = close_frame(), scan.points, Drive.radius
    plot.polygon([(0, -side), (2, -side), (2, side), (0, side)], alpha=0.1)
    in_lane = (points[:, 0] > 0) & (abs(points[:, 1]) < side)
    plot.points(points[~in_lane], "orange", size=2)
    plot.points(points[in_lane], "ink", size=2.5, label="in the way")
    return plot
