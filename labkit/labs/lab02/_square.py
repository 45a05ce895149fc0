"""Drawing the arm's C-space as a square whose edges are joined."""

import numpy as np

from labkit.geometry import Floats, Mask
from labkit.views import Plot


def angle_square() -> Plot:
    """Return empty axes for both joint angles, in degrees."""
    limits = (0, 360)
    return Plot("φ₁ (°)", "φ₂ (°)", xlim=limits, ylim=limits, title="C-space", equal=True)


def folded_deg(path: Floats) -> Floats:
    """Return a path of angles inside the square, with a row of NaN wherever it crosses an edge."""
    folded = np.degrees(path) % 360
    jumps = np.flatnonzero(abs(np.diff(folded, axis=0)).max(axis=1) > 180) + 1
    return np.insert(folded, jumps, np.nan, axis=0)


def draw_cells(square: Plot, cells: Mask, color: str, label: str = "", alpha: float = 1) -> None:
    """Shade a map's cells, each centred on its pose. Those at 0° show at 360° too."""
    half = 180 / len(cells)
    wrapped = np.pad(cells, (0, 1), mode="wrap")
    square.image(wrapped, (-half, 360 + half) * 2, color, alpha=alpha, label=label)
