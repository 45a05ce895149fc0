"""The pictures of lab 06: shapes and their moments, and three ways to compare maps."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike
from skimage.measure import points_in_poly

from labkit.geometry import Floats, Mask, direction, rotate, wrap
from labkit.haptics import ExploredMap
from labkit.labs.lab06._views import best_view_of
from labkit.labs.lab06.samples import arm_map
from labkit.mechanisms import MAZES
from labkit.shapes import Comparison, correlate, label_islands, straighten, unroll
from labkit.views import COLORS, Choice, Panel, Plot, Slider, Toggle

__all__ = [
    "ellipses",
    "errors",
    "letter",
    "limits",
    "maps",
    "moving_letter",
    "sliding",
    "two_bodies",
]

_LETTER = np.array([(0, 0), (18, 0), (18, 5), (5, 5), (5, 24), (0, 24)]) / 24 - (0.375, 0.5)
_SIDE = 120


def letter(size: float, turn: float = 0.0, stretch: float = 1.0, mirror: bool = False) -> Mask:
    """Return a picture of an L, `size` cells high: mirrored, turned, then stretched along i."""
    corners = rotate(size * _LETTER * (-1 if mirror else 1, 1), turn) * (stretch, 1)
    cells = np.argwhere(np.ones((_SIDE, _SIDE))) - (_SIDE / 2 - 0.4)
    return points_in_poly(cells, corners).reshape(_SIDE, _SIDE)


def maps(explored: Mapping[str, ExploredMap | Mask]) -> None:
    """Draw visited maps side by side."""
    for axes, (title, each) in zip(_row(len(explored)), explored.items(), strict=True):
        _draw(axes, each.visited if isinstance(each, ExploredMap) else each, title)
    plt.show()


def moving_letter(central: Callable[..., Any], axis: Callable[..., float]) -> Panel:
    """Move a letter about, and see its axis, its second moments and Hu's first two."""
    names = "η₂₀", "η₁₁", "η₀₂", "h₁", "√h₂"

    def moments(image: Mask) -> Floats:
        a, b, c = (central(1.0 * image, p, 2 - p)[1] for p in (2, 1, 0))
        return np.array([a, b, c, a + c, np.hypot(a - c, 2 * b)])

    upright = moments(letter(48))

    def draw(turn: float, size: float, stretch: float, mirror: bool) -> tuple[Plot, Plot, str]:
        image = letter(size, np.radians(turn), stretch, mirror)
        now, angle = moments(image), float(axis(1.0 * image))
        picture = Plot("i (cells)", "j (cells)", xlim=(0, _SIDE), ylim=(0, _SIDE), equal=True)
        picture.image(image, (0, _SIDE, 0, _SIDE), "sky")
        centroid = np.argwhere(image).mean(axis=0) + 0.5
        picture.line(centroid + np.outer([-0.7, 0.7], size * direction(angle)), "red", label="axis")
        bars = Plot(xlim=(0.4, 5.6), ylim=(-0.45, 0.8), axes=False)
        bars.bars(np.arange(1, 6), np.nan_to_num(now).clip(-0.3, 0.8), "orange", label="now")
        levels = [[(x - 0.45, y), (x + 0.45, y)] for x, y in enumerate(upright, start=1)]
        bars.line(levels, "ink", label="at the start")
        for x, name in enumerate(names, start=1):
            bars.text((x, -0.38), name)
        values = ", ".join(f"{name} = {value:.3f}" for name, value in zip(names, now, strict=True))
        return picture, bars, f"α = {np.degrees(angle):.0f}°, {values}"

    return Panel(
        draw,
        turn=Slider("Rotation", 0, 360, 0, step=5, unit="°", play=True),
        size=Slider("Height", 8, 60, 48, step=2, unit="cells"),
        stretch=Slider("Stretch along i", 0.6, 1.5, 1, step=0.05),
        mirror=Toggle("Mirror"),
    )


def ellipses(
    explored: Mapping[str, ExploredMap], describe: Callable[..., Any], axis: Callable[..., float]
) -> None:
    """Draw each map's islands, and the ellipses that `describe` and `axis` make of them."""
    circle = direction(np.linspace(0, 2 * np.pi, 60))
    for axes, (title, each) in zip(_row(len(explored)), explored.items(), strict=True):
        labels = label_islands(each)
        edges = (-len(labels) / 2, len(labels) / 2) * 2
        axes.imshow(labels.T > 0, origin="lower", extent=edges, cmap="Greys", vmin=0, vmax=4)
        for number, row in enumerate(describe(each), start=1):
            rim = row[:2] + rotate(circle * row[2:], axis(1.0 * (labels == number)))
            axes.plot(*rim.T, color=COLORS["red"], linewidth=1.2)
        axes.set(title=title, xlabel="i (double cells)", xlim=(-18, 18), ylim=(-18, 18))
        axes.set_ylabel("j (double cells)")
    plt.show()


def limits(sets: Mapping[str, Sequence[ArrayLike]], limit: float) -> None:
    """Draw the mismatches of (equal, different) mazes in each set, and count a limit's errors."""
    _, row = plt.subplots(1, len(sets), figsize=(8.4, 2.6), squeeze=False, sharex=True, sharey=True)
    for axes, (name, pair) in zip(row[0], sets.items(), strict=True):
        equal, different = map(np.asarray, pair)
        for height, values, color in (1, equal, "blue"), (0, different, "orange"):
            scatter = np.linspace(-0.3, 0.3, len(values))
            axes.plot(values, height + scatter, ".", color=COLORS[color])
        axes.axvline(limit, color=COLORS["ink"], linestyle="--")
        missed, mistaken = np.sum(equal >= limit), np.sum(different < limit)
        axes.set(title=f"{name}: {missed} missed, {mistaken} mistaken")
        axes.set_xlabel("mismatch (double cells)")
        axes.set_yticks([0, 1], ["different", "equal"])
    plt.show()


