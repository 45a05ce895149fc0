"""General diagnoses and evidence, on exercises that name no mistakes of their own."""

import base64
import math
import os

import numpy as np
import pytest
import sympy as sp

from labkit.course import Exercise, draw_histogram
from tests.course.answers import run_cell


def _triples(rng):
    yield 3, 2, 0
    yield from map(tuple, rng.uniform((-3, 1, -3), (3, 3, 3), (24, 3)).round(2).tolist())


def _tables(rng):
    return [(rng.uniform(-1, 1, shape),) for shape in [(3, 3), (4, 3), (2, 5)] * 4]


def _running_sum(table):
    return np.cumsum(table[:, 0])


SWING = Exercise(
    "swing",
    "Swing",
    lambda a, b, c: (a**2 / (2 * b), b * math.sin(c) + a),
    cases=_triples,
    parts=("energy", "height"),
    hints=[],
)
COLUMN = Exercise("column", "Column", _running_sum, cases=_tables, hints=[], picture=draw_histogram)


def verdict(exercise, body, keep_source=True):
    arguments = "a, b, c" if exercise is SWING else "table"
    source = f"def answer({arguments}):\n" + "".join(f"    {s}\n" for s in body.split(";"))
    namespace = {"np": np, "os": os, "__name__": "__main__", "width": 2.5, "kept": []}
    return exercise.verdict(run_cell(source, namespace, keep_source)["answer"])


LOOP = "out, total = [], 0;for row in table:;    total += row[0];    out.append(total)"


@pytest.mark.parametrize(
    ("exercise", "body", "says"),
    [
        (SWING, "return a**2 / 2 * b, b * np.sin(c) + a", "brackets are missing round `2 * b`"),
        (SWING, "return a**2 / (2 * b), b * np.cos(c) + a", "Is `sin` meant?"),
        (SWING, "return a**2 / (2 * width), width * np.sin(c) + a", "its argument `b`"),
        (SWING, "return a**2 / (2 * b), np.sin(b * c) + a", "`b` belongs outside"),
        (SWING, "return a**2 / (3 * b) + 0, b * np.sin(c) + a", "the number 3"),
        (SWING, "return a**2 / (2 * b) + 1, b * np.sin(c) + a + 1", "in another place too"),
        (COLUMN, "return np.cumsum(table[0])", "takes a row"),
        (COLUMN, "return np.cumsum(table[:, 1])", "off by one"),
        (COLUMN, f"{LOOP};    return out", "`return` is inside the loop"),
        (COLUMN, f"{LOOP.replace('+=', '=')};return out", "overwrites `total`"),
        (COLUMN, "x = table[:, 0];np.cumsum(x);return x", "leaves `x` as it is"),
    ],
)
def test_one_edit_of_the_source_finds_the_slip_and_its_line(exercise, body, says):
    found = verdict(exercise, body)
    assert says in found.message
    assert found.evidence["In the line"] in body


@pytest.mark.parametrize(
    ("exercise", "body", "says"),
    [
        (SWING, "return (a ^ 2) / (2 * b), b * np.sin(c) + a", "a power is `**`"),
        (SWING, "return a**2 / 2 * b, b * np.sin(c) + a", "multiplies by `b` where it should div"),
        (SWING, "return a**2 / (2 * width), width * np.sin(c) + a", "reads `width`"),
        (SWING, "return a**2 / (2 * b), b * np.sin(np.radians(c)) + a", "converts `c`"),
        (SWING, "return c**2 / (2 * b), b * np.sin(a) + c", "`a` and `c` have changed places"),
        (SWING, "return a**2 / (2 * b), np.tanh(a * b * c)", "Only `height` is wrong"),
        (SWING, "return a**2 / (np.pi * 2 * b), b * np.sin(c) + a", "1/(π) times"),
        (SWING, "return a**2 / (2 * b), b * np.sin(c) * c / c + a", "only where `c` is 0"),
        (SWING, "return a**2 / (2 * b), b * np.sin(c) + max(a, a * b)", "Only `height`"),
        (SWING, "return a**2 / (2 * b), np.arccos(b + 1)", "`arccos` was given"),
        (SWING, "return a**2 / (2 * b)", "only `energy`"),
        (COLUMN, "return np.cumsum(table[0])", "rows of `table` for its columns"),
        (COLUMN, f"{LOOP};    return out", "`return` inside the loop"),
        (COLUMN, "return np.cumsum(table[:-1, 0])", "last value is missing"),
        (COLUMN, "return np.cumsum(table[: table.shape[1], 0])", "more rows than columns"),
        (COLUMN, "kept.extend(np.cumsum(table[:, 0]));return kept", "same call is made again"),
    ],
)
def test_without_the_source_calls_and_results_tell(exercise, body, says):
    assert says in verdict(exercise, body, keep_source=False).message


