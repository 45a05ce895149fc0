"""The toolkit for panels and diagrams. Each lab's own pictures are in its folder."""

from labkit.views._controls import Choice, Point, Slider, Toggle
from labkit.views._diagram import Diagram
from labkit.views._live.overlay import Overlay
from labkit.views._live.panel import LivePanel
from labkit.views._live.replay import ReplayPanel
from labkit.views._live.rover import RoverPanel
from labkit.views._panel import Panel
from labkit.views._plot import Limits as Limits, Plot
from labkit.views._sketch import Sketch
from labkit.views._style import COLORS, assets as assets, use_style
from labkit.views._widget import Still as Still, StillWidget as StillWidget

__all__ = [
    "COLORS",
    "Choice",
    "Diagram",
    "LivePanel",
    "Overlay",
    "Panel",
    "Plot",
    "Point",
    "ReplayPanel",
    "RoverPanel",
    "Sketch",
    "Slider",
    "Toggle",
    "use_style",
]
