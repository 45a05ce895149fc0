"""The traps of dynamixel-sdk, each sprung on the driver."""

import itertools
import struct
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from labkit import InputError
from labkit.servo import (
    Bus,
    GarbledReply,
    NoReply,
    PortBusy,
    PortError,
    PseudoTerminal,
    Refused,
    VirtualBus,
    VirtualServo,
)
from labkit.servo._protocol import Error
from labkit.servo._table import SPEED_UNIT
from labkit.servo._virtual import instructions
from labkit.servo._virtual.bus import LINE_FAULTS
from labkit.servo._virtual.packets import encode
from tests.rig.support import needs_terminal, wait_until


@pytest.fixture
def wire():
    return VirtualBus([VirtualServo(3, 1_000_000), VirtualServo(4, 1_000_000, supply=4.5)])


@pytest.fixture
def terminal(wire):
    with PseudoTerminal(wire) as terminal:
        yield terminal


def test_negative_values_that_need_stuffing_arrive_with_their_signs(wire):
    wire[3].current_offset = -0.001
    wire[3].tachometer.record(1, -3 * SPEED_UNIT)
    [reply] = Bus(wire).sync_read([3], "present_current", "present_velocity")
    assert b"\xff\xff\xfd" in reply.data
    assert struct.unpack("<hi", reply.data) == (-1, -3)


@pytest.mark.parametrize("value", [65_600, -886, 0.5, float("nan"), "1", None])
def test_a_value_that_the_sdk_would_wrap_is_refused(wire, value):
    with pytest.raises(InputError, match="from -885 to 885"):
        Bus(wire).sync_write("goal_pwm", {3: value})


def test_registers_are_written_up_to_their_limits(wire):
    bus = Bus(wire)
    bus.write(3, "goal_pwm", 885)
    bus.sync_write("goal_velocity", {3: -1620, 4: 7})
    assert (wire[3]["goal_pwm"], wire[3]["goal_velocity"], wire[4]["goal_velocity"]) == (
        885,
        -1620,
        7,
    )


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda bus: Bus(7), "port must be a name"),
        (lambda bus: bus.read(3, "speed"), "no register 'speed'"),
        (lambda bus: bus.write(3, "model_number", 1), "can only be read"),
        (lambda bus: bus.ping(253), "from 0 to 252"),
        (lambda bus: bus.ping(-1), "from 0 to 252"),
        (lambda bus: bus.ping(3.0), "from 0 to 252"),
    ],
)
def test_a_slip_is_explained(wire, slip, words):
    with pytest.raises(InputError, match=words):
        slip(Bus(wire))


def test_a_scan_tells_who_is_there():
    servos = [VirtualServo(252, model="XL430-W250"), VirtualServo(0), VirtualServo(9, firmware=46)]
    servos[2]["model_number"] = 77
    servos[2].trip("overload")
    bus = Bus(VirtualBus(servos), 57_600)
    bus.ping(0)
    found = bus.scan()
    assert [one.model for one in found] == ["XL330-M077", "model number 77", "XL430-W250"]
    assert found[1] == (9, 77, 46, True)


@pytest.mark.parametrize("packet", [encode(4, 0x55, b"\0\3"), encode(3, 0x55, b"\x83")])
def test_another_servos_reply_or_a_complaint_about_the_crc_costs_a_retry(wire, packet):
    bus, send = Bus(wire), wire.send

    def answer_once(*_):
        wire.send = send
        wire._deliver(packet, wire.time + 0.001)

    wire.send = answer_once
    assert (bus.read(3, "id"), bus.lost) == (3, 1)


def test_a_refusal_names_what_was_asked_and_why(wire):
    wire[3].trip("overload")
    with pytest.raises(Refused, match="refuses torque_enable = 1: it could not do it"):
        Bus(wire).write(3, "torque_enable", 1)


def test_only_an_exchange_that_went_wrong_is_followed_by_a_pause(wire):
    bus = Bus(wire)
    for lost, pause in (0, 0), (1, 0.03), (0, 0):
        wire.inject("drop", lost)
        bus.ping(3)
        start = wire.time
        bus.sync_write("led", {3: 1})
        assert wire.time - start == pytest.approx(pause)
    assert wire.time < 0.12


def test_one_silence_among_garbled_replies_is_no_clash_of_ids(wire):
    wire.inject("drop")
    wire.inject("truncate", 2)
    assert Bus(wire).ping(3) is None


def test_a_sync_read_keeps_the_alert_bit(wire):
    wire[4].trip("overload")
    assert [r.alert for r in Bus(wire).sync_read([3, 4], "present_position")] == [False, True]


@pytest.mark.parametrize(("error", "raised"), [(Error.ACCESS, Refused), (Error.NONE, GarbledReply)])
def test_a_reply_without_data_is_never_read_as_a_value(wire, monkeypatch, error, raised):
    monkeypatch.setattr(instructions, "_read", lambda *_: (error, b""))
    with pytest.raises(raised):
        Bus(wire).read(3, "present_input_voltage")


@pytest.mark.parametrize("fault", LINE_FAULTS)
def test_a_line_fault_costs_a_retry_and_never_a_wrong_value(wire, fault):
    bus = Bus(wire)
    wire.inject(fault, times=2)
    # Both are two bytes long, so a late answer to the first would pass for the second.
    assert (bus.read(3, "present_input_voltage"), bus.read(3, "model_number")) == (50, 1190)
    assert bus.lost == (0 if fault == "noise" else 2)


