"""For every exercise of every lab: the blank, typical mistakes and the solution."""

import ast
import functools
import importlib

import nbformat
import pytest

from labkit.course import Lab
from labkit.course._blanks import checked_name, is_answer
from labkit.course._syllabus import lab_numbers, syllabus
from tests.support import LABS, ROOT

EXERCISES = [(lab, name) for lab in LABS for name in syllabus(lab[:2]).exercises]


def mistakes_of(lab):
    return importlib.import_module(f"tests.labs.lab{lab[:2]}.mistakes").MISTAKES


MISTAKES = [
    pytest.param(lab, name, *mistake, id=f"{lab}-{name}-{number}")
    for lab, name in EXERCISES
    for number, mistake in enumerate(mistakes_of(lab).get(name, []))
]


@functools.cache
def code_cells(folder, lab):
    cells = nbformat.read(ROOT / folder / f"{lab}.ipynb", 4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def verdict(folder, lab, name, *, change=None, seed=0):
    """Run what the answer needs, and judge what the notebook passes to its check."""
    solved, cells = code_cells("solutions", lab), code_cells(folder, lab)
    end = [checked_name(cell) for cell in cells].index(name)
    own = max(k for k in range(end) if is_answer(solved[k]))
    namespace = {}
    for k, cell in enumerate(cells[:end]):
        source = cell.source
        if k == own and change:
            assert change[0] in source
            source = source.replace(*change)
        if k == 0 or is_answer(solved[k]) or "given" in cell.metadata.get("tags", []):
            exec(source, namespace)
    answer = eval(ast.unparse(ast.parse(cells[end].source).body[0].value.args[1]), namespace)
    return namespace["lab"].exercises[name].verdict(answer, seed)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_blank_is_not_attempted(lab, name):
    assert verdict("notebooks", lab, name).status == "not attempted"


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_the_solution_is_right_whatever_the_seed(lab, name):
    for seed in (1, 2**31):  # nbval tries seed 0
        result = verdict("solutions", lab, name, seed=seed)
        assert result.status == "right", result


@pytest.mark.parametrize(("lab", "name", "old", "new", "says"), MISTAKES)
def test_a_typical_mistake_is_named(lab, name, old, new, says):
    result = verdict("solutions", lab, name, change=(old, new))
    assert result.status == "wrong"
    assert says in result.message


@pytest.mark.parametrize("lab", LABS)
def test_every_exercise_has_one_check_hints_and_a_mistake(lab):
    exercises = Lab(lab[:2]).exercises
    assert [*filter(None, map(checked_name, code_cells("solutions", lab)))] == list(exercises)
    assert {name for name, mistakes in mistakes_of(lab).items() if mistakes} == set(exercises)
    assert all(len(exercise.hints) >= 2 for exercise in exercises.values())


def test_every_lab_has_its_notebook():
    assert [lab[:2] for lab in LABS] == lab_numbers()
