"""What the text of lab 10 says of its panels, and how they bear a student's answers."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import sympy as sp

from labkit import InputError, gecko
from labkit.gecko.symbolic import as_law
from labkit.labs.lab10 import challenge, exercises, figures as gaits
from labkit.labs.lab10._laws import f, s, x1, x2
from labkit.labs.lab10.predictions import PREDICTIONS


def test_the_pose_panel_reports_a_robot_that_holds_on_with_no_foot():
    panel = gaits.next_pose()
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
    exercise = exercises.LEG
    held, free = (exercise.reference.subs(f, flag) for flag in (1, 0))
    for law in sp.Piecewise((held, sp.Eq(f, 1)), (free, True)), exercise.reference.subs(s, 1 / s):
        assert exercise.verdict(law).status == "right"


def test_the_chords_in_the_text():
    chord = exercises.CHORD.reference
    assert (chord(1, 180), chord(1, 90)) == pytest.approx((0.64, 0.9), abs=0.005)


def test_the_pinned_limb_stretches_first_and_misses_its_angle_only_then():
    panel = gaits.pinned_limb(exercises.GIVE_WAY.reference)
    assert panel.caption == "It bends by 115°, and is 1.071 legs long."
    panel.set(asked=200)
    assert "1.100 legs" in panel.caption
    panel.set(weight=6000)
    assert panel.caption == "It bends by 90°, and is 1.000 legs long."


def test_one_held_foot_gives_no_stress():
    before, angles, feet = gecko.FIT.pose(), (10, 120, 70, 0, 33), (0, 0, 1, 0)
    after = gecko.step(before, angles, feet, gecko.FIT)
    assert gecko.stress(before, after, angles, feet, gecko.FIT) < 1e-9


def test_the_first_guess_hardly_turns_and_the_derived_law_does():
    guesses = np.array([10, 20, 40, -40])
    strides = [gecko.stride(gecko.first_guess_law, size, guesses) for size in (90, -90)]
    run = gecko.walk(strides, cycles=2, start=gecko.FIT.pose(), model=gecko.FIT)
    turns, stresses = abs(run.motion()[:, 2]), run.stresses.sum(axis=0)
    assert turns == pytest.approx([0.3, 8.8, 22.7, 13.0], abs=0.05)
    assert PREDICTIONS[2].reply(turns[0])[0]
    assert stresses[2] > 700
    derived = gecko.sweep(as_law(exercises.LEG.reference, x1 + x2 * abs(x1)), 70, 0.3)
    assert (derived.total_turn.item(), derived.stress.item()) == pytest.approx((-47, 63), abs=0.5)


def test_the_printed_law_gives_every_leg_the_extra_of_a_right_leg():
    printed = exercises.LEG.reference.subs(s, 1) + (s - 1) * x1 / 2
    dials = np.meshgrid([-80, 30], [-0.4, 0.2])
    assert as_law(printed, x1 + x2 * abs(x1))(*dials) == pytest.approx(gecko.main_law(*dials))


def test_the_optimised_extras_hardly_turn():
    steerings = np.array([-0.5, 0.3, 0.5])
    law = partial(gecko.low_stress_law, extra=gecko.best_extra(70, steerings))
    assert abs(gecko.sweep(law, 70, steerings).total_turn).max() < 10
    assert gecko.sweep(gecko.main_law, 70, -0.5).total_turn == pytest.approx(60, abs=2)
    assert gecko.sweep(gecko.low_stress_law, 70, 0).stress > 20


@pytest.mark.parametrize(
    "law",
    [
        lambda x1, x2: [45, 45, 0, 45, 45],
        lambda x1, x2: gecko.main_law(-x1, x2),  # walks backwards
        lambda x1, x2: gecko.straight_law(x1),
        lambda x1, x2: 1000 * gecko.main_law(x1, x2),
    ],
)
def test_a_law_that_does_not_walk_the_bends_scores_little(law):
    (faster,) = challenge.CHALLENGES
    assert faster.score(faster.run(law, np.random.default_rng(0))) < 1


@pytest.mark.parametrize("angles", [None, [1, 2, 3, 4], [np.nan] * 5])
def test_a_law_must_give_five_angles(angles):
    with pytest.raises(InputError, match="five angles"):
        challenge.CHALLENGES[0].run(lambda x1, x2: angles, np.random.default_rng(0))
