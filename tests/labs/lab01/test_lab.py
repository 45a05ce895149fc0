"""What the text of lab 01 says of its panels, and how they bear a student's answers."""

import pytest

from labkit import InputError
from labkit.course._syllabus import syllabus
from labkit.labs.lab01 import figures as linkages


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
