"""Finding each joint's zero and direction, while a person moves the unpowered robot."""

import math
from dataclasses import replace

import numpy as np

from labkit.bringup._doctor import Port
from labkit.bringup._findings import Ask, Say
from labkit.geometry import wrap
from labkit.rig import Profile, Rig, connect

PINNED = math.pi / 2  # where the calibration pins hold both links
PIN_THEM = (
    "Point both links straight away from you, at 90°, and put a pin through each into the base. "
    "Press Enter. "
)
_LEAST_TURN, _MOST_TURN = math.radians(15), math.radians(135)

# What the person is asked to do with each joint, and whether that makes its angle grow.
_LINK_TURNS = (
    ("Take the pins out. Turn only the LEFT link about 45° counter-clockwise (to the left)", 1),
    ("Turn only the RIGHT link about 45° clockwise (to the right)", -1),
)
_WHEEL_TURNS = (
    ("Turn only the LEFT wheel a quarter turn, the way that rolls the rover forwards", 1),
    ("Turn only the RIGHT wheel a quarter turn, the way that rolls the rover forwards", 1),
)


def calibrate_joints(
    port: Port, profile: Profile, *, ask: Ask = input, say: Say = print
) -> Profile:
    """Return the profile with measured zeros and directions. The torque stays off.

    If the servos turn out to be mounted the other way round, their IDs change places too.
    """
    wheels = profile.body == "rover"
    raw = Profile(ids=profile.ids, baud=profile.baud, max_duty=profile.max_duty)  # bare servos
    with connect(port, profile=raw) as rig:
        if not wheels:
            ask(PIN_THEM)
        pinned = rig.read().angle
        left, right = _WHEEL_TURNS if wheels else _LINK_TURNS
        first, direction1 = _watch_turn(rig, *left, None, ask, say)
        second, direction2 = _watch_turn(rig, *right, first, ask, say)
    if first == 1:
        say(f"Servo {profile.ids[1]} is on the left, so the profile makes it joint 1.")
        profile = replace(profile, measured=profile.measured and profile.measured.swapped())
    zero1, zero2 = (
        0.0 if wheels else math.fmod(pinned[servo] - direction * PINNED, math.tau)
        for servo, direction in ((first, direction1), (second, direction2))
    )
    ids = profile.ids[first], profile.ids[second]
    return replace(profile, ids=ids, zeros=(zero1, zero2), directions=(direction1, direction2))


def _watch_turn(
    rig: Rig, request: str, sign: int, done: int | None, ask: Ask, say: Say
) -> tuple[int, int]:
    """Return which of the two servos the person turned, and its direction."""
    while True:
        before = rig.read().angle
        ask(f"{request}, and press Enter. ")
        turn = wrap(np.subtract(rig.read().angle, before))
        other, servo = np.argsort(np.abs(turn)).tolist()
        if not _LEAST_TURN < abs(turn[servo]) < _MOST_TURN:
            problem = f"That was {abs(math.degrees(turn[servo])):.0f}°."
        elif abs(turn[other]) > abs(turn[servo]) / 2:
            problem = "Both joints moved: hold the other one still."
        elif servo == done:
            problem = "That was the same joint as before."
        else:
            return servo, sign if turn[servo] > 0 else -sign
        # Otherwise the way back would be taken for the turn, and give the wrong direction.
        say(problem)
        ask("Put it back where it was, and press Enter to try again. ")
