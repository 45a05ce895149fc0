"""What the tests of the rig, its loop and its panel share."""

import json
import sys
import time

import pytest

needs_terminal = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def powered(bus):
    return [servo["present_pwm"] != 0 for servo in bus.servos]


def torque(bus):
    return [servo["torque_enable"] for servo in bus.servos]


def assert_released(bus):
    for servo in bus.servos:
        assert (servo["torque_enable"], servo["goal_pwm"], servo["present_pwm"]) == (0, 0, 0)
        assert servo["bus_watchdog"] == 0  # or it would trip under the next program


def spin(rig, duty1, duty2, seconds):
    """Drive with constant duties, and return the last reading."""
    for _ in range(round(seconds / rig.period)):
        rig.drive(duty1, duty2)
        reading = rig.read()
    return reading


def wait_until(condition, meanwhile=lambda: None, seconds=20):
    """Return the time at which the condition came true."""
    deadline = time.perf_counter() + seconds
    while not condition():
        assert time.perf_counter() < deadline, "waited in vain"
        meanwhile()
        time.sleep(0.002)
    return time.perf_counter()


class Viewer:
    """Plays the browser's part for a panel. `frame` is the last one received."""

    def __init__(self, panel):
        self.panel, self.frame = panel, panel._layout["first"]
        panel.send = self._receive

    def _receive(self, frame):
        self.frame = {**self.frame, **json.loads(json.dumps(frame, allow_nan=False))}

    def ask(self, **message):
        self.panel._handle_custom_msg({"token": self.frame.get("token"), **message}, [])
        return self.frame

    def press(self, button):
        self.ask()
        return self.ask(press=button)

    def watch_until(self, condition):
        wait_until(condition, meanwhile=lambda: (self.ask(), time.sleep(0.03)))
        return self.ask()
