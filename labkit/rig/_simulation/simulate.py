"""Rigs with virtual servos, and physics behind them."""

import inspect
import math
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from labkit._errors import InputError, require_choice, require_positive
from labkit._files import PathLike
from labkit.mechanisms import JointWindow
from labkit.rig._measured import LONGEST_DELAY
from labkit.rig._profile import BODIES, Profile, as_profile
from labkit.rig._rig import Rig
from labkit.rig._simulation.backlash import Backlash
from labkit.rig._simulation.levers import Levers
from labkit.rig._simulation.probe import Probe
from labkit.rig._simulation.rover import Rover
from labkit.rig._simulation.twin import match_joint
from labkit.servo import CURRENT_OFFSET, FIRMWARE, Bus, Shaft, VirtualBus, VirtualServo

_BODIES = {"levers": Levers, "five-bar": Probe, "rover": Rover}
MOST_BACKLASH = math.radians(10)  # more than this was surely meant as degrees


class _Unset(float):
    """A default, which gives way to a profile's measured value."""


_ZERO, _USUAL_OFFSET = _Unset(0.0), _Unset(CURRENT_OFFSET)


def simulate(body: str, *, may_oscillate: bool | None = None, **options: Any) -> Rig:
    """Return "levers", a "rover" or a "five-bar" on simulated time, with the torque off.

    The options are those of `virtual_bus`. The driver and the SDK are the same as for real servos.

    A rig with a delay, or a twin, stands for a real one, and is stopped like one if it oscillates.
    An ideal one is left to shake. `may_oscillate` decides it either way.

    >>> simulate("rover", seed=1, friction=2.0)
    <Rig: simulated rover, torque off>
    """
    profile = _profile_for(body, options.pop("profile", None), options.pop("window", None))
    wire = virtual_bus(body, profile=profile, **options)
    rig = Rig(Bus(wire, profile.baud), profile, wire)
    rig._oscillation_allowed = may_oscillate
    return rig


def virtual_bus(
    body: str,
    *,
    seed: int = 0,
    friction: float = 1.0,
    current_noise: float = _ZERO,
    current_offset: float = _USUAL_OFFSET,
    delay: float = _ZERO,
    backlash: float = 0.0,
    supply: float = 5.0,
    model: str = "XL330-M077",
    firmware: int = FIRMWARE,
    profile: Profile | PathLike | None = None,
    window: JointWindow | None = None,
    **options: Any,
) -> VirtualBus:
    """Return two virtual servos, numbered and mounted as the profile says, in a body.

    `friction` multiplies the joints' dry friction. `current_noise` is a standard deviation in A.
    `delay` is the seconds from a command to its effect, and `backlash` each joint's play in rad.
    A profile from `labkit identify` gives the motors, their friction and whichever of delay, offset
    and noise are left out. Further options belong to the body:

    - levers: `start` (two angles) and `obstacle` (an angle)
    - five-bar: `maze`, `linkage`, `centre` (the maze's place) and `start`
    - rover: `wheel_diameters` and `track`
    """
    profile = _profile_for(body, profile, window)
    require_positive(supply=supply)
    _require_not_negative(
        friction=friction, current_noise=current_noise, current_offset=current_offset
    )
    _require_not_negative(delay=delay, backlash=backlash)
    if delay > LONGEST_DELAY:
        raise InputError(f"delay is in seconds, so {delay:g} ms is {delay / 1000:g}.")
    if backlash > MOST_BACKLASH:
        raise InputError(
            f"backlash is in radians, up to {MOST_BACKLASH:.2f}, so {backlash:g}° is "
            f"{math.radians(backlash):.3f}."
        )
    if not isinstance(seed, Integral):
        raise InputError(f"seed must be a whole number, but it is {seed!r:.60}.")
    for name in options:
        known = _keywords(_BODIES[body]) + _keywords(virtual_bus)
        require_choice(f"An option of the {body}", name, known)
    servos = []
    for id, zero, direction in zip(profile.ids, profile.zeros, profile.directions, strict=True):
        servo = VirtualServo(
            id,
            profile.baud,
            model,
            supply=supply,
            zero=zero,
            direction=direction,
            firmware=firmware,
        )
        servo.shaft.friction *= friction
        servo.current_noise, servo.current_offset = float(current_noise), float(current_offset)
        servos.append(servo)
    if body == "five-bar":
        options["window"] = profile.window or JointWindow()
    shafts = [servo.shaft for servo in servos]
    links = [Shaft(shaft.motor) for shaft in shafts] if backlash else shafts
    wire = VirtualBus(servos, _BODIES[body](links, **options), seed=int(seed))
    wire.delay = float(delay)
    if measured := profile.measured:
        if isinstance(delay, _Unset):
            wire.delay = measured.delay
        for joint, (servo, link) in enumerate(zip(servos, links, strict=True)):
            match_joint(servo.shaft, link, measured, joint, friction)
            if isinstance(current_offset, _Unset):
                servo.current_offset = measured.current_offset[joint]
            if isinstance(current_noise, _Unset):
                servo.current_noise = measured.current_noise[joint]
    if backlash:
        wire.physics = Backlash(wire.body, shafts, links, float(backlash))
    for servo in servos:
        servo.power_cycle()  # They wake up where the body has put them.
    return wire


def _profile_for(
    body: str, given: Profile | PathLike | None, window: JointWindow | None
) -> Profile:
    require_choice("body", body, BODIES)
    profile = as_profile(body if given is None else given)
    if profile.body != body:
        raise InputError(f"This profile is for the {profile.body}, not for the {body}.")
    return profile if window is None else replace(profile, window=window)


def _keywords(function: Any) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]


def _require_not_negative(**values: object) -> None:
    for name, value in values.items():
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise InputError(f"{name} must be zero or a positive number, but it is {value!r:.60}.")
