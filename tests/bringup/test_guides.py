"""Numbering and calibration, with a script in place of the person."""

from dataclasses import replace

import numpy as np
import pytest

from labkit import LabkitError
from labkit.bringup import calibrate_joints, set_up_servos
from labkit.geometry import wrap
from labkit.rig import Profile, connect
from labkit.servo import VirtualBus, VirtualServo

FAST = 1_000_000


def number(*steps, **options):
    """Each step is the servos to connect before pressing Enter, or an answer to type."""
    bus, steps, said = VirtualBus([]), list(steps), []

    def ask(_):
        if isinstance(step := steps.pop(0), str):
            return step
        bus.servos = step
        return ""

    set_up_servos(bus, ask=ask, say=said.append, **options)
    assert steps == []
    return "\n".join(said)


def addresses(*servos):
    return [(servo.id, servo.baud) for servo in servos]


@pytest.mark.parametrize(
    "before", [[(1, 57_600)] * 2, [(4, FAST), (200, 9600)], [(3, FAST), (4, FAST)]]
)
def test_servos_are_numbered_whatever_they_had(before):
    left, right = (VirtualServo(*address) for address in before)
    left["torque_enable"] = 1  # It locks the EEPROM.
    number([left], [right], [left, right])
    assert addresses(left, right) == [(3, FAST), (4, FAST)]
    assert left["torque_enable"] == right["torque_enable"] == 0


def test_other_ids_and_a_slower_rate_can_be_chosen():
    left, right = VirtualServo(), VirtualServo()
    number([left], [right], [left, right], ids=(11, 12), baud=115_200)
    assert addresses(left, right) == [(11, 115_200), (12, 115_200)]


def test_every_slip_is_caught_and_can_be_put_right():
    left, right = VirtualServo(), VirtualServo(zero=1.0)
    third, stranger = VirtualServo(9, 115_200), VirtualServo(model="XL430-W250")
    slips = [], [left, right], [left, third], [stranger]
    said = number(*slips, [left], [left], "what?", "n", [right], [left, right])
    assert said.count("nothing was changed") == 3
    assert "Check the 5 V supply" in said
    assert addresses(left, right) == [(3, FAST), (4, FAST)]
    assert addresses(third, stranger) == [(9, 115_200), (1, 57_600)]


def test_numbering_the_same_servo_twice_is_noticed_at_the_end():
    left, right = VirtualServo(), VirtualServo()
    with pytest.raises(LabkitError, match="Servo 3 does not answer"):
        number([left], [left], "y", [left, right])


def test_numbering_names_a_board_that_prints_text():
    bus = VirtualBus([VirtualServo()])
    bus.chatter = "Scanning..."
    with pytest.raises(LabkitError, match=r"prints text.*Scanning.*usb_to_dynamixel"):
        set_up_servos(bus, ask=lambda _: "", say=lambda _: None)


@pytest.mark.parametrize("baud", [9600, 4 * FAST])
def test_a_rate_that_would_strand_or_slow_the_servos_is_refused(baud):
    with pytest.raises(LabkitError, match="Choose from 57600"):
        number(baud=baud)


def mounted(ids, zeros, directions):
    """The left servo and the right one, with nothing but a hand to move them."""
    mounts = zip(ids, zeros, directions, strict=True)
    return VirtualBus([VirtualServo(id, FAST, zero=z, direction=d) for id, z, d in mounts])


def calibrate(bus, profile, *poses_deg):
    poses, said = list(poses_deg), []

    def ask(_):
        for servo, angle in zip(bus.servos, np.radians(poses.pop(0)), strict=True):
            assert not servo["torque_enable"]
            servo.shaft.angle = angle
        return ""

    profile = calibrate_joints(bus, profile, ask=ask, say=said.append)
    assert poses == []
    return profile, "\n".join(said)


def assert_reads_true(bus, profile, tmp_path):
    """Through the file, and after the servos have been switched off and on."""
    for servo, angle in zip(bus.servos, np.radians([150, 20]), strict=True):
        servo.shaft.angle = angle
        servo.power_cycle()
    with connect(bus, profile=profile.save(tmp_path / "rig.toml")) as rig:
        assert wrap(rig.read().angle) == pytest.approx(np.radians([150, 20]), abs=0.002)


@pytest.mark.parametrize("body", ["levers", "five-bar"])
@pytest.mark.parametrize("ids", [(3, 4), (4, 3)])
@pytest.mark.parametrize("directions", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
@pytest.mark.parametrize("zeros", [(0.0, 2.0), (4.6, -1.5), (6.2, 13.0)])
def test_calibration_finds_any_mounting(body, ids, directions, zeros, tmp_path):
    bus = mounted(ids, zeros, directions)
    stale = replace(Profile.default(body), zeros=(1.0, 1.0), directions=(-1, 1), max_duty=0.1)
    profile, said = calibrate(bus, stale, (90, 90), (130, 93), (128, 40))
    assert (profile.ids, profile.directions) == (ids, directions)
    assert (profile.window, profile.max_duty) == (stale.window, 0.1)
    assert ("Servo 4 is on the left" in said) == (ids == (4, 3))
    assert_reads_true(bus, profile, tmp_path)


def test_the_rover_needs_only_its_directions():
    bus = mounted((3, 4), (1.0, 2.0), (-1, 1))
    profile, _ = calibrate(bus, Profile.default("rover"), (90, 0), (90, 90))
    assert (profile.zeros, profile.directions) == ((0, 0), (-1, 1))


def test_unclear_turns_are_asked_for_again(tmp_path):
    bus, pinned, left = mounted((3, 4), (1.0, 2.0), (1, -1)), (90, 90), (135, 90)
    slips = (93, 90), pinned, (260, 90), pinned, (130, 50), pinned
    profile, said = calibrate(bus, Profile(), pinned, *slips, left, pinned, left, (135, 45))
    assert said.splitlines() == [
        "That was 3°.",
        "That was 170°.",
        "Both joints moved: hold the other one still.",
        "That was the same joint as before.",
    ]
    assert_reads_true(bus, profile, tmp_path)
