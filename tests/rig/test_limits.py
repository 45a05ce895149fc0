"""Each limit on both sides of its edge, and each safeguard with the others out of the way."""

import math
from contextlib import suppress

import numpy as np
import pytest

from labkit import InputError
from labkit.mechanisms import JointWindow
from labkit.rig import Measured, Profile, Reading, Rig, RigStopped, connect, simulate, virtual_bus
from labkit.rig._guard import Guard
from labkit.servo import Bus, NoReply, ServoError
from labkit.servo._protocol import Error
from tests.rig.support import assert_released, powered, spin, torque

PROFILE = Profile("five-bar", window=JointWindow((10, 50), (21, 41)), run_seconds=100)
START = 50.0  # s


def at(seconds, angle_deg=(20, 70), duty=(0, 0), temperature=(25, 25)):
    angle = math.radians(angle_deg[0]), math.radians(angle_deg[1])
    return Reading(START + seconds, angle, (0, 0), (0, 0), duty, (5, 5), temperature)


@pytest.mark.parametrize(
    ("allowed", "refused", "words"),
    [
        (at(100), at(100.01), "time limit of 100 s"),
        (at(2, duty=(0, 0.1)), at(2.01, duty=(0, 0.1)), "No new duty has come for 2 s"),
        (at(0, temperature=(60, 60)), at(0, temperature=(61, 60)), "Servo 3 is overheating"),
        (
            at(0, (9.6, 49.6)),
            at(0, (9.4, 70)),
            "Joint 1 is at 9°, outside its window of 10° to 30°",
        ),
        (at(0, (30.4, 90.4)), at(0, (20, 90.6)), "Joint 2 is at 91°, outside its window of 50° to"),
    ],
)
def test_the_guard_at_each_edge(allowed, refused, words):
    assert Guard(PROFILE, at(0)).objection(allowed, (0, 0)) is None
    assert words in Guard(PROFILE, at(0)).objection(refused, (0, 0))


@pytest.mark.parametrize("joint", [0, 1])
@pytest.mark.parametrize(
    ("duty", "creep_deg", "stalls_at"), [(0.049, 0, None), (-0.05, 1.9, 5.5), (0.05, 2.1, 6.5)]
)
def test_a_stall_is_timed_from_the_last_move(joint, duty, creep_deg, stalls_at):
    guard, duties, angles = Guard(PROFILE, at(0)), [0, 0], [20, 70]
    duties[joint] = duty
    for step in range(1, 16):
        angles[joint] += creep_deg * (step == 2)
        guard.commanded(START + step / 2)
        if guard.objection(at(step / 2, angles), tuple(duties)):
            break
    assert step / 2 == (stalls_at or 7.5)


@pytest.fixture
def rig():
    with simulate("levers") as rig:
        rig.arm()
        spin(rig, 0.2, -0.2, 0.08)
        yield rig


def cut_after(wire, packets):
    """Let so many more packets through, and then pull the cable."""
    send, left = wire.send, iter(range(packets))

    def send_or_cut(data, baud):
        wire.unplugged = next(left, None) is None
        send(data, baud)

    wire.send = send_or_cut


def test_a_reading_is_in_si_units_and_counts_time_from_the_opening():
    profile = Profile("levers", zeros=(1, 2), directions=(-1, -1))
    wire = virtual_bus("levers", profile=profile, start=(1, 2))
    wire[4].supply, wire[4].temperature = 4.5, 40
    wire.advance(0.5)
    rig = connect(wire, profile=profile)
    assert (rig.cause, rig.clamped, rig.closed) == (None, False, False)
    first = rig.read()
    assert first.time == pytest.approx(0.04) and first.angle == pytest.approx((1, 2), abs=0.002)
    rig.arm()
    reading = spin(rig, 0.4, -0.2, 0.4)
    assert not rig.clamped and reading.duty == (354 / 885, -177 / 885)
    assert reading.current == tuple(-servo["present_current"] / 1000 for servo in wire.servos)
    assert reading.speed == pytest.approx([servo.shaft.speed for servo in wire.servos], abs=0.03)
    assert (reading.voltage, reading.temperature) == ((5, 4.5), (25, 40))


