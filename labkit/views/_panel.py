"""The interactive figure: controls in the browser, and a Python function that draws."""

from collections.abc import Callable, Mapping
from typing import Any

import traitlets

from labkit._errors import InputError, LabkitError, require_choice
from labkit.views._controls import Control, Point, describe
from labkit.views._plot import Plot
from labkit.views._still.panel import panel_still, settings_of, with_handles
from labkit.views._style import assets
from labkit.views._widget import Still, StillWidget

Link = Callable[[str, Mapping[str, Any]], Mapping[str, Any]]


class Panel(StillWidget):
    """Calls `draw` with the value of each named control, and again whenever one changes.

    `draw` returns a Plot, or a tuple of Plots that may end with a caption. `link(name, values)`
    may answer a change of one control with new values for others. Where the panel cannot run, as
    in a saved page, a still picture stands in for it, and the caption is its description.

    >>> from labkit.views import Slider
    >>> def draw(slope):
    ...     plot = Plot("x", "y", ylim=(-5, 5))
    ...     plot.line([(0, 0), (1, slope)])
    ...     return plot, f"y = {slope} x"
    >>> panel = Panel(draw, slope=Slider("Slope", -5, 5, 1))
    >>> panel.set(slope=3)
    >>> panel.caption
    'y = 3 x'
    """

    _esm = assets("widget.js", "plot.js", "controls.js", "panel.js")
    _css = assets("panel.css")
    _controls: Any = traitlets.List().tag(sync=True)
    _frame: Any = traitlets.Dict().tag(sync=True)
    _plot_height = traitlets.Int().tag(sync=True)

    def __init__(
        self,
        draw: Callable[..., Plot | tuple[Plot | str, ...]],
        /,
        *,
        link: Link | None = None,
        plot_height: int = 320,
        **controls: Control,
    ) -> None:
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise InputError(f"{name} must be a Slider, Choice, Toggle or Point.")
        described = [describe(name, control) for name, control in controls.items()]
        super().__init__(_controls=described, _plot_height=plot_height)
        self._draw, self._link, self._by_name = draw, link, controls
        self._values: dict[str, Any] = {n: c._accept(c.value) for n, c in controls.items()}
        self._frame = {"number": 0, "plots": [], "caption": "", "problem": ""}
        self.set()
        self.on_msg(self._answer)

    @property
    def values(self) -> dict[str, Any]:
        """The value of each control."""
        return dict(self._values)

    @property
    def caption(self) -> str:
        """The text under the plots."""
        return str(self._frame["problem"] or self._frame["caption"])

    def set(self, **values: Any) -> None:
        """Move controls from Python, and draw again. Here, unlike in the browser, errors raise."""
        self._accept(values)
        for name in values:
            self._accept(self._link(name, self.values) if self._link else {})
        drawn = self._draw(**self._values)
        parts = drawn if isinstance(drawn, tuple | list) else (drawn,)
        if not all(isinstance(part, Plot | str) for part in parts):
            raise InputError(f"draw must return Plots and a caption, but returned {drawn!r:.80}.")
        self._show(
            plots=[part._message() for part in parts if isinstance(part, Plot)],
            caption=" ".join(part for part in parts if isinstance(part, str)),
            problem="",
        )

    def _still(self) -> Still:
        points = [
            (c.plot, self._values[n]) for n, c in self._by_name.items() if isinstance(c, Point)
        ]
        plots = [
            with_handles(plot, [place for index, place in points if index == k])
            for k, plot in enumerate(self._frame["plots"])
        ]
        settings = settings_of(self._by_name, self._values)
        return panel_still([(plots, self._plot_height)], self.caption, settings)

    def _accept(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            require_choice("The control's name", name, self._by_name)
            self._values[name] = self._by_name[name]._accept(value)

    def _answer(self, _: object, changes: dict[str, Any], __: object) -> None:
        # An exception here would vanish into the log, and the browser would wait for ever.
        try:
            self.set(**changes)
        except LabkitError as error:
            self._show(problem=str(error))
        except Exception as error:
            self._show(problem=f"Drawing failed with {type(error).__name__}: {error}")

    def _show(self, **news: Any) -> None:
        number = self._frame["number"] + 1
        self._frame = {**self._frame, **news, "number": number, "values": self.values}
