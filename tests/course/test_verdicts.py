import math

import numpy as np
import pytest
import sympy as sp

from labkit import InputError
from labkit.course import CheckFailed, Exercise, Lab, same_angles, same_poses, same_value

x, n = sp.Symbol("x", real=True), sp.Symbol("n", integer=True, positive=True)
k = sp.Symbol("k")


def pose(a):
    return np.array([a, 2 * a, a / 3])


POSE = Exercise(
    "pose",
    "A pose",
    pose,
    cases=lambda rng: [(value,) for value in rng.uniform(1, 3, 5)],
    same=same_poses,
    hints=["First <b>.", "Second `code`."],
)


@pytest.mark.parametrize(
    ("got", "expected"),
    [
        ([1, 2], np.array([1.0, 2.0])),
        (np.array([1, 2]), (1, 2)),
        (sp.pi, np.pi),
        (np.True_, True),
        (" Left", "left"),
        ({"a": [1]}, {"a": np.ones(1)}),
        (2 * sp.sin(x) * sp.cos(x), sp.sin(2 * x)),
        (sp.Symbol("x") ** 2, x**2),
        (0.5 * x, x / 2),
        (sp.Sum(k, (k, 1, n)), n * (n + 1) / 2),
        (sp.Derivative(x**2, x), 2 * x),
        ([x, 1], sp.Matrix([x, 1])),
        (sp.Eq(1, x), sp.Eq(x, 1)),
    ],
)
def test_any_correct_form_is_accepted(got, expected):
    assert same_value(got, expected)


@pytest.mark.parametrize(
    ("got", "expected"),
    [
        (1, np.ones(3)),
        ([1, 2, 3], (1, 2)),
        ("1", 1),
        (1 + 1j, 1),
        (None, np.nan),
        (np.nan, 0),
        (1.001, 1),
        (sp.Abs(x), x),
        (k, x),
        ("x", x),
        (sp.nan, x),
        (x + 1e-4, x),
    ],
)
def test_near_misses_are_not(got, expected):
    assert not same_value(got, expected)


def test_whole_turns_are_forgiven_in_angles_only():
    assert same_angles([0, 7], [2 * np.pi, 7 - 4 * np.pi])
    assert not same_angles(np.pi, 0)
    assert POSE.verdict(lambda a: [a, 2 * a, a / 3 - 2 * np.pi]).status == "right"
    assert POSE.verdict(lambda a: [a + 2 * np.pi, 2 * a, a / 3]).status == "wrong"


@pytest.mark.parametrize(
    ("answer", "says", "usable"),
    [
        (lambda a: -pose(a), "sign", True),
        (lambda a: [a, 2 * a, np.degrees(a / 3)], "third value is off. That is in degrees", True),
        (lambda a: [a, -2 * a, a / 3], "second value is off. The sign", True),
        (lambda a: pose(a) + np.cos(a), "differs on 5 of 5", True),
        (lambda a: None, "`return`", False),
        (lambda a: [a, a], "2 numbers, but should be 3", False),
        (lambda a: pose(a) / np.float64(0), "NaN or infinity", False),
        (lambda a: "text", "type is str", False),
        (lambda a: 1 / 0, "ZeroDivisionError", False),
        (lambda: 0, "Keep the `def` line", False),
        (lambda a: a ^ 2, "a power is `**`", False),
        (lambda a: 1 if pose(a) > 0 else 0, "np.where", False),
        (lambda a: math.cos(pose(a)), "not `math`", False),
        (lambda a: pose(a)[3 / 2], "must be a whole number", False),
        (lambda a: a * ..., "still `...`", False),
        (lambda a: exit(), "It raised", False),
        (3, "A function is asked for", False),
    ],
)
def test_wrong_answers_are_explained(answer, says, usable):
    verdict = POSE.verdict(answer)
    assert (verdict.status, verdict.usable) == ("wrong", usable)
    assert says in verdict.message


def test_the_course_s_own_refusals_read_as_plain_sentences():
    def refuse(a):
        raise InputError("The window misses the tray.")

    assert POSE.verdict(refuse).message == "The window misses the tray."


def test_a_wrong_verdict_shows_the_input_and_both_values():
    exercise = Exercise("f", "F", lambda a: a + 1, cases=lambda _: [(1,), (5,)], hints=[])
    evidence = exercise.verdict(lambda a: 2 * a).evidence
    assert evidence == {"Input": "a=5", "Expected": "6", "Yours": "10"}


def test_a_blank_that_the_answer_needs_is_named():
    def helper():
        raise NotImplementedError

    verdict = POSE.verdict(lambda a: helper())
    assert (verdict.status, verdict.message) == (
        "not attempted",
        "It needs `helper`, which is still blank.",
    )


def test_text_stays_text_and_hints_are_nested():
    html = POSE.verdict(lambda a: "<script>alert(1)</script>")._repr_html_()
    assert "<script>" not in html
    assert "First &lt;b&gt;.<details>" in html
    assert html.endswith("Second <code>code</code>.</details></details></div>")


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Lab("00")


@pytest.mark.parametrize("setting", [("LABKIT_GRADED", "1"), ("NBGRADER_EXECUTION", "autograde")])
def test_when_graded_anything_but_right_raises(lab, monkeypatch, setting):
    lab.check("quarter_turn", 90)
    monkeypatch.setenv(*setting)
    lab.check("quarter_turn", np.pi / 2)
    for answer in (..., 90):
        with pytest.raises(CheckFailed):
            lab.check("quarter_turn", answer)


def test_use_hands_over_what_runs_and_says_so(lab, capsys):
    reference = lab.exercises["lever_tip"].reference

    def right(phi, length):
        return reference(phi, length)

    def wrong(phi, length):
        return phi, length

    for answer, used, says in [
        (right, right, ""),
        (wrong, wrong, "This uses your `lever_tip`, which is not right yet.\n"),
        (..., reference, "Your `lever_tip` is still blank, so this uses the reference.\n"),
        (print, reference, "Your `lever_tip` does not work yet, so this uses the reference.\n"),
    ]:
        assert lab.use("lever_tip", answer) is used
        assert capsys.readouterr().out == says


def test_unknown_names_are_refused(lab):
    with pytest.raises(InputError, match="Choose from 'quarter_turn'"):
        lab.check("nonsense", 1)
    with pytest.raises(InputError, match="Choose from '00', '01'"):
        Lab(1)
