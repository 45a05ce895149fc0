import re
from importlib import metadata

import pytest

from labkit import LabkitError
from labkit.bringup import check_installation, diagnose
from labkit.servo import Bus, VirtualBus, VirtualServo

FAST = 1_000_000


def pair(baud=FAST, **options):
    return VirtualBus([VirtualServo(id, baud, **options) for id in (3, 4)])


def bus_of(*servos):
    """Servos as (ID, baud rate), each at an angle of its own."""
    return VirtualBus([VirtualServo(*servo, zero=0.1 * n) for n, servo in enumerate(servos)])


def changed(bus, **attributes):
    vars(bus).update(attributes)
    return bus


def tripped(fault):
    bus = pair()
    bus[4].trip(fault)
    return bus


def hot():
    bus = pair()
    bus[3].temperature = 62
    return bus


def problems(findings):
    return [
        f"{finding.status} {finding.subject}: {finding.detail} {finding.remedy}"
        for finding in findings
        if finding.status in ("warn", "FAIL")
    ]


def test_a_sound_bus_is_reported_with_model_voltage_faults_and_rate():
    findings = list(diagnose(pair(model="XL330-M288", supply=5.2)))
    text = "\n".join(map(str, findings))
    assert problems(findings) == []
    for fact in ("XL330-M288", "supply 5.2 V", "25 °C", "no hardware fault"):
        assert text.count(fact) == 2
    assert int(re.search(r"up to (\d+) Hz", text)[1]) > 400


