"""The pictures of lab 06: shapes and their moments, and two ways to compare maps."""

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike
from skimage.measure import points_in_poly

from labkit.geometry import Floats, Mask, rotate, wrap
from labkit.haptics import ExploredMap
from labkit.shapes import (
    Comparison,
    clean,
    extract_features,
    label_islands,
    match_features,
    unroll,
)
from labkit.views import COLORS, Choice, Panel, Plot, Slider, Toggle

__all__ = ["errors", "identities", "invariance", "letter", "maps", "pipeline", "sliding", "spreads"]

_LETTER = np.array([(0, 0), (18, 0), (18, 5), (5, 5), (5, 24), (0, 24)]) / 24 - (0.375, 0.5)
_PALETTE = ["#EEEEEE", *(COLORS[name] for name in COLORS if name != "ink")]
_SIDE = 120


def letter(size: float, turn: float = 0.0, stretch: float = 1.0, mirror: bool = False) -> Mask:
    """Return a picture of an L, `size` cells high: mirrored, turned, then stretched along i."""
    corners = rotate(size * _LETTER * (-1 if mirror else 1, 1), turn) * (stretch, 1)
    cells = np.argwhere(np.ones((_SIDE, _SIDE))) - (_SIDE / 2 - 0.4)
    return points_in_poly(cells, corners).reshape(_SIDE, _SIDE)


def maps(explored: Mapping[str, ExploredMap]) -> None:
    """Draw visited maps side by side."""
    for axes, (title, each) in zip(_row(len(explored)), explored.items(), strict=True):
        _draw(axes, each.visited, title)
    plt.show()


def invariance(describe: Callable[[Mask], ArrayLike]) -> Panel:
    """Move a letter about, and see what becomes of the seven numbers that `describe` gives."""
    original = np.asarray(describe(letter(48)), dtype=float)

    def draw(turn: float, size: float, stretch: float, mirror: bool) -> tuple[Plot, Plot, str]:
        image = letter(size, np.radians(turn), stretch, mirror)
        picture = Plot("i (cells)", "j (cells)", xlim=(0, _SIDE), ylim=(0, _SIDE), equal=True)
        picture.image(image, (0, _SIDE, 0, _SIDE), "blue")
        with np.errstate(all="ignore"):
            ratios = np.asarray(describe(image)) / original
        bars = Plot("Hu moment", "share of its upright value", xlim=(0.4, 7.6), ylim=(-1.5, 2.5))
        bars.bars(np.arange(1, 8), np.nan_to_num(ratios).clip(-2, 3), "orange")
        bars.line([(0, 1), (8, 1)], "ink", dashed=True, width=1, label="unchanged")
        listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        return picture, bars, f"{image.sum()} cells. The shares are {listed}."

    return Panel(
        draw,
        turn=Slider("Rotation", 0, 360, 0, step=5, unit="°", play=True),
        size=Slider("Height", 8, 60, 48, step=2, unit="cells"),
        stretch=Slider("Stretch", 0.7, 1.5, 1, step=0.05),
        mirror=Toggle("Mirror"),
    )


def spreads(series: Mapping[str, ArrayLike]) -> None:
    """Show how much each Hu moment varies in each series of pictures, given a row of seven each."""
    _, axes = plt.subplots(figsize=(7, 2.9))
    width = 0.8 / len(series)
    for number, (name, rows) in enumerate(series.items()):
        values = np.asarray(rows, dtype=float)
        spread = 100 * values.std(axis=0) / np.abs(values.mean(axis=0))
        bars = axes.bar(np.arange(7) + 0.6 + width * (number + 0.5), spread, width, label=name)
        axes.bar_label(bars, fmt="%.0f", fontsize="small")
    axes.set(xlabel="Hu moment", ylabel="standard deviation (% of mean)")
    axes.legend(loc="upper left")
    plt.show()


def pipeline(explored: ExploredMap) -> None:
    """Draw a visited map, the same cleaned, and its numbered islands."""
    raw, cleaned, halved = _row(3)
    _draw(raw, explored.visited, "Visited")
    _draw(cleaned, clean(explored), "Cleaned")
    count = label_islands(explored).max()
    _draw_islands(halved, explored, range(count), "Halved and labelled")
    plt.show()


def identities(a: ExploredMap, b: ExploredMap, mismatch: Callable[..., float]) -> None:
    """Draw two maps' islands with their identities, and `mismatch` at every angle."""
    first, second = extract_features(a), extract_features(b)
    ids = match_features(first, second).identities
    left, middle, right = _row(3)
    _draw_islands(left, a, ids[0].tolist(), "Identities in a")
    _draw_islands(middle, b, ids[1].tolist(), "Identities in b")
    turns = np.arange(-180, 180)
    sums = [
        mismatch(first.positions, ids[0], second.positions, ids[1], angle)
        for angle in np.radians(turns)
    ]
    right.plot(turns, sums)
    right.set(xlabel="angle (°)", ylabel="mismatch (double cells)", ylim=(0, None))
    right.set(xticks=range(-180, 181, 90), title=f"Least at {turns[np.argmin(sums)]}°")
    plt.show()


def errors(results: Mapping[str, Mapping[str, Mapping[int, Comparison]]]) -> None:
    """Plot the rotation errors of `results[method][maze][the maze's turn in degrees]`."""
    _, row = plt.subplots(1, len(results), figsize=(8, 3), squeeze=False, sharey=True)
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
    row[0, -1].legend(loc="upper right")
    plt.show()


def sliding(
    recorded: Mapping[str, Mapping[int, ExploredMap]], agreement: Callable[..., float]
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


def _row(count: int) -> list[Axes]:
    return list(plt.subplots(1, count, figsize=(3 * count, 3), squeeze=False)[1][0])


def _draw(axes: Axes, visited: Mask, title: str) -> None:
    shades = ListedColormap(["white", COLORS["sky"]])
    axes.imshow(visited.T, origin="lower", cmap=shades, vmin=0, vmax=1, interpolation="nearest")
    axes.set(title=title, xlabel="i (cells)", ylabel="j (cells)")


def _draw_islands(axes: Axes, explored: ExploredMap, numbers: Sequence[int], title: str) -> None:
    labels = label_islands(explored)
    shades = [_PALETTE[0], *(_PALETTE[1 + number % 8] for number in numbers)]
    axes.imshow(labels.T, origin="lower", cmap=ListedColormap(shades), interpolation="nearest")
    for label, number in enumerate(numbers, start=1):
        tag = {"boxstyle": "circle,pad=0.1", "facecolor": "white", "linewidth": 0}
        i, j = np.argwhere(labels == label).mean(axis=0)
        axes.text(i, j, str(number), ha="center", va="center", size="x-small", bbox=tag)
    axes.set(title=title, xlabel="i (double cells)", ylabel="j (double cells)")
