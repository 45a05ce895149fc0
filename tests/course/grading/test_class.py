"""Which notebook counts for whom, and what grades.csv says."""

import json
from copy import deepcopy

import nbformat
import pytest

from labkit.cli import main
from labkit.course._grading._reading import handed_out, read_course
from labkit.course._release import read_solution
from tests.course.grading.classroom import blank, filled_in, graded, hand_in, place, rewrite
from tests.course.grading.toy import write_toy
from tests.support import LABS, ROOT

RELEASED = ROOT / "tests" / "released"
LAB = "07-odometry"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_each_student_has_a_row_for_each_lab_whatever_they_handed_in(tmp_path, capsys):
    whole = hand_in(tmp_path, "ada", blank(LAB), "my-labs/lab7 (2).ipynb")
    hand_in(tmp_path, "ada", blank(LABS[0]), "07-odometry.ipynb.json")
    hand_in(tmp_path, "ada", blank(LABS[1]), ".ipynb_checkpoints/01-checkpoint.ipynb")
    hand_in(tmp_path, "ben", blank(LAB), "Lab_07.ipynb").write_text(whole.read_text()[:900])
    hand_in(tmp_path, "cy", nbformat.v4.new_notebook(), "Untitled.ipynb")
    (tmp_path / "in" / "cy" / "labs.zip").touch()
    (tmp_path / "in" / "cy" / "07.ipynb").symlink_to(whole)
    (tmp_path / "in" / "dee").mkdir()
    (tmp_path / "in" / "stray.ipynb").touch()
    rows = graded(tmp_path, "--jobs", "1")
    assert list(rows[0]) == ["student", "lab", "score", "max_score", "note"]
    notes = {(row["student"], row["lab"]): row["note"] for row in rows}
    assert list(notes) == [(s, lab) for s in ("ada", "ben", "cy", "dee") for lab in (LABS[0], LAB)]
    assert notes["ada", LAB] == notes["ada", LABS[0]] == ""
    assert "Lab_07.ipynb: this is not a notebook" in notes["ben", LAB]
    assert notes["ben", LABS[0]] == notes["dee", LAB] == "Nothing was handed in."
    assert all(words in notes["cy", LAB] for words in ("labs.zip", "Untitled", "is a link"))
    assert {row["score"] for row in rows} == {"0"} and "0" not in {row["max_score"] for row in rows}
    printed = capsys.readouterr().out
    assert "stray.ipynb" in printed and "Marking: 2 of 2" in printed


def test_names_stay_text_and_earlier_grades_are_kept(tmp_path):
    write_toy(tmp_path)
    names = ["=1+1", "-x", "@a", "007", "1e5", "3-4", "Mar 1", "1234567", "Müller, <b>Jörg"]
    for name in names:
        hand_in(tmp_path, name, nbformat.read("notebooks/toy.ipynb", 4))
    (table := tmp_path / "course" / "grades.csv").parent.mkdir()
    table.write_text("marks given by hand")
    written = {row["student"] for row in graded(tmp_path, "--jobs", "1")}
    assert written == {*(f"'{name}" for name in names[:-2]), *names[-2:]}
    assert (tmp_path / "course" / "earlier-grades" / "1.csv").read_text() == "marks given by hand"
    assert "<b>Jörg" not in (tmp_path / "course" / "class.html").read_text(encoding="utf-8")


def test_the_best_notebook_counts_at_the_instructors_points(tmp_path):
    fresh, solved = write_toy(tmp_path)
    main(["release", "--nbgrader", "course"])
    source = nbformat.read(path := "course/source/toy/toy.ipynb", 4)
    source.cells[place(source, 'check("gravity"')].metadata.nbgrader.points = 0.5
    source.cells[place(source, 'check("count"')].metadata.nbgrader.points = 0
    nbformat.write(source, path)
    rewrite(worse := deepcopy(solved), "gravity = ", "gravity = 10")
    for name, notebook in {"a": worse, "b": solved, "c": solved, "d": fresh}.items():
        hand_in(tmp_path, "ada", notebook, f"{name}.ipynb")
    (row,) = graded(tmp_path)
    assert list(row.values())[2:] == ["8.5", "8.5", "Of 2 notebooks, b.ipynb counts, as the best."]


