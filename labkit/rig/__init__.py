"""The two-joint rig, simulated or real: levers, a five-bar linkage or a rover."""

from labkit.rig._causes import describe_failure as describe_failure
from labkit.rig._connect import connect
from labkit.rig._controller import apply as apply, reset as reset
from labkit.rig._loop import ControlLoop as ControlLoop
from labkit.rig._measured import Measured
from labkit.rig._profile import BODIES, Profile, as_profile as as_profile, read_profile
from labkit.rig._reading import Controller as Controller, Finished, Pair as Pair, Reading
from labkit.rig._rig import Rig, RigStopped
from labkit.rig._simulation.levers import LEVER_LENGTH, OBSTACLE_HALF_WIDTH as OBSTACLE_HALF_WIDTH
from labkit.rig._simulation.rover import TRACK, WHEEL_DIAMETER
from labkit.rig._simulation.simulate import simulate, virtual_bus

__all__ = [
    "BODIES",
    "LEVER_LENGTH",
    "TRACK",
    "WHEEL_DIAMETER",
    "Finished",
    "Measured",
    "Profile",
    "Reading",
    "Rig",
    "RigStopped",
    "connect",
    "read_profile",
    "simulate",
    "virtual_bus",
]
