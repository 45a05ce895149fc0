"""A widget that leaves something to look at wherever it cannot run."""

import base64
from dataclasses import dataclass
from html import escape
from typing import Any

import anywidget
import traitlets

ADVICE = (
    "This is a still. To use it, run this cell in JupyterLab, which the command "
    "“labkit start” opens."
)
# JupyterLab's "model not found", in the output above the still, says nothing that ADVICE does not.
_HIDE_ERROR = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .labkit-still)"
    " .jp-OutputArea-output.jupyter-widgets{display:none}</style>"
)

Bundle = tuple[dict[str, Any], dict[str, Any]]  # an output's data and metadata, by media type


@dataclass(frozen=True)
class Still:
    """What stands in for a widget: its `description` in plain text, `html`, and perhaps a picture.

    The picture goes above the HTML, with the description as its alternative text.
    """

    description: str
    html: str
    png: bytes = b""


class StillWidget(anywidget.AnyWidget):
    """A subclass returns its `_still()`, and its script calls `hideStill` from widget.js.

    A front end that knows widgets prefers one to all else in its output, even when it then fails to
    load it: in a reopened notebook, say, or offline. So the still also follows in an output of its
    own, which only a widget that has loaded hides.
    """

    _still_class = traitlets.Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._still_class = f"labkit-still-{self.model_id}"

    def _still(self) -> Still:
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        still, picture = self._still(), ""
        if still.png:
            data["image/png"] = encoded = base64.b64encode(still.png).decode("ascii")
            metadata["image/png"] = {"alt": still.description}
            picture = (
                f'<img src="data:image/png;base64,{encoded}" alt="{escape(still.description)}"'
                ' style="display:block;max-width:100%;height:auto;margin:0">'
            )
        data["text/plain"] = still.description
        data["text/html"] = (
            f'<div class="labkit-still {self._still_class} mathjax_ignore">{picture}{still.html}'
            f'<div class="labkit-advice"><i>{ADVICE}</i></div>{_HIDE_ERROR}</div>'
        )
        return data, metadata

    def _ipython_display_(self) -> None:
        from IPython.display import display

        data, metadata = self._repr_mimebundle_()
        # Pages prefer HTML to a picture, so an empty element keeps them from showing it twice.
        display(data | {"text/html": "<span></span>"}, metadata=metadata, raw=True)
        display({"text/html": data["text/html"], "text/plain": ADVICE}, raw=True)
