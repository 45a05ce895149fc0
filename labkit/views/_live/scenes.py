"""The four plots of a frame: the mechanism, its C-space, and two strip charts."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from skimage.measure import points_in_poly

from labkit.geometry import Floats, direction, transform
from labkit.mechanisms import PROBE_RADIUS, FiveBar, JointWindow, KinematicsError, TwoLinkArm
from labkit.rig import LEVER_LENGTH, TRACK, WHEEL_DIAMETER
from labkit.views._live.overlay import OBSTACLE, VISITED, Grid
from labkit.views._plot import Plot

STRIP_SECONDS = 10
MM = 1000
JOINT_COLORS = "blue", "orange"
PIVOTS = MM * FiveBar().motors  # The levers stand on the five-bar's base.
REACH = MM * LEVER_LENGTH
PARKED = PIVOTS[1] + (62, -62)  # where the obstacle lies while it is not in use


@dataclass(frozen=True)
class Moment:
    """A run's columns up to now, the newest row last, and what goes on top."""

    columns: Mapping[str, Floats]
    grid: Grid | None = None
    lines: Sequence[ArrayLike] = ()

    def now(self, name: str, default: Any = None) -> Any:
        return self.columns[name][-1] if name in self.columns else default

    def recent(self, name: str, seconds: float = STRIP_SECONDS) -> Floats:
        time = self.columns["time"]
        return self.columns[name][np.searchsorted(time, time[-1] - seconds) :]


class Scene:
    """Draws one kind of body. `setup` is a recording's metadata."""

    def __init__(self, setup: Mapping[str, Any]) -> None:
        window = setup.get("profile", {}).get("window")
        self.window = JointWindow(**window) if window else JointWindow((0.5, 0.5), (360, 360))

    def plots(self, moment: Moment) -> list[Plot]:
        return [self.mechanism(moment), self.space(moment), self.motion(moment), _current(moment)]

    def mechanism(self, moment: Moment) -> Plot:
        raise NotImplementedError

    def handles(self, moment: Moment) -> dict[str, ArrayLike]:
        """Return where each thing that can be dragged is, in the units of its plot."""
        return {}

    def space(self, moment: Moment) -> Plot:
        low, high = np.subtract(self.window.low_deg, 0.5), np.add(self.window.high_deg, 0.5)
        plot = Plot("φ₁ (°)", "φ₂ (°)", xlim=(low[0], high[0]), ylim=(low[1], high[1]), equal=True)
        if moment.grid is not None:
            extent = low[0], high[0], low[1], high[1]
            plot.image(moment.grid & VISITED, extent, "sky", alpha=0.7, label="visited")
            plot.image(moment.grid & OBSTACLE, extent, "red", label="obstacles")
        for line in moment.lines:
            plot.line(self._in_view(line), "green", width=1.5)
        trail = self._in_view(moment.recent("angle", 30 if moment.grid is None else 1))
        plot.line(trail, "purple", width=1.5)
        plot.points(trail[-1], "red" if moment.now("contact") else "ink", size=4.5)
        return plot

    def motion(self, moment: Moment) -> Plot:
        return _strip(
            moment, "angle (°)", np.degrees(moment.recent("angle")), ("φ₁", "φ₂"), span=20
        )

    def _in_view(self, angles: ArrayLike) -> Floats:
        """Return degrees within the turn that is shown, lifting the pen where they wrap."""
        start = np.add(self.window.low_deg, self.window.high_deg) / 2 - 180
        degrees = (np.degrees(np.reshape(angles, (-1, 2))) - start) % 360 + start
        jumps = np.flatnonzero((np.abs(np.diff(degrees, axis=0)) > 180).any(axis=1))
        return np.insert(degrees, jumps + 1, np.nan, axis=0)


class LeverScene(Scene):
    def space(self, moment: Moment) -> Plot:
        plot = super().space(moment)
        plot.line([(0, 0), (360, 360)], "grey", width=1, dashed=True)  # equal angles
        return plot

    def mechanism(self, moment: Moment) -> Plot:
        plot = Plot(xlim=(-135, 140), ylim=(-72, 72), equal=True, axes=False, width=1.4)
        tips = PIVOTS + REACH * direction(moment.now("angle"))
        for joint, color in enumerate(JOINT_COLORS):
            plot.circle(PIVOTS[joint], REACH, alpha=0.06)
            plot.line([PIVOTS[joint], tips[joint]], color, width=9, label=f"lever {joint + 1}")
        plot.points(PIVOTS, "ink", size=4, hollow=True)
        if "obstacle" in moment.columns:
            color = "red" if moment.now("contact") else "grey"
            plot.points(self.handles(moment)["obstacle"], color, size=7, label="obstacle")
        return plot

    def handles(self, moment: Moment) -> dict[str, ArrayLike]:
        obstacle = moment.now("obstacle", np.nan)
        pin = PARKED if np.isnan(obstacle) else PIVOTS[1] + 0.85 * REACH * direction(obstacle)
        return {"hand": PIVOTS[0] + REACH * direction(moment.now("angle")[0]), "obstacle": pin}