def test_a_rig_tells_its_state(rig):
    assert rig.body is rig.virtual_bus.body
    for state, change in ("armed", rig.stop), ("torque off", rig.close), ("closed", rig.close):
        assert repr(rig) == f"<Rig: simulated levers, {state}>"
        change()


def test_each_joint_is_driven_in_its_own_direction():
    rig = simulate("rover")
    rig.arm()
    rig.drive(0.2, 0.2)
    assert [servo["goal_pwm"] for servo in rig.virtual_bus.servos] == [177, -177]


def test_only_a_duty_can_grow_stale_however_late_the_rig_was_opened():
    wire = virtual_bus("rover")
    wire.advance(1)
    rig = connect(wire, profile="rover")
    rig.arm()
    for _ in range(55):
        rig.read()
    rig.drive(0.1, 0.1)
    with pytest.raises(RigStopped, match="No new duty"):
        for _ in range(52):
            rig.read()


@pytest.mark.parametrize("duties", [(0.6, 0), (-0.6, 0), (0, 0.6), (0, -0.6)])
def test_each_duty_is_limited_each_way(rig, duties):
    rig.drive(*duties)
    assert rig.clamped
    assert [servo["goal_pwm"] for servo in rig.virtual_bus.servos] == [
        d / 0.6 * 442 for d in duties
    ]
    rig.stop()
    assert not rig.clamped


def test_a_limit_that_rounds_up_is_never_sent_to_a_servo_that_would_refuse_it():
    rig = simulate("five-bar")  # 0.15 is 132.75 steps.
    rig.arm()
    for sign in 1, -1:
        rig.drive(sign, sign)
        assert [servo["goal_pwm"] for servo in rig.virtual_bus.servos] == [sign * 132] * 2


@pytest.mark.parametrize(("duty", "shown"), [("a", "'a'"), (np.float64("nan"), "nan")])
def test_a_bad_duty_is_shown_as_a_student_would_write_it(rig, duty, shown):
    with pytest.raises(InputError, match=f"joint 1 must be a finite number, but it is {shown}"):
        rig.drive(duty, 0)


def test_a_restart_is_blamed_only_for_lost_replies(rig):
    rig.virtual_bus[3].reboot()
    with pytest.raises(RigStopped, match=r"^Servo 3 has restarted"):
        rig.read()
    rig.arm()
    rig.virtual_bus[3].power_cycle()
    with pytest.raises(InputError):
        rig.drive(None, 0)
    assert "finite number" in rig.cause


@pytest.mark.parametrize(("pause", "next_reading"), [(0.056, 0.08), (0.062, 0.102)])
def test_a_late_cycle_is_made_up_for_but_a_missed_one_is_not(rig, pause, next_reading):
    start = rig.read().time
    rig.bus.sleep(pause)
    rig.read()
    assert rig.read().time - start == pytest.approx(next_reading, abs=0.003)


def test_the_time_limit_counts_from_arming_and_the_cycles_do_too():
    rig = simulate("levers", profile=Profile(run_seconds=0.3))
    rig.bus.sleep(1)
    rig.arm()
    start = rig.virtual_bus.time
    with pytest.raises(RigStopped, match="time limit"):
        spin(rig, 0.1, 0.1, 0.4)
    assert rig.virtual_bus.time - start == pytest.approx(0.32 + 0.12, abs=0.015)  # with braking


def test_the_first_duty_after_arming_is_checked_against_a_fresh_reading(rig):
    rig.arm()
    rig.virtual_bus[3].temperature = 65
    with pytest.raises(RigStopped, match="overheating"):
        rig.drive(0.1, 0.1)


def test_a_pause_between_reading_and_driving_is_noticed(rig):
    rig.bus.sleep(0.25)
    rig.drive(0.1, 0.1)
    rig.read()
    rig.bus.sleep(0.32)
    with pytest.raises(RigStopped, match="watchdog stopped it"):
        rig.drive(0.1, 0.1)


