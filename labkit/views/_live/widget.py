"""The widget that live runs and replays share."""

import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
import traitlets

from labkit._errors import InputError
from labkit.rig import describe_failure
from labkit.views._controls import Choice, Control, Slider, Toggle, describe
from labkit.views._live.scenes import Moment, Scene
from labkit.views._still.panel import panel_still, settings_of, with_handles
from labkit.views._style import assets
from labkit.views._widget import Still, StillWidget

IDLE_MS = 200  # between the browser's messages while nothing moves
SPEEDS = Choice("Speed", ["1×", "5×", "20×", "50×"])
ROW_HEIGHTS = 265, 135  # pixels, as in live.css
HANDLE_PLOTS = {"hand": 0, "obstacle": 0, "pad": 1}  # as in live.js


class RigView(StillWidget):
    """Subclasses `_handle` each message from the browser, and `_compose` the frames.

    A message may hold the last frame's `token` and the seconds for which the browser has `held`
    it, a `press`ed button, changed `values`, and the places to which `handles` have been dragged.
    A frame acknowledges it by its `serial`, and says at what `pace` further messages are wanted.
    """

    _esm = assets("widget.js", "plot.js", "controls.js", "live.js")
    _css = assets("panel.css", "live.css")
    _layout: Any = traitlets.Dict().tag(sync=True)

    def _lay_out(
        self, scene: Scene, controls: Mapping[str, Control], handles: list[str], **badge: Any
    ) -> None:
        for name, control in controls.items():
            if not isinstance(control, Slider | Choice | Toggle):
                raise InputError(f"{name} must be a Slider, Choice or Toggle.")
        self._scene, self._controls = scene, controls
        self._serial, self._sending = 0, threading.Lock()
        self._values: dict[str, Any] = {n: c._accept(c.value) for n, c in controls.items()}
        described = [describe(name, control) for name, control in controls.items()]
        self._layout = {
            "controls": described,
            "handles": handles,
            "first": self._compose(),
            **badge,
        }
        self.on_msg(self._answer)

    def _still(self) -> Still:
        frame = self._compose()
        places = {n: p for n, p in frame["handles"].items() if n in self._layout["handles"]}
        plots = [
            with_handles(plot, [place for name, place in places.items() if HANDLE_PLOTS[name] == k])
            for k, plot in enumerate(frame["plots"])
        ]
        rows = list(zip((plots[:2], plots[2:]), ROW_HEIGHTS, strict=True))
        badge = self._layout["badge"]
        settings = [badge[0].upper() + badge[1:], *settings_of(self._controls, self._values)]
        return panel_still(rows, frame["caption"], settings)

    def _answer(self, _: object, message: dict[str, Any], __: object) -> None:
        # An exception here would vanish into the log, and the browser would wait for ever.
        try:
            for name, value in message.get("values", {}).items():
                self._values[name] = self._controls[name]._accept(value)
            self._handle(message)
            self._serial = max(self._serial, message.get("serial", 0))
            if message.get("press") or not self._streaming():
                self._publish()
            else:
                self.send({"serial": self._serial})
        except (Exception, KeyboardInterrupt) as error:
            self.send(self._fail(describe_failure(error)) | {"serial": message.get("serial", 0)})

    def _publish(self) -> None:
        with self._sending:
            self.send({"serial": self._serial} | self._compose())

    def _streaming(self) -> bool:
        """Tell whether frames are going out by themselves, so that a receipt is answer enough."""
        return False

    def _picture(self, moment: Moment) -> dict[str, Any]:
        handles = self._scene.handles(moment)
        return {
            "plots": [plot._message() for plot in self._scene.plots(moment)],
            "handles": {name: np.asarray(place).tolist() for name, place in handles.items()},
            "values": dict(self._values),
        }

    def _handle(self, message: dict[str, Any]) -> None:
        raise NotImplementedError

    def _compose(self) -> dict[str, Any]:
        raise NotImplementedError

    def _fail(self, problem: str) -> dict[str, Any]:
        return {"state": "stopped", "caption": problem, "pace": IDLE_MS}


def button(name: str, label: str = "", *, enabled: bool = True, on: bool = False) -> dict[str, Any]:
    return {"name": name, "label": label or name.capitalize(), "enabled": enabled, "on": on}


def speed_of(values: Mapping[str, Any]) -> int:
    return int(values.get("_speed", "1").rstrip("×"))
