"""The moving linkages of lab 01."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.transform import Rotation

from labkit.geometry import Floats, direction
from labkit.labs.lab01._cranks import cranks_panel
from labkit.labs.lab01._frames import Frame, Freedom, Solve
from labkit.labs.lab01._linkages import LINKAGES, turn_crank, velocity
from labkit.labs.lab01._shelf import COLUMNS, ROWS, shelf_frame
from labkit.mechanisms import FiveBar, FourBar
from labkit.views import Choice, Panel, Plot, Slider
from labkit.views.links import bench, draw_five_bar, draw_links, draw_pivots, mm

__all__ = [
    "four_bar",
    "in_motion",
    "levers_and_five_bar",
    "shelf",
    "stewart_platform",
    "three_cranks",
]

# Where the Stewart platform's legs meet the ground and the plate, in millimetres.
_THIRDS = np.repeat([0, 120, 240], 2)
FEET = np.pad(100 * direction(np.radians(_THIRDS + np.tile([-12, 12], 3))), ((0, 0), (0, 1)))
HIPS = np.pad(65 * direction(np.radians(_THIRDS + np.tile([-48, 48], 3))), ((0, 0), (0, 1)))


def levers_and_five_bar() -> Panel:
    """Two motors with a lever each, and the same two motors joined by couplers."""
    linkage = FiveBar()

    def draw(phi1: float, phi2: float) -> tuple[Plot, Plot]:
        joints = linkage.joints(np.radians([phi1, phi2]))
        levers = bench((-140, 140), (-25, 190), "Two levers")
        draw_links(levers, [joints[:2], joints[3:]], label="link on a motor")
        draw_pivots(levers, linkage.motors)
        closed = bench((-140, 140), (-25, 190), "Five-bar linkage")
        closed.line(mm(joints[1:4]), "orange", width=6, label="coupler")
        draw_five_bar(closed, joints)
        return levers, closed

    return Panel(
        draw,
        phi1=Slider("φ₁, left", 73, 184, 130, unit="°", play=True),
        phi2=Slider("φ₂, right", -5, 106, 50, unit="°", play=True),
    )


def four_bar() -> Panel:
    """A four-bar whose crank turns, and grows."""

    def draw(angle: float, length: float) -> tuple[Plot, str]:
        linkage, turn = FourBar(crank=length / 1000), np.radians(np.arange(361))
        plot = bench((-90, 200), (-90, 100))
        ends = linkage.crank * direction(turn)
        plot.line(mm(np.where(linkage.closes(turn)[:, None], ends, np.nan)), "grey", width=1)
        if not linkage.closes(np.radians(angle)):
            crank = np.array([(0, 0), linkage.crank * direction(np.radians(angle))])
            draw_links(plot, crank, "blue", "crank")
            draw_pivots(plot, np.array([(0, 0), (linkage.base, 0)]))
            return plot, "The crank cannot get here: coupler and rocker do not fold that far."
        joints = linkage.joints(np.radians(angle))
        draw_links(plot, joints[:2], "blue", "crank")
        draw_links(plot, joints[1:3], "orange", "coupler")
        draw_links(plot, joints[2:], "green", "rocker")
        draw_pivots(plot, joints[[0, 3]])
        rocker = joints[2] - joints[3]
        return plot, f"The rocker follows to {np.degrees(np.arctan2(rocker[1], rocker[0])):.0f}°."

    return Panel(
        draw,
        angle=Slider("Crank angle", 0, 360, 60, step=2, unit="°", play=True),
        length=Slider("Crank length", 20, 80, 40, unit="mm"),
    )


def stewart_platform() -> Panel:
    """A plate on six legs, and the leg lengths that each of its poses needs."""
    camera = Rotation.from_euler("zx", [-20, -68], degrees=True).as_matrix()[:2].T

    def draw(
        x: float, y: float, z: float, roll: float, pitch: float, yaw: float
    ) -> tuple[Plot, Plot]:
        plate = Rotation.from_euler("xyz", [roll, pitch, yaw], degrees=True).apply(HIPS)
        plate += (x, y, z)
        view = Plot(xlim=(-125, 125), ylim=(-50, 185), equal=True, axes=False)
        view.polygon(FEET @ camera, "grey", alpha=0.25, label="ground")
        for name, axis in zip("xyz", np.diag([30, 40, 18]) @ camera, strict=True):
            view.line([(0, 0), axis], "ink", width=1, arrow=True)
            view.text(axis + 8 * axis / np.linalg.norm(axis), name)
        legs = np.stack([FEET, (FEET + plate) / 2, plate], axis=1) @ camera
        view.line(legs[:, 1:], "sky", width=3, label="rod")
        view.line(legs[:, :2], "blue", width=7, label="tube")
        view.polygon(plate @ camera, "orange", alpha=0.6, label="plate")
        view.points(legs[:, ::2], "ink", hollow=True)
        lengths = Plot("leg", "length (mm)", ylim=(0, 220))
        lengths.bars(range(1, 7), np.linalg.norm(plate - FEET, axis=1))
        return view, lengths

    shifts = {name: Slider(name, -40, 40, 0, unit="mm") for name in "xy"}
    turns = {name: Slider(name, -25, 25, 0, unit="°") for name in ("roll", "pitch", "yaw")}
    controls = {**shifts, "z": Slider("z", 80, 150, 115, unit="mm"), **turns}
    return Panel(draw, link=None, plot_height=300, **controls)


def three_cranks(solve: Solve | None = None) -> Panel:
    """A plate on three cranks. Given `solve`, it shows the motions, and one pivot can be moved."""
    if solve is None:
        return cranks_panel()

    def report(plot: Plot, frame: Frame) -> str:
        motions = frame.motions(solve)
        for motion in motions:
            _draw_motion(plot, frame, motion)
        return f"From the null space: F = {len(motions)}."

    return cranks_panel(report)


def in_motion(solve: Solve) -> Panel:
    """Linkages that move as `solve(points, bars, fixed)` says they can, and what a pen draws."""

    @cache
    def poses_of(name: str) -> Floats:
        return turn_crank(LINKAGES[name], solve)

    def draw(name: str, progress: int) -> tuple[Plot, str]:
        linkage, poses = LINKAGES[name], poses_of(name)
        poses = poses[: 1 + round(progress / 100 * (len(poses) - 1))]
        frame = linkage.frame._replace(points=poses[-1])
        plot = bench(*linkage.view_mm)
        draw_links(plot, frame.points[frame.bars[1:]])
        draw_links(plot, frame.points[frame.bars[:1]], "orange", "crank")
        draw_pivots(plot, frame.points[frame.fixed])
        plot.line(mm(poses[:, -1]), "green", width=3, label="the pen's trace")
        plot.points(mm(poses[-1, -1]), "green", size=6)
        motions = frame.motions(solve)
        _draw_motion(plot, frame, velocity(frame, motions))
        drift = abs(frame.lengths() / linkage.frame.lengths() - 1).max()
        return plot, f"F = {len(motions)}. No bar's length has changed by more than {drift:.2%}."

    return Panel(
        draw,
        plot_height=380,
        name=Choice("Linkage", list(LINKAGES)),
        progress=Slider("Turn the crank", 0, 100, 0, unit="%", play=True),
    )


def _draw_motion(plot: Plot, frame: Frame, motion: Floats) -> None:
    """Draw each point's velocity, the fastest 20 mm long."""
    speeds = np.linalg.norm(motion, axis=1)
    for number, k in enumerate(np.flatnonzero(speeds > 0.05 * speeds.max())):
        arrow = mm(frame.points[k]) + np.outer([0, 20 / speeds.max()], motion[k])
        plot.line(arrow, "red", arrow=True, label="" if number else "velocity")


