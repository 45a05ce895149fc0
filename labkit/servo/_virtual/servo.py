"""One simulated servo: its control table, its protections and its motor.

Where the manual is silent, it behaves in the way that is worse for the driver: a tripped watchdog
leaves the torque on, and a goal that is left in the table acts as soon as the torque comes on.
Only PWM mode turns the motor.
"""

import random
import struct
from collections import deque

from labkit._errors import InputError, require_choice
from labkit.servo._protocol import ALERT, Error
from labkit.servo._table import (
    BAUD_RATES,
    BOOT_SECONDS,
    EEPROM_END,
    FAULTS,
    FAULTY_WATCHDOG_FIRMWARE,
    FULL_PWM,
    HIGHEST_ID,
    MODELS,
    POSITION_MODE,
    PULSE,
    PWM_MODE,
    REGISTERS,
    REVERSE,
    SPEED_UNIT,
    TORQUE_ON_AT_START,
    TORQUE_ON_BY_GOAL,
    TURN,
    UNSUPPORTED,
    WATCHDOG_UNIT,
)
from labkit.servo._virtual.motor import Shaft
from labkit.servo._virtual.tachometer import Tachometer

TABLE_SIZE = 148
FIRMWARE = 52
LOWEST_SUPPLY = 3.0  # V; below this the electronics are off
# A guess: the offset that lets Chen's threshold of 17 mA tell a free motor from a stalled one.
CURRENT_OFFSET = 0.013  # A
# Guesses too: a stall at half duty overheats the servo in a few minutes.
ROOM_TEMPERATURE, KELVIN_PER_WATT, COOLING_SECONDS = 25.0, 30.0, 120.0

_NUMBERS = {model.name: number for number, model in MODELS.items()} | {
    name: number for number, name in UNSUPPORTED.items()
}
_NAME_AT = {register.address: name for name, register in REGISTERS.items()}
_GOAL_LIMITS = {
    "goal_pwm": "pwm_limit",
    "goal_current": "current_limit",
    "goal_velocity": "velocity_limit",
}
_GOALS = {*_GOAL_LIMITS, "goal_position"}
_MODES = (0, 1, 3, 4, 5, 16)
_RESET_WITH_MODE = [name for name in REGISTERS if name.endswith("_gain") or "profile" in name]
_SENSORS = struct.Struct("<hhiiiiHB")  # present_pwm to present_temperature
_FIRST_SENSOR = REGISTERS["present_pwm"].address
# The addresses that every cycle needs.
_FIRMWARE, _ID, _BAUD, _DRIVE_MODE, _MODE, _SECONDARY_ID = 6, 7, 8, 10, 11, 12
_TORQUE, _FAULTS, _WATCHDOG = 64, 70, 98