def errors(results: Mapping[str, Mapping[str, Mapping[int, Comparison]]]) -> None:
    """Plot the rotation errors of `results[method][maze][the maze's turn in degrees]`."""
    figure, row = plt.subplots(1, len(results), figsize=(8, 3), squeeze=False, sharey=True)
    for axes, (method, mazes) in zip(row[0], results.items(), strict=True):
        for (name, found), marker in zip(mazes.items(), "os^Dv", strict=False):
            turns = np.array(list(found))
            off = wrap(np.radians(turns) + [each.rotation for each in found.values()])
            axes.plot(turns, np.degrees(abs(off)), marker, fillstyle="none", label=name)
            axes.set_xticks(turns)
        verdicts = [each.same for found in mazes.values() for each in found.values()]
        title = f"{method}: {sum(verdicts)} of {len(verdicts)} called the same"
        axes.set(title=title, xlabel="turn of the maze (°)", yscale="symlog", ylim=(-0.2, 250))
        axes.set_yticks([0, 1, 3, 10, 30, 100], ["0", "1", "3", "10", "30", "100"])
    row[0, 0].set_ylabel("error of the rotation (°)")
    figure.legend(handles=row[0, 0].lines, loc="outside right center")
    plt.show()


def sliding(
    recorded: Mapping[str, Mapping[int, ExploredMap]],
    agreement: Callable[..., float] = lambda a, b, shift: float(correlate(a, b)[shift]),
) -> Panel:
    """Slide one unrolled map over another, with `agreement(a, b, shift)` for every shift."""
    names = list(recorded)
    unrolled = {(name, turn): unroll(recorded[name][turn]) for name in names for turn in (0, 135)}
    curves: dict[tuple[str, str], Floats] = {}
    shifts = np.arange(-180, 181, 3)

    def draw(first: str, second: str, shift: int) -> tuple[Plot, Plot, str]:
        a, b = unrolled[first, 0], unrolled[second, 135]

        def score(k: int) -> float:
            return agreement(a.copy(), b.copy(), k)  # It may subtract the means in place.

        if (first, second) not in curves:
            curves[first, second] = np.array([score(k) for k in shifts.tolist()])
        curve, now = curves[first, second], score(shift)
        strip = Plot("angle (°)", "ring", xlim=(0, 360), ylim=(0, 24), width=1.4)
        strip.image(b.T, (0, 360, 0, 24), "orange", label="b")
        strip.image(np.roll(a, shift, axis=1).T, (0, 360, 0, 24), "blue", alpha=0.6, label="a")
        chart = Plot("shift (°)", "agreement", xlim=(-180, 180), ylim=(-0.6, 1))
        chart.line(np.column_stack([shifts, curve]), "green")
        chart.points((shift, now), "ink", size=5)
        best = f"The best is {curve.max():.2f}, at {shifts[curve.argmax()]}°."
        return strip, chart, f"The agreement is {now:.2f}. {best}"

    return Panel(
        draw,
        first=Choice("Maze a", names),
        second=Choice("Maze b, turned by 135°", names),
        shift=Slider("Shift a", -180, 180, 0, step=3, unit="°", play=True),
    )


def two_bodies(
    recorded: Mapping[str, Mapping[int, ExploredMap]], best_view: Callable[..., Any]
) -> Panel:
    """Lay the five-bar's straightened map on an arm's, and quote `best_view` on the two."""
    names = list(recorded)
    straight = cache(lambda name: straighten(recorded[name][0]))

    def draw(first: str, second: str, elbow: str, turn: float) -> tuple[Plot, Plot, Plot, str]:
        felt = arm_map(MAZES[second].rotated(np.radians(turn)), 1 if elbow == "left" else -1)
        a, b = straight(first), straighten(felt)
        overlap, mirrored = best_view(a.copy(), b.copy())
        plots = []
        for title, cells, color in (
            ("Five-bar", recorded[first][0].visited, "blue"),
            ("Arm", felt, "orange"),
        ):
            width, height = cells.shape
            plot = Plot("i", "j", xlim=(0, width), ylim=(0, height), title=title, equal=True)
            plot.image(cells, (0, width, 0, height), color, alpha=0.6)
            plots.append(plot)
        tray = Plot("u", "v", xlim=(-1, 1), ylim=(-1, 1), title="Walls in the tray", equal=True)
        tray.image(b, (-1, 1, -1, 1), "orange")
        tray.image(best_view_of(a, b), (-1, 1, -1, 1), "blue", alpha=0.55)
        caption = f"The overlap is {overlap:.2f}, {'with' if mirrored else 'without'} a mirror."
        return plots[0], plots[1], tray, caption

    return Panel(
        draw,
        first=Choice("The five-bar's maze", names),
        second=Choice("The arm's maze", names),
        elbow=Choice("Elbow", ["right", "left"]),
        turn=Slider("Turn of the arm's maze", 0, 360, 0, step=15, unit="°", play=True),
    )


def _row(count: int) -> list[Axes]:
    return list(plt.subplots(1, count, figsize=(3 * count, 3), squeeze=False)[1][0])


def _draw(axes: Axes, visited: Mask, title: str) -> None:
    shades = ListedColormap(["white", COLORS["sky"]])
    axes.imshow(visited.T, origin="lower", cmap=shades, vmin=0, vmax=1, interpolation="nearest")
    axes.set(title=title, xlabel="i (cells)", ylabel="j (cells)")
