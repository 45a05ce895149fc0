"""What a check says, as plain text and as HTML."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Literal

from labkit.course._pictures import WIDTH
from labkit.views import COLORS

Status = Literal["not attempted", "wrong", "right"]

_LOOKS = {"not attempted": ("○", "grey"), "wrong": ("✗", "red"), "right": ("✓", "green")}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check.

    `usable` says whether the lab can go on with the answer. `diagnosis` names the way in which the
    cause of a wrong one was found, and is empty if none was. `picture` is a PNG, in base64.
    """

    status: Status
    title: str
    message: str = ""
    evidence: Mapping[str, str] = field(default_factory=dict)
    hints: Sequence[str] = ()
    usable: bool = False
    diagnosis: str = ""
    picture: str = ""

    def __repr__(self) -> str:
        heading = f"{self.status.capitalize()}: {self.title}. {self.message}".rstrip()
        return "\n".join([heading, *(f"  {key}: {text}" for key, text in self.evidence.items())])

    def _repr_html_(self) -> str:
        sign, color = _LOOKS[self.status]
        rows = "".join(
            f'<span>{escape(key)}</span><code style="white-space:pre-wrap">{escape(text)}</code>'
            for key, text in self.evidence.items()
        )
        grid = "display:grid;grid-template-columns:max-content 1fr;gap:2px 12px;justify-items:start"
        heading = f"<b>{sign} {self.status.capitalize()}: {escape(self.title)}.</b>"
        evidence = f'<div style="{grid}">{rows}</div>{self._image()}'
        return box(f"{heading} {prose(self.message)}{evidence}{folded_hints(self.hints)}", color)

    def _image(self) -> str:
        if not self.picture:
            return ""
        source = f"data:image/png;base64,{escape(self.picture)}"
        style = f"display:block;width:{WIDTH}px;max-width:100%;margin:6px 0"
        return f'<img src="{source}" alt="What your answer gives" style="{style}">'


@dataclass(frozen=True, repr=False)
class Notice:
    """A line from the lab to the student."""

    text: str
    color: str = "grey"

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return box(prose(self.text), self.color)


def box(html: str, color: str) -> str:
    """Frame HTML in a tint that reads on light and dark pages."""
    style = f"border-left:4px solid {COLORS[color]};background:{COLORS[color]}1a;padding:6px 10px"
    # The class keeps MathJax away from a student's dollar signs.
    return f'<div class="mathjax_ignore" style="{style};line-height:1.6">{html}</div>'


def folded_hints(hints: Sequence[str]) -> str:
    """Return the hints as HTML. Each holds the next, so that they open one at a time."""
    html = ""
    for number, hint in reversed(list(enumerate(hints, start=1))):
        summary = f'<summary style="cursor:pointer">Hint {number} of {len(hints)}</summary>'
        html = f"<details>{summary}{prose(hint)}{html}</details>"
    return html


def prose(text: str) -> str:
    """Return text as HTML, in which only `code` has a meaning."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text))
