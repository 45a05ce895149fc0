"""Wheels and drives, seen from above."""

from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from labkit.geometry import Floats, compose, direction, transform
from labkit.mobile import arc_step
from labkit.views import COLORS, Panel, Plot, Slider

Motion = Callable[[float, float, float], tuple[float, float]]
"""(left, right, track) to (distance, turn)."""

TRACK = 0.25
TYRE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.055, 0.017)


def wheel_types() -> None:
    """Draw four wheels, each with the directions in which it can move without skidding."""
    figure, axes = plt.subplots(1, 4, figsize=(9, 2.5))
    wheels = {
        "Standard: rolls\nalong one line": [0],
        "Castor: swings round to follow": [0, 90],
        "Ball: rolls any way": [0, 45, 90, 135],
        "Mecanum: rolls, and its\nslanted rollers roll too": [0, 135],
    }
    for ax, (title, headings) in zip(axes, wheels.items(), strict=True):
        ax.set(xlim=(-2, 2), ylim=(-1.9, 1.9), aspect="equal", title=title)
        ax.set_axis_off()
        is_ball = title.startswith("Ball")
        ax.add_patch(Circle((0, 0), 0.7) if is_ball else Rectangle((-0.9, -0.35), 1.8, 0.7))
        ax.patches[0].set_color(COLORS["grey"])
        for unit in direction(np.radians([*headings, *np.add(headings, 180)])):
            ax.arrow(*1.1 * unit, *0.45 * unit, width=0.06, color=COLORS["blue"])
    axes[1].plot([0, 0.65], [0, 0], "-o", color="black", markevery=[1], markersize=9)
    axes[1].annotate("swivel", (0.65, 0), (0.75, 0.75), arrowprops={"arrowstyle": "-"})
    for x in np.linspace(-0.6, 0.6, 4):
        axes[3].plot([x - 0.22, x + 0.22], [-0.22, 0.22], color="black", linewidth=5)
    figure.supxlabel("Seen from above. Arrows show motion without skidding.", fontsize="small")
    plt.show()


def turning_centre(wheels_to_motion: Motion) -> Panel:
    """A differential drive at constant wheel speeds, and the point that it turns about."""

    def draw(left: float, right: float, time: float) -> tuple[Plot, str]:
        v, omega = wheels_to_motion(left / 100, right / 100, TRACK)
        plot = Plot("x (m)", "y (m)", xlim=(-1.6, 2.0), ylim=(-0.8, 1.1), equal=True)
        pose = draw_path(plot, v, omega, time)
        draw_robot(plot, pose)
        draw_centre(plot, v, omega, [pose])
        where = f"R = {v / omega:.2f} m" if omega else "the ICR is infinitely far away"
        return plot, f"v = {v:.2f} m/s and ω = {np.degrees(omega):.0f}°/s, so {where}."

    return Panel(
        draw,
        left=Slider("Left wheel", -50, 50, 30, step=5, unit="cm/s"),
        right=Slider("Right wheel", -50, 50, 50, step=5, unit="cm/s"),
        time=Slider("Time", 0, 8, 1.5, step=0.1, unit="s", play=True),
    )


def draw_path(
    plot: Plot,
    v: float,
    omega: float,
    time: float,
    *,
    whole: bool = True,
    color: str = "grey",
    label: str = "",
) -> Floats:
    """Draw the path at constant v and ω, bold as far as `time`, and return the pose there."""
    if whole:
        times = np.linspace(0, min(2 * np.pi / (abs(omega) + 1e-9), 30), 200)
        ahead = arc_step((0, 0, 0), v * times, omega * times)
        plot.line(ahead[:, :2], color, width=1, label=label)
    times = np.linspace(0, time, 200)
    poses = arc_step((0, 0, 0), v * times, omega * times)
    plot.line(poses[:, :2], "blue")
    return poses[-1]


def draw_robot(plot: Plot, pose: ArrayLike) -> None:
    plot.circle(np.asarray(pose)[:2], TRACK / 2, "sky", alpha=0.3)
    plot.line(transform(pose, [(0, 0), (0.22, 0)]), "ink", arrow=True, width=1.5)
    for side in (1, -1):
        plot.polygon(transform(compose(pose, (0, side * TRACK / 2, 0)), TYRE), "ink", alpha=1)


def draw_centre(plot: Plot, v: float, omega: float, axles: ArrayLike) -> None:
    if omega:
        centre = (0, v / omega)
        lines = [(axle[:2], centre) for axle in np.asarray(axles)]
        plot.line(lines, "orange", width=1, dashed=True)
        plot.points(centre, "orange", size=5, label="ICR")
