"""What real benches bring: faulty firmware, missing calibration, forgotten turns and reboots."""

import math
import warnings

import numpy as np
import pytest

from labkit.data import record_run
from labkit.haptics import Teleoperation
from labkit.rig import Profile, Rig, RigStopped, connect, simulate, virtual_bus
from labkit.servo import Bus, NoReply, ServoError
from tests.rig.support import assert_released, powered, spin, torque


def real(wire, profile):
    """A rig that does not know that its bus is virtual."""
    return Rig(Bus(wire), profile)


@pytest.mark.parametrize("id", [3, 4])
def test_firmware_51_can_be_watched_but_not_armed(id):
    rig = simulate("levers")
    rig.virtual_bus[id]["firmware_version"] = 51
    rig.read()
    words = f"Servo {id} has firmware 51.*Wizard.*accept_faulty_watchdog = true"
    with pytest.raises(ServoError, match=words):
        rig.arm()
    assert not rig.armed and "firmware 51" in rig.cause
    assert_released(rig.virtual_bus)


def test_the_risk_that_a_profile_accepts_is_real_and_a_living_program_still_stops():
    rig = simulate("levers", firmware=51, profile=Profile(accept_faulty_watchdog=True))
    rig.arm()
    spin(rig, 0.1, 0.1, 0.2)
    rig.virtual_bus.advance(1)
    assert powered(rig.virtual_bus) == [True, True]
    with pytest.raises(RigStopped, match="watchdog"):
        rig.read()
    assert_released(rig.virtual_bus)


def test_a_real_five_bar_never_arms_without_a_window():
    profile = Profile("five-bar", zeros=(1.0, 2.0), window=None)
    wire = virtual_bus("five-bar", profile=profile)
    with real(wire, profile) as rig:
        with pytest.raises(RigStopped, match="needs a joint window"):
            rig.arm()
        assert torque(wire) == [0, 0]
    simulate("five-bar", profile=profile).arm()


def test_a_real_five_bar_warns_until_it_is_calibrated():
    with pytest.warns(UserWarning, match="never calibrated.*labkit calibrate five-bar") as caught:
        rig = real(virtual_bus("five-bar"), Profile("five-bar"))
    assert caught[0].filename == __file__
    assert rig.description == "real five-bar (UNCALIBRATED), XL330-M077 on the virtual bus"
    rig.close()
    with warnings.catch_warnings(action="error"):
        simulate("five-bar")
        for profile in Profile("five-bar", zeros=(0, 0.1)), Profile("levers"):
            with real(virtual_bus(profile.body, profile=profile), profile) as rig:
                rig.arm()
                assert rig.description.startswith(f"real {profile.body}, XL330")


@pytest.mark.parametrize("zeros_deg", [(300, 10), (-350, 350), (200, -120)])
@pytest.mark.parametrize("directions", [(1, -1), (-1, 1)])
@pytest.mark.parametrize(
    ("body", "angles_deg"),
    [
        ("levers", (-85, 265)),
        ("levers", (265, -85)),
        ("rover", (-175, 175)),
        ("rover", (175, -175)),
    ],
)
def test_every_body_takes_the_right_turn_at_connection(body, angles_deg, directions, zeros_deg):
    profile = Profile(body, zeros=np.radians(zeros_deg), directions=directions)
    wire = virtual_bus(body, profile=profile)
    for servo, angle in zip(wire.servos, np.radians(angles_deg), strict=True):
        servo.shaft.angle = angle
        servo.power_cycle()
    assert np.degrees(connect(wire, profile=profile).read().angle) == pytest.approx(
        angles_deg, abs=0.1
    )


def test_a_five_bar_takes_the_turn_nearest_to_its_window_in_every_reading():
    rig = simulate("five-bar")  # The window's middle is at 128.5° and 50.5°.
    for turns, angles in (0, (-50, 229)), (2, (307, -128)):
        for servo, angle in zip(rig.virtual_bus.servos, angles, strict=True):
            servo.zero = math.radians(angle + 360 * turns) - servo.shaft.angle
        assert np.degrees(rig.read().angle) == pytest.approx(angles, abs=0.1)


def test_uncalibrated_levers_lie_in_the_servos_first_turn():
    wire = virtual_bus("levers")
    wire[3].shaft.angle, wire[4].shaft.angle = np.radians([-2, 722])  # as a run has left them
    assert np.degrees(connect(wire).read().angle) == pytest.approx((358, 2), abs=0.1)


@pytest.mark.parametrize("line", [(1, -1.5, math.pi / 4), (0.5, 0.5, -math.pi / 2)])
def test_a_tie_that_holds_already_moves_nothing_after_a_power_cycle(line):
    profile = Profile("levers", zeros=np.radians([300, 10]))
    rig = connect(virtual_bus("levers", profile=profile), profile=profile)
    run = record_run(rig, Teleoperation(line=line), 0.5)
    assert np.degrees(run["angle"]) == pytest.approx(90, abs=1)


@pytest.mark.parametrize("id", [3, 4])
def test_a_reboot_stops_the_rig_by_name_and_costs_no_turn(id):
    rig = simulate("levers")
    rig.arm()
    spin(rig, 0.4, -0.4, 1.2)
    for _ in range(2):
        rig.virtual_bus[id].reboot()
        with pytest.raises(RigStopped, match=f"^Servo {id} has restarted.*holds up.$"):
            spin(rig, 0.4, -0.4, 0.1)
        assert_released(rig.virtual_bus)
        rig.arm()
        assert spin(rig, 0.4, -0.4, 0.8).angle == pytest.approx(rig.body.angles, abs=0.01)
    assert np.abs(rig.body.angles).min() > 3 * math.tau


def test_turns_are_kept_across_a_power_cut_and_counted_between_readings():
    rig = simulate("rover")
    left = rig.virtual_bus[3]
    rig.read()
    for angle, cut in (15, False), (15.2, True), (4, False), (3.8, True), (-9, False), (-9, True):
        left.shaft.angle = angle
        if cut:
            left.power_cycle()
        assert rig.read().angle == pytest.approx((angle, 0), abs=0.01)


def test_an_earlier_restart_is_not_blamed_for_lost_replies():
    rig = simulate("levers")
    rig.virtual_bus[3].power_cycle()
    rig.arm()
    rig.virtual_bus.inject("drop", times=3)
    with pytest.raises(RigStopped, match=r"^No reply.*power\.$"):
        rig.read()


def test_connecting_and_arming_wait_for_a_servo_that_is_starting():
    wire = virtual_bus("levers")
    wire[3]["startup_configuration"] = 1  # It starts with its torque on.
    wire[3].reboot()
    wire[3].booting += 0.3  # slower than usual, so that asking again is not enough
    rig = connect(wire)
    assert_released(wire)
    wire[4].reboot()
    wire[4].booting += 0.3
    rig.arm()
    assert min(spin(rig, 0.1, 0.1, 0.2).speed) > 2
    rig.stop()
    wire[4].supply = 0
    with pytest.raises(NoReply, match="servo 4"):
        rig.arm()