class LinkageScene(Scene):
    def __init__(self, setup: Mapping[str, Any]) -> None:
        super().__init__(setup)
        kinds = {"FiveBar": FiveBar, "TwoLinkArm": TwoLinkArm}
        given = setup["linkage"]
        self._linkage = kinds[given["type"]](**given["lengths"]) if given["type"] in kinds else None
        self._walls = [MM * np.add(polygon, setup["centre"]) for polygon in setup.get("maze", ())]
        poses = self.window.grid()[::8, ::8].reshape(-1, 2)
        chains = [chain for chain in map(self._joints, poses) if len(chain)]
        if self._walls:  # Then the tip stays in the maze, and the picture can be larger.
            rim = self._walls[0]
            chains = [chain for chain in chains if points_in_poly(chain[2:3], rim).all()]
        seen = np.vstack([*chains, *self._walls, (0, 0)])
        self._limits = np.column_stack([seen.min(axis=0) - 8, seen.max(axis=0) + 8]).tolist()

    def mechanism(self, moment: Moment) -> Plot:
        xlim, ylim = self._limits
        plot = Plot(xlim=xlim, ylim=ylim, equal=True, axes=False, width=1.4)
        for number, wall in enumerate(self._walls):
            plot.polygon(wall, alpha=0.7 if number else 0)
        joints = self._joints(moment.now("angle"))
        if len(joints):
            plot.line(joints, "grey", width=3, alpha=0.8)
            second = joints[3:] if len(joints) == 5 else joints[1:]
            for number, link in enumerate([joints[:2], second]):
                plot.line(link, JOINT_COLORS[number], width=6, label=f"joint {number + 1}")
            plot.points(np.delete(joints, 2, axis=0), "ink", hollow=True)
            plot.circle(
                joints[2], MM * PROBE_RADIUS, "red" if moment.now("contact") else "ink", alpha=1
            )
        return plot

    def handles(self, moment: Moment) -> dict[str, ArrayLike]:
        joints = self._joints(moment.now("angle"))
        return {"hand": joints[2]} if len(joints) else {}

    def _joints(self, angles: Floats) -> Floats:
        with suppress(KinematicsError):  # A rig that is not calibrated may report any angles.
            if self._linkage:
                return MM * self._linkage.joints(angles)
        return np.empty((0, 2))


class RoverScene(Scene):
    _OUTLINE = np.array([(0.06, 0), (-0.035, 0.04), (-0.035, -0.04)])
    _WHEELS = np.array([[(-1, 1), (1, 1)], [(-1, -1), (1, -1)]]) * (WHEEL_DIAMETER / 2, TRACK / 2)
    _ASPECT = np.array([2.4, 1])
    _PATHS = ("true_pose", "grey", "truth"), ("pose", "green", "odometry")

    def mechanism(self, moment: Moment) -> Plot:
        paths = [path for path in self._PATHS if np.isfinite(moment.now(path[0], np.nan)).all()]
        places = np.vstack([(0, 0), *(moment.columns[name][:, :2] for name, _, _ in paths)])
        # The view grows in steps, so that it does not swim.
        low = np.minimum(np.floor((np.nanmin(places, axis=0) - 0.1) * 4) / 4, (-0.5, -0.25))
        high = np.maximum(np.ceil((np.nanmax(places, axis=0) + 0.1) * 4) / 4, (0.5, 0.25))
        size = max((high - low) / self._ASPECT) * self._ASPECT
        xlim, ylim = zip((low + high - size) / 2, (low + high + size) / 2, strict=True)
        plot = Plot("x (m)", "y (m)", xlim=xlim, ylim=ylim, equal=True, width=2)
        for name, color, label in paths:
            poses = moment.columns[name]
            plot.line(poses[:: 1 + len(poses) // 600, :2], color, label=label)
            plot.polygon(transform(poses[-1], self._OUTLINE), color)
            plot.line(transform(poses[-1], self._WHEELS), color, width=4)
        return plot

    def space(self, moment: Moment) -> Plot:
        plot = Plot(xlim=(-1, 1), ylim=(-1, 1), equal=True, axes=False, title="Pad")
        plot.polygon([(-1, -1), (1, -1), (1, 1), (-1, 1)], alpha=0.08)
        plot.text((0, 0.88), "forward")
        plot.text((0, -0.88), "back")
        plot.text((-0.82, 0), "left")
        plot.text((0.8, 0), "right")
        return plot

    def motion(self, moment: Moment) -> Plot:
        return _strip(
            moment, "speed (rad/s)", moment.recent("speed"), ("wheel 1", "wheel 2"), span=4
        )

    def handles(self, moment: Moment) -> dict[str, ArrayLike]:
        return {"pad": (0, 0)}


def scene_for(setup: Mapping[str, Any]) -> Scene:
    return {"levers": LeverScene, "five-bar": LinkageScene, "rover": RoverScene}[setup["body"]](
        setup
    )


def _current(moment: Moment) -> Plot:
    milliamps = 1000 * np.abs(moment.recent("current"))
    plot = _strip(moment, "current (mA)", milliamps, ("i₁", "i₂"), span=20, floor=0)
    if "contact" in moment.columns and (touching := moment.recent("contact") > 0).any():
        marks = np.column_stack([moment.recent("time"), milliamps.max(axis=1)])[touching]
        plot.points(marks, "red", size=2, label="contact")
    return plot


def _strip(
    moment: Moment,
    ylabel: str,
    values: Floats,
    labels: tuple[str, str],
    span: float,
    floor: float = np.inf,
) -> Plot:
    time = moment.recent("time")
    end, step = max(time[-1], moment.columns["time"][0] + STRIP_SECONDS), span / 2
    low, high = (
        step * np.floor(values.min() / step - 0.1),
        step * np.ceil(values.max() / step + 0.1),
    )
    ylim = min(low, floor), high
    plot = Plot("time (s)", ylabel, xlim=(end - STRIP_SECONDS, end), ylim=ylim)
    for joint, color in enumerate(JOINT_COLORS):
        points = np.column_stack([time, values[:, joint]])
        plot.line(points, color, width=1.5, label=labels[joint])
    return plot
