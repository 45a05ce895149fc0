"""The serial port, with a clock and a pyserial that the test controls."""

import errno
import importlib
import sys
from types import SimpleNamespace

import pytest
import serial

from labkit.servo import (
    Adapter,
    Bus,
    GarbledReply,
    PortBusy,
    PortDenied,
    PortError,
    _ports,
    find_adapters,
)
from labkit.servo._virtual.packets import encode

REPLY = encode(3, 0x55, bytes([0, 3]))  # to a read of the ID


class Line:
    """Stands for both the `time` module and a `serial.Serial`."""

    def __init__(self):
        self.now, self.openings, self.closed = 100.0, [], False
        self.waiting, self.answer, self.flood, self.stall = b"", REPLY, False, 0.0

    def perf_counter(self):
        return self.now

    def sleep(self, seconds):
        assert seconds >= 0
        self.now += seconds

    def open(self, port, baudrate, **options):
        self.baudrate = baudrate
        self.openings.append(options)
        return self

    def close(self):
        self.closed = True

    def reset_input_buffer(self):
        self.waiting = b""

    def write(self, packet):
        self.waiting += self.answer

    @property
    def in_waiting(self):
        return len(self.waiting) + self.flood

    def read(self, length):
        self.now += self.openings[0]["timeout"]
        if self.stall:  # The thread is kept waiting, just before the reply comes.
            self.now, self.stall = self.now + self.stall, 0.0
            return b""
        data, self.waiting = self.waiting[:length], self.waiting[length:]
        return data.ljust(length * self.flood, b"a")


@pytest.fixture
def line(monkeypatch):
    line = Line()
    monkeypatch.setattr(_ports, "time", line)
    monkeypatch.setattr(serial, "Serial", line.open)
    return line


def test_the_port_is_opened_once_for_one_owner_and_never_blocks_for_long(line):
    with Bus("port") as bus:
        assert line.baudrate == 1_000_000
        bus.set_baud(57_600)
        assert (line.baudrate, bus.baud, bus.port) == (57_600, 57_600, "port")
    [options] = line.openings
    assert options["exclusive"] and options["write_timeout"] < 0.3 and line.closed


@pytest.mark.parametrize(("baud", "seconds"), [(1_000_000, 0.0503), (9600, 0.0813)])
def test_a_reply_is_awaited_for_50_ms_beyond_its_time_on_the_wire(line, baud, seconds):
    bus, line.answer = Bus("port", baud), b""
    bus.retries, line.openings[0]["timeout"] = 0, 0.0001
    assert bus.ping(3) is None
    assert line.now - 100 == pytest.approx(seconds, abs=0.0002)


def test_sleeping_and_listening_take_their_time(line):
    bus = Bus("port")
    bus.sleep(0.25)
    bus.sleep(-1)
    assert line.now == 100.25
    line.waiting, line.openings[0]["timeout"] = b"text", 0.25
    assert bus.listen(4) == b"text" and line.now == 104.25
    line.openings[0]["timeout"] = 0.002
    assert bus.listen(0.1, ping=3) == REPLY and bus.read(3, "id") == 3


def test_a_thread_that_was_kept_waiting_still_takes_its_reply(line):
    bus = Bus("port")
    for _ in range(30):
        line.stall = 1.0
        assert bus.read(3, "id") == 3
    assert bus.lost == 0


def test_a_flood_ends_each_wait_and_does_no_lasting_harm(line):
    bus, line.answer, line.flood = Bus("port"), b"", True
    with pytest.raises(GarbledReply):
        bus.read(3, "id")
    assert line.now < 100.5
    line.answer, line.flood = REPLY, False
    assert bus.read(3, "id") == 3


def test_a_port_that_fails_is_explained_and_can_be_closed(line):
    def fail(*_):
        raise OSError if sys.platform == "win32" else importlib.import_module("termios").error

    bus = Bus("port")
    line.write = line.close = fail
    with pytest.raises(PortError, match="has gone"):
        bus.ping(3)
    bus.close()
    with pytest.raises(PortError, match="is closed"):
        bus.ping(3)


def test_a_packet_that_the_sdk_did_not_send_is_not_taken_as_sent(line, monkeypatch):
    bus = Bus("port")
    monkeypatch.setattr(bus._port, "writePort", lambda packet: 0)
    with pytest.raises(PortError, match="has gone"):
        bus.sync_write("torque_enable", {3: 0})


def test_a_rate_that_the_adapter_lacks_is_explained(line, monkeypatch):
    def refuse(*_):
        raise ValueError

    bus = Bus("port")
    monkeypatch.setattr(Line, "baudrate", property(fset=refuse), raising=False)
    with pytest.raises(PortError, match="cannot run at 4000000 baud"):
        bus.set_baud(4_000_000)


@pytest.mark.parametrize(
    ("error", "kind", "words"),
    [
        (OSError(errno.EBUSY, ""), PortBusy, "in use"),
        (OSError("could not open: PermissionError(13)"), PortBusy, "in use"),
        (OSError(errno.EACCES, ""), PortDenied, "dialout"),
        (OSError(errno.ENOENT, ""), PortError, "No such file"),
        (ValueError(), PortError, "not a serial port"),
    ],
)
def test_why_a_port_cannot_be_opened(monkeypatch, error, kind, words):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(serial, "Serial", fail)
    with pytest.raises(kind, match=words):
        Bus("port")


def test_adapters_are_known_by_their_usb_ids(monkeypatch):
    ids = {"c": (0x0403, 0x6014), "b": (0x2F5D, 0x2202), "a": (0xFFF1, 0xFF48), "d": (1, 2)}
    ports = [SimpleNamespace(device=name, vid=vid, pid=pid) for name, (vid, pid) in ids.items()]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    assert find_adapters() == [
        Adapter("a", "OpenCM9.04"),
        Adapter("b", "OpenRB-150"),
        Adapter("c", "U2D2"),
    ]
