"""The commands, on pseudo-terminals that these tests make."""

import errno
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import serial

from labkit.cli import main
from labkit.rig import BODIES, Profile, connect, read_profile, virtual_bus
from labkit.servo import Bus, PseudoTerminal, VirtualBus, VirtualServo
from labkit.servo._ports import _ADAPTERS
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")


@pytest.fixture
def labkit(capsys):
    def run(*arguments):
        code = main(arguments)
        return code, " ".join("".join(capsys.readouterr()).split())

    return run


@pytest.fixture
def terminal():
    with PseudoTerminal(virtual_bus("levers")) as served:
        yield served


def usb(path, vid=0x0403, pid=0x6014):
    return SimpleNamespace(device=path, vid=vid, pid=pid)


def answer(monkeypatch, *actions):
    waiting = list(actions)
    monkeypatch.setattr("builtins.input", lambda _: waiting.pop(0)() or "")


def test_doctor_is_content_without_any_servos(labkit):
    code, text = labkit("doctor")
    assert code == 0, text
    assert "every lab runs without servos" in text
    assert "the simulated levers turn" in text


def test_doctor_finds_the_adapter_and_leaves_other_devices_alone(labkit, terminal, usb_ports):
    usb_ports += [usb("some-modem", 0x1234, 1), usb(terminal.path, 0x2F5D, 0x2202)]
    _, text = labkit("doctor")
    assert f"OpenRB-150 on {terminal.path}" in text
    assert "3 and 4 answer at 1,000,000 baud" in text
    assert "some-modem" not in text


def test_doctor_explains_a_port_that_is_missing_or_busy_or_denied(labkit, terminal, monkeypatch):
    code, text = labkit("doctor", "--port", "no-such-port")
    assert (code, "Cannot open no-such-port" in text) == (1, True)
    with Bus(terminal.path):
        code, text = labkit("doctor", "--port", terminal.path)
    assert (code, "is in use" in text) == (1, True)

    def deny(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "Serial", deny)
    code, text = labkit("doctor", "--port", terminal.path)
    assert (code, "usermod -aG dialout" in text) == (1, True)


def test_setup_numbers_new_servos_over_a_serial_port(labkit, monkeypatch):
    monkeypatch.setattr("labkit.bringup._numbering.rates", lambda _: [57_600])  # for speed
    left, right, bus = VirtualServo(), VirtualServo(), VirtualBus([])
    steps = [left], [right], [left, right]
    answer(monkeypatch, *(lambda these=these: setattr(bus, "servos", these) for these in steps))
    with PseudoTerminal(bus) as terminal:
        code, text = labkit("setup-servos", "--port", terminal.path, "--ids", "5", "6")
    assert code == 0, text
    assert [(servo.id, servo.baud) for servo in bus.servos] == [(5, 1_000_000), (6, 1_000_000)]


def test_calibrate_writes_a_profile_and_keeps_its_limits_when_renewed(
    labkit, terminal, usb_ports, monkeypatch
):
    usb_ports.append(usb(terminal.path))
    left, right = terminal.bus.servos
    left.zero, right.direction = 1.0, -1

    def pose(*angles_deg):
        def move():
            left.shaft.angle, right.shaft.angle = np.radians(angles_deg)

        return move

    replace(Profile.default("levers"), max_duty=0.2).save("levers.toml")
    assert "--overwrite" in labkit("calibrate", "levers")[1]
    assert "profile of the levers" in labkit("calibrate", "rover", "levers.toml", "--overwrite")[1]
    answer(monkeypatch, pose(90, 90), pose(135, 90), pose(135, 45))
    assert labkit("calibrate", "levers", "--overwrite")[0] == 0
    profile = read_profile("levers.toml")
    assert (profile.directions, profile.max_duty, profile.port) == ((1, -1), 0.2, None)
    assert profile.zeros == pytest.approx((1, 0), abs=0.002)


def test_without_a_person_the_guides_end_and_write_nothing(labkit, terminal, monkeypatch):
    def end_of_input(_):
        raise EOFError

    monkeypatch.setattr("builtins.input", end_of_input)
    for command in (["setup-servos"], ["calibrate", "levers"]):
        code, text = labkit(*command, "--port", terminal.path)
        assert (code, "in a terminal" in text) == (1, True)
    assert os.listdir() == []


def test_acceptance_writes_its_report_whether_it_passes_or_fails(labkit):
    assert labkit("acceptance", "rover", "--simulate", "--minutes", "0.1")[0] == 0
    [report] = Path().glob("acceptance-*.md")
    assert "run: PASSED" in report.read_text("utf-8")
    failing = "acceptance", "rover", "--port", "no-such-port", "--report", "failed.md"
    assert labkit(*failing)[0] == 1
    assert "Cannot open no-such-port" in Path("failed.md").read_text("utf-8")
    assert "exists already" in labkit(*failing)[1]


def test_killing_the_acceptance_run_switches_the_torque_off(labkit, terminal):
    advance, signals = terminal.bus.advance_to, [signal.SIGTERM]

    def kill_once_moving(time):
        advance(time)
        if signals and terminal.bus[3].powered:
            os.kill(os.getpid(), signals.pop())

    terminal.bus.advance_to = kill_once_moving
    code, _ = labkit("acceptance", "levers", "--port", terminal.path, "--yes", "--report", "r.md")
    assert code == 1
    assert "it was interrupted" in Path("r.md").read_text("utf-8")
    assert [servo["torque_enable"] for servo in terminal.bus.servos] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("setup-servos", "No servo adapter"),
        ("calibrate tricycle", "Choose from 'levers'"),
        ("doctor --baud 1234", "Choose from 9600"),
        ("doctor --ids 3 300", "from 0 to 252"),
        ("acceptance levers.toml", "no such file"),
        ("acceptance levers --simulate --port x", "Leave out one"),
        ("virtual-bus --body tricycle", "Choose from 'levers'"),
        ("virtual-bus --maze islands", "--body five-bar"),
        ("virtual-bus --body five-bar --maze hedge", "Choose from 'islands'"),
    ],
)
def test_bad_arguments_are_explained(labkit, arguments, message):
    code, text = labkit(*arguments.split())
    assert (code, message in text) == (1, True), text


def test_with_two_adapters_none_is_guessed(labkit, usb_ports):
    usb_ports += [usb("first"), usb("second")]
    assert "first and second. Choose one with --port" in labkit("acceptance", "levers")[1]


def test_virtual_bus_prints_its_path_first_and_serves_until_it_is_ended():
    command = [sys.executable, "-m", "labkit", "virtual-bus", "--body", "five-bar"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with pytest.warns(UserWarning, match="never calibrated"):
                rig = connect(server.stdout.readline().strip(), profile="five-bar")
            with rig:
                assert np.degrees(rig.read().angle) == pytest.approx([129, 51], abs=2)
        finally:
            server.terminate()
    assert server.returncode == 0


@pytest.mark.parametrize("body", BODIES)
def test_the_example_profiles_hold_the_defaults(body):
    assert read_profile(ROOT / "hardware" / "profiles" / f"{body}.toml") == Profile.default(body)


def test_the_udev_rule_covers_every_adapter():
    rules = (ROOT / "hardware" / "70-labkit.rules").read_text()
    for vendor, product in _ADAPTERS:
        assert f'{{idVendor}}=="{vendor:04x}", ATTRS{{idProduct}}=="{product:04x}", GROUP' in rules
