"""A lab of one's own, made in an empty folder as docs/writing-a-lab.md says."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from labkit import InputError
from labkit.cli import main
from labkit.course import Lab, progress
from labkit.course._syllabus import syllabus
from tests.support import ROOT

PAGE = (ROOT / "docs/writing-a-lab.md").read_text(encoding="utf-8")
FIRST, EXERCISE, ANSWER, CHECK, AGAIN, CHANGE, *_ = re.findall(r"```\w+\n(.*?)```", PAGE, re.S)


def follow(commands, monkeypatch):
    for program, *arguments in map(str.split, commands.splitlines()):
        if program == "cd":
            monkeypatch.chdir(*arguments)
        elif program == "labkit":
            assert main(arguments) == 0
        else:
            subprocess.run([sys.executable, *arguments], check=True)


def run(notebook, folder):
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.get("data", {}).get("text/plain", "") for output in outputs]


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["new-lab", ".", "brakes"]) == main(["release"]) == 0
    return tmp_path


def test_the_page_leads_to_a_lab_that_a_student_can_work_through(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(FIRST, monkeypatch)
    solutions = tmp_path / "my-course/solutions"
    with (solutions / "lab13_brakes/exercises.py").open("a") as file:
        file.write(EXERCISE)
    solved = nbformat.read(solutions / "13-brakes.ipynb", 4)
    solved.cells += map(nbformat.v4.new_code_cell, (ANSWER, CHECK))
    nbformat.write(solved, solutions / "13-brakes.ipynb")
    assert main(["release", "--check"]) == 1
    follow(AGAIN, monkeypatch)

    home = shutil.move(tmp_path / "my-course/notebooks", tmp_path / "student")
    shutil.rmtree(solutions)
    notebook = nbformat.read(home / "13-brakes.ipynb", 4)
    assert "SOLUTION" not in str(notebook) and "** 0.5" not in str(notebook)
    notebook.cells[-2].source = ANSWER
    shown = run(notebook, home)
    verdicts = [
        text.split(":")[0] for text in shown if re.match(r"(Right|Wrong|Not attempted):", text)
    ]
    assert verdicts == ["Not attempted", "Not attempted", "Right"]
    assert "It needs 0.16 m" in str(notebook)
    assert [*progress(home).labs["13-brakes"].values()] == [False, False, True]
    assert "13-brakes Stopping in time" in repr(progress(home))


def test_one_of_our_exercises_is_changed_from_beside_the_notebook(tmp_path, monkeypatch):
    (tmp_path / "lab00").mkdir()
    (tmp_path / "lab00/__init__.py").touch()
    (tmp_path / "lab00/exercises.py").write_text(CHANGE)
    monkeypatch.chdir(tmp_path)
    assert Lab("00").exercises["quarter_turn"].hints == ["Ask your tutor."]
    assert syllabus("00").exercises["quarter_turn"].hints != ["Ask your tutor."]
    assert syllabus("00", tmp_path).predictions == syllabus("00").predictions


def test_a_retired_exercise_is_checked_but_not_counted(course, capsys):
    retired = (
        "from labkit.course import Exercise\nEXERCISES = [Exercise('old', 'Old', 1, hints=[])]"
    )
    (course / "notebooks/lab_brakes/retired.py").write_text(retired)
    os.chdir(course / "notebooks")
    Lab("brakes").check("old", 1)
    assert "Right" in capsys.readouterr().out
    assert "old" not in progress().labs["brakes"]


def test_labs_of_one_name_in_two_folders_stay_apart(course):
    exercises = course / "notebooks/lab_brakes/exercises.py"
    exercises.write_text(exercises.read_text().replace("Stopping in time", "Another"))
    titles = [syllabus("brakes", course / name).title for name in ("solutions", "notebooks")]
    assert titles == ["Stopping in time", "Another"]


def test_an_edit_to_the_handed_out_package_is_rescued(course):
    copy = course / "notebooks/lab_brakes/figures.py"
    copy.write_text("# an afternoon's work")
    os.utime(copy, (2**31 - 9, 2**31 - 9))
    assert main(["release"]) == 0
    assert (course / "my-labs/rescued/figures-1.py").read_text() == "# an afternoon's work"
    assert copy.read_text() == (course / "solutions/lab_brakes/figures.py").read_text()


def test_a_notebook_without_its_package_is_told_what_it_lacks(course):
    with pytest.raises(InputError, match="folder lab_brakes must lie beside"):
        Lab("brakes")


@pytest.mark.parametrize(
    ("name", "says"),
    [("brakes", "exists already"), ("07", "labkit's own"), ("../up", "cannot"), ("a b", "cannot")],
)
def test_a_bad_name_writes_nothing(course, capsys, name, says):
    before = sorted(course.rglob("*"))
    assert main(["new-lab", ".", name]) == 1
    assert says in capsys.readouterr().err
    assert sorted(course.rglob("*")) == before


def test_deleting_a_lab_breaks_no_other(tmp_path):
    leave_out = shutil.ignore_patterns("lab07", "07-*", "__pycache__")
    for folder in "labkit", "notebooks", "datasets":
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=leave_out)
    script = """
import importlib, pkgutil, labkit.course, labkit.labs
for module in pkgutil.walk_packages(labkit.labs.__path__, "labkit.labs."):
    importlib.import_module(module.name)
print(*labkit.course.progress().labs)
"""
    labs = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).split()
    assert "07" not in labs and {"06", "08"} <= {*labs}