def test_a_bad_line_gives_right_values_or_errors(wire):
    bus, wire.error_rate, answered = Bus(wire), 0.3, 0
    questions = [(3, "present_input_voltage", 50), (3, "pwm_limit", 885), (4, "id", 4)]
    for id, name, value in itertools.islice(itertools.cycle(questions), 1500):
        try:
            assert bus.read(id, name) == value
        except NoReply:
            continue
        answered += 1
    assert answered > 1450 and bus.lost > 300


def test_retries_are_bounded_and_name_the_silent_servo(wire):
    bus, wire[4].supply = Bus(wire), 0
    with pytest.raises(NoReply, match="No reply comes from servo 4"):
        bus.sync_read([3, 4], "present_position")
    assert bus.lost == 3 and wire.time < 0.25
    with pytest.raises(NoReply):
        bus.sync_read([4], "present_position", retries=0)
    assert bus.lost == 4


@pytest.mark.parametrize("confirms", [True, False])
@pytest.mark.parametrize("lost_instructions", [0, 2])
def test_a_reboot_is_waited_for_with_or_without_its_reply(wire, confirms, lost_instructions):
    bus, wire[3].confirms_reboot = Bus(wire), confirms
    wire[3].trip("overload")
    wire.inject("ignore", lost_instructions)
    bus.reboot(3)
    assert bus.lost == (lost_instructions if confirms else 3) and wire.time < 0.8
    bus.retries = 0
    assert not bus.ping(3).alert
    with pytest.raises(NoReply, match="servo 9"):
        bus.reboot(9)


def test_two_servos_on_one_id_are_not_mistaken_for_silence():
    bus = Bus(VirtualBus([VirtualServo(), VirtualServo()]), 57_600)
    for search, who in (bus.scan, "the servos"), (lambda: bus.ping(1), "servo 1"):
        with pytest.raises(GarbledReply, match=f"from {who} .*same ID"):
            search()
    assert bus.ping(2) is None


def test_the_bus_works_after_an_interrupt_in_mid_exchange(wire, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    bus = Bus(wire)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bus._port, "readPort", interrupt)
        bus.read(3, "present_input_voltage")
    assert bus._port.is_using
    assert bus.read(3, "model_number") == 1190


def test_threads_never_get_each_others_replies(wire):
    bus = Bus(wire)
    with ThreadPoolExecutor(2) as pool:
        seen = pool.map(lambda id: {bus.read(id, "id") for _ in range(1000)}, (3, 4))
        assert list(seen) == [{3}, {4}]
    assert bus.lost == 0


def test_bad_ports_and_rates_are_explained(tmp_path):
    (tmp_path / "file").touch()
    for port in ("missing", "file"):
        with pytest.raises(PortError, match="labkit doctor"):
            Bus(tmp_path / port)
    with pytest.raises(InputError, match="57600"):
        Bus(VirtualBus([]), baud=12_345)


@needs_terminal
def test_a_port_has_one_owner_even_across_a_change_of_baud_rate(terminal):
    with Bus(terminal.path, 57_600) as bus:
        assert bus.ping(3) is None
        bus.set_baud(1_000_000)
        with pytest.raises(PortBusy, match="other notebook"):
            Bus(terminal.path)
        assert bus.ping(3).model == "XL330-M077"
    Bus(terminal.path).close()


@needs_terminal
def test_waiting_for_a_reply_does_not_spin(terminal):
    with Bus(terminal.path) as bus:
        wall, processor = time.perf_counter(), time.thread_time()
        assert bus.ping(9) is None
        assert time.thread_time() - processor < 0.25 * (time.perf_counter() - wall)


@needs_terminal
def test_a_write_that_times_out_after_it_has_gone_is_no_pulled_cable(terminal):
    with Bus(terminal.path) as bus:
        bus._port.ser.write_timeout = 1e-9  # as it seems to a thread that a cell has kept waiting
        assert bus.read(3, "id") == 3


@needs_terminal
def test_a_line_that_never_falls_silent_does_not_hold_the_driver_for_ever(terminal, wire):
    wire.servos, wire.chatter, wire.chatter_period = [], "Hello, world!\r\n" * 50, 0.001
    with Bus(terminal.path) as bus, pytest.raises(GarbledReply, match="labkit doctor"):
        bus.read(3, "id")


@needs_terminal
def test_a_vanished_port_is_explained_and_can_be_closed(terminal):
    bus = Bus(terminal.path)
    terminal.close()
    with pytest.raises(PortError, match="USB cable"):
        bus.ping(3)
    bus.close()
    bus.close()


@needs_terminal
def test_rustypot_drives_the_virtual_servos(terminal, wire):
    rustypot = pytest.importorskip("rustypot", reason="needs rustypot, on Python 3.13 or older")
    client = rustypot.Xl330PyController(terminal.path, baudrate=1_000_000, timeout=2.0)
    assert client.sync_read_present_input_voltage([3, 4]) == [50, 45]
    client.write_homing_offset(3, -131_073)  # FF FF FD FF, which it must stuff, and so must we
    assert wire[3]["homing_offset"] == -131_073
    assert client.read_homing_offset(3) == [-131_073]
    client.sync_write_operating_mode([3, 4], [16, 16])
    client.sync_write_goal_pwm([3, 4], [200, 65_536 - 200])  # It takes PWM as unsigned.
    client.sync_write_torque_enable([3, 4], [True, True])
    wait_until(lambda: wire[3].shaft.speed > 5 and wire[4].shaft.speed < -5)
    assert client.sync_read_present_pwm([3, 4]) == [200, 65_536 - 200]
