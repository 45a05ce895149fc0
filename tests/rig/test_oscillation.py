"""The guard stops an unstable controller, and nothing else that goes to and fro."""

import math

import numpy as np
import pytest

from labkit.haptics import Teleoperation
from labkit.rig import Rig, RigStopped, connect, simulate, virtual_bus
from labkit.servo import Bus

APART = np.radians([70, 110])


def run(rig, controller, seconds, hand=None):
    rig.arm()
    gaps = []
    for cycle in range(round(seconds / rig.period)):
        if hand:
            rig.body.hand = hand(cycle * rig.period)
        reading = rig.read()
        gaps.append(math.degrees(reading.angle[1] - reading.angle[0]))
        rig.drive(*controller(reading))
    return np.array(gaps)


def assert_stopped(rig, controller, within, hand=None):
    with pytest.raises(RigStopped, match=r"oscillates.*Lower the gains"):
        run(rig, controller, within, hand)
    assert not any(servo["torque_enable"] for servo in rig.virtual_bus.servos)


@pytest.mark.parametrize(
    ("kp", "kd", "delay"), [(1.3, 1, 0.04), (1, 0.5, 0.056), (2, 0, 0.016), (1, 0.5, 0.1)]
)
def test_a_growing_swing_is_stopped(kp, kd, delay):
    assert_stopped(simulate("levers", start=APART, delay=delay), Teleoperation(kp, kd), 1.6)


def test_a_wild_swing_is_stopped_though_it_no_longer_grows():
    rig = simulate("levers", start=np.radians([5, 175]), delay=0.04)
    assert_stopped(rig, Teleoperation(1.3, 1), 2.5)


def test_a_lever_that_shakes_while_the_other_is_held_is_stopped():
    rig = simulate("levers", start=APART, delay=0.056)
    assert_stopped(rig, Teleoperation(3, 0), 2.5, hand=lambda t: APART[0])


def test_a_slow_adapter_counts_as_a_delay():
    wire = virtual_bus("levers", start=APART)
    wire.latency = 0.016
    assert_stopped(connect(wire), Teleoperation(2, 0), 1.6)


def test_real_servos_are_watched_whatever_their_delay():
    wire = virtual_bus("levers", start=APART)
    rig = Rig(Bus(wire), connect(wire).profile)  # It does not know that its bus is virtual.
    with pytest.raises(RigStopped, match="oscillates"):
        run(rig, Teleoperation(4, 0), 2.5)


@pytest.mark.parametrize("options", [{}, {"delay": 0.04, "may_oscillate": True}])
def test_the_simulator_can_still_show_an_instability(options):
    gaps = run(simulate("levers", start=APART, **options), Teleoperation(4, 0), 4)
    assert np.ptp(gaps[-25:]) > 60


def test_an_ideal_rig_is_watched_on_request():
    assert_stopped(simulate("levers", start=APART, may_oscillate=False), Teleoperation(4, 0), 2.5)


@pytest.mark.parametrize("start_deg", [(70, 110), (5, 175)])
def test_a_swing_that_dies_down_is_let_be(start_deg):
    rig = simulate("levers", start=np.radians(start_deg), delay=0.056)
    assert np.ptp(run(rig, Teleoperation(0.7, 0.25), 4)[-10:]) < 1


@pytest.mark.parametrize("delay", [0.016, 0.036, 0.056])
@pytest.mark.parametrize("hertz", [1, 2, 3])
def test_a_hand_may_swing_a_lever_ever_wider(hertz, delay):
    def hand(t):
        return math.radians(90 + min(20 * t, 60, 120 / hertz) * math.sin(math.tau * hertz * t))

    rig = simulate("levers", delay=delay)
    assert np.ptp(run(rig, Teleoperation(), 5, hand)) > 20
    assert rig.armed
