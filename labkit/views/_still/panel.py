"""The still of a panel: its plots as a picture, and its settings and caption as text."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from labkit.views._controls import Control, Point, Slider, Toggle
from labkit.views._plot import Plot
from labkit.views._still.picture import Message, picture
from labkit.views._widget import Still


def panel_still(
    rows: Sequence[tuple[Sequence[Message], int]], caption: str, settings: Iterable[str]
) -> Still:
    """Return the still of rows of plots, each given with its height in pixels."""
    plots = [plot for row, _ in rows for plot in row]
    description = caption or "; ".join(filter(None, map(_name, plots))) or "A panel"
    html = "".join(
        f'<div style="white-space:pre-line">{escape(line)}</div>'
        for line in (caption, " · ".join(settings))
        if line
    )
    return Still(description, html, picture(rows) if plots else b"")


def with_handles(plot: Message, places: Sequence[Sequence[float]]) -> Message:
    """Return the plot with a mark wherever the browser would lay a handle over it."""
    marks = Plot()
    marks.points(places, "ink", size=8, alpha=0.25)
    marks.points(places, "orange", size=6.5, alpha=0.5)
    return {**plot, "shapes": [*plot["shapes"], *marks._message()["shapes"]]}


def settings_of(controls: Mapping[str, Control], values: Mapping[str, Any]) -> list[str]:
    """Put into words how the controls stand. A Point shows in the picture."""
    return [
        f"{control.label}: {_reading(control, values[name])}"
        for name, control in controls.items()
        if not isinstance(control, Point)
    ]


def _reading(control: Control, value: Any) -> str:
    if isinstance(control, Slider):
        return f"{value:g}{'' if control.unit in ('', '°') else ' '}{control.unit}"
    return ("on" if value else "off") if isinstance(control, Toggle) else str(value)


def _name(plot: Message) -> str:
    return str(plot["title"] or (plot["ylabel"] and f"{plot['ylabel']} against {plot['xlabel']}"))
