"""The course's one palette, for panels and Matplotlib figures alike."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType

COLORS: Mapping[str, str] = MappingProxyType(
    {
        "blue": "#0072B2",
        "orange": "#E69F00",
        "green": "#009E73",
        "red": "#D55E00",
        "sky": "#56B4E9",
        "purple": "#CC79A7",
        "yellow": "#F0E442",
        "grey": "#8C8C8C",
        "ink": "#000000",  # In a panel, ink is the theme's text colour.
    }
)
"""Okabe and Ito's colours, which stay apart for colour-blind readers."""


def use_style() -> None:
    """Give Matplotlib the course's look. Starting a `Lab` does this."""
    import matplotlib as mpl
    from matplotlib.rcsetup import cycler

    mpl.rcParams.update(
        {
            "axes.prop_cycle": cycler("color", list(COLORS.values())[:6]),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": "medium",
            "figure.constrained_layout.use": True,
            "figure.figsize": (7.5, 3.4),
            "grid.color": "#E4E4E4",
            "image.cmap": "cividis",
            "legend.fontsize": "small",
            # Black on opaque white reads in any theme, whatever style was set before.
            "axes.edgecolor": "black",
            "axes.facecolor": "white",
            "axes.labelcolor": "black",
            "figure.facecolor": "white",
            "text.color": "black",
            "xtick.color": "black",
            "ytick.color": "black",
        }
    )


def assets(*names: str) -> str:
    """Join scripts or style sheets from this folder: a widget can load only one of each."""
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)
