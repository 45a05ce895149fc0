"""The port that leads the SDK to a virtual bus."""

from labkit.servo._ports import Port
from labkit.servo._virtual.bus import VirtualBus


class VirtualPort(Port):
    """A port on which waiting takes simulated time only."""

    def __init__(self, bus: VirtualBus) -> None:
        super().__init__("the virtual bus")
        self._bus = bus
        self._unread = b""

    def now(self) -> float:
        return self._bus.time

    def sleep_until(self, moment: float) -> None:
        self._bus.advance_to(moment)

    def setupPort(self, cflag_baud: int) -> bool:
        self.is_open = True
        return True

    def closePort(self) -> None:
        self.is_open = False

    def clearPort(self) -> None:
        self._bus.receive()
        self._unread = b""

    def writePort(self, packet: list[int]) -> int:
        self._bus.send(bytes(packet), self.baudrate)
        return len(packet)

    def readPort(self, length: int) -> bytes:
        if len(self._unread) < length:
            self._bus.advance_to(min(self._bus.next_arrival, self.deadline))
            self._unread += self._bus.receive()
        data, self._unread = self._unread[:length], self._unread[length:]
        self.heard += len(data)
        return data
