"""Registers by name, over ROBOTIS's dynamixel-sdk, with every failure turned into an error."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import NamedTuple, Self, TypeVar

from dynamixel_sdk import COMM_SUCCESS, Protocol2PacketHandler

from labkit._errors import InputError, require_choice
from labkit.servo._errors import GarbledReply, NoReply, PortError, Refused
from labkit.servo._ports import PORT_FAILURES, Port, SerialPort
from labkit.servo._protocol import ALERT, BROADCAST, Error, Instruction
from labkit.servo._table import (
    BAUD_RATES,
    BOOT_SECONDS,
    HIGHEST_ID,
    MODELS,
    REGISTERS,
    UNSUPPORTED,
    Register,
)
from labkit.servo._virtual.bus import VirtualBus
from labkit.servo._virtual.port import VirtualPort

T = TypeVar("T")
SETTLE = 0.03  # s for a late reply to arrive, so that it can be thrown away
BOOT_WAIT = BOOT_SECONDS + 0.1  # s
_REASONS = {
    Error.FAILED: "it could not do it. After a hardware fault, switch the power off and on",
    Error.RANGE: "the value is out of range, or the watchdog has tripped",
    Error.LIMIT: "the value is beyond the limit set in the servo",
    Error.ACCESS: "the register is locked. Switch the torque off first",
}


class Identity(NamedTuple):
    """A servo's answer to a ping. `alert` means that it has a hardware fault."""

    id: int
    model_number: int
    firmware: int
    alert: bool

    @property
    def model(self) -> str:
        """The model's name, as far as labkit knows it."""
        if self.model_number in MODELS:
            return MODELS[self.model_number].name
        return UNSUPPORTED.get(self.model_number, f"model number {self.model_number}")


class Reply(NamedTuple):
    """What one servo sent back."""

    data: bytes
    alert: bool


class _Lost(Exception):
    """One attempt brought no usable reply. The arguments are the ID, and whether bytes came."""


