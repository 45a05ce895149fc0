import re
from dataclasses import replace

import numpy as np
import pytest

from labkit import LabkitError
from labkit.bringup import run_acceptance
from labkit.mechanisms import MAZES
from labkit.rig import Profile, Rig, virtual_bus
from labkit.servo import Bus

SHORT = 0.01  # minutes: every check, and one lap
UNDER_WAY = 35  # s; in that lap
FIVE_BAR = Profile.default("five-bar")


def run(bus, profile=FIVE_BAR, minutes=SHORT, ask=None):
    return run_acceptance(bus, profile, minutes=minutes, ask=ask, say=lambda _: None)


def watch(bus, action):
    """Call the action whenever simulated time has passed."""
    advance = bus.advance_to

    def advance_and_act(time):
        advance(time)
        action(bus)

    bus.advance_to = advance_and_act


def once_under_way(action):
    def arrange(bus):
        waiting = [action]
        watch(
            bus,
            lambda _: waiting and bus.time > UNDER_WAY and bus[3].powered and waiting.pop()(bus),
        )

    return arrange


def always(action):
    return lambda bus: watch(bus, action)


def setting(what, name, value):
    return lambda bus: setattr(what(bus), name, value)


def register(id, name, value):
    return lambda bus: bus[id].__setitem__(name, value)


def wire(bus):
    return bus


def left(bus):
    return bus.servos[0]


def right_shaft(bus):
    return bus.servos[1].shaft


def tight_spot(bus):
    shaft = right_shaft(bus)
    shaft.friction = 0.012 if 70 < np.degrees(shaft.angle) < 75 else 0.0035


def interrupt(_):
    raise KeyboardInterrupt


def busy_computer(bus):
    if bus.time > UNDER_WAY and bus.time % 1 < 0.04:
        bus.time += 0.1


def first_problem(report):
    finding = next(one for one in report.findings if one.status in ("warn", "FAIL"))
    return f"{finding.subject}: {finding.detail}"


def test_ten_minutes_pass_within_the_window_and_at_gentle_duty():
    bus, seen = virtual_bus("five-bar"), []
    watch(bus, lambda _: seen.append((*bus.body.angles, bus[3].pwm, bus[4].pwm)))
    report = run(bus, minutes=10)
    assert report.passed, str(report)
    assert 600 < bus.time < 615
    angles, pwm = np.hsplit(np.array(seen), 2)
    assert FIVE_BAR.window.contains(angles).all()
    assert np.degrees(np.ptp(angles, axis=0)).min() > 80
    assert np.abs(pwm).max() <= 0.15 * 885
    assert [servo["torque_enable"] for servo in bus.servos] == [0, 0]
    for fact in ("run: PASSED", "simulated servos", "dynamixel-sdk 4", "XL330-M077", "Not checked"):
        assert fact in str(report)


@pytest.mark.parametrize(
    ("body", "baud", "model"),
    [("levers", 57_600, "XL330-M288"), ("rover", 1_000_000, "XL330-M077")],
)
def test_other_sound_rigs_pass(body, baud, model):
    profile = replace(Profile.default(body), ids=(8, 7), baud=baud, zeros=(5.0, 1.0))
    report = run(virtual_bus(body, profile=profile, model=model, current_noise=0.002), profile)
    assert report.passed, str(report)


FAULTS = {
    "no power": (lambda bus: [setattr(one, "supply", 0) for one in bus.servos], "Power"),
    "weak supply": (setting(left, "supply", 4.0), "Servo 3: supply 4.0 V"),
    "12 V supply": (setting(left, "supply", 12.0), "Servo 3: supply 12.0 V"),
    "wrong baud rate": (register(4, "baud_rate", 1), "Baud rate"),
    "one ID twice": (register(4, "id", 3), "IDs: .*share"),
    "missing servo": (register(4, "id", 9), "IDs: there is no servo 4"),
    "wrong model": (register(4, "model_number", 1060), "Servo 4: XL430"),
    "hardware fault": (lambda bus: bus[3].trip("overload"), "Servo 3: .*overload"),
    "slow latency timer": (setting(wire, "latency", 0.016), "Latency"),
    "noisy line": (setting(wire, "error_rate", 0.03), "Line"),
    "jammed joint": (setting(right_shaft, "friction", 1.0), "Run: Joint 2 has stalled"),
    "stiff joint": (
        setting(right_shaft, "friction", 0.011),
        "Friction: joint 2|Run: Joint 2 has stalled",
    ),
    "tight spot": (always(tight_spot), "Friction: joint 2"),
    "dead watchdog": (always(register(3, "bus_watchdog", 0)), "Watchdog"),
    "firmware 51": (register(4, "firmware_version", 51), "Firmware: servo 4"),
    "chatty board": (setting(wire, "chatter", "Hello, world!"), "Board"),
    "busy computer": (always(busy_computer), "Timing"),
    "later: cable pulled": (once_under_way(setting(wire, "unplugged", True)), "Run: No reply"),
    "later: noisy line": (once_under_way(setting(wire, "error_rate", 0.03)), "Line"),
    "later: restart": (once_under_way(lambda bus: bus[3].power_cycle()), "Run: .*restarted"),
    "later: reboot": (once_under_way(lambda bus: bus[4].reboot()), "Run: Servo 4 has restarted"),
    "later: overload": (once_under_way(lambda bus: bus[4].trip("overload")), "Run: .*overload"),
    "later: warm": (once_under_way(setting(left, "temperature", 58)), "Servo 3: .*58 °C"),
    "later: hot": (once_under_way(setting(left, "temperature", 66)), "Run: .*overheating"),
    "later: supply sags": (once_under_way(setting(left, "supply", 4.2)), "Servo 3: supply 4.2 to"),
    "later: binding": (once_under_way(setting(right_shaft, "friction", 0.021)), "Endurance"),
    "later: computer stalls": (once_under_way(lambda bus: bus.advance(0.4)), "Run: .*watchdog"),
    "later: Ctrl-C": (once_under_way(interrupt), "Run: it was interrupted"),
}


