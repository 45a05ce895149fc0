"""For every exercise of every lab: the blank, typical mistakes, the solution and other routes."""

import importlib
from textwrap import dedent

import nbformat
import pytest

from labkit.course import rehearse
from labkit.course._blanks import checked_name
from labkit.course._syllabus import lab_numbers, syllabus
from tests.support import LABS, ROOT

EXERCISES = [
    (lab, name) for lab in LABS for name in syllabus(lab[:2]).exercises | syllabus(lab[:2]).retired
]


def table(lab, module, variable):
    """A table in the lab's own folder of tests."""
    if not (ROOT / f"tests/labs/lab{lab[:2]}/{module}.py").exists():
        return {}
    return getattr(importlib.import_module(f"tests.labs.lab{lab[:2]}.{module}"), variable)


def each(module, variable):
    return [
        pytest.param(lab, name, entry, id=f"{lab}-{name}-{number}")
        for lab, name in EXERCISES
        for number, entry in enumerate(table(lab, module, variable).get(name, []))
    ]


def verdict(lab, name, **options):
    """A retired exercise is tried in the released notebook that still has it."""
    home = ROOT if name in syllabus(lab[:2]).exercises else ROOT / "tests/released"
    return rehearse(home / "solutions" / f"{lab}.ipynb", name, **options)


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_blank_is_not_attempted(lab, name):
    assert verdict(lab, name, blank=True).status == "not attempted"


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_solution_is_right_whatever_the_seed(lab, name):
    for seed in (1, 2**31):  # nbval tries seed 0
        result = verdict(lab, name, seed=seed)
        assert result.status == "right", result


@pytest.mark.parametrize(("lab", "name", "mistake"), each("mistakes", "MISTAKES"))
def test_a_typical_mistake_is_named(lab, name, mistake):
    old, new, says = mistake
    result = verdict(lab, name, change=(old, new))
    assert result.status == "wrong"
    assert says in result.message


@pytest.mark.parametrize(("lab", "name", "route"), each("routes", "ROUTES"))
def test_another_route_is_right_too(lab, name, route):
    how = {"code": dedent(route)} if isinstance(route, str) else {"change": route}
    result = verdict(lab, name, seed=3, **how)
    assert result.status == "right", result


@pytest.mark.parametrize("lab", LABS)
def test_every_exercise_has_one_check_hints_and_a_mistake(lab):
    exercises, retired = syllabus(lab[:2]).exercises, syllabus(lab[:2]).retired
    cells = nbformat.read(ROOT / "solutions" / f"{lab}.ipynb", 4).cells
    assert [*filter(None, map(checked_name, cells))] == list(exercises)
    assert not {*exercises} & {*retired}
    mistakes = table(lab, "mistakes", "MISTAKES")
    assert {name for name in mistakes if mistakes[name]} == {*exercises, *retired}
    assert {*table(lab, "routes", "ROUTES")} <= {*exercises, *retired}
    assert all(len(exercise.hints) >= 2 for exercise in exercises.values())


@pytest.mark.parametrize(
    ("lab", "name"), [(lab, name) for lab in LABS for name in syllabus(lab[:2]).challenges]
)
def test_a_challenge_tells_the_solution_and_the_best_from_the_baseline(lab, name):
    notebook = ROOT / "solutions" / f"{lab}.ipynb"
    assert rehearse(notebook, name, blank=True).status == "not attempted"
    board = rehearse(notebook, name)
    assert hasattr(board, "scores"), board
    sign = -1 if board.lower_is_better else 1
    baseline, solution, best = (sign * score for score in board.scores)
    assert baseline < solution and baseline < best, board


def test_every_lab_has_its_notebook():
    assert [lab[:2] for lab in LABS] == lab_numbers()
