"""Labelled diagrams, which introduce a set of symbols before the text uses them."""

import base64
import io
from html import escape
from typing import TYPE_CHECKING, Any

from labkit._errors import InputError, require_positive
from labkit.views._sketch import Sketch

if TYPE_CHECKING:
    pass

_PIXELS_PER_INCH = 96  # on the page; the file has twice as many, for sharp screens


class Diagram:
    """A still drawing without axes, made of one `Sketch` for each title. A cell shows it.

    `description` says in a sentence what it shows, for a reader who cannot see it. `size` is the
    most room that it may take, in inches.

    >>> diagram = Diagram("A lever of length l, at the angle φ from the x axis.")
    >>> (sketch,) = diagram.sketches
    >>> sketch.link([(0, 0), (3, 2)], "$l$")
    >>> sketch.angle((0, 0), 0, 0.59, 1, r"$\\varphi$")
    >>> diagram
    <Diagram: A lever of length l, at the angle φ from the x axis.>
    """

    def __init__(
        self, description: str, *titles: str, size: tuple[float, float] = (8.0, 3.2)
    ) -> None:
        from matplotlib.figure import Figure  # Not pyplot, which would show it a second time.

        if not (isinstance(description, str) and description.strip()):
            raise InputError("A diagram needs a description, for readers who cannot see it.")
        require_positive(width=size[0], height=size[1])
        self.description = description
        self.figure: Figure = Figure(figsize=size, layout="constrained", facecolor="white")
        row = self.figure.subplots(1, max(len(titles), 1), squeeze=False)[0]
        self.sketches = [Sketch(axes) for axes in row]
        for axes, title in zip(row, titles, strict=False):
            axes.set_title(title, fontsize=11, pad=12)

    def __repr__(self) -> str:
        return f"<Diagram: {self.description}>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        file = io.BytesIO()
        self.figure.savefig(
            file, format="png", dpi=2 * _PIXELS_PER_INCH, bbox_inches="tight", pad_inches=0.12
        )
        width = int.from_bytes(file.getvalue()[16:20]) // 2  # from the PNG's header
        png = base64.b64encode(file.getvalue()).decode()
        # JupyterLab shows a description only in HTML, and a PDF export takes only the PNG.
        attributes = f'width="{width}" style="height:auto" alt="{escape(self.description)}"'
        html = f'<img class="labkit-diagram" src="data:image/png;base64,{png}" {attributes}>'
        about = {"image/png": {"width": width, "alt": self.description}}
        return {"text/html": html, "image/png": png}, about