def test_a_backup_counts_only_for_want_of_other_work(tmp_path):
    fresh, solved = write_toy(tmp_path)
    rewrite(worse := deepcopy(solved), "gravity = ", "gravity = 10")
    for student, notebook in {"ada": worse, "bo": fresh}.items():
        hand_in(tmp_path, student, notebook)
        hand_in(tmp_path, student, solved, "backups/toy-1.ipynb")
    ada, bo = graded(tmp_path)
    assert (int(ada["max_score"]) - int(ada["score"]), ada["note"]) == (2, "")
    assert bo["score"] == bo["max_score"]


def test_an_exercise_without_its_check_may_still_be_used(tmp_path):
    fresh, work = write_toy(tmp_path)
    main(["release", "--nbgrader", "course"])
    source = nbformat.read(path := "course/source/toy/toy.ipynb", 4)
    del source.cells[place(source, 'check("doubled"')]
    nbformat.write(source, path)
    rewrite(work, "def doubled", fresh.cells[place(fresh, "def doubled")].source)
    hand_in(tmp_path, "ada", work)
    assert list(graded(tmp_path)[0].values())[2:] == ["10", "10", ""]


def test_the_first_release_is_marked_on_its_own_exercises(tmp_path):
    main(["release", "--nbgrader", "course"])
    path = tmp_path / "course" / "source" / LAB / f"{LAB}.ipynb"
    source = nbformat.read(path, 4)
    source.metadata.labkit.released = "of a later release"
    del source.cells[-20:]
    nbformat.write(source, path)
    solution = RELEASED / "solutions" / f"{LAB}.ipynb"
    old = nbformat.v4.new_notebook(cells=handed_out(read_solution(solution))[0])
    hand_in(tmp_path, "ada", filled_in(old, solution))
    (row,) = graded(tmp_path)
    assert (row["score"], row["max_score"]) == ("12", "12")
    assert "earlier release" in row["note"]


def test_every_released_lab_is_known_with_its_exercises(tmp_path):
    main(["release", "--nbgrader", "course"])
    editions = {each.released: each for each in read_course(tmp_path / "course")}
    for lab, pinned in json.loads((RELEASED / "labs.json").read_text(encoding="utf-8")).items():
        edition = editions[pinned["metadata"]["labkit"]["released"]]
        assert (edition.lab, [task.name for task in edition.tasks]) == (lab, pinned["exercises"])


def test_each_course_has_seeds_of_its_own_and_keeps_them(tmp_path):
    def seeds(course):
        main(["release", "--nbgrader", course])
        return [task.seed for each in read_course(tmp_path / course) for task in each.tasks]

    write_toy(tmp_path)
    assert seeds("a") == seeds("a") and not set(seeds("a")) & {0, *seeds("b")}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["course", "missing"], "no such folder"),
        (["course", "in/ada"], "holds no folders"),
        (["course", "solutions"], "no folder here holds a lab"),
        (["in/ada/lab.ipynb", "in"], "this is a file"),
        (["course", "in", "--jobs", "0"], "jobs must be a positive"),
        (["course", "in", "--seconds", "nan"], "seconds must be a positive"),
        (["course", "in"], "The checks of toy cannot be used"),
    ],
)
def test_what_cannot_be_graded_is_refused(tmp_path, capsys, arguments, words):
    hand_in(tmp_path, "ada", write_toy(tmp_path)[1])
    (tmp_path / "solutions" / "lab_toy" / "exercises.py").write_text("1 / 0")
    assert main(["grade", *arguments]) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "course" / "grades.csv").exists()