def shelf(braces: Sequence[tuple[int, int]], freedom: Freedom) -> Panel:
    """A shelf of 4 by 3 hinged bays, pushed out of shape as far as its braces allow."""
    points, bars, fixed = shelf_frame(braces)
    bays = [(int(column), int(row)) for column, row in braces]
    # A brace keeps its column's boards square to its row's posts. What is tied, turns together.
    ties = np.zeros((COLUMNS + ROWS,) * 2)
    for column, row in bays:
        ties[column, COLUMNS + row] = 1
    groups = connected_components(ties, directed=False)[1]
    sway = np.array([0, 0.6, -0.5, 0.4, -1, 0.7, -0.8])[groups]
    caption = f"{len(bays)} braces. From the rank: F = {freedom(points, bars, fixed)}."

    def draw(push: float) -> tuple[Plot, str]:
        turns = np.radians(push) * sway
        boards = np.cumsum([(0, 0), *direction(turns[:COLUMNS])], axis=0)
        posts = np.cumsum([(0, 0), *direction(turns[COLUMNS:] + np.pi / 2)], axis=0)
        bent = (posts[:, None] + boards).reshape(-1, 2)
        plot = Plot(xlim=(-1.2, 5.2), ylim=(-0.5, 3.5), equal=True, axes=False)
        plot.line(bent[bars[: len(bars) - len(bays)]], width=4, label="bar")
        plot.line(bent[bars[len(bars) - len(bays) :]], "orange", width=4, label="brace")
        plot.points(bent, "ink", hollow=True)
        plot.points(bent[fixed], "ink", size=6, label="fixed to the ground")
        for column, row in np.ndindex(COLUMNS, ROWS):
            spot = boards[column : column + 2].T @ (0.36, 0.64) + posts[row : row + 2].T @ (
                0.8,
                0.2,
            )
            plot.text(spot, f"({column}, {row})")
        return plot, caption

    return Panel(draw, push=Slider("Push", -20, 20, 10, unit="°", play=True))
