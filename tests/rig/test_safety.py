"""However a run ends, the servos' registers must show the motors unpowered."""

import math
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from labkit import InputError
from labkit.rig import Profile, RigStopped, connect, simulate, virtual_bus
from labkit.servo import NoReply, PortBusy, PortError, PseudoTerminal, ServoError
from labkit.servo._protocol import Instruction
from labkit.servo._virtual import instructions
from tests.rig.support import assert_released, needs_terminal, powered, spin, torque, wait_until


@pytest.fixture
def rig():
    with simulate("levers") as rig:
        rig.arm()
        spin(rig, 0.2, -0.2, 0.2)
        assert powered(rig.virtual_bus) == [True, True]
        yield rig


def assert_stops(rig, cause, duties=(0.2, -0.2), within=0.3):
    with pytest.raises(RigStopped, match=cause):
        spin(rig, *duties, within)
    assert not rig.armed and powered(rig.virtual_bus) == [False, False]


def test_connecting_and_arming_never_power_a_motor():
    bus = virtual_bus("levers")
    for servo in bus.servos:  # With these, a careless driver starts the motors.
        servo["drive_mode"], servo["startup_configuration"], servo["status_return_level"] = 8, 1, 0
    send, seen = bus.send, []
    bus.send = lambda *packet: (send(*packet), seen.extend(powered(bus)))
    rig = connect(bus)
    assert_released(bus)
    rig.arm()
    assert torque(bus) == [1, 1] and seen and not any(seen)
    assert [bus[3][name] for name in ("operating_mode", "startup_configuration")] == [16, 0]


def test_a_cycle_is_one_sync_read_and_one_sync_write(rig):
    send, sent = rig.virtual_bus.send, []
    rig.virtual_bus.send = lambda data, baud: (sent.append(data[7]), send(data, baud))
    start = rig.virtual_bus.time
    spin(rig, 0.2, -0.2, 1)
    assert sent == [Instruction.SYNC_WRITE, Instruction.SYNC_READ] * 25
    assert rig.virtual_bus.time - start == pytest.approx(1)


def test_stop_latches_until_armed_again(rig):
    rig.stop("Enough.")
    with pytest.raises(RigStopped, match="Enough"):
        rig.drive(0.2, 0.2)
    rig.read()
    assert_released(rig.virtual_bus)
    rig.arm()
    assert powered(rig.virtual_bus) == [False, False]
    rig.drive(0.2, 0.2)
    assert powered(rig.virtual_bus) == [True, True] and rig.cause is None


def test_a_stop_from_another_thread_is_never_overtaken_by_a_late_command(rig):
    threading.Timer(0.02, rig.stop).start()
    assert_stops(rig, "was stopped", within=299)
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize("duty", [math.nan, -math.inf, None, "0.1", ..., 1j, [0.1, 0.1], 10**400])
def test_a_duty_that_is_no_number(rig, duty):
    with pytest.raises(InputError, match="joint 2 must be a finite number"):
        rig.drive(0.1, duty)
    assert_released(rig.virtual_bus)


def test_duty_is_limited_by_the_profile_and_by_the_servo_itself(rig):
    rig.drive(70, -1e300)
    assert [servo["goal_pwm"] for servo in rig.virtual_bus.servos] == [442, -442]
    assert rig.clamped and rig.virtual_bus[3]["pwm_limit"] == 442


def test_an_exception_in_a_with_block(rig):
    with pytest.raises(ZeroDivisionError), rig:
        rig.drive(0.1, 1 / 0)
    assert_released(rig.virtual_bus)
    with pytest.raises(RigStopped, match="closed"):
        rig.arm()


@pytest.mark.parametrize("method", ["readPort", "writePort"])
@pytest.mark.parametrize("times", [1, 2])
def test_an_interrupt_in_mid_exchange(rig, method, times):
    original, left = getattr(rig.bus._port, method), [KeyboardInterrupt] * times

    def interrupted(data):
        if left:
            raise left.pop()
        return original(data)

    setattr(rig.bus._port, method, interrupted)
    with pytest.raises(KeyboardInterrupt):
        spin(rig, 0.2, 0.2, 1)
    assert_released(rig.virtual_bus)
    assert rig.cause == "The program was interrupted."


