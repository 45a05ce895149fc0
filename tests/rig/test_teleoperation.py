"""The controller and the contact detector."""

import numpy as np
import pytest

from labkit import InputError, LabkitError
from labkit.data import record_run
from labkit.haptics import (
    ContactDetector,
    Teleoperation,
    calibrate_threshold,
    error_to_line,
    filter_current,
)
from labkit.rig import simulate


def swing(t):
    return np.radians(90 + 45 * np.sin(np.pi * t))


def press(t):
    return np.radians(min(90 + 50 * t, 140))


@pytest.mark.parametrize(
    ("line", "follower"), [((1, -1, 0), 140), ((1, 1, -np.pi), 40), ((2, -1, -np.pi / 2), 190)]
)
def test_lever_two_follows_along_any_line(line, follower):
    run = record_run(simulate("levers"), Teleoperation(1.0, 0.5, line), 2, hand=press)
    assert np.degrees(run["angle"][-1]) == pytest.approx((140, follower), abs=14)


def test_the_levers_meet_the_short_way_across_zero():
    run = record_run(simulate("levers", start=np.radians([-10, 10])), Teleoperation(), 1)
    assert np.degrees(run["angle"][-1]) == pytest.approx((360, 0), abs=3)


def test_whole_turns_of_either_joint_change_no_error():
    angles = np.random.default_rng(0).uniform(-1, 1, (20, 2))
    for line in (1, -1, 0), (3, -2, 1), (2, -2, 0):
        turned = angles + 2 * np.pi * np.array([2, -1])
        assert error_to_line(turned, line) == pytest.approx(error_to_line(angles, line))
    with pytest.raises(InputError, match="other than zero"):
        Teleoperation(line=(0, 0, 1))


def test_the_supply_does_not_change_the_response():
    start = np.radians([70, 110])
    low, high = (
        record_run(simulate("levers", start=start, supply=volts), Teleoperation(), 1)["angle"]
        for volts in (4, 6)
    )
    assert low == pytest.approx(high, abs=0.01)


@pytest.mark.parametrize("friction", [1, 2])
def test_a_calibrated_detector_is_right_on_runs_it_has_not_seen(friction):
    def currents(hand, obstacle, seed):
        rig = simulate(
            "levers", obstacle=obstacle, current_noise=0.003, seed=seed, friction=friction
        )
        return record_run(rig, Teleoperation(), 6, hand=hand)["current"]

    threshold = calibrate_threshold(currents(swing, None, 0), currents(press, 1.9, 0), both=True)
    detector = ContactDetector(threshold, both=True)
    assert not any(map(detector.update, currents(swing, None, 1)))
    blocked = currents(press, 1.85, 1)
    detector.reset()
    assert all([*map(detector.update, blocked)][50:])
    assert detector.filtered == pytest.approx(filter_current(blocked)[-1])


def test_runs_that_look_alike_give_no_threshold():
    run = np.full((50, 2), 0.015)
    with pytest.raises(LabkitError, match="cannot tell these runs apart"):
        calibrate_threshold(run, run)
    with pytest.raises(InputError, match="10 or more rows"):
        calibrate_threshold(run[:3], run)
    with pytest.raises(InputError, match=r"17 mA is 0\.017"):
        ContactDetector(17)
