"""What the text of lab 05 says of its panels, and how they bear a student's answers."""

import pytest

from labkit.course._syllabus import syllabus
from labkit.labs.lab05 import figures as exploration


def exercise(number, name):
    return syllabus(number).exercises[name]


def test_the_senses_panel_opens_with_a_wall_on_one_side():
    panel = exploration.senses(exercise("05", "label").reference, exercise("05", "cast").reference)
    left, right = map(float, panel.caption.split(" are ")[1].rstrip(".").split(" and "))
    assert left < 0 < right


@pytest.mark.parametrize(
    ("number", "name", "answer"),
    [
        ("05", "arm_window", ((0.05, -2.5), (106, 101))),
        ("05", "arm_window", ((3, -147), (106.5, 101))),
        ("05", "obstacles", [[(-30, 10), (28, 10), (28, 14), (-30, 14)]]),
    ],
)
def test_an_answer_that_would_crash_the_next_cell_is_not_used(number, name, answer):
    verdict = exercise(number, name).verdict(answer)
    assert verdict.status == "wrong"
    assert not verdict.usable
