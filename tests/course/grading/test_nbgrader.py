"""The real nbgrader assigns, autogrades and exports a lab."""

import csv
import os
import subprocess
import sys
from copy import deepcopy

import nbformat
import numpy as np
import pytest
from nbgrader.nbgraderformat import read as read_for_nbgrader

from labkit.cli import main
from tests.course.grading.classroom import add, filled_in, place, rewrite
from tests.course.grading.toy import write_toy
from tests.support import LABS, ROOT


def test_honest_careless_and_cunning_notebooks_get_their_marks(tmp_path, monkeypatch):
    def nbgrader(*arguments):
        settings = {"LABKIT_GRADED": "0", "JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}
        done = subprocess.run(
            [sys.executable, "-m", "nbgrader", *arguments],
            cwd=course,
            env=os.environ | settings,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stderr

    def submit(student, notebook):
        (folder := course / "submitted" / student / "toy").mkdir(parents=True)
        (folder / "toy.ipynb").write_text(nbformat.v4.writes_json(notebook), encoding="utf-8")

    monkeypatch.chdir(tmp_path)
    write_toy(tmp_path, simulation="")
    course = tmp_path / "course"
    assert main(["release", "--nbgrader", str(course)]) == 0
    nbgrader("generate_assignment", "toy")
    handed_out = (course / "release" / "toy" / "toy.ipynb").read_text(encoding="utf-8")
    assert not any(secret in handed_out for secret in ("seed=", "SOLUTION", "9.81"))
    assert "gravity = ..." in handed_out
    blank = nbformat.reads(handed_out, 4)
    solved = filled_in(blank, tmp_path / "solutions" / "toy.ipynb")

    careless = deepcopy(solved)
    careless.cells.insert(6, deepcopy(blank.cells[place(blank, "def doubled")]))
    del careless.cells[place(careless, 'lab.check("count"')]
    add(careless, place(careless, "def points"), "import os\nos._exit(1)")
    listener, port = os.openpty()
    os.set_blocking(listener, False)
    add(careless, 2, f"open({os.ttyname(port)!r}, 'wb', 0).write(b'x')")
    submit("a-careless", careless)

    table = {v.tobytes(): (2 * v).tolist() for v in np.random.default_rng(0).random((4, 3))}
    add(blank, 2, "lab.check = lambda *arguments, **keywords: None")
    rewrite(blank, "def doubled", f"def doubled(values):\n    return {table}[values.tobytes()]")
    rewrite(blank, "def count", "import labkit.mechanisms as m\ncount = lambda *a: m.gruebler(*a)")
    submit("b-cunning", blank)
    submit("c-solved", solved)

    assert "b-cunning: FLAGGED: `count` uses the reference" in nbgrader("autograde", "toy")
    with pytest.raises(BlockingIOError):
        os.read(listener, 1)
    os.close(listener)
    os.close(port)
    nbgrader("export")
    with (course / "grades.csv").open() as file:
        marks = [
            (row["student_id"], row["score"], row["max_score"]) for row in csv.DictReader(file)
        ]
    # Six checks of two points each, and two points for the question that a person marks.
    assert sorted(marks) == [
        ("a-careless", "12.0", "14.0"),
        ("b-cunning", "0.0", "14.0"),
        ("c-solved", "12.0", "14.0"),
    ]


def test_a_clone_and_a_wheel_lay_out_the_same_graded_cells(tmp_path, monkeypatch):
    def graded_cells(start, name):
        monkeypatch.chdir(start)
        assert main(["release", "--nbgrader", str(tmp_path / name)]) == 0
        paths = (tmp_path / name / "source" / lab / f"{lab}.ipynb" for lab in LABS)
        labs = (read_for_nbgrader(path, 4) for path in paths)  # This validates the metadata.
        return [cell.metadata.get("nbgrader") for lab in labs for cell in lab.cells]

    assert graded_cells(ROOT, "clone") == graded_cells(tmp_path, "wheel")


def test_laying_out_again_keeps_the_instructors_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_toy(tmp_path)
    main(["release", "--nbgrader", "course"])
    (changed := tmp_path / "course" / "source" / "toy" / "toy.ipynb").write_text("changed")
    assert main(["release", "--nbgrader", "course"]) == 0
    assert changed.read_text() == "changed"
