"""General diagnoses and evidence, on exercises that name no mistakes of their own."""

import ast
import base64
import math
import os

import numpy as np
import pytest
import sympy as sp

from labkit.course import Exercise, draw_histogram, same_poses
from labkit.course._diagnoses._repair._values import names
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
        (COLUMN, "return np.cumsum([table[k, 0] for k in range(1, len(table))])", "its start"),
        (SWING, "return a * 2 / 2 / b, b * np.sin(c) + a", "`**` is needed"),
        (SWING, "return 0.5 * a * 2 / b, b * np.sin(c) + a", "a power is `**`"),
        (SWING, "b = a**2 / (2 * b);c = b * np.sin(c) + a;return b, c", "needs the old one"),
        (COLUMN, "x = table[:, 0];return np.cumsum([k for k in range(len(x))])", "is `x[k]`"),
        (COLUMN, "x = table[:, 0];return np.cumsum([x[v] for v in x])", "not an index"),
        (COLUMN, "return np.cumsum(table[:, 0]) * len(table) / 4", "4 stands where `len(table)`"),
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
        (SWING, "s = np.sin(c);return a * c, np.tanh(a + b * c)", "computes `s`, and never"),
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


def test_a_missing_part_is_named_whatever_the_comparison():
    parts = "x", "y", "theta"
    pose = Exercise("p", "P", lambda *p: p, cases=_triples, same=same_poses, parts=parts, hints=[])
    assert pose.verdict(lambda x, y, _: (x, y)).message.startswith("`theta` is missing.")


def test_nothing_is_said_of_an_answer_without_a_pattern():
    found = verdict(SWING, "return np.exp(a * c / b), np.tanh(a + b * c)")
    assert (found.diagnosis, found.message) == ("", "It differs on 25 of 25 inputs.")


NEAREST = Exercise(
    "nearest",
    "Nearest",
    lambda offers, wanted: min(offers, key=lambda offer: abs(offer - wanted)),
    cases=lambda rng: [([1, 4, 7], wanted) for wanted in rng.integers(1, 9, 20).tolist()],
    hints=[],
)


@pytest.mark.parametrize(
    ("total", "says"),
    [
        ("sum([offer, offer])", "one `offer` too many"),
        ("np.add(offer, offer)", "`np.add` does not"),
    ],
)
def test_a_surplus_term_is_named_and_not_a_unit_that_would_disarm_it(total, says):
    source = f"def f(offers, wanted): return min(offers, key=lambda offer: abs({total} - wanted))"
    assert says in NEAREST.verdict(run_cell(source, {"np": np})["f"]).message


def test_a_unit_is_named_only_if_another_amount_would_not_do():
    def message(gap):
        source = f"def f(offers, wanted): return min(offers, key=lambda offer: abs({gap}))"
        return NEAREST.verdict(run_cell(source, namespace)["f"]).message

    namespace = {"__name__": "__main__", "np": np}
    run_cell("def total(*, a, b): return a + b\ndef read(*, x): return np.degrees(x)", namespace)
    assert "degrees" not in message("total(a=offer, b=offer) - wanted")
    assert "is in degrees" in message("read(x=offer) - wanted")


def test_an_argument_that_is_left_out_is_not_said_to_be_rounded():
    def cases(rng):
        return rng.uniform(0.1, 0.9, (12, 2)).tolist()

    exercise = Exercise("sum", "Sum", lambda a, b: a + b, cases=cases, hints=[])
    assert "`a` were always 0" in exercise.verdict(np.vectorize(lambda a, b: b)).message


def test_a_mistake_that_fits_the_first_choices_by_luck_is_not_named():
    draws = iter([[(0,), (1,), (2,), (9,)], *[[(6,), (9,)]] * 99])
    exercise = Exercise(
        "large",
        "Large",
        lambda x: x > 10,
        cases=lambda _: next(draws),
        mistakes={"The limit is not 5.": lambda x: x > 5},
        hints=[],
    )
    assert exercise.verdict(lambda x: x > 8).diagnosis != "known mistake"


def test_the_search_never_puts_a_list_inside_itself():
    """NumPy would unpack it for ever, and no time limit can stop that."""
    body = "out = [];for row in table:;    x = row[0];    out.append(x);return np.array(out)"
    source = "def f(table):\n" + "".join(f"    {line}\n" for line in body.split(";"))
    edits = [*names(ast.parse(source).body[0])]
    assert "`x` stands where `row` is needed." in [edit.message for edit in edits]
    assert not [edit for edit in edits if edit.text == "out" and edit.node.lineno == 5]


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
        (y**n * abs(x) + y, "`y` lacks a factor `x`"),
        (y**n * x + x * y, "use `abs`"),
        (sp.Eq(x, y), "an equation"),
    ],
)
def test_slips_in_a_formula(answer, says):
    assert says in FORMULA.verdict(answer).message


def test_brackets_of_a_fraction_and_a_factor_on_several_formulas():
    fraction = Exercise("f", "F", x + y / (1 - x * y), hints=[])
    assert "`-x*y` belongs below" in fraction.verdict(x + y / 1 - x * y).message
    pair = Exercise("f", "F", (x, sp.Matrix([x, y])), hints=[])
    assert "twice too large" in pair.verdict((2 * x, 2 * sp.Matrix([x, y]))).message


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
