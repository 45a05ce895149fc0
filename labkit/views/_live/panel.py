"""The live panel: the only way to arm real servos from a notebook."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from labkit._errors import InputError
from labkit._files import PathLike, as_path
from labkit.data import row_of, setup_of
from labkit.rig import Controller, ControlLoop, Pair, Reading, Rig
from labkit.views._controls import Control
from labkit.views._live.log import Log
from labkit.views._live.overlay import Overlay
from labkit.views._live.scenes import MM, PIVOTS, REACH, Moment, scene_for
from labkit.views._live.widget import IDLE_MS, SPEEDS, RigView, button, speed_of

# Every message makes JupyterLab redraw its status, so there are fewer of them than frames.
ECHO_MS = 100
AT_REST = 0.005  # rad; a rig that moves less in a second is drawn less often


class LivePanel(RigView):
    """Shows a rig, and runs `controller(reading, **sliders)` at 25 Hz once Arm is pressed.

    Without a controller the torque stays off, and the panel watches a rig that is moved by hand.
    `overlay(reading)` may return an `Overlay` for each frame. Record saves a file in `folder`.
    The motors run only while the panel answers: a busy cell or a closed tab stops them.

    >>> from labkit.haptics import Teleoperation
    >>> from labkit.rig import simulate
    >>> from labkit.views import Slider
    >>> LivePanel(simulate("levers"), Teleoperation(), kp=Slider("Kp", 0, 2, 0.7, step=0.1)).caption
    'The torque is off. Press Arm to start.'
    """

    def __init__(
        self,
        rig: Rig,
        controller: Controller | None = None,
        *,
        overlay: Callable[[Reading], Overlay] | None = None,
        folder: PathLike = "recordings",
        **sliders: Control,
    ) -> None:
        if not isinstance(rig, Rig):
            raise InputError(f"rig must come from simulate() or connect(), but it is {rig!r:.60}.")
        for name, function in {"controller": controller, "overlay": overlay}.items():
            if not (function is None or callable(function)):
                raise InputError(f"{name} must be a function. Pass its name, without brackets.")
        super().__init__()
        self.rig, self._overlay, self._folder = rig, overlay, as_path(folder)
        self._controlled, self._sliders = controller is not None, list(sliders)
        self._failure = ""  # of the panel itself, shown until the next button is pressed
        scene = scene_for(setup_of(rig, {}))
        self._log = Log(scene.window.shape)
        self._loop = ControlLoop(rig, controller, self._observe)
        self._lively, self._streamed = False, -math.inf
        self._observe(rig.read(), shown=True)
        if rig.simulated and self._controlled and rig.profile.body == "five-bar":
            sliders["_speed"] = SPEEDS
        self._lay_out(
            scene, sliders, self._handles(), badge=rig.description, real=not rig.simulated
        )
        self._pass_on_values()

    @property
    def recording(self) -> Path | None:
        """The file that Record last wrote."""
        return self._log.path

    @property
    def caption(self) -> str:
        """The text under the plots: what the rig is doing, or why it has stopped."""
        loop, rig, log = self._loop, self.rig, self._log
        if loop.replaced:
            return "A newer panel has taken over the rig."
        if loop.armed:
            limited = f" The duty is limited to {rig.profile.max_duty:.0%}." if rig.clamped else ""
            state = "The motors are on. Stop, or Esc, switches them off." + limited
        elif self._controlled:
            state = rig.cause or "The torque is off. Press Arm to start."
        else:
            state = str(rig.cause) if rig.closed else "The torque is off: move the rig by hand."
        problem = self._failure or ("" if rig.closed else loop.problem)
        problem = "" if problem in state else problem
        saved = f"{'Recording to' if log.recording else 'Saved'} {log.path}." if log.path else ""
        return " ".join(filter(None, [state, problem, str(log.overlay.note), saved]))

    def close(self) -> None:
        """Stop the rig and remove the panel."""
        if hasattr(self, "_loop"):
            self._loop.retire()
            self._log.finish()
        super().close()

    def _handles(self) -> list[str]:
        if not self.rig.simulated:
            return []
        by_body = {"levers": ["hand", "obstacle"], "five-bar": [] if self._controlled else ["hand"]}
        return by_body.get(self.rig.profile.body, [])

    def _observe(self, reading: Reading, shown: bool) -> None:
        if self._overlay and (shown or self._log.recording):
            self._log.show(self._overlay(reading))
        self._log.add(row_of(self.rig, reading), self._loop.settings)
        if shown:
            self._lively = self._loop.armed or _moving(self._log.moment())
            # A slow browser or link gets one frame for each of its messages, so none pile up.
            if self._lively and self._loop.keeping_up:
                self._streamed = self._loop.token()
                self._publish()

    def _streaming(self) -> bool:
        return self._lively and self._loop.token() - self._streamed < 2 * Rig.period

    def _pass_on_values(self) -> None:
        self._loop.settings = {name: self._values[name] for name in self._sliders}
        self._loop.speed = speed_of(self._values)

    def _handle(self, message: dict[str, Any]) -> None:
        token, press = message.get("token", -math.inf), message.get("press")
        if press:
            self._failure = ""
        if press == "stop":
            self.rig.stop("You pressed Stop.")
        if self._loop.replaced or self.rig.closed:
            self._log.finish()
            return
        self._loop.echo(token, message.get("held", 0.0))
        self._pass_on_values()
        for name, place in message.get("handles", {}).items():
            self._drag(name, place)
        if press == "arm":
            self._loop.arm(token)
        elif press == "record" and self._log.recording:
            self._log.finish()
        elif press == "record":
            self._log.record(self._folder, setup_of(self.rig, self._loop.settings))

    def _drag(self, name: str, place: Pair | None) -> None:
        """`place` is in the units of the plot, or None when the handle is let go."""
        body = self.rig.body
        if name == "obstacle":
            if place is not None:
                x, y = place - PIVOTS[1]
                body.obstacle = math.atan2(y, x) if math.hypot(x, y) < 1.15 * REACH else None
        elif place is None:
            body.hand = None
        elif self.rig.profile.body == "levers":
            x, y = place - PIVOTS[0]
            before = body.angles[0] if body.hand is None else body.hand
            body.hand = before + math.remainder(math.atan2(y, x) - before, math.tau)
        else:
            body.hand = np.divide(place, MM)

    def _compose(self) -> dict[str, Any]:
        loop, recording, moment = self._loop, self._log.recording, self._log.moment()
        over = loop.replaced or self.rig.closed
        buttons = [button("record", enabled=not over, on=recording)]
        if self._controlled:
            arm = button(
                "arm",
                "Armed" if loop.armed else "",
                enabled=not (over or loop.armed),
                on=loop.armed,
            )
            buttons = [arm, button("stop", enabled=not over), *buttons]
        stopped = over or loop.problem or self._failure or (self._controlled and self.rig.cause)
        return self._picture(moment) | {
            "token": loop.token(),
            "state": "armed" if loop.armed else "stopped" if stopped else "torque off",
            "caption": self.caption,
            "buttons": buttons,
            "pace": None if over else ECHO_MS if loop.armed or self._lively else IDLE_MS,
            "evenOffScreen": loop.armed or recording,
        }

    def _fail(self, problem: str) -> dict[str, Any]:
        self.rig.stop(problem)
        self._failure = problem
        return super()._fail(problem) | {"token": self._loop.token()}


def _moving(moment: Moment) -> bool:
    return bool(np.ptp(moment.recent("angle", 1), axis=0).max() > AT_REST)