def test_a_tripped_watchdog_or_a_fault_is_noticed_at_zero_duty(rig):
    spin(rig, 0, 0, 0.04)
    rig.bus.sleep(0.32)
    with pytest.raises(RigStopped, match="watchdog"):
        rig.read()
    rig.arm()
    rig.virtual_bus[4].trip("overload")
    rig.virtual_bus[4].trip("voltage")
    with pytest.raises(RigStopped, match="fault: voltage and overload"):
        rig.read()


def test_one_lost_command_is_no_reason_to_stop(rig):
    spin(rig, 0, 0, 0.04)
    rig.virtual_bus.inject("ignore")
    assert spin(rig, 0.2, 0.2, 0.04).duty == (0, 0) and rig.armed


@pytest.mark.parametrize(("lost", "duty"), [(1, 0.2), (2, 0)])
def test_the_second_lost_reply_takes_the_duty_away_until_the_next_command(rig, lost, duty):
    rig.virtual_bus.inject("drop", lost)
    assert rig.read().duty == (duty, -duty)
    assert spin(rig, 0.2, 0.2, 0.04).duty == (0.2, 0.2)


def test_a_stop_brakes_though_its_first_packet_is_lost(rig):
    rig.virtual_bus.inject("ignore")
    cut_after(rig.virtual_bus, 2)
    rig.virtual_bus[3].faulty_watchdog = True
    rig.stop()
    assert powered(rig.virtual_bus) == [False, False]


def test_a_stop_reaches_both_servos_before_it_waits_for_either(rig):
    cut_after(rig.virtual_bus, 3)
    rig.stop()
    assert torque(rig.virtual_bus) == [0, 0]


@pytest.mark.parametrize("packets", range(9))
def test_the_watchdog_is_never_switched_off_before_the_torque(rig, packets):
    wire = rig.virtual_bus
    wire.inject("ignore", 3)  # all that goes unconfirmed
    cut_after(wire, 3 + packets)
    rig.stop("Enough.")
    wire.advance(0.32)
    assert powered(wire) == [False, False]
    assert (rig.cause == "Enough.") == (packets == 8)


def test_an_unconfirmed_stop_is_said_once_and_tried_again(rig):
    rig.virtual_bus.unplugged = True
    for _ in range(2):
        rig.stop("Enough.")
    assert rig.cause.startswith("Enough. The servos did not") and rig.cause.count("confirm") == 1
    rig.virtual_bus.unplugged = False
    rig.close()
    assert rig.cause == "Enough."
    assert_released(rig.virtual_bus)


def test_a_rig_that_is_off_sends_nothing_to_stop_and_keeps_its_cause(rig):
    rig.stop("First.")
    fresh = simulate("levers")
    for one in rig, fresh:
        before = one.virtual_bus.time
        one.stop("Second.")
        one.close("Third.")
        one.close("Fourth.")
        assert one.virtual_bus.time == before and one.closed
    assert (rig.cause, fresh.cause) == ("First.", "Third.")
    with pytest.raises(RigStopped, match=r"^The rig is not armed\. Arm it"):
        simulate("levers").drive(0, 0)


def test_closing_frees_the_port_though_the_stop_is_unconfirmed(rig):
    rig.virtual_bus.unplugged = True
    rig.close()
    rig.virtual_bus.unplugged = False
    with pytest.raises(ServoError, match="is closed"):
        rig.bus.ping(3)


