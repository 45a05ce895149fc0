"""The gecko's poses and gaits, for lab 10. Everything here uses the weights `gecko.FIT`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike

from labkit import gecko
from labkit.gecko import FIT, Law, Pose, Sweep, Walk
from labkit.geometry import Floats, direction
from labkit.labs.lab10._pinned_limb import ANGLES, lengths_and_stresses
from labkit.views import COLORS, Choice, Panel, Plot, Slider, Toggle
from labkit.views.gecko import X_LABEL, Y_LABEL, draw_gecko, floor, sketch_gecko, sketch_path

__all__ = [
    "compare",
    "fits",
    "limb",
    "lopsided",
    "next_pose",
    "pinned_limb",
    "skeleton",
    "sweep",
    "walking",
]

LIMBS = ["α₀, front left", "α₁, front right", "α₂, torso", "α₃, rear left", "α₄, rear right"]
_STEERING, _STRIDE = "steering x₂", "stride x₁ (°)"


def _arc(length: float, angle: float, start: float = 0) -> Floats:
    """Points along a limb that leaves the origin in the direction `start`, and bends left."""
    part = np.linspace(0, 1, 40)
    chords = length * part * np.sinc(part * angle / 360)
    return chords[:, None] * direction(np.radians(start + part * angle / 2))


def limb(chord: Callable[[float, float], float]) -> Panel:
    """One limb, and the chord that `chord(length, angle)` gives it."""

    def draw(angle: float, length: float) -> tuple[Plot, str]:
        plot = Plot(X_LABEL, Y_LABEL, xlim=(-0.5, 1.3), ylim=(-0.15, 0.9), equal=True)
        size = float(chord(length, angle))
        plot.line(_arc(length, angle), width=7, label="limb")
        tip = size * direction(np.radians(angle / 2))
        plot.line([0 * tip, tip], "orange", arrow=True, label="your chord")
        return plot, f"The chord is {size:.3f} legs long, and points {angle / 2:g}° off the x axis."

    return Panel(
        draw,
        plot_height=240,
        angle=Slider("Bend α", 0, 270, 90, step=2, unit="°", play=True),
        length=Slider("Length ℓ", 0.9, 1.1, 1.0, step=0.01),
    )


def _angle_sliders(torso: float) -> dict[str, Slider]:
    return {
        f"alpha{i}": Slider(name, -120 if i == 2 else 0, 120, torso if i == 2 else 45, unit="°")
        for i, name in enumerate(LIMBS)
    }


def skeleton(foot_positions: Callable[[Floats, Floats, float, Floats], ArrayLike]) -> Panel:
    """The robot, with its feet where `foot_positions(angles, lengths, heading, position)` says."""

    def draw(heading: float, **sliders: float) -> tuple[Plot, str]:
        angles = np.array([sliders[f"alpha{i}"] for i in range(5)], dtype=float)
        feet = np.asarray(foot_positions(angles, FIT.lengths, heading, np.zeros(2)), dtype=float)
        plot = floor((0, 0), 2.3)
        plot.line(Pose(angles, FIT.lengths, heading, (0, 0)).outline(), width=4)
        plot.points((0, 0), size=6)
        plot.line(feet[[[0, 3], [1, 2]]], "grey", width=1, dashed=True)
        plot.points(feet, "orange", size=6, label="your feet")
        spans = np.linalg.norm(feet[[0, 1]] - feet[[3, 2]], axis=1)
        return plot, "Feet 0 and 3 are {:.2f} legs apart, feet 1 and 2 are {:.2f}.".format(*spans)

    heading = Slider("Heading θ", -180, 180, 90, unit="°")
    return Panel(draw, link=None, plot_height=300, **_angle_sliders(torso=0), heading=heading)


def pinned_limb(give_way: Callable[[float, float, float], float]) -> Panel:
    """A limb between two pins, at the angle that `give_way(before, asked, weight)` finds."""
    before = 90.0
    resting = _arc(1, before, -before / 2)

    def draw(asked: float, weight: float) -> tuple[Plot, Plot, str]:
        angle = np.asarray(give_way(before, asked, weight), dtype=float).item()
        length = np.sinc(before / 360) / np.sinc(angle / 360)
        view = Plot(X_LABEL, Y_LABEL, xlim=(-0.1, 1), ylim=(-0.45, 0.25), equal=True)
        view.line(resting, "grey", label="before")
        view.line(_arc(length, angle, -angle / 2), width=6, label="after")
        view.points(resting[[0, -1]], "ink", size=6)

        angles, stresses = ANGLES[::20], lengths_and_stresses(before, asked, weight)[1][::20]
        curve = Plot("angle α (°)", "stress σ", xlim=(0, 200), title="Lengths within the limits")
        curve.line(np.column_stack([angles, stresses])[np.isfinite(stresses)], "grey")
        stress = weight * abs(length - 1) + 10 * abs(angle - asked)
        curve.points((angle, stress), "orange", size=6, label="your angle")
        return view, curve, f"It bends by {angle:.0f}°, and is {length:.3f} legs long."

    return Panel(
        draw,
        plot_height=250,
        asked=Slider("Asked for", 0, 200, 115, unit="°"),
        weight=Slider("Weight w", 10, 6000, 10, step=10),
    )


def _fit_stress(stretch: Floats, bend: Floats, twist: Floats) -> float:
    weights = FIT.length_weight, FIT.angle_weight, FIT.foot_weight
    return float(np.dot(weights, [np.linalg.norm(part) for part in (stretch, bend, twist)]))


def next_pose(stress: Callable[[Floats, Floats, Floats], float] = _fit_stress) -> Panel:
    """One move from a square stance. The bars come from `stress(stretch, bend, twist)`."""
    before = FIT.pose((45, 45, 0, 45, 45))

    def draw(**values: float) -> tuple[Plot, Plot, str]:
        angles = [values[f"alpha{i}"] for i in range(5)]
        feet = [values[f"foot{j}"] for j in range(4)]
        after = gecko.step(before, angles, feet, FIT)
        view = floor([(-2.4, -2.5), (2.4, 1.9)], 0)
        view.line(before.outline(), "grey", label="before")
        draw_gecko(view, after, feet, label="after")

        stretch, bend = after.lengths - FIT.lengths, after.angles - angles
        twist = feet * (after.foot_orientations - before.foot_orientations)
        parts = [float(stress(a * stretch, b * bend, c * twist)) for a, b, c in np.eye(3)]
        top = max(20.0, 1.2 * max(parts))
        bars = Plot(xlim=(-0.6, 2.6), ylim=(-top / 8, top), title="Stress", axes=False, width=0.6)
        bars.bars(range(3), parts, "orange")
        for k, name in enumerate(["stretch", "bend", "twist"]):
            bars.text((k, -top / 16), name)
            bars.text((k, parts[k] + top / 20), f"{parts[k]:.1f}")
        reached = ", ".join(f"{round(angle)}°" for angle in after.angles)
        return view, bars, f"Angles reached: {reached}. Turn: {after.heading - 90:z.1f}°."

    names = ["front left", "front right", "rear left", "rear right"]
    toggles = {f"foot{j}": Toggle(f"Hold {name}", j in (1, 2)) for j, name in enumerate(names)}
    return Panel(draw, link=None, plot_height=300, **_angle_sliders(torso=60), **toggles)


def walking(laws: Mapping[str, Law], *, steering: bool = True) -> Panel:
    """Animate two cycles of a gait law. Between strides, the pose model gives every frame."""

    @lru_cache(maxsize=1)
    def walked(law: str, x1: float, x2: float) -> Walk:
        return gecko.walk(gecko.cycle(laws[law], x1, x2), cycles=2, model=FIT)

    def draw(
        time: float, x1: float, x2: float = 0, law: str = next(iter(laws))
    ) -> tuple[Plot, str]:
        run, index = walked(law, x1, x2), min(int(time), 3)
        before, (angles, feet) = run.poses[index], run.commands[index]
        partway = before.angles + (time - index) * (np.asarray(angles) - before.angles)
        pose = run.poses[-1] if time == 4 else gecko.step(before, partway, feet, FIT)
        plot = floor([(-4, -2.2), (4, 4.2)], 0)
        plot.line(run.poses[0].outline(), "grey", label="start")
        plot.line(run.path, "orange", label="path of p")
        draw_gecko(plot, pose, feet)
        forward, left, turn = run.motion()
        motion = f"{forward:z.2f} forward, {left:z.2f} left, turn {turn:z.1f}°"
        first = f"The {law} law. First cycle: {run.motion(0, 2)[0]:z.2f} legs forward."
        return plot, f"{first} Both: {motion}, summed stress {run.stresses.sum():.1f}."

    controls: dict[str, Slider | Choice] = {
        "time": Slider("Strides walked", 0, 4, 4, step=0.05, play=True),
        "x1": Slider("Stride x₁", 0, 90, 70, unit="°"),
    }
    if steering:
        controls["x2"] = Slider("Steering x₂", -0.5, 0.5, 0.3, step=0.01)
    if len(laws) > 1:
        controls["law"] = Choice("Law", list(laws))
    return Panel(draw, link=None, plot_height=340, **controls)


def lopsided(x2: ArrayLike, run: Walk) -> None:
    """A batch of walks with the steerings x2 in degrees: where they end, and how far they turn."""
    x2, turn = np.asarray(x2), run.motion()[:, 2]
    _, (above, curve) = plt.subplots(1, 2, figsize=(8.5, 3.4))
    sketch_gecko(above, run.poses[0], "grey")
    for index, color in (x2.argmin(), "orange"), (x2.argmax(), "blue"):
        sketch_path(above, run.path[:, index], color, f"x₂ = {x2[index]:g}°", "--")
        sketch_gecko(above, run.poses[-1][index], color)
    above.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    curve.plot(-x2[x2 <= 0], turn[x2 <= 0], "o-", color=COLORS["orange"], label="to the left")
    curve.plot(x2[x2 >= 0], -turn[x2 >= 0], "s-", color=COLORS["blue"], label="to the right")
    curve.set(xlabel="size of the steering |x₂| (°)", ylabel="size of the turn (°)")
    curve.legend()
    plt.show()


def sweep(laws: Mapping[str, Law]) -> Panel:
    """Turn and stress of 110 gaits, walked anew whenever the law or a weight changes."""
    strides, steerings = np.arange(0, 91, 10), np.linspace(-0.5, 0.5, 11)
    edges = -0.55, 0.55, -5, 95

    def table(gaits: Sweep, values: Floats, shade: Floats, title: str, color: str) -> Plot:
        plot = Plot(_STEERING, _STRIDE, xlim=edges[:2], ylim=edges[2:], title=title)
        plot.image(shade.T, edges, color, alpha=0.7)
        for x2, x1, value in zip(gaits.x2.flat, gaits.x1.flat, values.flat, strict=True):
            plot.text((x2, x1), f"{value:z.0f}")
        return plot

    def draw(weight: float, law: str = next(iter(laws))) -> tuple[Plot, Plot]:
        gaits = gecko.sweep(laws[law], strides, steerings, replace(FIT, foot_weight=weight))
        turn, stress = gaits.total_turn, gaits.stress
        return (
            table(gaits, turn, abs(turn) / 100, "Turn in two cycles (°)", "sky"),
            table(gaits, stress, stress / 500, "Summed stress", "red"),
        )

    choice = {"law": Choice("Law", list(laws))} if len(laws) > 1 else {}
    weight = Slider("Weight of twist", 0.1, 5, 1, step=0.1)
    return Panel(draw, link=None, plot_height=320, **choice, weight=weight)


def fits(gaits: Sweep, turn: ArrayLike, forward: ArrayLike, left: ArrayLike) -> None:
    """Lay fitted values, as lines, over three rows of a sweep, as dots."""
    _, plots = plt.subplots(1, 3, figsize=(9, 3))
    labels = "turn in two cycles (°)", "forward in one cycle (legs)", "left in one cycle (legs)"
    pairs = zip((gaits.total_turn, gaits.forward, gaits.left), (turn, forward, left), strict=True)
    for axes, label, (walked, fitted) in zip(plots, labels, pairs, strict=True):
        for row in np.linspace(0, len(walked) - 1, 4).astype(int)[1:]:
            name = f"x₁ = {gaits.x1[row, 0]:.0f}°"
            (line,) = axes.plot(gaits.x2[row], np.asarray(fitted)[row], label=name)
            axes.plot(gaits.x2[row], walked[row], ".", color=line.get_color())
        axes.set(xlabel=_STEERING, ylabel=label)
    plots[0].legend()
    plt.show()


def compare(laws: Mapping[str, Law], x1: float, x2: ArrayLike) -> None:
    """Turn and stress of several laws, for one stride and many steerings."""
    _, (turn, stress) = plt.subplots(1, 2, figsize=(9, 3.3))
    for index, (name, law) in enumerate(laws.items()):
        gaits, style = gecko.sweep(law, x1, x2), "os^vD"[index % 5] + "-"
        turn.plot(gaits.x2[0], gaits.total_turn[0], style, markersize=4)
        stress.plot(gaits.x2[0], gaits.stress[0], style, markersize=4, label=name)
    turn.set(xlabel=_STEERING, ylabel="turn in two cycles (°)", title=f"x₁ = {x1:g}°")
    stress.set(xlabel=_STEERING, ylabel="summed stress")
    stress.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    plt.show()