def test_an_answer_from_another_process_is_judged_by_its_results():
    class Proxy:
        def __call__(self, a, b, c):
            return a**2 / (2 * b), b * math.sin(-c) + a

    assert SWING.verdict(Proxy()).message == "`c` enters with the wrong sign."


def test_nothing_is_said_of_an_answer_without_a_pattern():
    found = verdict(SWING, "return np.exp(a * c / b), np.tanh(a + b * c)")
    assert (found.diagnosis, found.message) == ("", "It differs on 25 of 25 inputs.")


def test_code_that_acts_on_the_world_is_never_run_edited():
    found = verdict(SWING, "os.getcwd();return a**2 / (2 * b), b * np.cos(c) + a")
    assert found.diagnosis != "repair"


x, y = sp.symbols("x y", real=True)
n = sp.Symbol("n", integer=True)
own = sp.Symbol("x", positive=True)
FORMULA = Exercise("formula", "Formula", y**n * abs(x) + x * y, hints=[])


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (y**n * abs(own) + own * y, "symbols of your own (`x`)"),
        (FORMULA.reference.diff(sp.Symbol("x")), "zero throughout"),
        (y**3 * abs(x) + x * y, "does not contain `n`"),
        (y ** (n + 1) * abs(x) + x * y, "off by one"),
        (y**n * abs(x) + x * y / 2, "`x*y/2` is half"),
        (sp.Eq(x, y), "an equation"),
    ],
)
def test_slips_in_a_formula(answer, says):
    assert says in FORMULA.verdict(answer).message


def test_a_long_formula_shows_its_difference_and_a_short_one_gives_nothing_away():
    long = sp.expand((x + y + 1) ** 5)
    exercise = Exercise("long", "Long", sp.Matrix([x, long]), hints=[])
    evidence = exercise.verdict(sp.Matrix([x, long + 3 * x * y])).evidence
    assert evidence["Yours − expected at [1]"] == "3*x*y"
    assert [*FORMULA.verdict(x).evidence] == ["Yours"]


@pytest.mark.parametrize(
    ("expected", "got", "shown"),
    [
        (np.zeros(500), np.eye(500)[250], "[250]"),
        (1.0000001, 1.0000002, "1.0000002"),
        ((1.0, np.zeros((40, 40))), (1.0, np.diag(np.eye(40)[20])), "[1][20, 20]"),
        (1, "1", "'1'"),
    ],
)
def test_expected_and_yours_never_print_alike(expected, got, shown):
    exercise = Exercise(
        "f", "F", lambda: expected, cases=lambda _: [()], same=lambda a, b: a is b, hints=[]
    )
    evidence = exercise.verdict(lambda: got).evidence
    assert evidence["Expected"] != evidence["Yours"]
    assert shown in evidence["Yours"]


def test_a_picture_comes_from_the_exercise_or_its_judge_and_may_fail():
    found = verdict(COLUMN, "return -np.cumsum(table[:, 0])")
    assert base64.b64decode(found.picture).startswith(b"\x89PNG")
    assert found.picture in found._repr_html_()
    for draw, drawn in (lambda axes: axes.plot([1, 2]), True), (lambda axes: 1 / 0, False):
        judged = Exercise("f", "F", 1, judge=lambda *_, draw=draw: ("No.", draw), hints=[])
        assert (judged.verdict(2).message, bool(judged.verdict(2).picture)) == ("No.", drawn)
