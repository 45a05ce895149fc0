"""What the text of lab 10 says of its panels, and how they bear a student's answers."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from labkit import gecko
from labkit.labs.lab10 import exercises as lab10, figures as gaits


def test_the_pose_panel_reports_a_robot_that_holds_on_with_no_foot():
    panel = gaits.next_pose(lambda stretch, bend, twist: 0.0)
    panel.set(foot1=False)
    assert "45°, 45°, 60°, 45°, 45°" in panel.caption
    with pytest.raises(gecko.PoseError, match="No foot is held"):
        panel.set(foot2=False)


def test_the_given_law_is_what_walks():
    panel = gaits.walking({"main": gecko.main_law, "stiff": gecko.straight_law})
    panel.set(x2=-0.11, time=1.5)
    assert "turn 23.1°, summed stress 14.2" in panel.caption
    panel.set(law="stiff")
    assert "turn 0.0°" in panel.caption


def test_a_dearer_twist_changes_the_stress_more_than_the_turn():
    cheap, dear = (gecko.sweep(model=replace(gecko.FIT, foot_weight=w)) for w in (1, 3))
    assert np.median(dear.stress / cheap.stress) > 2
    assert np.median(abs(dear.total_turn / cheap.total_turn - 1)) < 0.1


def test_a_leg_law_need_only_be_right_for_real_sides_and_flags():
    exercise, s, f = lab10.EXERCISES[3], lab10.s, lab10.f
    held, free = (exercise.reference.subs(f, flag) for flag in (1, 0))
    for law in sp.Piecewise((held, sp.Eq(f, 1)), (free, True)), exercise.reference.subs(s, 1 / s):
        assert exercise.verdict(law).status == "right"
