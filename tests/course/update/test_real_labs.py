"""Copies that version 0.1.0 made are carried into today's labs.

The tests run only what the answers need. To run the whole of one updated lab in a kernel:

    python -m tests.course.update.test_real_labs 07
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
import pytest

from labkit.cli import main
from labkit.course import Lab
from labkit.course._blanks import checked_name
from labkit.course._copies._copy import first_release
from labkit.course._copies._definitions import Scope
from labkit.course._copies._handout import digest, entries
from labkit.course._copies._merge import KEPT
from labkit.course._copies._names import statements
from tests.released import LABS, student_notebook, worked_notebook
from tests.support import ROOT

each_lab = pytest.mark.parametrize("lab", LABS)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def updated(lab, folder=Path()):
    nbformat.write(worked_notebook(lab), path := folder / f"{lab}.ipynb")
    assert main(["update", str(folder)]) == 0
    return nbformat.read(path, 4)


def answers(lab):
    """The text of each answer and reply, by its role and key."""
    pairs = zip(entries(student_notebook(lab).cells), worked_notebook(lab).cells, strict=True)
    return {entry[2:]: cell.source for entry, cell in pairs if entry.id in LABS[lab]["blanks"]}


def todays_cells(lab):
    return nbformat.read(ROOT / "notebooks" / f"{lab}.ipynb", 4).cells


@each_lab
def test_the_table_describes_the_release(lab):
    record, notebook = first_release()["labs"][lab], student_notebook(lab)
    assert record["cells"] == [str(entry) for entry in entries(notebook.cells)]
    assert record["released"] == notebook.metadata.labkit.released
    assert [key for role, key in answers(lab) if role == "answer"] == LABS[lab]["exercises"]


def test_start_replaces_untouched_copies():
    for lab in LABS:
        nbformat.write(student_notebook(lab), f"{lab}.ipynb")
    assert main(["start", ".", "--copy-only"]) == 0
    for lab in LABS:
        assert nbformat.read(f"{lab}.ipynb", 4).cells == todays_cells(lab)


def test_a_data_set_of_the_release_is_replaced(tmp_path, monkeypatch):
    name = "datasets/gecko-calibration.csv"
    for folder in ("course/datasets", "my-labs/datasets"):
        Path(folder).mkdir(parents=True)
    Path("course", name).write_text("corrected")
    Path("my-labs", name).write_bytes(b"as released\r\n")
    monkeypatch.setitem(first_release()["datasets"], Path(name).name, digest("as released\n"))
    monkeypatch.setattr("labkit.course._workspace.bundled", (tmp_path / "course").joinpath)
    assert main(["start", "--copy-only"]) == 0
    assert Path("my-labs", name).read_text() == "corrected"


def test_a_copy_is_known_even_without_its_metadata(tmp_path, monkeypatch):
    lab = "00-getting-started"
    today = nbformat.read(ROOT / "notebooks" / f"{lab}.ipynb", 4)
    today.cells[0].source += "\n\nA correction."
    (tmp_path / "course/notebooks").mkdir(parents=True)
    nbformat.write(today, f"course/notebooks/{lab}.ipynb")
    monkeypatch.setattr("labkit.course._workspace.bundled", (tmp_path / "course").joinpath)
    Path(f"{lab}.ipynb").write_text(json.dumps({**worked_notebook(lab), "metadata": {}}))
    assert main(["update"]) == 0
    texts = [cell.source for cell in nbformat.read(f"{lab}.ipynb", 4).cells]
    assert texts[0] == today.cells[0].source and set(answers(lab).values()) <= set(texts)


@each_lab
def test_every_answer_is_in_its_place_or_at_the_end(lab):
    notebook = updated(lab)
    nbformat.validate(notebook)
    texts = [cell.source for cell in notebook.cells]
    by_id = {cell.id: cell.source for cell in notebook.cells}
    places = {entry[2:]: entry.id for entry in entries(todays_cells(lab))}
    for (role, key), text in answers(lab).items():
        assert texts.count(text) == 1
        if (role, key) in places or ("check", key) in places:
            assert by_id[places[role, key]] == text
        else:
            assert texts.index(text) > texts.index(KEPT)
    assert {cell.id for cell in todays_cells(lab)} <= set(by_id)


@each_lab
def test_every_carried_answer_is_still_right(lab, monkeypatch):
    verdicts = {}

    def check(self, name, answer):
        verdicts[name] = self.exercises[name].verdict(answer, 0)

    monkeypatch.setattr(Lab, "check", check)
    cells = [cell for cell in updated(lab).cells if cell.cell_type == "code"]
    roles = {entry.id: entry.role for entry in entries(todays_cells(lab))}
    names = {}
    for cell in cells:
        given = cell is cells[0] or "given" in cell.metadata.get("tags", [])
        carried = roles.get(cell.id, "answer") == "answer"
        if given or carried or checked_name(cell) in LABS[lab]["exercises"]:
            exec(cell.source, names)
    assert {name: v for name, v in verdicts.items() if v.status != "right"} == {}
    assert set(verdicts) == set(LABS[lab]["exercises"])


@each_lab
def test_the_lab_does_not_reuse_a_name_that_a_carried_function_needs(lab):
    scope, relied_on = Scope(), {}
    for cell in updated(lab).cells:
        if cell.source == KEPT:
            break
        for statement in statements(cell):
            for name in statement.sets & relied_on.keys():
                assert statement.meaning == relied_on[name], f"{name} changes in:\n{cell.source}"
        scope.run(cell)
        if cell.source in answers(lab).values():
            used = {name for statement in statements(cell) for name in statement.reads_later}
            relied_on |= {name: scope.setters[name].meaning for name in used & scope.setters.keys()}


def run_whole(number):
    from nbclient import NotebookClient

    (lab,) = (lab for lab in LABS if lab.startswith(number))
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "datasets", Path(folder, "datasets"))
        notebook = updated(lab, Path(folder))
        NotebookClient(notebook, force_raise_errors=True).execute(cwd=folder)
    for cell in filter(checked_name, notebook.cells):
        shown = [output.data["text/plain"] for output in cell.outputs if "data" in output]
        print(f"{checked_name(cell)}: {shown[-1].splitlines()[0]}")


if __name__ == "__main__":
    run_whole(sys.argv[1])
