"""What the text of lab 03 says of its panels, and how they bear a student's answers."""

import numpy as np
import pytest

from labkit import data
from labkit.course._syllabus import syllabus
from labkit.haptics import Teleoperation, filter_current
from labkit.labs.lab03 import figures, retired
from labkit.labs.lab03._detector import LONGEST_DELAY, RUNS
from labkit.labs.lab03._gains import DEGREES_PER_SECOND
from labkit.labs.lab03._step_response import step_response_of
from labkit.labs.lab03._touches import Report, noisy_touch
from labkit.rig import simulate
from tests.rig.support import Viewer

LAB = syllabus("03")
TIE = figures.Tie(LAB.exercises["tie"].reference)


@pytest.mark.parametrize(("threshold", "says"), [(-0.014, "positive"), (25, "in amperes")])
def test_the_live_levers_explain_a_threshold_that_cannot_work(threshold, says):
    with simulate("levers") as rig:
        panel = retired.live(rig, Teleoperation(), threshold)
        try:
            Viewer(panel).watch_until(lambda: says in panel.caption)
            assert "Contact is not shown" in panel.caption
        finally:
            panel.close()


def test_the_step_responses_that_the_lab_describes():
    def response(kp, kd=0):
        return step_response_of(Teleoperation(kp, kd))

    assert response(0.3).gap_deg[-1] == pytest.approx(13.5, abs=0.1)
    assert response(1).overshoot_deg == pytest.approx(9, abs=0.1)
    assert np.ptp(response(3).gap_deg[-10:]) > 40
    assert np.ptp(response(2, 3).gap_deg[-10:]) > 10


def test_a_blocked_motor_draws_what_the_prediction_says():
    rig = simulate("levers", obstacle=np.radians(300))
    run = data.record_run(rig, lambda reading: (0.2, 0.2), seconds=1)
    free, blocked = np.round(1000 * run["current"][[8, -1], 1])
    prediction = LAB.predictions["blocked"]
    assert f"{free:.0f} mA" in prediction.question and f"{blocked:.0f} mA" in prediction.explanation
    assert prediction.reply(blocked)[0]


def test_one_cycle_of_delay_does_what_the_prediction_says():
    assert np.ptp(step_response_of(TIE, kp=1.5).gap_deg[12:]) < 0.2
    late = step_response_of(TIE, kp=1.5, delay=0.04)
    assert late.last_swing_deg / 2 == pytest.approx(140, abs=8)
    assert step_response_of(TIE, kp=0.75, delay=0.04).last_swing_deg < 0.2


def test_a_hurried_hand_loads_its_own_motor():
    run = data.record_run(simulate("levers"), TIE, 3, hand=figures.hurry, kp=0.7, kd=0.25)
    first, second = 1000 * np.abs(run["current"]).max(axis=0)
    assert f"{first:.0f} mA, and motor 2 at {second:.0f} mA" in LAB.predictions["hurry"].explanation


def test_the_simulator_bears_out_the_theory_as_far_as_the_text_says():
    run = data.record_run(simulate("levers"), lambda reading: (0.2, 0.3), seconds=1)
    assert np.degrees(np.diff(run["speed"][-1])) / 10 == pytest.approx(DEGREES_PER_SECOND, rel=0.02)

    def swings(share, late):
        kp = share * LAB.exercises["critical_gain"].reference(DEGREES_PER_SECOND, 0.04, late)
        return step_response_of(TIE, kp=kp, delay=0.04 * late).last_swing_deg > 40

    assert not swings(0.88, late=1) and swings(1, late=1)
    assert not swings(1.2, late=0) and swings(1.45, late=0)


def test_the_ideal_simulators_gains_fail_behind_a_delay():
    assert step_response_of(TIE, kp=1.3, kd=1).overshoot_deg < 1
    assert step_response_of(TIE, kp=1.3, kd=1, delay=0.056).last_swing_deg > 100


@pytest.mark.parametrize(
    ("keep", "combine", "passes"), [(0, np.min, 0), (0.8, np.max, 0), (0.8, np.min, 1)]
)
def test_the_detector_needs_a_filter_and_both_motors(keep, combine, passes):
    touches = [*map(noisy_touch, range(RUNS))]
    levels = [filter_current([r.current for r in each.readings], keep) for each in touches]

    def is_good(threshold):
        reports = map(Report, touches, (combine(each, axis=1) > threshold for each in levels))
        return all(not r.false_alarms and r.delay < LONGEST_DELAY + 0.01 for r in reports)

    assert any(map(is_good, np.arange(0.0151, 0.05, 0.0005))) == passes


def test_the_live_levers_show_what_the_detector_says():
    with simulate("levers") as rig:
        panel = figures.levers(rig, LAB.exercises["tie"].reference, lambda *_: (True, None))
        assert "Contact!" in panel.caption
        panel.close()


@pytest.mark.parametrize("says", [True, False])
def test_a_detector_that_never_changes_its_mind_loses_the_challenge(says):
    baseline, yours, _ = LAB.challenges["light_touch"].attempt(lambda *_: (says, None)).scores
    assert yours > baseline