def test_lost_replies_are_asked_for_again(rig):
    rig.virtual_bus.error_rate = 0.02
    assert spin(rig, 0.2, -0.2, 60).speed == pytest.approx((7.4, -7.4), abs=0.1)
    assert rig.bus.lost > 20


def test_a_pulled_cable_leaves_it_to_the_watchdog_and_the_rig_recovers(rig):
    bus = rig.virtual_bus
    bus.unplugged = True
    assert_stops(rig, "No reply comes from servo 3.*switch off the power")
    assert [servo["bus_watchdog"] for servo in bus.servos] == [-1, -1]
    bus.unplugged = False
    rig.read()
    assert_released(bus)
    assert "switch off the power" not in rig.cause
    rig.arm()
    assert spin(rig, 0.2, 0.2, 0.2).speed[0] > 5


def test_a_cable_pulled_between_the_servos_stops_the_nearer_one(rig):
    rig.virtual_bus[4].supply = 0
    assert_stops(rig, "servo 4")
    assert rig.virtual_bus[3]["torque_enable"] == 0


def test_servos_that_hear_but_cannot_be_heard_are_switched_off(rig):
    rig.virtual_bus.inject("drop", times=100)
    assert_stops(rig, "No reply")
    assert torque(rig.virtual_bus) == [0, 0]


def test_a_servo_that_restarts(rig):
    rig.virtual_bus[4].power_cycle()
    assert_stops(rig, "Servo 4 has restarted")
    assert_released(rig.virtual_bus)


def test_a_frozen_program_trips_the_watchdog_and_does_not_resume(rig):
    rig.virtual_bus.advance(0.35)
    assert powered(rig.virtual_bus) == [False, False]
    assert_stops(rig, "watchdog")
    assert_released(rig.virtual_bus)


def test_polling_does_not_keep_an_old_duty_alive(rig):
    with pytest.raises(RigStopped, match="No new duty"):
        for _ in range(55):
            rig.read()
    assert_released(rig.virtual_bus)


def test_polling_does_not_hide_a_lost_command_to_halt(rig):
    rig.virtual_bus.inject("ignore")
    rig.drive(0, 0)
    with pytest.raises(RigStopped, match="No new duty"):
        for _ in range(55):
            rig.read()
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize("body", ["levers", "rover"])
def test_stop_brakes_from_full_speed(body):
    rig = simulate(body)
    rig.arm()
    spin(rig, 1, 1, 0.5)
    start = rig.virtual_bus.time
    rig.stop()
    assert rig.virtual_bus.time - start < 0.15
    speeds = [servo.shaft.speed for servo in rig.virtual_bus.servos]  # The reported ones lag.
    assert speeds == pytest.approx([0, 0], abs=0.6)


def test_pauses_do_not_hide_a_stall(rig):
    rig.virtual_bus[4].shaft.friction = 9
    with pytest.raises(RigStopped, match="Joint 2 has stalled"):
        for _ in range(6):
            spin(rig, 0, 0.5, 2)
            spin(rig, 0, 0, 0.04)


def test_too_high_a_supply_is_refused():
    rig = simulate("levers", supply=6.5)
    with pytest.raises(ServoError, match=r"6\.5 V, and the XL330-M077 takes 6\.0 V at most"):
        rig.arm()
    assert_released(rig.virtual_bus)


def test_driving_without_reading_skips_no_check(rig):
    rig.virtual_bus[3].temperature = 65
    with pytest.raises(RigStopped, match="overheating"):
        for _ in range(2):
            rig.drive(0.1, 0.1)


def test_overheating_stops_the_rig_before_the_servo_gives_up(rig):
    rig.virtual_bus[4].temperature = 62
    assert_stops(rig, "Servo 4 is overheating: 62 °C")
    with pytest.raises(RigStopped, match="Let it cool"):
        rig.arm()
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize("fault", ["voltage", "overheating", "electrical", "overload"])
def test_a_hardware_fault_in_one_servo_stops_both(rig, fault):
    rig.virtual_bus[3].trip(fault)
    assert_stops(rig, f"Servo 3 reports a hardware fault: {fault}")
    with pytest.raises(ServoError, match="power off and on"):
        rig.arm()
    assert_released(rig.virtual_bus)


