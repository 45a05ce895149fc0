"""The acceptance run's proof that the shafts stop: on request, and when the computer falls silent.

The encoders are the witnesses, because on some firmware the watchdog trips and the shaft turns on.
"""

import math

import numpy as np

from labkit.bringup._findings import Finding, judge
from labkit.bringup._trials import FREE_IT, MOST_FRICTION
from labkit.geometry import Floats
from labkit.rig import Rig
from labkit.servo import PULSE, UPDATE_FIRMWARE

STOP_WITHIN = 0.5  # s
LEAST_SPEED = math.radians(5)  # rad/s; a shaft that hardly turned proves nothing by standing
MOST_SPEED_LEFT = 0.25  # of the speed before
_RUN_UP = 3  # cycles
_WATCHING = 0.08  # s over which a shaft's travel gives its speed
_UNSAFE = f"Do not use this rig in class, and report this. Suspect the firmware. {UPDATE_FIRMWARE}"


def try_stopping(rig: Rig, *, by_watchdog: bool) -> Finding:
    """Get both joints going, and then stop the rig, or fall silent like a killed kernel.

    The joints need room for 90°, in case they do not stop.
    """
    rig.arm()
    for _ in range(_RUN_UP):
        rig.drive(MOST_FRICTION, MOST_FRICTION)
        rig.read()
    before = _shaft_speeds(rig)
    if not by_watchdog:
        rig.stop()
    rig.bus.sleep(STOP_WITHIN - _WATCHING)
    after = _shaft_speeds(rig)
    powered = _registers(rig, "present_pwm" if by_watchdog else "torque_enable")
    # A tripped watchdog refuses the goal that would brake a shaft that it has not stopped.
    rig.bus.sync_write("torque_enable", dict.fromkeys(rig.profile.ids, 0))
    rig.stop()

    moved = bool((before > LEAST_SPEED).all())
    stopped = bool((after < MOST_SPEED_LEFT * before).all()) and not any(powered)
    shafts = "; ".join(map(_describe, rig.profile.ids, before, after, powered))
    subject, event = ("Watchdog", "the last packet") if by_watchdog else ("Stop", "Stop")
    detail = f"{STOP_WITHIN:g} s after {event}: {shafts}"
    return judge(moved and stopped, subject, detail, _UNSAFE if moved else FREE_IT)


def _shaft_speeds(rig: Rig) -> Floats:
    """Return each shaft's speed in rad/s, from how far its encoder moves."""
    start, first = rig.bus.now(), _registers(rig, "present_position")
    rig.bus.sleep(_WATCHING)
    seconds, second = rig.bus.now() - start, _registers(rig, "present_position")
    return np.abs(np.subtract(second, first)) * PULSE / seconds


def _registers(rig: Rig, name: str) -> list[int]:
    return [rig.bus.read(id, name) for id in rig.profile.ids]


def _describe(id: int, before: float, after: float, powered: int) -> str:
    speeds = f"shaft {id} went from {math.degrees(before):.0f} to {math.degrees(after):.0f}°/s"
    return f"{speeds}, and is still powered" if powered else speeds
