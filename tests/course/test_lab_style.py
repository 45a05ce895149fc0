"""The limits that keep the labs alike."""

import functools
import importlib
import itertools
import re

import nbformat
import pytest

from labkit.course._blanks import checked_name, is_answer, submission
from labkit.course._release import outdated
from labkit.course._syllabus import syllabus
from tests.support import LABS, ROOT


@pytest.fixture(params=LABS)
def lab(request):
    return request.param


@functools.cache
def changes():
    return outdated(ROOT)


def cells_of(lab, kind, folder="solutions"):
    cells = nbformat.read(ROOT / folder / f"{lab}.ipynb", 4).cells
    return [cell for cell in cells if cell.cell_type == kind]


def test_the_student_notebook_is_up_to_date(lab):
    assert ROOT / "notebooks" / f"{lab}.ipynb" not in changes(), "run `labkit release`"


def test_length(lab):
    prose = "\n".join(cell.source for cell in cells_of(lab, "markdown", "notebooks"))
    words = len(re.findall(r"[A-Za-z][\w'’-]*", re.sub(r"\$+[^$]+\$+", "", prose)))
    checks = sum(bool(checked_name(cell)) for cell in cells_of(lab, "code"))
    assert 1000 <= words <= 3000
    assert 4 <= checks <= 7


def test_title_question_and_sources(lab):
    cells = cells_of(lab, "markdown")
    assert cells[0].source.startswith(f"# Lab {lab[:2]}: {syllabus(lab[:2]).title}\n")
    assert any(map(is_answer, cells))
    assert "## Sources" in cells[-1].source


def test_code_cells_are_short_and_use_public_names(lab):
    for cell in cells_of(lab, "code"):
        assert len(cell.source.splitlines()) <= 25, cell.source
        assert not re.search(r"labkit[\w.]*(\._| import _)|^\s*[!%]pip", cell.source, re.M)


def test_solutions_are_saved_without_outputs(lab):
    assert not any(cell.outputs or cell.execution_count for cell in cells_of(lab, "code"))


def code_of(lab):
    return "\n".join(cell.source for cell in cells_of(lab, "code"))


def test_predictions_are_committed_to(lab):
    predictions = syllabus(lab[:2]).predictions
    assert re.findall(r'(?m)^lab\.predict\("(\w+)"\)', code_of(lab)) == list(predictions)
    assert len(predictions) >= 2
    assert all(prediction.replies for prediction in predictions.values())
    assert not [cell.source for cell in cells_of(lab, "markdown") if "**Predict" in cell.source]


@pytest.mark.parametrize("lab", [lab for lab in LABS if lab[:2] != "00"])
def test_there_is_one_challenge(lab):
    handed_in = filter(None, map(submission, cells_of(lab, "code")))
    (name,) = syllabus(lab[:2]).challenges
    assert [each.name for each in handed_in if each.to == "challenge"] == [name]


def test_a_folded_discussion_follows_each_check(lab):
    cells = nbformat.read(ROOT / "solutions" / f"{lab}.ipynb", 4).cells
    for check, after in itertools.pairwise(cells):
        if checked_name(check):
            assert after.source.startswith("<details>\n<summary>Discussion"), check.source


def test_every_diagram_is_shown_and_no_label_covers_another(lab):
    diagrams = importlib.import_module(f"labkit.labs.lab{lab[:2]}.diagrams")
    assert diagrams.__all__
    for name in diagrams.__all__:
        assert f"diagrams.{name}()" in code_of(lab)
        figure = getattr(diagrams, name)().figure
        figure.draw_without_rendering()
        labels = [text for axes in figure.axes for text in [*axes.texts, axes.title]]
        boxes = [(t.get_text(), t.get_window_extent().padded(-1)) for t in labels if t.get_text()]
        assert boxes, name
        for (first, a), (second, b) in itertools.combinations(boxes, 2):
            assert not a.overlaps(b), f"in {name}, {first!r} covers {second!r}"


def test_the_instructors_page_gives_each_exercise_a_kind(lab):
    page = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    section = re.search(rf"(?ms)^### Lab {lab[:2]}: .*?(?=^#|\Z)", page)[0]
    lines = re.findall(r"(?m)^\*\*(Copy|Apply|Design):\*\* (.*)", section)
    kinds = [(name, kind) for kind, names in lines for name in re.findall(r"`(\w+)`", names)]
    assert sorted(name for name, _ in kinds) == sorted(syllabus(lab[:2]).exercises)
    assert sum(kind == "Copy" for _, kind in kinds) <= 2