def test_a_long_stall_but_not_a_short_one(rig):
    rig.body.obstacle = 0.0
    spin(rig, 0.2, 0.2, 9)
    spin(rig, 0.2, -0.2, 0.2)
    spin(rig, 0.2, 0.2, 9)
    assert_stops(rig, "Joint 2 has stalled for 10 s", (0.2, 0.2), within=2)
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize(("duties", "joint"), [((0.1, 0), 1), ((0, -0.1), 2)])
def test_leaving_the_joint_window(duties, joint):
    rig = simulate("five-bar")
    rig.arm()
    assert_stops(rig, f"Joint {joint} is at .* outside its window", duties, within=1)
    overshoot = np.abs(np.degrees(rig.read().angle) - (128.5, 50.5)) - 55.5
    assert overshoot.max() < 12
    with pytest.raises(RigStopped, match="back by hand"):
        rig.arm()
    assert_released(rig.virtual_bus)


def test_every_run_is_bounded_in_time():
    rig = simulate("rover", profile=replace(Profile.default("rover"), run_seconds=3))
    rig.arm()
    spin(rig, 0.1, 0.1, 2.9)
    assert_stops(rig, "time limit of 3 s", (0.1, 0.1))
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize("silence", [0.0, 1.0])
def test_servos_that_a_crash_left_powered_are_taken_over(rig, silence):
    bus = rig.virtual_bus
    bus.advance(silence)  # With a second of it, the watchdog has tripped.
    successor = connect(bus)
    assert_released(bus)
    successor.arm()
    assert spin(successor, 0.1, 0.1, 0.4).speed == pytest.approx((3.3, 3.3), abs=0.1)


@pytest.mark.parametrize("model", ["XL330-M288", "XC330-M181", "XC330-M288", "XC330-T181"])
def test_related_models_are_accepted(model):
    rig = simulate("levers", model=model)
    rig.arm()
    assert spin(rig, 0.2, 0, 0.4).speed[0] > 1


def test_other_models_are_refused_by_name_and_left_as_they_were():
    bus = virtual_bus("levers", model="XL430-W250")
    with pytest.raises(ServoError, match="cannot drive: XL430-W250"):
        connect(bus)
    assert bus[3]["operating_mode"] == 3
    bus[3]["model_number"] = 4321
    with pytest.raises(ServoError, match="model number 4321"):
        connect(bus)


def test_a_missing_servo_or_adapter_is_explained(monkeypatch):
    with pytest.raises(NoReply, match=r"Servo 5 does not answer.*labkit doctor"):
        connect(virtual_bus("levers"), ids=(3, 5))
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    with pytest.raises(PortError, match="simulate"):
        connect()


def test_the_eeprom_is_written_only_once(rig, monkeypatch):
    addresses, write = [], instructions.VirtualServo.write
    spy = lambda servo, at, data: (addresses.append(at), write(servo, at, data))[1]  # noqa: E731
    monkeypatch.setattr(instructions.VirtualServo, "write", spy)
    connect(rig.virtual_bus).arm()
    assert np.min(addresses) == 64


SCRIPT = """
import sys
from labkit.rig import RigStopped, connect
rig = connect(sys.argv[1])
while True:
    rig.arm()
    try:
        while True:
            rig.drive(0.2, 0.2)
    except RigStopped:  # A busy machine may starve us long enough to trip the watchdog.
        pass
"""


@needs_terminal
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_script_that_is_killed_or_interrupted(ending):
    with PseudoTerminal(virtual_bus("levers")) as terminal:
        bus, command = terminal.bus, [sys.executable, "-c", SCRIPT, terminal.path]
        # A shell starts its background jobs with SIGINT ignored, and they would pass that on.
        heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, preexec_fn=heed) as script:
            try:
                wait_until(lambda: all(powered(bus)), seconds=60)
                with pytest.raises(PortBusy):
                    connect(terminal.path)
                script.send_signal(getattr(signal, ending))
                script.wait(60)
            finally:
                script.kill()
        ended = bus.time
        wait_until(lambda: bus.time > ended + 0.35)
        assert powered(bus) == [False, False]
        assert [s["bus_watchdog"] for s in bus.servos] == [-1 if ending == "SIGKILL" else 0] * 2
        with connect(terminal.path):
            assert_released(bus)
