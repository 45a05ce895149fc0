"""The picture in a verdict, and ready ones for points, histograms and maps."""

import io
from base64 import b64encode
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit.views import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Draw = Callable[["Axes"], object]
WIDTH = 460  # pixels on the page, and twice as many in the file


def render(draw: Draw) -> str:
    """Return the drawing as a PNG in base64, or "" if a wrong answer is too odd to be drawn."""
    from matplotlib.figure import Figure  # Not pyplot, which would show it a second time.

    figure = Figure(figsize=(5.2, 2.7), layout="constrained", facecolor="white")
    axes, file = figure.subplots(), io.BytesIO()
    try:
        draw(axes)
        if axes.get_legend_handles_labels()[0] and not axes.get_legend():
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
        figure.savefig(file, format="png", dpi=2 * WIDTH / 5.2)
    except Exception:
        return ""
    return b64encode(file.getvalue()).decode()


def draw_points(axes: "Axes", yours: Any, expected: Any, *_: Any) -> None:
    """Draw two sets of rows (x, y), in metres."""
    ring: dict[str, Any] = {"color": COLORS["blue"], "fillstyle": "none", "markersize": 9}
    axes.plot(*np.reshape(expected, (-1, 2)).T, "o", label="expected", **ring)
    axes.plot(*np.reshape(yours, (-1, 2)).T, "x", color=COLORS["red"], label="yours")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


def draw_histogram(axes: "Axes", yours: Any, expected: Any, *_: Any) -> None:
    """Draw two rows of values, bin by bin."""
    edges = np.arange(len(expected) + 1) - 0.5
    axes.stairs(expected, edges, color=COLORS["sky"], fill=True, label="expected")
    axes.stairs(yours, edges, color=COLORS["red"], linewidth=1.5, label="yours")
    axes.set(xlabel="index", ylabel="value")
    axes.locator_params("x", integer=True)


def draw_map(axes: "Axes", yours: Any, expected: Any, *_: Any) -> None:
    """Draw where two boolean maps `[i, j]` agree, and where they do not."""
    from matplotlib.colors import to_rgb

    yours, expected = np.asarray(yours, dtype=bool), np.asarray(expected, dtype=bool)
    image = np.full((*expected.shape, 3), 0.95)
    for label, color, cells in [
        ("right", "grey", yours & expected),
        ("missing in yours", "blue", expected & ~yours),
        ("only in yours", "red", yours & ~expected),
    ]:
        image[cells] = to_rgb(COLORS[color])
        axes.plot([], [], "s", color=COLORS[color], label=label)
    axes.imshow(image.swapaxes(0, 1), origin="lower", interpolation="nearest")
    axes.set(xlabel="i", ylabel="j")
    axes.locator_params(integer=True, min_n_ticks=1)
