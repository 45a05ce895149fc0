"""The driver: two servos in PWM mode, with one sync read and one sync write a cycle."""

import struct
from contextlib import suppress
from typing import NamedTuple

from labkit.servo._bus import BOOT_WAIT, Bus, Reply
from labkit.servo._errors import NoReply, Refused, ServoError
from labkit.servo._table import (
    FAULTY_WATCHDOG_FIRMWARE,
    FULL_PWM,
    MODELS,
    PULSE,
    PWM_MODE,
    SPEED_UNIT,
    TORQUE_ON_AT_START,
    TORQUE_ON_BY_GOAL,
    TURN,
    WATCHDOG_UNIT,
    Model,
    fault_names,
)

WATCHDOG = 0.3  # s of silence after which a servo stops by itself
BRAKING = 0.12  # s; enough to halt a lever from half duty
_STATE = struct.Struct("<hhii8xHB")  # present_pwm to present_temperature
# PWM mode has no use for this register, and a restart clears it. So a 1 in it shows there was none.
_RESTART_MARK = "profile_velocity"

UPDATE_FIRMWARE = (
    "Install another version with ROBOTIS's DYNAMIXEL Wizard 2.0 (Update, or Recovery for an "
    "earlier one), then let `labkit acceptance` prove that the shaft stops."
)


class State(NamedTuple):
    """One servo's measurements in SI units and °C, in its own sense of rotation."""

    duty: float
    current: float
    speed: float
    angle: float
    voltage: float
    temperature: float
    alert: bool