class VirtualServo:
    """A servo as it leaves the factory, unless told otherwise.

    `servo["goal_pwm"]` reads or sets any register, past every lock. `supply` (V), `temperature`
    (°C), `current_offset` and `current_noise` (A) may be set at any time. `zero` and `direction`
    say how the servo is mounted: it reports zero + direction · shaft.angle. Models without a motor
    of their own in `MODELS` borrow the XL330-M077's.

    On `firmware` 51 a tripped watchdog leaves the motor turning, and `faulty_watchdog = True` gives
    any other version that fault. With `confirms_reboot = False` it reboots without a reply.

    >>> servo = VirtualServo()
    >>> servo["id"], servo.baud, servo["operating_mode"]
    (1, 57600, 3)
    """

    def __init__(
        self,
        id: int = 1,
        baud: int = 57_600,
        model: str = "XL330-M077",
        *,
        supply: float = 5.0,
        zero: float = 0.0,
        direction: int = 1,
        firmware: int = FIRMWARE,
    ) -> None:
        require_choice("model", model, _NUMBERS)
        require_choice("baud", baud, BAUD_RATES)
        if firmware not in range(256):
            raise InputError(f"firmware is a whole number from 0 to 255, not {firmware!r:.60}.")
        self._number = _NUMBERS[model]
        motor = MODELS.get(self._number, MODELS[1190]).motor or MODELS[1190].motor
        assert motor is not None
        self.shaft = Shaft(motor)
        self.supply, self.zero, self.direction = supply, zero, direction
        self.temperature = ROOM_TEMPERATURE
        self.current_offset, self.current_noise = CURRENT_OFFSET, 0.0
        self.random = random.Random(0)
        self.table = bytearray(TABLE_SIZE)
        self.table[_FIRMWARE] = int(firmware)
        self.faulty_watchdog, self.confirms_reboot = False, True
        self.booting = 0.0  # seconds until it hears again
        self.silence = 0.0  # seconds since the last packet
        self.registered: tuple[int, bytes] | None = None
        self.backup: bytes | None = None
        self.acts_at: float | None = None  # when a goal written now takes effect; None is at once
        self.waiting_goals: deque[tuple[float, int]] = deque()  # each with its time
        self.tachometer = Tachometer()
        self._goal = 0
        self._pulse_offset = 0
        self._was_on = True
        self.factory_reset()
        self["id"], self["baud_rate"] = id, BAUD_RATES.index(baud)

    def __getitem__(self, name: str) -> int:
        register = REGISTERS[name]
        return register.decode(self.read(register.address, register.size))

    def __setitem__(self, name: str, value: int) -> None:
        register = REGISTERS[name]
        self.table[register.address : register.address + register.size] = register.encode(value)
        if name == "goal_pwm":
            self._set_goal(value)
        elif name == "homing_offset":
            self._homing_offset = value
        elif name.endswith(("voltage_limit", "temperature_limit")):
            self._safe_supply = self["min_voltage_limit"] / 10, self["max_voltage_limit"] / 10
            self._safe_temperature = self["temperature_limit"]

    @property
    def id(self) -> int:
        return self.table[_ID]

    @property
    def baud(self) -> int:
        return BAUD_RATES[self.table[_BAUD]]

    @property
    def on(self) -> bool:
        """Whether the supply is enough for the electronics."""
        return self.supply >= LOWEST_SUPPLY

    @property
    def alert(self) -> int:
        """The bit that a hardware fault sets in every reply."""
        return ALERT if self.table[_FAULTS] else 0

    @property
    def pwm(self) -> int:
        """What reaches the motor, in the units of `goal_pwm`."""
        table = self.table
        halted = table[_WATCHDOG] == 255 and not (
            self.faulty_watchdog or table[_FIRMWARE] in FAULTY_WATCHDOG_FIRMWARE
        )
        driven = table[_TORQUE] and table[_MODE] == PWM_MODE and not halted
        return self._goal if driven and self.supply >= LOWEST_SUPPLY else 0

    @property
    def powered(self) -> bool:
        """Whether any voltage reaches the motor."""
        return self.pwm != 0

    def answers_to(self, id: int) -> bool:
        """Whether a write to this ID is meant for the servo, under either of its IDs."""
        return id == self.table[_ID] or (id <= HIGHEST_ID and id == self.table[_SECONDARY_ID])

    def trip(self, fault: str) -> None:
        """Suffer a hardware fault: "voltage", "overheating", "electrical" or "overload"."""
        require_choice("fault", fault, FAULTS)
        self.table[_FAULTS] |= FAULTS[fault]
        if FAULTS[fault] & self["shutdown"]:
            self.table[_TORQUE] = 0

    def power_cycle(self) -> None:
        """Restart: the RAM takes its defaults and the position folds into one turn."""
        self._restore_defaults([n for n, r in REGISTERS.items() if r.address >= EEPROM_END])
        self.registered = None
        self._reset_goals()
        self.fold_position()
        self["backup_ready"] = self.backup is not None
        self["torque_enable"] = self["startup_configuration"] & TORQUE_ON_AT_START

    def reboot(self) -> None:
        """Restart, as on the instruction or after a dip in the supply, and be deaf for a while."""
        self.power_cycle()
        self.booting = BOOT_SECONDS

    def factory_reset(self, keep: tuple[str, ...] = ()) -> None:
        """Give every register its default, but for those named."""
        keep = (*keep, "firmware_version")
        self._restore_defaults([name for name in REGISTERS if name not in keep])
        self["model_number"] = self._number
        if self._number in UNSUPPORTED or MODELS[self._number].volts > 7:
            self["max_voltage_limit"] = 140
        self.power_cycle()

    def fold_position(self) -> None:
        """Forget the whole turns."""
        self._pulse_offset -= self._pulses() // TURN * TURN

    def read(self, address: int, size: int) -> bytes:
        """Return a part of the table, with fresh measurements."""
        if address + size > _FIRST_SENSOR:
            self._measure()
        return bytes(self.table[address : address + size])

    def write(self, address: int, data: bytes) -> Error:
        """Write as an instruction does: all of the data, or none and the reason."""
        values = {}
        while data:
            name = _NAME_AT.get(address)
            if name is None:
                return Error.ACCESS
            register = REGISTERS[name]
            if len(data) < register.size:
                return Error.LENGTH
            values[name] = register.decode(data[: register.size])
            if error := self._objection(name, values[name]):
                return error
            address, data = address + register.size, data[register.size :]
        for name, value in values.items():
            self[name] = value
            self._react(name, value)
        return Error.NONE

    def energise(self) -> None:
        """Put the voltage that the table asks for on the motor."""
        voltage = self._sense() * self.pwm / FULL_PWM * self.supply
        self.shaft.voltage = voltage if self.table[_TORQUE] and self.on else None

    def take_up_goals(self, time: float) -> None:
        """Let the delayed goals act whose time has come."""
        while self.waiting_goals and self.waiting_goals[0][0] <= time:
            self._goal = self.waiting_goals.popleft()[1]

    def age(self, dt: float) -> None:
        """Let time pass for the watchdog, the temperature and the fault detection."""
        if self.on and not self._was_on:
            self.power_cycle()
        self._was_on = self.on
        heat = self.shaft.winding_current**2 * self.shaft.motor.resistance
        settled = ROOM_TEMPERATURE + KELVIN_PER_WATT * heat
        self.temperature += (settled - self.temperature) * dt / COOLING_SECONDS
        if self.temperature > self._safe_temperature:
            self.trip("overheating")
        if not self._safe_supply[0] <= self.supply <= self._safe_supply[1]:
            self.trip("voltage")
        self.booting = max(0.0, self.booting - dt)
        self.silence += dt
        watchdog = self.table[_WATCHDOG]
        if self.table[_TORQUE] and 0 < watchdog < 128 and self.silence > watchdog * WATCHDOG_UNIT:
            self["bus_watchdog"] = -1

    def _set_goal(self, value: int) -> None:
        if self.acts_at is not None and self.table[_TORQUE]:
            self.waiting_goals.append((self.acts_at, value))
        else:
            self.waiting_goals.clear()
            self._goal = value

    def _objection(self, name: str, value: int) -> Error:
        register = REGISTERS[name]
        if register.limits is None or (register.address < EEPROM_END and self.table[_TORQUE]):
            return Error.ACCESS
        if name in _GOALS and self.table[_WATCHDOG] == 255:
            return Error.RANGE
        if name in _GOAL_LIMITS:
            return Error.LIMIT if abs(value) > self[_GOAL_LIMITS[name]] else Error.NONE
        if not register.limits[0] <= value <= register.limits[1]:
            return Error.RANGE
        if name == "operating_mode" and value not in _MODES:
            return Error.RANGE
        if name == "torque_enable" and value and self._shut_down():
            return Error.FAILED
        return Error.NONE

    def _react(self, name: str, value: int) -> None:
        if name == "operating_mode":
            self._restore_defaults(_RESET_WITH_MODE)
            self._reset_goals()
        if name in ("operating_mode", "torque_enable"):
            if value and self.table[_MODE] == POSITION_MODE:
                self.fold_position()
        elif name in _GOALS and self.table[_DRIVE_MODE] & TORQUE_ON_BY_GOAL:
            self.table[_TORQUE] = not self._shut_down()

    def _shut_down(self) -> bool:
        return bool(self.table[_FAULTS] & self["shutdown"])

    def _restore_defaults(self, names: list[str]) -> None:
        for name in names:
            self[name] = REGISTERS[name].default

    def _reset_goals(self) -> None:
        for goal, limit in _GOAL_LIMITS.items():
            self[goal] = 0 if goal == "goal_velocity" else self[limit]

    def _sense(self) -> int:
        return -self.direction if self.table[_DRIVE_MODE] & REVERSE else self.direction

    def _pulses(self) -> int:
        angle = self._sense() * (self.shaft.angle + self.direction * self.zero)
        return round(angle / PULSE) + self._pulse_offset

    def _measure(self) -> None:
        self.energise()
        pwm, sense = self.pwm, self._sense()
        # The sensor sits in the supply line, which carries the winding's current only while the
        # PWM switch is closed.
        drawn = self.current_offset + pwm / FULL_PWM * sense * self.shaft.winding_current
        if self.current_noise:
            drawn += self.random.gauss(0, self.current_noise)
        _SENSORS.pack_into(
            self.table,
            _FIRST_SENSOR,
            pwm,
            max(-32767, min(32767, round(1000 * (-drawn if pwm < 0 else drawn)))),
            round(sense * self.tachometer.speed / SPEED_UNIT),
            self._pulses() + self._homing_offset,
            0,
            0,
            round(10 * self.supply),
            min(255, round(self.temperature)),
        )
