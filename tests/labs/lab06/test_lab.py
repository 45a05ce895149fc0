"""What the text of lab 06 says of its panels, and how they bear a student's answers."""

import pytest

from labkit import data
from labkit.course._syllabus import syllabus
from labkit.labs.lab06 import figures as moments
from labkit.mechanisms import MAZES


def exercise(number, name):
    return syllabus(number).exercises[name]


@pytest.mark.parametrize(
    ("number", "name", "answer"),
    [
        ("06", "impostor", [1000 * polygon for polygon in MAZES["islands"].obstacles]),
        ("06", "hu", lambda eta: [0.0] * 6),
    ],
)
def test_an_answer_that_would_crash_the_next_cell_is_not_used(number, name, answer):
    verdict = exercise(number, name).verdict(answer)
    assert verdict.status == "wrong"
    assert not verdict.usable


def test_an_agreement_that_works_in_place_leaves_the_sliding_maps_alone():
    lowest = []

    def in_place(a, b, shift):
        lowest.append(min(a.min(), b.min()))
        a -= a.mean(axis=1, keepdims=True)
        b -= b.mean(axis=1, keepdims=True)
        return exercise("06", "agreement").reference(a, b, shift)

    moments.sliding(data.load("maze-maps"), in_place).set(shift=-135)
    assert min(lowest) >= 0