class ServoPair:
    """Takes two servos over, whatever state they were left in, and leaves their torque off."""

    def __init__(self, bus: Bus, ids: tuple[int, int], max_duty: float) -> None:
        self.bus, self.ids = bus, ids
        self._limit = int(max_duty * FULL_PWM)
        # First of all: a crash may have left them running, and our pings would feed the watchdog.
        self._tell_both("torque_enable", 0)
        self.models = [self._identify(id) for id in ids]
        self._configure()
        self._tell_both(_RESTART_MARK, 1)
        self._pulses: dict[int, int] = {}  # as each servo last reported them
        self._forgotten = dict.fromkeys(ids, 0)  # the whole turns, in pulses, lost in restarts
        self._restarted: set[int] = set()  # since the last reading

    def engage(self, *, accept_faulty_watchdog: bool) -> None:
        """Switch the torque on at zero duty, with the watchdog running."""
        self._configure()  # The power may have been off since.
        self.find_restart()  # One that is over must not be blamed for this run's troubles.
        for id, model in zip(self.ids, self.models, strict=True):
            if fault := self._overvoltage(id, model) or self._fault(id):
                raise ServoError(fault)
            if not accept_faulty_watchdog:
                self._require_sound_watchdog(id)
        for id in self.ids:
            self.bus.write(id, "bus_watchdog", round(WATCHDOG / WATCHDOG_UNIT))
            self.bus.write(id, "torque_enable", 1)
            self.bus.write(id, "goal_pwm", 0)

    def brake(self) -> None:
        """Hold the motors at zero volts. With the torque off, they would coast on."""
        for _ in range(2):  # Nothing confirms it, so say it twice.
            self._tell_both("goal_pwm", 0)
        self.bus.sleep(BRAKING)

    def release(self) -> None:
        """Switch the torque off, and raise unless both servos confirm it."""
        self._tell_both("torque_enable", 0)  # This reaches a servo whose replies do not reach us.
        failure = None
        for id in self.ids:
            try:
                self.bus.write(id, "torque_enable", 0)
                self.bus.write(id, "bus_watchdog", 0)  # A tripped one would refuse the goal.
                self.bus.write(id, "goal_pwm", 0)
                self.bus.write(id, "torque_enable", 0)  # In one drive mode, a goal switches it on.
            except ServoError as error:
                failure = failure or error
        if failure:
            raise failure

    def read(self) -> list[State]:
        """Measure both servos. Their angles go on counting across a restart."""
        states = []
        for id, (data, alert) in zip(self.ids, self._ask_both(), strict=True):
            pwm, milliamps, speed, pulses, decivolts, celsius = _STATE.unpack(data)
            values = pwm / FULL_PWM, milliamps / 1000, speed * SPEED_UNIT, self._angle(id, pulses)
            states.append(State(*values, decivolts / 10, celsius, alert))
        return states

    def read_when_awake(self) -> list[State]:
        """Measure both servos, and allow for one that is still starting."""
        with suppress(NoReply):
            return self.read()
        self.bus.sleep(BOOT_WAIT)
        return self.read()

    def drive(self, duty1: float, duty2: float) -> None:
        """Set both duties, which must be finite."""
        limit = self._limit
        pwm1 = max(-limit, min(limit, round(duty1 * FULL_PWM)))
        pwm2 = max(-limit, min(limit, round(duty2 * FULL_PWM)))
        self.bus.sync_write("goal_pwm", {self.ids[0]: pwm1, self.ids[1]: pwm2})

    def trouble(self) -> str | None:
        """Find out why engaged servos do not obey. None means that nothing is wrong."""
        for id in self.ids:
            if fault := self._fault(id):
                return fault
            if self.bus.read(id, "bus_watchdog") < 0:
                return (
                    f"Servo {id} heard nothing for {WATCHDOG} s, so its watchdog stopped it. "
                    "Keep slow work out of the control loop."
                )
            if not self.bus.read(id, "torque_enable"):
                return _has_restarted(id)
        return None

    def find_restart(self) -> str | None:
        """Tell whether a servo has restarted since this was last asked."""
        restarted = [id for id in self.ids if self._note_restart(id)]
        return _has_restarted(restarted[0]) if restarted else None

    def _ask_both(self) -> list[Reply]:
        request = self.ids, "present_pwm", "present_temperature"
        with suppress(NoReply):
            return self.bus.sync_read(*request, retries=1)
        # Each try feeds the watchdog. If we died after a third, the old duty would last over 0.5 s.
        self._tell_both("goal_pwm", 0)
        return self.bus.sync_read(*request, retries=0)

    def _note_restart(self, id: int) -> bool:
        if self.bus.read(id, _RESTART_MARK):
            return False
        self._restarted.add(id)
        self.bus.write(id, _RESTART_MARK, 1)
        return True

    def _angle(self, id: int, pulses: int) -> float:
        """A restart folds the count into one turn. Undo that, but not a turn that was made."""
        if turns := round((self._pulses.get(id, pulses) - pulses) / TURN):
            self._note_restart(id)
        if id in self._restarted:
            self._forgotten[id] += turns * TURN
            self._restarted.remove(id)
        self._pulses[id] = pulses
        return (pulses + self._forgotten[id]) * PULSE

    def _identify(self, id: int) -> Model:
        identity = self.bus.ping(id)
        if identity is None:  # It may be starting.
            self.bus.sleep(BOOT_WAIT)
            identity = self.bus.ping(id)
        if identity is None:
            raise NoReply(
                f"Servo {id} does not answer on {self.bus.port} at {self.bus.baud} baud. Check "
                "its cable and its power; `labkit doctor` searches the other IDs and baud rates."
            )
        if identity.model_number not in MODELS:
            raise ServoError(
                f"Servo {id} is of a type that labkit cannot drive: {identity.model}. "
                f"Use one of {', '.join(model.name for model in MODELS.values())}."
            )
        return MODELS[identity.model_number]

    def _configure(self) -> None:
        self._tell_both("status_return_level", 2)
        self.release()
        for id in self.ids:
            self._ensure(id, "drive_mode", self.bus.read(id, "drive_mode") & ~TORQUE_ON_BY_GOAL)
            with suppress(Refused):  # Early firmware lacks this register.
                startup = self.bus.read(id, "startup_configuration")
                self._ensure(id, "startup_configuration", startup & ~TORQUE_ON_AT_START)
            self._ensure(id, "pwm_limit", self._limit)
            self._ensure(id, "operating_mode", PWM_MODE)
            self.bus.write(id, "goal_pwm", 0)  # A change of mode sets it to the limit.

    def _ensure(self, id: int, name: str, value: int) -> None:
        """Write only what differs, because the EEPROM wears out."""
        if self.bus.read(id, name) != value:
            self.bus.write(id, name, value)

    def _require_sound_watchdog(self, id: int) -> None:
        firmware = self.bus.read(id, "firmware_version")
        if firmware in FAULTY_WATCHDOG_FIRMWARE:
            raise ServoError(
                f"Servo {id} has firmware {firmware}, whose watchdog does not stop the motor: it "
                f"would keep turning if this program died. {UPDATE_FIRMWARE} To run at that risk, "
                "write `accept_faulty_watchdog = true` under [limits] in the profile."
            )

    def _overvoltage(self, id: int, model: Model) -> str | None:
        volts, highest = self.bus.read(id, "present_input_voltage") / 10, model.supply[1]
        if volts < highest + 0.15:  # The reading may be one step out.
            return None
        return (
            f"Servo {id} gets {volts} V, and the {model.name} takes {highest} V at most. Switch "
            f"off now, and use a supply of {model.volts:g} V."
        )

    def _fault(self, id: int) -> str | None:
        bits = self.bus.read(id, "hardware_error_status")
        if not bits:
            return None
        return (
            f"Servo {id} reports a hardware fault: {' and '.join(fault_names(bits)) or bits}. "
            "Remove the cause, then switch its power off and on."
        )

    def _tell_both(self, name: str, value: int) -> None:
        self.bus.sync_write(name, dict.fromkeys(self.ids, value))


def _has_restarted(id: int) -> str:
    return f"Servo {id} has restarted. Check its cable, and that the supply holds up."
