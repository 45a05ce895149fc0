"""The toolkit for panels and diagrams. Each lab's own pictures are in its folder."""

from labkit.views._controls import Choice, Point, Slider, Toggle
from labkit.views._live.overlay import Overlay
from labkit.views._live.panel import LivePanel
from labkit.views._live.replay import ReplayPanel
from labkit.views._live.rover import RoverPanel
from labkit.views._panel import Panel
from labkit.views._plot import Limits as Limits, Plot
from labkit.views._style import COLORS, use_style

__all__ = [
    "COLORS",
    "Choice",
    "LivePanel",
    "Overlay",
    "Panel",
    "Plot",
    "Point",
    "ReplayPanel",
    "RoverPanel",
    "Slider",
    "Toggle",
    "use_style",
]
