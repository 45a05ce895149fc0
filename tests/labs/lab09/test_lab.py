"""What the text and the predictions of lab 09 say."""

import re

import numpy as np
import pytest

from labkit import data
from labkit.course import rehearse
from labkit.course._syllabus import syllabus
from labkit.geometry import between
from labkit.labs.lab09 import figures as matching, simulation
from labkit.mobile import key_scans, match, success_rate
from labkit.mobile._maps.plain import angle_histogram, correlate, peak_near
from tests.support import ROOT, shared_data

LAB = syllabus("09")
MATCHER, SPACING = (LAB.exercises[name].reference for name in ("match_scans", "spacing_for"))


def numbers(panel):
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", panel.caption)]


def test_on_the_bundled_log_the_plain_method_loses_to_odometry_and_spacing_mends_it():
    keys = key_scans(data.load("office-drive"))
    poses, truth = np.array([s.pose for s in keys]), np.array([s.truth for s in keys])
    guesses, reference = between(poses[:-1], poses[1:]), between(truth[:-1], truth[1:])
    plain = [match(*pair, "plain").pose for pair in zip(keys, keys[1:], guesses, strict=False)]
    assert success_rate(plain, reference) < success_rate(guesses, reference) - 0.2
    panel = matching.tuning(keys, angle_histogram, correlate, peak_near)
    assert numbers(panel)[0] > 5
    panel.set(spacing=20)
    assert numbers(panel)[0] < 1


def test_a_box_cures_the_corridor():
    panel = matching.corridor()
    centimetres, _, overlap, quality = numbers(panel)
    assert centimetres > 60 and overlap > 0.9 and quality < 0.1
    panel.set(with_box=True)
    centimetres, _, _, quality = numbers(panel)
    assert centimetres < 3 and quality > 0.5


def test_quality_falls_when_the_scans_face_apart():
    panel = matching.no_guess()
    assert numbers(panel)[1] > 0.9
    panel.set(turn=180)
    assert numbers(panel)[1] < 0.5


def real_scans():
    folder = shared_data("laser/csail")
    return data.read_scans(
        folder / "csail-oldcarmen.log.gz", reference=folder / "csail.corrected.log.gz"
    )


@pytest.mark.parametrize(
    ("load", "share"), [(lambda: data.load("office-drive"), (0.45, 0.55)), (real_scans, (0, 0.9))]
)
def test_the_report_loses_to_odometry_and_the_calculated_spacing_wins(load, share):
    keys = key_scans(load())
    poses, truth = np.array([s.pose for s in keys]), np.array([s.truth for s in keys])
    guesses, reference = between(poses[:-1], poses[1:]), between(truth[:-1], truth[1:])
    log = simulation.Log([scan.points for scan in keys], guesses, reference)
    odometry = success_rate(guesses, reference)
    assert share[0] < log.success(MATCHER, 1) / odometry < share[1]
    assert LAB.predictions["report"].answer == "Fewer than odometry"
    assert log.success(MATCHER, SPACING(0.02, 2, np.radians(0.5), np.radians(5))) > odometry + 0.1


def test_a_finer_laser_does_far_worse():
    coarse, fine = (simulation.drive(beams=n, noise=0.01).success(MATCHER, 1) for n in (91, 721))
    assert fine < coarse / 2 and LAB.predictions["finer_laser"].answer == "It falls"


def test_in_the_corridor_the_matcher_throws_a_right_guess_away():
    x, y, theta = MATCHER(*simulation.bare_corridor(0.25), np.array([0.25, 0, 0]), 20)
    assert LAB.predictions["corridor"].reply(100 * x) == (True, "")
    assert (x, y, theta) == pytest.approx((0, 0, 0), abs=0.005)


@pytest.mark.parametrize("noise", [0.005, 0.015, 0.04])
def test_the_calculated_spacing_is_near_the_top_of_its_curve(noise):
    hall = simulation.drive(noise=noise)
    assert np.median(np.hypot(*np.vstack(hall.clouds).T)) == pytest.approx(2.7, abs=0.05)
    rates = [hall.success(MATCHER, spacing) for spacing in (1, 4, 15, 30, 120)]
    calculated = hall.success(MATCHER, SPACING(noise, 2.7, np.radians(0.5), np.radians(5)))
    assert calculated > max(rates) - 0.1 and calculated > max(rates[0], rates[-1]) + 0.1


@pytest.mark.parametrize(
    ("body", "says"), [("match(a, b, guess).pose", "rival"), ("guess[:2]", "(x, y, theta)")]
)
def test_the_challenge_refuses_what_breaks_its_rules(body, says):
    code = f"def any_laser(a, b, guess):\n    return {body}"
    verdict = rehearse(ROOT / "solutions/09-scan-matching.ipynb", "any_laser", code=code)
    assert verdict.status == "wrong" and says in verdict.message
