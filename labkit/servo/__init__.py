"""DYNAMIXEL XL330 and XC330 servos: the driver, and a virtual bus that it cannot tell from real."""

from labkit.servo._bus import Bus, Identity
from labkit.servo._errors import (
    GarbledReply,
    NoReply,
    PortBusy,
    PortDenied,
    PortError,
    Refused,
    ServoError,
)
from labkit.servo._motor import Motor
from labkit.servo._pair import (
    UPDATE_FIRMWARE as UPDATE_FIRMWARE,
    WATCHDOG as WATCHDOG,
    ServoPair as ServoPair,
    State as State,
)
from labkit.servo._ports import Adapter, find_adapters
from labkit.servo._table import (
    BAUD_RATES,
    FAULTY_WATCHDOG_FIRMWARE as FAULTY_WATCHDOG_FIRMWARE,
    HIGHEST_ID as HIGHEST_ID,
    MODELS,
    PULSE,
    REGISTERS,
    fault_names,
)
from labkit.servo._virtual.bus import VirtualBus
from labkit.servo._virtual.motor import Shaft as Shaft, after_friction as after_friction
from labkit.servo._virtual.servo import (
    CURRENT_OFFSET as CURRENT_OFFSET,
    FIRMWARE as FIRMWARE,
    VirtualServo,
)
from labkit.servo._virtual.terminal import PseudoTerminal

__all__ = [
    "BAUD_RATES",
    "MODELS",
    "PULSE",
    "REGISTERS",
    "Adapter",
    "Bus",
    "GarbledReply",
    "Identity",
    "Motor",
    "NoReply",
    "PortBusy",
    "PortDenied",
    "PortError",
    "PseudoTerminal",
    "Refused",
    "ServoError",
    "VirtualBus",
    "VirtualServo",
    "fault_names",
    "find_adapters",
]
