"""What a check says, as plain text and as HTML."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

import numpy as np

from labkit.views import COLORS

Status = Literal["not attempted", "wrong", "right"]

_LOOKS = {"not attempted": ("○", "grey"), "wrong": ("✗", "red"), "right": ("✓", "green")}
_LONGEST_VALUE = 400


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check. `usable` says whether the lab can go on with the answer."""

    status: Status
    title: str
    message: str = ""
    evidence: Mapping[str, str] = field(default_factory=dict)
    hints: Sequence[str] = ()
    usable: bool = False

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
        hints = ""
        # Each hint holds the next, so that they open one at a time.
        for number, hint in reversed(list(enumerate(self.hints, start=1))):
            summary = (
                f'<summary style="cursor:pointer">Hint {number} of {len(self.hints)}</summary>'
            )
            hints = f"<details>{summary}{prose(hint)}{hints}</details>"
        heading = f"<b>{sign} {self.status.capitalize()}: {escape(self.title)}.</b>"
        return box(f'{heading} {prose(self.message)}<div style="{grid}">{rows}</div>{hints}', color)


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


def brief(value: Any) -> str:
    """Return a value as a student would type it, cut short if it is long."""
    text = _brief(value)
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + " …"


def _brief(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray):
        return np.array2string(
            value, separator=", ", threshold=24, edgeitems=2, formatter={"all": _brief}
        )
    if isinstance(value, list | tuple):
        items = ", ".join([*map(_brief, value[:24]), *["..."] * (len(value) > 24)])
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_brief(item)}" for key, item in value.items()) + "}"
    return getattr(value, "__name__", None) or repr(value)
