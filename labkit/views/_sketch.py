"""The strokes of a technical drawing: links, arrows, angles, lengths and frames, with labels."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from labkit._errors import finite_array, require_choice
from labkit.geometry import Floats, direction
from labkit.views._style import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FONT_SIZE = 12  # points, like the gaps and widths below


class Sketch:
    """One part of a `Diagram`. Points are (x, y) in any one unit, and angles are in radians.

    Labels may hold `$mathematics$`. That of a stroke stands to its left, seen from its start, or
    with `side=-1` to its right. For anything else, draw on Matplotlib's `axes`.
    """

    def __init__(self, axes: "Axes") -> None:
        self.axes = axes
        axes.set_aspect("equal", adjustable="box", anchor="N")
        axes.set_axis_off()
        axes.margins(0.06)

    def text(
        self,
        at: ArrayLike,
        text: str,
        towards: ArrayLike = (0, 0),
        *,
        color: str = "ink",
        gap: float = 6,
    ) -> None:
        """Write on a point, or `gap` points away from it in the direction `towards`."""
        if not text:
            return
        way = _unit(towards)
        horizontal, vertical = np.sign(np.round(1.3 * way)).astype(int) + 1
        self.axes.update_datalim([_points(at)])
        self.axes.annotate(
            text,
            tuple(_points(at)),
            tuple(gap * way),
            textcoords="offset points",
            ha=("right", "center", "left")[horizontal],
            va=("top", "center", "bottom")[vertical],
            color=_color("#A86F00" if color == "orange" else color),  # Darker, to be legible.
            fontsize=_FONT_SIZE if text.startswith("$") else _FONT_SIZE - 2,
            annotation_clip=False,
            zorder=9,
        )

    def line(
        self,
        points: ArrayLike,
        label: str = "",
        *,
        color: str = "ink",
        width: float = 1.3,
        dashed: bool = False,
        side: int = 1,
    ) -> None:
        """Join the points. The label stands halfway along them."""
        rows = _points(points)
        style: dict[str, Any] = {"linestyle": (0, (4, 3)) if dashed else "-", "linewidth": width}
        self.axes.plot(*rows.T, color=_color(color), solid_capstyle="round", clip_on=False, **style)
        start, end = rows[len(rows) // 2 - 1], rows[len(rows) // 2]
        self.text((start + end) / 2, label, side * _left(end - start), color=color, gap=3 + width)

    def link(
        self, joints: ArrayLike, label: str = "", *, color: str = "blue", side: int = 1
    ) -> None:
        """Draw rigid bars, with a hinge at each of the joints."""
        self.line(joints, label, color=color, width=5, side=side)
        for joint in _points(joints):
            self.point(joint, hollow=True)

    def point(
        self,
        at: ArrayLike,
        label: str = "",
        towards: ArrayLike = (1, 1),
        *,
        color: str = "ink",
        hollow: bool = False,
    ) -> None:
        """Mark a point. The label stands in the direction `towards`."""
        fill = "white" if hollow else _color(color)
        style: dict[str, Any] = {"markersize": 7 if hollow else 5, "markerfacecolor": fill}
        self.axes.plot(*_points(at), "o", color=_color(color), clip_on=False, zorder=8, **style)
        self.text(at, label, towards, color=color)

    def ground(self, at: ArrayLike, size: float) -> None:
        """Put a hatched foot of this size under a point that is fixed to the ground."""
        top = _points(at)
        self.shape(top + size * np.array([(0, 0), (-0.6, -1), (0.6, -1)]))
        self.line(top + size * np.array([(-1, -1), (1, -1)]))
        for x in np.linspace(-0.7, 1, 6):
            self.line(top + size * np.array([(x, -1), (x - 0.3, -1.4)]), width=0.7)

    def shape(self, corners: ArrayLike, *, color: str = "grey") -> None:
        """Draw a tinted polygon."""
        x, y = _points(corners).T
        tint = (_color(color), 0.18)
        self.axes.fill(x, y, facecolor=tint, edgecolor=_color(color), clip_on=False, zorder=1)

    def circle(
        self, centre: ArrayLike, radius: float, *, color: str = "grey", dashed: bool = False
    ) -> None:
        """Draw a circle's rim."""
        rim = _points(centre) + radius * direction(np.linspace(0, 2 * np.pi, 120))
        self.line(rim, color=color, dashed=dashed)

    def arrow(
        self, start: ArrayLike, end: ArrayLike, label: str = "", *, color: str = "ink"
    ) -> None:
        """Draw a vector, with its label beyond the tip."""
        self._arrow(start, end, "-|>", color, 1.6)
        self.text(end, label, _points(end) - _points(start), color=color, gap=3)

    def length(
        self, start: ArrayLike, end: ArrayLike, label: str, offset: float, *, color: str = "ink"
    ) -> None:
        """Measure between two points, on a line `offset` to their left (negative: right)."""
        ends = np.array([_points(start), _points(end)])
        aside = offset * _left(ends[1] - ends[0])
        for point in ends:
            self.line([point, point + 1.15 * aside], color="grey", width=0.7)
        self._arrow(ends[0] + aside, ends[1] + aside, "<|-|>", color, 0.9)
        outwards = aside if offset else _left(ends[1] - ends[0])
        self.text(ends.mean(axis=0) + aside, label, outwards, color=color, gap=3)

    def angle(
        self,
        vertex: ArrayLike,
        start: float,
        end: float,
        radius: float,
        label: str = "",
        *,
        color: str = "red",
    ) -> None:
        """Draw an arc from one direction to another, with an arrowhead that shows its sign."""
        ways = direction(np.linspace(start, end, 41))
        arc = _points(vertex) + radius * ways
        self.line(arc, color=color, width=1.1)
        self._arrow(arc[-2], arc[-1], "-|>", color, 1.0)
        self.text(arc[20], label, ways[20], color=color, gap=3)

    def frame(self, pose: ArrayLike, size: float, name: str = "", *, color: str = "ink") -> None:
        """Draw the x and y axes of a frame at the pose (x, y, theta), with a name as subscript."""
        x, y, theta = finite_array("pose", pose, 3)
        for axis, angle in ("x", theta), ("y", theta + np.pi / 2):
            label = f"${axis}_{{{name}}}$" if name else f"${axis}$"
            self.arrow((x, y), (x, y) + size * direction(angle), label, color=color)

    def _arrow(self, start: ArrayLike, end: ArrayLike, head: str, color: str, width: float) -> None:
        from matplotlib.patches import FancyArrowPatch

        ends = np.array([_points(start), _points(end)])
        style: dict[str, Any] = {"arrowstyle": head, "mutation_scale": 6 + 4 * width, "zorder": 7}
        style |= {"color": _color(color), "linewidth": width, "shrinkA": 0, "shrinkB": 0}
        self.axes.add_artist(FancyArrowPatch(ends[0], ends[1], clip_on=False, **style))
        self.axes.update_datalim(ends)
        self.axes.autoscale_view()


def _points(points: ArrayLike) -> Floats:
    return finite_array("A sketch's points", points, 2)


def _unit(vector: ArrayLike) -> Floats:
    return _points(vector) / (np.hypot(*_points(vector)) or 1)


def _left(vector: Floats) -> Floats:
    return _unit((-vector[1], vector[0]))


def _color(name: str) -> str:
    if name.startswith("#"):
        return name
    require_choice("The colour", name, COLORS)
    return COLORS[name]