class Bus:
    """A serial port, or a `VirtualBus`, with servos on it. Threads may share it.

    A lost reply is asked for again `retries` times; `lost` counts how often that happened.

    >>> from labkit.servo import VirtualServo
    >>> with Bus(VirtualBus([VirtualServo()]), baud=57_600) as bus:
    ...     bus.ping(1).model, bus.read(1, "present_input_voltage")
    ('XL330-M077', 50)
    """

    def __init__(self, port: str | os.PathLike[str] | VirtualBus, baud: int = 1_000_000) -> None:
        if isinstance(port, VirtualBus):
            self._port: Port = VirtualPort(port)
        elif isinstance(port, str | os.PathLike):
            self._port = SerialPort(os.fspath(port))
        else:
            raise InputError(f"port must be a name such as 'COM3' or '/dev/ttyUSB0', not {port!r}.")
        self.port: str = self._port.port_name
        self.retries = 2
        self.lost = 0
        self._sdk = Protocol2PacketHandler()
        self._lock = threading.RLock()
        self._unsettled = False
        self.set_baud(baud)

    @property
    def baud(self) -> int:
        """The port's baud rate."""
        return self._port.baudrate

    def set_baud(self, baud: int) -> None:
        """Change the port's baud rate. The servos keep theirs."""
        require_choice("baud", baud, BAUD_RATES)
        with self._lock:
            try:
                self._port.setBaudRate(int(baud))
            except (*PORT_FAILURES, ValueError):
                raise PortError(f"{self.port} cannot run at {baud} baud. Try another.") from None

    def now(self) -> float:
        """Return the time in seconds, which on a virtual bus is simulated."""
        return self._port.now()

    def sleep(self, seconds: float) -> None:
        """Wait, or on a virtual bus let the time pass."""
        self._port.sleep_until(self.now() + seconds)

    def ping(self, id: int) -> Identity | None:
        """Ask who has this ID. None means silence; a clash of IDs raises `GarbledReply`."""
        try:
            data, alert = self._ask(id, Instruction.PING, b"", 3)
        except GarbledReply:
            raise
        except NoReply:
            return None
        return Identity(id, int.from_bytes(data[:2], "little"), data[2], alert)

    def scan(self) -> list[Identity]:
        """Find every servo at this baud rate. It takes about a second, or five at 9600 baud."""

        def attempt() -> list[int]:
            heard = self._port.heard
            found, _ = self._sdk.broadcastPing(self._port)
            if self._port.heard - heard != 14 * len(found):
                raise _Lost(BROADCAST, True)
            return sorted(found)

        return [identity for id in self._exchange(attempt) if (identity := self.ping(id))]

    def read(self, id: int, name: str) -> int:
        """Return a register's value, in the servo's own units."""
        register = _register(name)
        where = _words(register.address, register.size)
        return register.decode(self._ask(id, Instruction.READ, where, register.size, name).data)

    def write(self, id: int, name: str, value: int) -> None:
        """Set a register, and wait until the servo confirms it."""
        data = _words(_register(name).address) + _encode(name, value)
        self._ask(id, Instruction.WRITE, data, 0, f"{name} = {value}")

    def reboot(self, id: int) -> None:
        """Restart a servo, which clears its hardware faults, and wait until it answers again."""
        with suppress(NoReply):  # It may restart without a word, and not hear the retries.
            self._ask(id, Instruction.REBOOT, b"", 0)
        self.sleep(BOOT_WAIT)
        self._ask(id, Instruction.PING, b"", 3)

    def listen(self, seconds: float, ping: int | None = None) -> bytes:
        """Return every byte that arrives in this time, unasked or after a ping to that ID."""

        def attempt() -> bytes:
            if ping is not None:
                self._send(ping, Instruction.PING, b"")
                self._port.is_using = False  # The SDK expects to take the reply itself.
            self._port.setPacketTimeoutMillis(1000 * seconds)
            data = b""
            while not self._port.isPacketTimeout():
                data += self._port.readPort(64)
            return data

        return self._exchange(attempt)

    def sync_read(
        self, ids: Sequence[int], first: str, last: str | None = None, *, retries: int | None = None
    ) -> list[Reply]:
        """Read the registers from `first` to `last` of several servos with one instruction."""
        start, end = _register(first), _register(last or first)
        size = end.address + end.size - start.address

        # The SDK's GroupSyncRead would throw away the error byte, and the alert with it.
        def attempt() -> list[Reply]:
            self._sent(self._sdk.syncReadTx(self._port, start.address, size, ids, len(ids), False))
            return [self._receive(id, size, first) for id in ids]

        return self._exchange(attempt, retries)

    def sync_write(self, name: str, values: Mapping[int, int]) -> None:
        """Set one register of several servos, by ID, with one instruction. None confirms it."""
        register = _register(name)
        data = b"".join([bytes([id]) + _encode(name, value) for id, value in values.items()])
        where = self._port, register.address, register.size
        self._exchange(lambda: self._sent(self._sdk.syncWriteTxOnly(*where, data, len(data))))

    def close(self) -> None:
        """Free the port. Closing twice does no harm."""
        with self._lock:
            if self._port.is_open:
                try:
                    self._port.closePort()
                except PORT_FAILURES:  # It has gone already.
                    self._port.is_open = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, id: int, instruction: int, data: bytes, size: int, about: str = "") -> Reply:
        def attempt() -> Reply:
            self._send(id, instruction, data)
            self._port.setPacketTimeout(11 + size)
            return self._receive(id, size, about or "the instruction")

        return self._exchange(attempt)

    def _send(self, id: int, instruction: int, data: bytes) -> None:
        if not isinstance(id, Integral) or not 0 <= id <= HIGHEST_ID:
            raise InputError(f"A servo's ID is a whole number from 0 to {HIGHEST_ID}, not {id!r}.")
        # The SDK fills in the header and the CRC.
        packet = [0, 0, 0, 0, id, *_words(len(data) + 3), instruction, *data, 0, 0]
        self._sent(self._sdk.txPacket(self._port, packet))

    def _sent(self, result: int) -> None:
        if result != COMM_SUCCESS:
            raise OSError("the port took no data")

    def _receive(self, id: int, size: int, about: str) -> Reply:
        # The SDK's readRx does not check a reply's length, and would pass the CRC off as data.
        heard = self._port.heard
        packet, result = self._sdk.rxPacket(self._port, False)
        if result != COMM_SUCCESS or packet[4] != id or packet[8] & ~ALERT == Error.CRC:
            raise _Lost(id, self._port.heard > heard)
        if error := packet[8] & ~ALERT:
            reason = _REASONS.get(error, f"it answers with error {error}")
            raise Refused(f"Servo {id} refuses {about}: {reason}.")
        if packet[5] + 256 * packet[6] != size + 4:
            raise _Lost(id, True)
        return Reply(bytes(packet[9 : 9 + size]), bool(packet[8] & ALERT))

    def _exchange(self, attempt: Callable[[], T], retries: int | None = None) -> T:
        with self._lock:
            if not self._port.is_open:
                raise PortError(f"The connection to {self.port} is closed. Connect again.")
            try:
                return self._with_retries(attempt, self.retries if retries is None else retries)
            except PORT_FAILURES:
                raise PortError(
                    f"{self.port} has gone. Check the USB cable, then connect again."
                ) from None

    def _with_retries(self, attempt: Callable[[], T], retries: int) -> T:
        garbled = True
        for tries in range(retries + 1):
            if self._unsettled:
                # A timeout or an interrupt cut the last exchange short. Its reply may yet come,
                # and the SDK may still believe the port to be in use.
                self._port.is_using = False
                self.sleep(SETTLE)
                self._port.clearPort()
            self._unsettled = True
            try:
                result = attempt()
            except _Lost as lost:
                self.lost += 1
                id, heard = lost.args
                garbled &= heard
            else:
                # After a retry, this may have been the first reply, with the second still to come.
                self._unsettled = tries > 0
                return result
        raise self._no_reply(id, garbled)

    def _no_reply(self, id: int, garbled: bool) -> NoReply:
        who = "the servos" if id == BROADCAST else f"servo {id}"
        if garbled:
            return GarbledReply(
                f"No valid reply comes from {who} on {self.port}. Check the cables, and that no "
                "two servos have the same ID. `labkit doctor` looks for other causes."
            )
        return NoReply(f"No reply comes from {who} on {self.port}. Check its cable and its power.")


def _register(name: str) -> Register:
    if name not in REGISTERS:
        raise InputError(f"There is no register {name!r}. labkit.servo.REGISTERS lists them.")
    return REGISTERS[name]


def _encode(name: str, value: int) -> bytes:
    """Refuse what the SDK would wrap round without a word."""
    register = REGISTERS[name]
    if register.limits is None:
        raise InputError(f"The register {name} can only be read.")
    low, high = register.limits
    if not isinstance(value, int | Integral) or not low <= value <= high:
        raise InputError(f"{name} takes a whole number from {low} to {high}, not {value!r}.")
    return register.encode(int(value))


def _words(*values: int) -> bytes:
    return b"".join(value.to_bytes(2, "little") for value in values)
