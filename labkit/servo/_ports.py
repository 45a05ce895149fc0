"""The serial port that the SDK is given, and the adapters that may be behind it."""

import errno
import os
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import serial
from dynamixel_sdk import PortHandler

from labkit.servo._errors import PortBusy, PortDenied, PortError

if sys.platform == "win32":
    PORT_FAILURES: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    PORT_FAILURES = (OSError, termios.error)

REPLY_TIMEOUT = 0.05  # s for a reply, on top of its time on the wire; the SDK's own is 34 ms
MAX_LATE_BYTES = 256  # read after the deadline; more than any reply that labkit asks for
_ADAPTERS = {
    (0x0403, 0x6014): "U2D2",
    (0x2F5D, 0x2202): "OpenRB-150",
    (0xFFF1, 0xFF48): "OpenCM9.04",
}


class Adapter(NamedTuple):
    """A USB adapter for servos. Any FT232H board passes for a U2D2."""

    port: str
    name: str


def find_adapters() -> list[Adapter]:
    """List the servo adapters that are plugged in, without opening any."""
    # Importing it loads system libraries, whose faults should not stop the simulated labs.
    from serial.tools import list_ports

    found = [(port.device, _ADAPTERS.get((port.vid, port.pid))) for port in list_ports.comports()]
    return sorted(Adapter(port, name) for port, name in found if name)


class Port(PortHandler):
    """The SDK's port with a clock of our choosing, in place of the wall clock that can jump."""

    deadline = 0.0
    heard = 0  # bytes read so far

    def now(self) -> float:
        raise NotImplementedError

    def sleep_until(self, moment: float) -> None:
        raise NotImplementedError

    def setPacketTimeout(self, packet_length: int) -> None:
        self.deadline = self.now() + REPLY_TIMEOUT + 10 * (packet_length + 16) / self.baudrate

    def setPacketTimeoutMillis(self, msec: float) -> None:
        self.deadline = self.now() + msec / 1000

    def isPacketTimeout(self) -> bool:
        return self.now() >= self.deadline


class SerialPort(Port):
    """A serial port that has one owner, and that sleeps while it waits."""

    _late_bytes = 0

    def now(self) -> float:
        return time.perf_counter()

    def sleep_until(self, moment: float) -> None:
        time.sleep(max(0.0, moment - self.now()))

    def setupPort(self, cflag_baud: int) -> bool:
        if self.is_open:  # Closing would give up the lock.
            self.ser.baudrate = self.baudrate
            return True
        try:
            self.ser: serial.Serial = serial.Serial(
                self.port_name, self.baudrate, timeout=0.002, write_timeout=0.2, exclusive=True
            )
        except (*PORT_FAILURES, ValueError) as error:
            raise _explain(self.port_name, error) from None
        self.is_open: bool = True
        return True

    def writePort(self, packet: list[int]) -> int:
        # pyserial also times out when the packet has gone, but this thread was kept waiting. If it
        # has not gone, the missing reply will show that.
        with suppress(serial.SerialTimeoutException):
            self.ser.write(packet)
        return len(packet)

    def readPort(self, length: int) -> bytes:
        late = super().isPacketTimeout()
        if late and self._late_bytes > MAX_LATE_BYTES:
            return b""  # The SDK looks at the clock only when it gets less than it asked for.
        data = self.ser.read(length)
        self.heard += len(data)
        self._late_bytes = self._late_bytes + len(data) if late else 0
        return data

    def isPacketTimeout(self) -> bool:
        # A thread that was kept waiting has not missed a reply that is there to be read. The
        # second limit ends the wait on a line that never falls silent.
        endless = self._late_bytes > MAX_LATE_BYTES
        return super().isPacketTimeout() and (endless or not self.ser.in_waiting)


def _explain(port: str, error: BaseException) -> PortError:
    code = getattr(error, "errno", None)
    # Windows has one owner per port by itself, and tells the second that access is denied.
    if code in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in str(error):
        return PortBusy(
            f"{port} is in use. Close the other program, or shut down the other notebook's kernel."
        )
    if code in (errno.EACCES, errno.EPERM):
        return PortDenied(
            f"You may not open {port}. On Linux, run `sudo usermod -aG dialout $USER` and log in "
            "again."
        )
    reason = os.strerror(code) if code else "it is not a serial port"
    return PortError(
        f"Cannot open {port}: {reason}. Plug the adapter in; `labkit doctor` finds its port."
    )
