"""The virtual servo against ROBOTIS's manual and data sheet, seen through the SDK."""

import csv
import math

import pytest

from labkit.servo import REGISTERS, Bus, Refused, VirtualBus, VirtualServo
from tests.support import shared_data


def running(goal=300, **options):
    servo = VirtualServo(**options)
    bus = Bus(VirtualBus([servo]), 57_600)
    for name, value in {"operating_mode": 16, "goal_pwm": goal, "torque_enable": 1}.items():
        bus.write(1, name, value)
    return bus, servo


def test_the_table_is_the_manuals():
    with shared_data("servo/xl330_m077_control_table.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if not row["name"].startswith("Indirect")]
    assert len(rows) == len(REGISTERS)
    servo = VirtualServo()
    for row in rows:
        name = row["name"].lower().replace(" ", "_")
        register = REGISTERS[name]
        assert (register.address, register.size) == (int(row["address"]), int(row["size"]))
        assert register.signed == (row["signed"] == "1")
        assert (register.limits is None) == (row["access"] == "R")
        assert not row["default"] or servo[name] == int(row["default"])


@pytest.mark.parametrize(
    ("model", "volts", "rpm"),
    [("M077", 3.7, 278), ("M077", 5.0, 383), ("M077", 6.0, 456), ("M288", 5.0, 103)],
)
def test_no_load_speed_is_within_five_per_cent_of_the_data_sheet(model, volts, rpm):
    bus, _ = running(885, model=f"XL330-{model}", supply=volts)
    bus.sleep(1)
    assert 0.229 * bus.read(1, "present_velocity") == pytest.approx(rpm, rel=0.05)


def test_a_stalled_motor_draws_the_square_of_its_duty():
    bus, servo = running(-177)
    servo.shaft.friction = 10
    bus.sleep(0.5)
    assert bus.read(1, "present_current") == -round(13 + 1000 * 0.2**2 * 5 / 3.4)


def test_the_eeprom_is_locked_while_the_torque_is_on():
    bus, servo = running()
    with pytest.raises(Refused, match="torque off"):
        bus.write(1, "operating_mode", 3)
    assert servo["operating_mode"] == 16


def test_a_change_of_mode_sets_the_goal_to_full_power():
    bus, servo = running(0)
    for name, value in [("torque_enable", 0), ("operating_mode", 16), ("torque_enable", 1)]:
        bus.write(1, name, value)
    assert servo["present_pwm"] == 885


def test_the_watchdog_is_fed_by_any_packet_and_cleared_by_zero():
    bus, servo = running()
    bus.write(1, "bus_watchdog", 5)
    for _ in range(10):
        bus.sleep(0.08)
        bus.ping(1)
    assert servo.powered
    bus.sleep(0.12)
    assert (bus.read(1, "bus_watchdog"), bus.read(1, "present_pwm")) == (-1, 0)
    with pytest.raises(Refused, match="watchdog"):
        bus.write(1, "goal_pwm", 10)
    bus.write(1, "bus_watchdog", 0)
    bus.write(1, "goal_pwm", 10)
    assert servo["present_pwm"] == 10


def test_on_firmware_51_the_watchdog_trips_and_the_motor_turns_on():
    bus, servo = running(firmware=51)
    bus.write(1, "bus_watchdog", 5)
    bus.sleep(1)
    assert (bus.ping(1).firmware, bus.read(1, "bus_watchdog")) == (51, -1)
    assert servo.shaft.speed > 10
    with pytest.raises(Refused, match="watchdog"):
        bus.write(1, "goal_pwm", 0)
    servo.factory_reset()
    assert servo["firmware_version"] == 51


def test_after_a_reboot_a_servo_is_deaf_for_four_tenths_of_a_second():
    bus, servo = running()
    bus.retries = 0
    servo.reboot()
    bus.sleep(0.38)
    assert bus.ping(1) is None
    assert bus.read(1, "torque_enable") == 0


@pytest.mark.parametrize(
    ("attribute", "value", "bits"), [("temperature", 75, 0x04), ("supply", 12.0, 0x01)]
)
def test_a_fault_cuts_the_torque_until_a_reboot(attribute, value, bits):
    bus, servo = running()
    healthy = getattr(servo, attribute)
    setattr(servo, attribute, value)
    bus.sleep(0.05)
    setattr(servo, attribute, healthy)
    assert (servo["hardware_error_status"], servo["torque_enable"]) == (bits, 0)
    assert bus.ping(1).alert
    with pytest.raises(Refused):
        bus.write(1, "torque_enable", 1)
    bus.reboot(1)
    assert not bus.ping(1).alert


def test_turns_are_counted_until_the_power_is_cut():
    bus, servo = running(0)
    servo.shaft.angle = -1.25 * math.tau
    assert bus.read(1, "present_position") == -5120
    for servo.supply in (0, 5):
        bus.sleep(0.1)
    assert (bus.read(1, "present_position"), servo["torque_enable"]) == (3072, 0)
    assert servo["operating_mode"] == 16


def test_a_servo_answers_only_under_its_new_id_and_baud_rate():
    bus = Bus(VirtualBus([VirtualServo()]), 57_600)
    bus.write(1, "id", 3)
    bus.write(3, "baud_rate", 3)
    assert bus.scan() == []
    bus.set_baud(1_000_000)
    assert [servo.id for servo in bus.scan()] == [3]