@pytest.mark.parametrize(
    ("bus", "expected"),
    [
        (pair(supply=0), "FAIL Power: .*no power.*U2D2 gives no power"),
        (pair(57_600), "FAIL Baud rate: servo . runs at 57,600 baud.*--baud 57600"),
        (pair(9600), "FAIL Baud rate: servo . runs at 9,600 baud"),
        (bus_of((3, FAST), (4, 4 * FAST)), "FAIL Baud rate: servo 4 runs at 4,000,000"),
        (bus_of((1, 57_600), (1, 57_600)), "FAIL IDs: ID 1 at 57,600.*share this ID.*setup-servos"),
        (bus_of((3, FAST), (3, FAST)), "FAIL IDs: ID 3 at 1,000,000.*share this ID"),
        (bus_of((77, FAST), (77, FAST)), "FAIL IDs: ID 77 .*share this ID"),
        (bus_of((3, FAST), (4, FAST), (4, FAST)), "FAIL IDs: ID 4 .*share this ID"),
        (bus_of((3, FAST), (1, 57_600)), "FAIL IDs: there is no servo 4.*leave the factory"),
        (bus_of((3, FAST)), "FAIL IDs: there is no servo 4.*cable between"),
        (bus_of((3, FAST), (200, FAST)), "FAIL IDs: there is no servo 4.*ID 200.*--ids"),
        (changed(pair(), latency=0.016), "warn Latency: .* 16.5 ms.*latency timer to 1 ms"),
        (changed(pair(), latency=0.045), "(warn Latency|FAIL Loop rate: up to 21 Hz)"),
        (changed(pair(), error_rate=0.03), "warn Line: .* replies lost"),
        (pair(supply=4.2), "warn Servo .: supply 4.2 V.*stronger supply"),
        (pair(supply=3.6), "FAIL Servo .: supply 3.6 V"),
        (pair(supply=6.5), "FAIL Servo .: supply 6.5 V SWITCH OFF"),
        (pair(model="XC330-T288"), "FAIL Servo .: supply 5.0 V It should be 11.1 V"),
        (pair(model="XL430-W250"), "FAIL Servo .: XL430-W250.*drives only"),
        (tripped("overload"), "FAIL Servo 4: hardware fault: overload Free the joint"),
        (tripped("electrical"), "FAIL Servo 4: hardware fault: electrical"),
        (pair(firmware=51), "FAIL Firmware: servo . has firmware 51.*not stop the motor.*Wizard"),
        (changed(pair(), chatter="pos: 512\r\n"), 'FAIL Board: .*prints text.*"pos: 512.*Upload'),
        (changed(bus_of(), chatter="1\r\n", chatter_period=1), "FAIL Board: its sketch prints"),
        (changed(bus_of(), chatter="No servo found", chatter_period=5), "FAIL Board: .*No servo"),
        (hot(), "warn Servo 3: 6. °C"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_gets_its_own_diagnosis_and_no_other(bus, expected):
    found = problems(diagnose(bus))
    assert found
    assert [problem for problem in found if not re.match(expected, problem)] == []
    assert re.match(expected, found[-1])


def test_a_sketch_that_prints_only_what_it_is_sent_is_named():
    bus = pair()
    bus.send = lambda data, baud: bus._deliver(f"got {data.hex()}\n".encode(), bus.time)
    [problem] = problems(diagnose(bus))
    assert problem.startswith("FAIL Board") and "got fffffd" in problem


def test_other_ids_and_rates_can_be_the_right_ones():
    assert problems(diagnose(bus_of((7, 57_600), (0, 57_600)), (7, 0), 57_600)) == []
    [slow] = problems(diagnose(pair(9600), baud=9600))
    assert slow.startswith("FAIL Loop rate")


@pytest.mark.parametrize("chatter", ["", "Hello, world!"])
def test_torque_left_on_is_switched_off_and_nothing_else_is_changed(chatter):
    bus = changed(pair(), chatter=chatter)
    for servo in bus.servos:
        servo["operating_mode"], servo["goal_pwm"], servo["torque_enable"] = 16, 100, 1
        servo["drive_mode"] = 8  # Any goal that is written switches the torque on.
    eeprom = [bytes(servo.table[:64]) for servo in bus.servos]
    assert sum("left on" in finding.detail for finding in diagnose(bus)) == 2
    assert [servo["torque_enable"] for servo in bus.servos] == [0, 0]
    assert [bytes(servo.table[:64]) for servo in bus.servos] == eeprom


def test_a_cable_pulled_during_the_examination_is_a_finding():
    bus, findings = pair(), []
    for finding in diagnose(bus):
        findings.append(finding)
        bus.unplugged = finding.subject == "IDs"
    [problem] = problems(findings)
    assert problem.startswith("FAIL Bus: No reply")


def test_rates_that_the_adapter_lacks_are_skipped(monkeypatch):
    from labkit.servo import PortError

    def set_baud(self, baud, real=Bus.set_baud):
        if baud > FAST:
            raise PortError("too fast")
        real(self, baud)

    monkeypatch.setattr(Bus, "set_baud", set_baud)
    assert "runs at 115,200" in problems(diagnose(pair(115_200)))[0]


def test_impossible_ids_are_refused():
    with pytest.raises(LabkitError, match="ids must differ"):
        list(diagnose(pair(), (3, 3)))


def test_a_broken_installation_is_named(monkeypatch, tmp_path):
    def version(name, real=metadata.version):
        if name == "sympy":
            raise metadata.PackageNotFoundError(name)
        return "3.7.31" if name == "dynamixel-sdk" else real(name)

    monkeypatch.setattr(metadata, "version", version)
    monkeypatch.setattr("jupyter_core.paths.jupyter_path", lambda _: [tmp_path])
    monkeypatch.setattr("labkit.bringup._installation.bundled", lambda _: tmp_path)
    monkeypatch.setattr("labkit.bringup._installation.simulate", lambda _: 1 / 0)
    packages, widgets, labs, simulator = problems(check_installation())
    assert "dynamixel-sdk is 3.7.31, but must be 4.0.5 or newer; sympy is missing" in packages
    assert "lacks anywidget" in widgets
    assert "0 notebooks" in labs
    assert "ZeroDivisionError" in simulator
