"""What real servos add to the ideal ones: delay, backlash, and a speed that lags."""

import math

import numpy as np
import pytest

from benchmarks.motor import halves, mean_error, speed_errors
from labkit import InputError
from labkit.data import record_run
from labkit.haptics import Teleoperation
from labkit.mechanisms import MAZE_CENTRE, MAZES, FiveBar
from labkit.rig import simulate
from labkit.servo import MODELS
from tests.rig.support import spin
from tests.rig.test_bodies import thrash
from tests.support import shared_data

PLAY = math.radians(3)


def gaps(kp, kd, **options):
    rig = simulate("levers", start=np.radians([70, 110]), **options)
    return np.degrees(np.diff(record_run(rig, Teleoperation(kp, kd), 3)["angle"])).ravel()


@pytest.mark.parametrize("body", ["levers", "rover"])
@pytest.mark.parametrize("delay", [0.003, 0.016, 0.04, 0.1])
def test_a_delay_shifts_the_motion_by_that_time(body, delay):
    def after_a_second(delay):
        rig = simulate(body, delay=delay)
        rig.arm()
        return spin(rig, 0.2, 0.2, 1)

    prompt, late = after_a_second(0), after_a_second(delay)
    lost = (prompt.angle[0] - late.angle[0]) / prompt.speed[0]
    assert lost == pytest.approx(delay, abs=0.003)


def test_a_delay_does_to_the_levers_what_a_slow_adapter_does():
    slow = simulate("levers", start=np.radians([70, 110]))
    slow.virtual_bus.latency = 0.016
    by_latency = np.degrees(np.diff(record_run(slow, Teleoperation(1.3, 1), 3)["angle"])).min()
    assert by_latency == pytest.approx(-18, abs=1)
    assert gaps(1.3, 1, delay=0.016).min() == pytest.approx(by_latency, abs=0.5)


def test_a_delayed_command_does_not_outlive_the_stop():
    rig = simulate("levers", delay=0.5)
    rig.arm()
    before = spin(rig, 0.5, 0.5, 0.2).angle
    rig.stop()
    rig.arm()
    assert spin(rig, 0, 0, 1).angle == before


@pytest.mark.parametrize("kd", [0.25, 0.5])
@pytest.mark.parametrize("options", [{}, {"friction": 0.5, "backlash": math.radians(1.5)}])
def test_the_gains_for_real_levers_settle_behind_a_slow_adapter_and_one_cycle_more(kd, options):
    assert np.ptp(gaps(0.7, kd, delay=0.056, **options)[-20:]) < 1


@pytest.mark.parametrize("body", ["levers", "rover", "five-bar"])
def test_the_encoder_reads_the_link_and_not_the_motor(body):
    rig = simulate(body, backlash=PLAY)
    rig.arm()
    for duty in 0.04, -0.04:
        assert spin(rig, duty, 0, 0.6).angle == pytest.approx(rig.body.angles, abs=0.002)


def test_a_reversal_loses_the_whole_play():
    def way_back(backlash):
        rig = simulate("levers", backlash=backlash)
        rig.arm()
        spin(rig, 0.15, 0, 0.4)
        turned_at = rig.body.angles[0]
        spin(rig, -0.15, 0, 0.4)
        return turned_at - rig.body.angles[0]

    assert way_back(0) - way_back(PLAY) == pytest.approx(PLAY, rel=0.25)


def test_backlash_changes_no_steady_speed_and_a_jam_still_holds():
    tight, loose = simulate("levers"), simulate("levers", backlash=PLAY)
    for rig in tight, loose:
        rig.virtual_bus[4].shaft.friction = 9
        rig.arm()
    assert spin(loose, 0.1, 0.1, 1).speed == pytest.approx(spin(tight, 0.1, 0.1, 1).speed)


def test_a_hand_leads_a_loose_lever_and_a_loose_probe_stays_out_of_the_walls():
    run = record_run(simulate("levers", backlash=PLAY), None, 2, hand=lambda t: 2.5)
    assert run["angle"][-10:, 0] == pytest.approx(2.5, abs=PLAY)
    maze = MAZES["islands"]
    angles = thrash(simulate("five-bar", maze=maze, backlash=PLAY, delay=0.03), 12)
    assert maze.free(FiveBar().forward(angles) - MAZE_CENTRE).all()


def test_the_reported_speed_is_the_mean_of_the_last_cycle():
    run = record_run(simulate("levers"), lambda reading: (0.3, -0.1), 0.4)
    assert run["speed"][1:] == pytest.approx(np.diff(run["angle"], axis=0) / 0.04, abs=0.06)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"delay": 16}, "16 ms is 0.016"),
        ({"delay": -0.01}, "delay must be zero or"),
        ({"backlash": 1.5}, "1.5° is 0.026"),
        ({"backlash": math.nan}, "backlash must be zero or"),
    ],
)
def test_wrong_units_are_explained(options, words):
    with pytest.raises(InputError, match=words):
        simulate("levers", **options)


def test_the_m288_follows_real_logs_that_it_was_not_fitted_to():
    _, unseen = halves(shared_data("servo/bam"))
    assert len(unseen) == 8
    assert mean_error(MODELS[1200].motor, unseen) < 4
    lagging, instant = np.mean([speed_errors(log) for log in unseen], axis=0)
    assert lagging < instant / 5