@pytest.mark.parametrize(("inject", "expected"), FAULTS.values(), ids=FAULTS)
def test_each_fault_fails_the_run_by_name_and_leaves_the_motors_unpowered(inject, expected):
    bus = virtual_bus("five-bar")
    inject(bus)
    report = run(bus)
    assert not report.passed
    assert "run: FAILED" in str(report)
    assert re.match(expected, first_problem(report)), str(report)
    assert not any(servo.powered for servo in bus.servos)
    if bus.unplugged:  # Only the watchdog could stop them, and the report has to say so.
        assert report.findings[-1].remedy == "Switch off the power."
    else:
        assert [servo["torque_enable"] for servo in bus.servos] == [0, 0]


@pytest.mark.parametrize("id", [3, 4])
@pytest.mark.parametrize("firmware", [51, 53])
def test_a_shaft_that_turns_on_fails_whatever_the_registers_say(id, firmware, monkeypatch):
    bus, angles = virtual_bus("five-bar"), []
    bus[id]["firmware_version"], bus[id].faulty_watchdog = firmware, True
    watch(bus, lambda _: angles.append(bus.body.angles))
    read = Bus.read
    monkeypatch.setattr(
        Bus, "read", lambda bus, id, name: read(bus, id, name) * (name != "present_pwm")
    )
    report = run(bus, replace(FIVE_BAR, accept_faulty_watchdog=firmware == 51))
    problem = first_problem(report)
    assert re.match(rf"Watchdog: .*shaft {id} went from \d+ to [1-9]\d+°/s", problem), str(report)
    assert re.search(rf"shaft {7 - id} went from \d+ to 0°/s", problem)
    assert FIVE_BAR.window.contains(angles).all()
    assert [servo["torque_enable"] for servo in bus.servos] == [0, 0]


def test_a_maze_left_in_place_fails():
    report = run(virtual_bus("five-bar", maze=MAZES["islands"]))
    assert re.match("Friction|Run: .*stalled", first_problem(report))


def test_a_stop_that_does_not_stop_fails(monkeypatch):
    monkeypatch.setattr(Rig, "_release", lambda self: None)
    bus = virtual_bus("five-bar")
    assert first_problem(run(bus)).startswith("Stop")


def test_a_bug_is_passed_on_with_the_motors_unpowered():
    bus = virtual_bus("five-bar")
    once_under_way(lambda _: 1 / 0)(bus)
    with pytest.raises(ZeroDivisionError):
        run(bus)
    assert [servo["torque_enable"] for servo in bus.servos] == [0, 0]


def person(bus):
    """Someone who pins the links when asked, and says truthfully what moved."""
    before = None

    def ask(question):
        nonlocal before
        assert not any(servo["torque_enable"] for servo in bus.servos)
        if "put a pin" in question:
            for servo in bus.servos:
                servo.shaft.angle = np.pi / 2
        elif question.startswith("Watch"):
            before = bus.body.angles
        elif question.startswith("Did"):
            turn = np.subtract(bus.body.angles, before)[int("right" in question)]
            return "y" if (-turn if "turn clockwise" in question else turn) > 0.2 else "n"
        return ""

    return ask


@pytest.mark.parametrize(
    ("body", "truth", "expected"),
    [
        ("five-bar", {}, None),
        ("rover", {}, None),
        ("five-bar", {"zeros": (0.0, 0.05)}, "Zeros: .*92.9°"),
        ("levers", {"zeros": (0.0, np.pi), "directions": (1, -1)}, "Direction: the right link"),
        ("levers", {"ids": (4, 3)}, "Direction: the left link"),
        ("rover", {"directions": (1, 1)}, "Direction: the right wheel"),
    ],
)
def test_a_person_finds_what_the_servos_cannot_know(body, truth, expected):
    profile = Profile.default(body)
    bus = virtual_bus(body, profile=replace(profile, **truth))
    report = run(bus, profile, ask=person(bus))
    assert report.passed if expected is None else re.match(expected, first_problem(report))


def test_nothing_moves_before_the_person_agrees():
    bus, torque = virtual_bus("rover"), []
    watch(bus, lambda _: torque.append(bus[3]["torque_enable"] + bus[4]["torque_enable"]))
    assert not run(bus, Profile.default("rover"), ask=interrupt).passed
    assert max(torque) == 0


@pytest.mark.parametrize("minutes", [0, float("nan"), 600])
def test_the_run_is_bounded_in_time(minutes):
    with pytest.raises(LabkitError, match="minutes must be"):
        run(virtual_bus("five-bar"), minutes=minutes)
