"""What the text of lab 01 says of its panels, and how they bear a student's answers."""

from itertools import combinations

import numpy as np
import pytest

from labkit import InputError
from labkit.course._syllabus import syllabus
from labkit.labs.lab01 import figures as linkages, retired
from labkit.labs.lab01._cranks import cranks_frame
from labkit.labs.lab01._linkages import LINKAGES, turn_crank
from labkit.labs.lab01._matrix import EXAMPLE
from labkit.mechanisms import constraint_matrix, gruebler, mobility

LAB = syllabus("01")


def solve(*frame):
    return LAB.exercises["motions"].reference(constraint_matrix(*frame))


def test_the_counts_that_the_text_states():
    assert [gruebler(*each) for each in LAB.exercises["drawings"].reference] == [1, 2, 1]
    assert gruebler(8, [1] * 6) == 9
    assert gruebler(16, [2, 1, 3] * 7, 6) == gruebler(8, [3, 3] * 6, 6) == 6
    assert gruebler(5, [1] * 6) == 0


def test_welded_legs_hold_the_plate():
    # Each row is a leg's stretch rate for the plate's three shifts and three turns.
    legs = linkages.HIPS + np.array([0, 0, 115]) - linkages.FEET
    assert mobility(np.hstack([legs, np.cross(linkages.HIPS, legs)])) == 0


def test_the_plotter_has_the_joints_that_its_check_expects():
    _, bars, fixed = LINKAGES["plotter"].frame
    links_at_pin = np.bincount([*np.ravel(bars), *fixed])
    assert sorted(links_at_pin) == [2, 2, 3, 3, 3, 3]
    assert LAB.exercises["drawings"].reference[2] == (len(bars) + 1, [1] * sum(links_at_pin - 1))


def test_the_worked_example():
    assert constraint_matrix(*EXAMPLE).tolist() == [[0.6, 0.8, 0, 0], [-1, 0, 1, 0]]


def test_the_plate_stays_level_until_a_pivot_is_moved():
    (motion,) = cranks_frame().motions(solve)
    assert np.allclose(motion[3:], motion[3])
    panel = linkages.three_cranks(solve)
    assert panel.caption == "It swings. From the null space: F = 1."
    panel.set(error=1)
    assert panel.caption == "It is jammed. From the null space: F = 0."


def test_the_earlier_panel_still_reports_the_rank():
    panel = retired.parallel_cranks(lambda *frame: mobility(constraint_matrix(*frame)))
    assert panel.caption == "It swings. From the rank: F = 1."


def test_the_plotter_draws_a_straight_line():
    width, height = np.ptp(turn_crank(LINKAGES["plotter"], solve)[:, -1], axis=0)
    assert width < 1e-5 and height > 0.1


@pytest.mark.parametrize("name", LINKAGES)
def test_a_linkage_keeps_its_lengths_and_stays_in_view(name):
    frame, _, view_mm = LINKAGES[name]
    poses = turn_crank(LINKAGES[name], solve)
    assert frame._replace(points=poses[-1]).lengths() == pytest.approx(frame.lengths(), rel=2e-3)
    low, high = np.transpose(view_mm) / 1000
    assert ((low < poses) & (poses < high)).all()


def test_wrong_motions_show_as_stretched_bars_or_as_none():
    rubber = linkages.in_motion(lambda *frame: np.roll(solve(*frame), 2, axis=1))
    rubber.set(progress=100)
    assert float(rubber.caption.split()[-1].rstrip("%.")) > 5
    assert linkages.in_motion(lambda *_: []).caption.startswith("F = 0")


@pytest.mark.parametrize(
    ("bars", "says"),
    [
        ([], "Return a list of bars"),
        ([(0, 12)], "from 0 to 11"),
        ([(3, 3)], "no length"),
        ([(0, 3), (3, 0)], "listed twice"),
        ([(0, 3)], "even with all its bars"),
        ([(a, b) for a in (0, 1) for b in range(3, 12)], "when the bar (0, 3) breaks"),
    ],
)
def test_a_tower_that_breaks_the_rules_has_no_score(bars, says):
    assert says in LAB.challenges["tower"].attempt(lambda *_: bars).message


def test_a_tower_with_every_bar_is_safe_but_heavy():
    challenge, rng = LAB.challenges["tower"], np.random.default_rng
    every_bar = challenge.run(lambda *_: set(combinations(range(12), 2)), rng(1))
    assert challenge.score(every_bar) > 2 * challenge.score(
        challenge.run(challenge.baseline, rng(1))
    )


def test_a_crank_that_is_too_long_is_drawn_with_an_explanation():
    panel = linkages.four_bar()
    panel.set(angle=0, length=70)
    assert "cannot get here" in panel.caption
    panel.set(angle=180)
    assert panel.caption == "The rocker follows to 140°."


def test_braces_may_be_a_set():
    braces = syllabus("01").exercises["braces"]
    assert braces.verdict(set(braces.reference)).status == "right"


def test_legs_of_one_piece_are_named_without_giving_the_count_away():
    verdict = syllabus("01").exercises["stewart"].verdict((8, [2, 3] * 6))
    assert "one rigid bar" in verdict.message


def test_the_shelf_refuses_a_bay_that_it_lacks():
    with pytest.raises(InputError, match="rows 0 to 2"):
        linkages.shelf([(0, 3)], lambda *_: 0)
