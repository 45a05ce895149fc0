"""The control table of the XL330 and XC330, and their units, as ROBOTIS's manual gives them."""

import math
from dataclasses import dataclass

from labkit.servo._motor import Motor

BAUD_RATES = (9600, 57_600, 115_200, 1_000_000, 2_000_000, 3_000_000, 4_000_000)
"""The rates a servo can use. The register `baud_rate` holds an index into them."""

TURN = 4096  # pulses
PULSE = 2 * math.pi / TURN  # rad
SPEED_UNIT = 0.229 * 2 * math.pi / 60  # rad/s
WATCHDOG_UNIT = 0.02  # s
FULL_PWM = 885
PWM_MODE = 16
POSITION_MODE = 3
HIGHEST_ID = 252
EEPROM_END = 64  # Addresses below survive a power cut, and are locked while the torque is on.
TORQUE_ON_AT_START = 0x01  # in startup_configuration
REVERSE, TORQUE_ON_BY_GOAL = 0x01, 0x08  # in drive_mode
BOOT_SECONDS = 0.4  # for which a servo is deaf after a reboot
# On these the watchdog's register trips, and the motor keeps turning (ROBOTIS's forum, topic 4814).
FAULTY_WATCHDOG_FIRMWARE = frozenset({51})

FAULTS = {"voltage": 0x01, "overheating": 0x04, "electrical": 0x10, "overload": 0x20}


def fault_names(bits: int) -> list[str]:
    """Name the faults in a value of `hardware_error_status`.

    >>> fault_names(0x24)
    ['overheating', 'overload']
    """
    return [name for name, bit in FAULTS.items() if bits & bit]


@dataclass(frozen=True)
class Register:
    """A place in the control table. `limits` is what may be written; None means read-only."""

    address: int
    size: int
    limits: tuple[int, int] | None = None
    default: int = 0
    signed: bool = False

    def decode(self, data: bytes | bytearray) -> int:
        """Turn bytes into a number, in two's complement where the register is signed.

        >>> REGISTERS["present_current"].decode(bytes([0xF7, 0xFF]))
        -9
        """
        return int.from_bytes(data, "little", signed=self.signed)

    def encode(self, value: int) -> bytes:
        """Turn a number into bytes, the low one first."""
        return value.to_bytes(self.size, "little", signed=self.signed)


REGISTERS = {
    "model_number": Register(0, 2),
    "model_information": Register(2, 4),
    "firmware_version": Register(6, 1),
    "id": Register(7, 1, (0, 252), default=1),
    "baud_rate": Register(8, 1, (0, 6), default=1),
    "return_delay_time": Register(9, 1, (0, 254), default=250),
    "drive_mode": Register(10, 1, (0, 13)),
    "operating_mode": Register(11, 1, (0, 16), default=3),
    "secondary_id": Register(12, 1, (0, 255), default=255),
    "protocol_type": Register(13, 1, (2, 22), default=2),
    "homing_offset": Register(20, 4, (-1044479, 1044479), signed=True),
    "moving_threshold": Register(24, 4, (0, 1023), default=10),
    "temperature_limit": Register(31, 1, (0, 100), default=70),
    "max_voltage_limit": Register(32, 2, (31, 70), default=70),
    "min_voltage_limit": Register(34, 2, (31, 70), default=35),
    "pwm_limit": Register(36, 2, (0, 885), default=885),
    "current_limit": Register(38, 2, (0, 1750), default=1750),
    "velocity_limit": Register(44, 4, (0, 2047), default=1620),
    "max_position_limit": Register(48, 4, (0, 4095), default=4095),
    "min_position_limit": Register(52, 4, (0, 4095)),
    "startup_configuration": Register(60, 1, (0, 3)),
    "pwm_slope": Register(62, 1, (1, 255), default=140),
    "shutdown": Register(63, 1, (0, 255), default=53),
    "torque_enable": Register(64, 1, (0, 1)),
    "led": Register(65, 1, (0, 1)),
    "status_return_level": Register(68, 1, (0, 2), default=2),
    "registered_instruction": Register(69, 1),
    "hardware_error_status": Register(70, 1),
    "velocity_i_gain": Register(76, 2, (0, 16383), default=400),
    "velocity_p_gain": Register(78, 2, (0, 16383), default=40),
    "position_d_gain": Register(80, 2, (0, 16383)),
    "position_i_gain": Register(82, 2, (0, 16383), default=400),
    "position_p_gain": Register(84, 2, (0, 16383), default=400),
    "feedforward_2nd_gain": Register(88, 2, (0, 16383)),
    "feedforward_1st_gain": Register(90, 2, (0, 16383)),
    "bus_watchdog": Register(98, 1, (0, 127), signed=True),
    "goal_pwm": Register(100, 2, (-885, 885), signed=True),
    "goal_current": Register(102, 2, (-1750, 1750), signed=True),
    "goal_velocity": Register(104, 4, (-1620, 1620), signed=True),
    "profile_acceleration": Register(108, 4, (0, 32767)),
    "profile_velocity": Register(112, 4, (0, 32767)),
    "goal_position": Register(116, 4, (-1048575, 1048575), signed=True),
    "realtime_tick": Register(120, 2),
    "moving": Register(122, 1),
    "moving_status": Register(123, 1),
    "present_pwm": Register(124, 2, signed=True),
    "present_current": Register(126, 2, signed=True),
    "present_velocity": Register(128, 4, signed=True),
    "present_position": Register(132, 4, signed=True),
    "velocity_trajectory": Register(136, 4, signed=True),
    "position_trajectory": Register(140, 4, signed=True),
    "present_input_voltage": Register(144, 2),
    "present_temperature": Register(146, 1),
    "backup_ready": Register(147, 1),
}


@dataclass(frozen=True)
class Model:
    """A servo type that shares this table. `motor` is None where the simulator has none."""

    name: str
    volts: float  # the recommended supply
    supply: tuple[float, float]  # the lowest and the highest that it is made for
    motor: Motor | None = None


MODELS = {
    1190: Model("XL330-M077", 5.0, (3.7, 6.0), Motor(0.115, 3.4, 0.00013, 0.0035, 0.00022)),
    1200: Model("XL330-M288", 5.0, (3.7, 6.0), Motor(0.357, 4.1, 0.00157, 0.0055, 0.0057, 0.235)),
    1210: Model("XC330-T181", 11.1, (6.5, 12.0)),
    1220: Model("XC330-T288", 11.1, (6.5, 12.0)),
    1230: Model("XC330-M181", 5.0, (3.7, 6.0)),
    1240: Model("XC330-M288", 5.0, (3.7, 6.0)),
}

# These look alike on the bus, but address 126 holds a load, or a current in other units.
UNSUPPORTED = {1020: "XM430-W350", 1030: "XM430-W210", 1060: "XL430-W250"}