def test_an_interrupt_during_the_stop_is_passed_on(rig, monkeypatch):
    def interrupt(_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(rig.bus, "sleep", interrupt)
    with pytest.raises(KeyboardInterrupt):
        rig.stop()
    assert_released(rig.virtual_bus)


def test_connecting_and_arming_wait_for_no_servo_that_is_awake():
    rig = simulate("levers")
    rig.arm()
    assert rig.virtual_bus.time < 0.1


def test_arming_again_first_stops(rig):
    rig.virtual_bus[3].temperature = 65
    with pytest.raises(RigStopped, match="overheating"):
        rig.arm()
    assert "overheating" in rig.cause and not rig.armed
    assert_released(rig.virtual_bus)


def test_arming_that_fails_half_way_takes_the_first_servos_torque_away():
    rig = simulate("levers")
    wire, write = rig.virtual_bus, rig.virtual_bus[4].write
    wire[4].write = lambda at, data: Error.FAILED if (at, data) == (64, b"\1") else write(at, data)
    with pytest.raises(ServoError, match="Servo 4 refuses torque_enable = 1"):
        rig.arm()
    assert_released(wire)


def test_arming_sets_up_again_what_has_changed_since_connecting():
    rig = simulate("levers")
    for servo in rig.virtual_bus.servos:
        servo["operating_mode"], servo["drive_mode"], servo["startup_configuration"] = 3, 9, 3
    send, seen = rig.virtual_bus.send, []
    rig.virtual_bus.send = lambda *packet: (send(*packet), seen.extend(powered(rig.virtual_bus)))
    rig.arm()
    names = "operating_mode", "drive_mode", "startup_configuration", "bus_watchdog"
    assert [rig.virtual_bus[4][name] for name in names] == [16, 1, 2, 15] and not any(seen)


def test_a_servo_that_loads_a_goal_with_its_torque_is_given_zero_again():
    rig = simulate("levers")
    servo, write = rig.virtual_bus[4], rig.virtual_bus[4].write

    def load_goal(address, data):  # The manual does not rule this out.
        if (address, data) == (64, b"\1"):
            servo["goal_pwm"] = 100
        return write(address, data)

    servo.write = load_goal
    rig.arm()
    assert servo["goal_pwm"] == 0


def test_the_very_first_packet_switches_off_what_a_crash_left_on(rig):
    cut_after(rig.virtual_bus, 1)
    with pytest.raises(NoReply):
        connect(rig.virtual_bus)
    assert torque(rig.virtual_bus) == [0, 0]


def test_a_supply_that_reads_one_step_high_is_let_be():
    simulate("levers", supply=6.1).arm()
    with pytest.raises(ServoError, match=r"6\.2 V"):
        simulate("levers", supply=6.2).arm()


def test_a_failed_reading_stops_nothing_that_is_not_armed():
    rig = simulate("levers")
    rig.virtual_bus.unplugged = True
    with pytest.raises(NoReply):
        rig.read()
    assert rig.cause is None


@pytest.mark.parametrize(
    ("options", "latency", "watched"),
    [
        ({}, 0, False),
        ({}, 0.016, True),
        ({"delay": 0.01}, 0, True),
        ({"delay": 0.01, "may_oscillate": True}, 0, False),
        ({"may_oscillate": False}, 0, True),
    ],
)
def test_which_rigs_are_watched_for_oscillation(options, latency, watched, monkeypatch):
    rig = simulate("levers", **options)
    rig.virtual_bus.latency = latency
    assert is_watched(rig, monkeypatch) == watched


def test_real_servos_and_twins_always_are(monkeypatch):
    measured = Measured(0, (0.1, 0.1), (8, 8), (0.03, 0.03), (0, 0), (0, 0))
    assert is_watched(simulate("levers", profile=Profile(measured=measured)), monkeypatch)
    with Rig(Bus(virtual_bus("levers")), Profile()) as real:
        assert is_watched(real, monkeypatch) and real.body is None


def test_a_guard_watches_unless_it_is_told_not_to(monkeypatch):
    monkeypatch.setattr("labkit.rig._guard.OscillationWatch.objection", lambda *_: "It shakes.")
    assert Guard(PROFILE, at(0)).objection(at(0), (0, 0)) == "It shakes."


def is_watched(rig, monkeypatch):
    rig.arm()
    with monkeypatch.context() as patch, suppress(RigStopped):
        patch.setattr("labkit.rig._guard.OscillationWatch.objection", lambda *_: "It shakes.")
        rig.read()
    return rig.cause == "It shakes."
