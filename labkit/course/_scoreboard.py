"""What a challenge shows: three scores, and a picture of each run."""

import base64
import io
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from labkit.course._verdict import box, folded_hints
from labkit.views import COLORS

_ENTRANTS = {"Baseline": "grey", "Yours": "orange", "labkit's best": "blue"}
_WIDTH = 8.4  # inches, at 96 to the inch on the page


@dataclass(frozen=True, repr=False)
class Scoreboard:
    """`scores` are the baseline's, the student's and those of labkit's best, in this order."""

    title: str
    unit: str
    lower_is_better: bool
    scores: Sequence[float]
    hints: Sequence[str] = ()
    png: bytes = b""

    @property
    def standing(self) -> str:
        """Say where the student stands, going by the figures as they are printed."""
        sign = -1 if self.lower_is_better else 1
        baseline, yours, best = (sign * float(_printed(score)) for score in self.scores)
        if yours > baseline and yours >= best:
            return f"You {'beat' if yours > best else 'equal'} labkit's best."
        if yours == baseline:
            return "You equal the baseline."
        return "You beat the baseline." if yours > baseline else "The baseline is still ahead."

    def with_pictures(self, draw: Callable[..., object], outcomes: Sequence[Any]) -> "Scoreboard":
        """Return the board with the three outcomes drawn side by side."""
        from matplotlib.figure import Figure  # Not pyplot, which would show it a second time.

        figure = Figure(figsize=(_WIDTH, 2.9), layout="constrained", facecolor="white")
        for axes, entrant, outcome in zip(figure.subplots(1, 3), _ENTRANTS, outcomes, strict=True):
            draw(axes, outcome)
            axes.set_title(": ".join(filter(None, (entrant, axes.get_title()))), fontsize=10)
        figure.savefig(file := io.BytesIO(), format="png", dpi=144)
        return replace(self, png=file.getvalue())

    def _measure(self) -> str:
        return f"{self.unit}; {'lower' if self.lower_is_better else 'higher'} is better"

    def __repr__(self) -> str:
        rows = (f"  {a}: {_printed(b)}" for a, b in zip(_ENTRANTS, self.scores, strict=True))
        return "\n".join([f"{self.title} ({self._measure()}). {self.standing}", *rows])

    def _repr_html_(self) -> str:
        longest, rows = max(map(abs, self.scores)) or 1, ""
        for (entrant, color), score in zip(_ENTRANTS.items(), self.scores, strict=True):
            bar = f"width:{100 * abs(score) / longest:.1f}%;height:12px;background:{COLORS[color]}"
            rows += f'<span>{entrant}</span><b>{_printed(score)}</b><div style="{bar}"></div>'
        columns = "grid-template-columns:max-content max-content minmax(0,360px)"
        html = (
            f"<b>{escape(self.title)}</b> ({escape(self._measure())}). <b>{self.standing}</b>"
            f'<div style="display:grid;{columns};gap:0 12px;align-items:center">{rows}</div>'
        )
        if self.png:
            html += (
                f'<img src="data:image/png;base64,{base64.b64encode(self.png).decode()}" '
                f'width="{96 * _WIDTH:.0f}" style="height:auto;margin:6px 0" '
                'alt="The runs of the baseline, of your answer and of the best, side by side">'
            )
        return box(html + folded_hints(self.hints), "blue")


def _printed(score: float) -> str:
    """Three significant digits, and never an exponent."""
    return f"{score:.{max(0, 2 - math.floor(math.log10(abs(score) or 1)))}f}"
