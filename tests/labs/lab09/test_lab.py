"""What the text of lab 09 says of its panels, and how they bear a student's answers."""

import re

import numpy as np

from labkit import data
from labkit.geometry import between
from labkit.labs.lab09 import figures as matching
from labkit.mobile import key_scans, match, success_rate
from labkit.mobile._maps.plain import angle_histogram, correlate, peak_near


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
