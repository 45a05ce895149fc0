"""Lab 07 on the real wheel logs and on a student's own, and what its text says of its panels."""

import re
import warnings

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from scipy.optimize import least_squares

from labkit import InputError, data
from labkit.course._syllabus import syllabus
from labkit.labs.lab07 import figures as show, retired
from labkit.mobile import DiffDrive, calibrate, dead_reckon, final_error
from tests.support import ROOT, shared_data

LAB = syllabus("07")
REFERENCE = {name: exercise.reference for name, exercise in (LAB.exercises | LAB.retired).items()}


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
    assert "right 30.59 cm, forward 150.90 cm" in printed
    assert "right 15.40 cm" in printed
    assert "'mine.csv': 201 samples over 10.0 s, without ground truth> 6000" in printed
    assert "Not calibrated." in printed
    shown = "".join(output.get("data", {}).get("text/plain", "") for output in outputs)
    assert "UTF-16" in shown.upper()  # from data.inspect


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


def test_the_example_log_is_calibrated_without_a_warning():
    robot = DiffDrive(0.084, 0.084, 0.2, 2796.8)
    with warnings.catch_warnings(action="error"):
        found = calibrate(robot, [data.read_wheel_log(data.locate("wheel-log"))])
    assert 0 < found.uncertainty.track < 0.002


def test_the_robot_turns_about_a_resting_wheel_or_its_middle():
    panel = show.turning_centre(REFERENCE["wheels_to_motion"])
    assert numbers_in(panel, left=0, right=50)[-1] == pytest.approx(0.125, abs=0.006)
    assert numbers_in(panel, left=-50)[-1] == 0
    panel.set(left=50)
    assert "infinitely far" in panel.caption


def test_the_inner_wheel_steers_further():
    panel = retired.car_and_robot(REFERENCE["follow_car"])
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
    assert LAB.predictions["farther"].reply(across / near[1]) == (True, "")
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


def test_slower_wheels_halve_the_circle():
    panel = show.turning_centre(REFERENCE["wheels_to_motion"])
    assert (panel.values["left"], panel.values["right"]) == (30, 50)
    before, after = numbers_in(panel), numbers_in(panel, left=10, right=30)
    assert after == pytest.approx([before[0] / 2, before[1], before[2] / 2])
    assert "tighter" in LAB.predictions["slower"].answer


def test_the_midpoint_rule_costs_little_in_a_step_of_five_degrees():
    x, y, _ = REFERENCE["arc"]((0, 0, 0), 1, np.radians(5))
    assert round(100 * (1 - np.hypot(x, y)), 2) == 0.03


def test_a_larger_wheel_costs_eighty_centimetres():
    ticks, drive = np.full(100, 846), DiffDrive(0.084, 0.08442, 0.2, 2796.8)
    _, y, theta = REFERENCE["wheels_to_path"]((0, 0, 0), ticks, ticks, drive)[-1]
    assert (drive.motion(ticks, ticks)[0].sum(), y, theta) == pytest.approx((8, 0.8, 0.2), rel=0.01)
    assert LAB.predictions["larger_wheel"].reply(100 * y) == (True, "")


def test_the_ellipse_holds_the_cloud_until_it_is_a_banana():
    panel = show.cloud(REFERENCE["propagate"])
    far, home = numbers_in(panel), numbers_in(panel, route="ahead and back")
    assert LAB.predictions["and_back"].answer.startswith(f"{home[1] / far[1]:.1f} times")
    for *deviations, share in far, home, *(numbers_in(panel, route=r) for r in ("square", "hook")):
        assert deviations[:2] == pytest.approx(deviations[2:], rel=0.15)
        assert 92 <= share <= 98
    assert numbers_in(panel, route="12 m ahead", slip=8)[-1] < 50


def test_the_fits_reach_what_the_text_says_on_the_simulated_runs():
    runs = data.load("wheel-runs")
    squares, ticks = [show.thinned(log) for log in runs.squares], runs.drive.ticks_per_turn
    sizes = least_squares(REFERENCE["residuals"], [0.084, 0.084, 0.2], args=(squares, ticks)).x
    drives = runs.drive, calibrate(runs.drive, runs.squares, "umbmark"), DiffDrive(*sizes, ticks)
    errors = [np.mean([final_error(drive, log) for log in runs.tests]) for drive in drives]
    assert errors == pytest.approx([0.275, 0.05, 0.021], abs=0.0006)
    assert max(sizes[:2]) < 0.084


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (lambda try_out: [try_out([(1, 0)]) for _ in range(5)], "run 5"),
        (lambda try_out: try_out([(19, 0), (0, -11)]), "battery"),
        (lambda try_out: try_out([(0.1, 0)] * 41), "41"),
        (lambda try_out: (0.084, 0.2), "three positive numbers"),
        (lambda try_out: (0.084, 0.084, 0), "three positive numbers"),
    ],
)
def test_the_challenge_keeps_its_rules(answer, says):
    with pytest.raises(InputError, match=says):
        LAB.challenges["draw_blind"].run(answer, np.random.default_rng(0))


def test_the_tape_tells_only_the_start_and_the_last_position():
    logs = []

    def measure(try_out):
        logs.append(try_out([(2, 1)]))
        return 0.084, 0.084, 0.2

    LAB.challenges["draw_blind"].run(measure, np.random.default_rng(0))
    assert len(logs) == 30
    assert all(np.isfinite(log.truth).sum() == 3 + 2 for log in logs)
