"""Lab 07 on the real wheel logs and on a student's own, and what its text says of its panels."""

import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from labkit import data
from labkit.course._syllabus import syllabus
from labkit.labs.lab07 import figures as show
from labkit.mobile import dead_reckon
from tests.support import ROOT, shared_data

REFERENCE = {name: exercise.reference for name, exercise in syllabus("07").exercises.items()}


def numbers_in(panel, **controls):
    panel.set(**controls)
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", panel.caption)]


def test_the_lab_runs_on_the_real_logs_and_on_a_students_own(tmp_path, monkeypatch):
    monkeypatch.setenv("LABKIT_SHARED_CACHE", str(shared_data("wheels").parent))
    monkeypatch.setenv("LABKIT_GRADED", "1")
    rows = (f"{50 * k};{(65_000 + 30 * k) % 2**16};{34 * k}\n" for k in range(201))
    (tmp_path / "mine.csv").write_text("Time (ms);Left;Right\n" + "".join(rows), "utf-16")
    notebook = nbformat.read(ROOT / "solutions" / "07-odometry.ipynb", 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace('data.locate("wheel-log")', '"mine.csv"')
    notebook.cells.append(nbformat.v4.new_code_cell("print(my_log, my_log.left.sum())"))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    printed = "".join(output.get("text", "") for output in outputs)
    assert "Using recorded data, 'optiodom'" in printed
    assert re.findall(r"mean final error (\S+) cm", printed) == ["8.0", "3.0", "1.9"]
    assert "right 30.64 cm, forward 151.15 cm" in printed
    assert "'mine.csv': 201 samples over 10.0 s, without ground truth> 6000" in printed


def test_umbmark_is_the_same_with_an_arc_that_wraps_its_heading(tmp_path, monkeypatch):
    monkeypatch.setenv("LABKIT_GRADED", "1")
    notebook = nbformat.read(ROOT / "solutions" / "07-odometry.ipynb", 4)
    sources = [cell.source for cell in notebook.cells]
    wrapping = """
from labkit.geometry import wrap
plain_arc = arc
def arc(*arguments):
    x, y, theta = plain_arc(*arguments)
    return x, y, wrap(theta)
"""
    notebook.cells[sources.index('lab.check("arc", arc)') - 1].source += wrapping
    end = next(k for k, source in enumerate(sources) if "print(by_umbmark)" in source)
    del notebook.cells[end + 1 :]
    for cell in notebook.cells:
        cell.source = cell.source.replace('data.prefer("optiodom", "wheel-runs")', '"wheel-runs"')
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert "left wheel 83.92 mm, right wheel 84.08 mm" in notebook.cells[end].outputs[0].text


def test_the_robot_turns_about_a_resting_wheel_or_its_middle():
    panel = show.turning_centre(REFERENCE["wheels_to_motion"])
    assert numbers_in(panel, left=0, right=50)[-1] == pytest.approx(0.125, abs=0.006)
    assert numbers_in(panel, left=-50)[-1] == 0
    panel.set(left=50)
    assert "infinitely far" in panel.caption


def test_the_inner_wheel_steers_further():
    panel = show.car_and_robot(REFERENCE["follow_car"])
    left, right, *_ = numbers_in(panel, gamma=30)
    assert left > 30 > right
    assert numbers_in(panel, gamma=0) == [0, 0, 40, 40]


def test_twice_the_steps_leave_a_half_and_a_quarter_of_the_error():
    def euler(pose, distance, turn):
        return np.add(REFERENCE["arc"](pose, distance, 0), (0, 0, turn))

    panel = show.integrators(Euler=euler, midpoint=REFERENCE["midpoint"], arc=REFERENCE["arc"])
    coarse, fine = numbers_in(panel, steps=4), numbers_in(panel, steps=8)
    assert fine == pytest.approx([coarse[0] / 2, coarse[1] / 4, 0], rel=0.03)


def test_the_cloud_grows_eightfold_and_unequal_wheels_swing_it_aside():
    panel = show.drift(REFERENCE["wheels_to_motion"], REFERENCE["arc"])
    near, (along, across, _) = numbers_in(panel, distance=2), numbers_in(panel, distance=8)
    assert across == pytest.approx(8 * near[1], rel=0.05)
    assert across > 10 * along
    assert numbers_in(panel, mismatch=0.5)[-1] > 2 * across


@pytest.mark.parametrize("name", ["wheel-runs", "optiodom"])
def test_the_track_alone_mends_one_square_and_both_sliders_mend_both(name, monkeypatch):
    if name == "optiodom":
        monkeypatch.setenv("LABKIT_SHARED_CACHE", str(shared_data("wheels").parent))
    runs = data.load(name)
    panel = show.tuning(dead_reckon, runs.drive, runs.squares)
    worse, tracks = np.argmax(numbers_in(panel)), np.arange(200, 208, 0.25)
    by_track = min((numbers_in(panel, track=b) for b in tracks), key=lambda ends: ends[worse])
    by_both = min(
        max(numbers_in(panel, track=b, mismatch=m)) for b in tracks[::2] for m in (-0.1, 0.2, 0.24)
    )
    assert by_track[1 - worse] > 2 * by_track[worse]
    assert by_both < by_track[1 - worse] / 2
