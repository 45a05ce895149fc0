"""What the text of lab 08 says of its panels, and how they bear a student's answers."""

import re

import numpy as np
import pytest

from labkit import data
from labkit.course import rehearse
from labkit.course._syllabus import syllabus
from labkit.labs.lab08 import challenge, exercises as lab08, figures as avoidance, retired
from labkit.labs.lab08._flats import LENGTH, WIDTH, covered, flat
from labkit.mobile import Drive, Laser, Room, steer_away, three_sectors
from tests.support import ROOT, shared_data

LAB = syllabus("08")
REFERENCE = {name: exercise.reference for name, exercise in LAB.exercises.items()}
NOTEBOOK = ROOT / "solutions" / "08-laser-avoidance.ipynb"


def numbers_in(panel, **controls):
    panel.set(**controls)
    return [float(number) for number in re.findall(r"\d+\.?\d*", panel.caption)]


def by_rule(scan, previous):
    return REFERENCE["dodge"](scan.points)


def test_a_loop_over_the_beams_is_right_even_with_no_hits():
    def to_points(ranges, angles):
        beams = zip(ranges, angles, strict=True)
        return [(r * np.cos(alpha), r * np.sin(alpha)) for r, alpha in beams if r < np.inf]

    assert lab08.EXERCISES[0].verdict(to_points).status == "right"
    panel = avoidance.laser(to_points)
    panel.set(position=(-20, 0))
    assert panel.caption.startswith("0 hits")


def test_the_given_strategy_drives_the_panel_and_a_new_room_starts_afresh():
    careless, careful = avoidance.drive(steer_away), avoidance.drive(three_sectors)
    careless.set(time=20)
    careful.set(time=20)
    assert "Collision" in careless.caption and "Collision" not in careful.caption
    careless.set(room="boxes")
    assert careless.values["time"] == 0 and "Collision" not in careless.caption


def test_a_wall_is_round_at_its_nearest_and_steep_at_its_sides():
    wall = Room([[(1, -9), (1, 9)]], start=(0, 0, 0))
    middle, beside, far, farther = wall.ranges(wall.start, np.radians([0, 1, 60, 61]))
    assert 0 < beside - middle < (farther - far) / 100
    assert LAB.predictions["wall"].answer.startswith("A U")


def test_the_free_distance_ends_where_the_simulated_robot_touches():
    room = Room([[(2, 0.1), (3, 2)]], start=(0, 0, 0))
    free = REFERENCE["free_distance"](room.outlines[0], Drive.radius)
    assert room.clearance((free, 0)) == pytest.approx(Drive.radius)


def test_the_rule_shakes_its_head_in_the_wedge():
    drive = Drive("wedge", by_rule).run(40)
    speeds, turns = np.transpose(drive.commands[100:])
    assert not drive.collided and drive.path[-1, 0] > 6
    assert (speeds == 0).mean() > 0.9 and (turns[1:] * turns[:-1] < 0).sum() > 30
    assert "left and right" in LAB.predictions["wedge"].answer


@pytest.mark.parametrize("seed", range(6))
def test_no_lucky_slip_lets_the_rule_pass_for_a_strategy(seed):
    assert "shook its head" in LAB.exercises["roam"].verdict(by_rule, seed).message


@pytest.mark.parametrize(("free", "braking"), [(1, 1), (0.2, 0.5), (3, 3)])
def test_only_the_longest_delay_saves_every_robot(free, braking):
    panel = avoidance.braking_trial(REFERENCE["safe_speed"])
    assert LAB.predictions["late"].reply(numbers_in(panel)[1]) == (True, "")
    panel.set(free=free, braking=braking)
    hits = [numbers_in(panel, allowed=delay)[1] for delay in (0.1, 0.2, 0.28, 0.3)]
    assert hits == [100, 50, 10, 0]


@pytest.mark.parametrize("speed", [np.nan, np.inf, -1])
def test_the_braking_trial_bears_any_speed(speed):
    assert numbers_in(avoidance.braking_trial(lambda *_: speed))[1] in (0, 100)


def test_the_written_answers_figures():
    distances = 0.03 / np.radians([1, 5])
    assert distances == pytest.approx([1.72, 0.34], abs=0.005)
    speeds = [REFERENCE["safe_speed"](d, t, 1) for d, t in [(1.52, 0.4), (0.14, 0.4), (1.52, 0.6)]]
    assert speeds == pytest.approx([1.39, 0.26, 1.24], abs=0.005)


def test_a_door_is_far_narrower_for_the_robot_than_for_a_beam():
    panel = avoidance.door(REFERENCE["find_gaps"])
    beams, robot = numbers_in(panel)
    exact = 2 * np.degrees(np.arctan(0.25) - np.arcsin(0.2 / np.hypot(1, 0.25)))
    assert beams == 28 and robot == pytest.approx(exact, abs=0.5) and exact < 6
    assert LAB.predictions["door"].reply(robot) == (True, "")
    panel.set(width=38)
    assert "nowhere" in panel.caption


@pytest.mark.parametrize("figures", [avoidance, retired])
def test_a_strategy_gives_its_opinion_on_real_scans(figures, monkeypatch):
    monkeypatch.setenv("LABKIT_SHARED_CACHE", str(shared_data("laser").parent))
    panel = figures.replay(data.load("csail"), by_rule)
    _, beams, speed, _ = numbers_in(panel, number=100)
    assert beams == 361 and speed in (0, 0.4)


def test_the_heavy_robot_changes_its_speed_slowly_and_remembers_what_was_asked():
    told = []

    def strategy(scan, previous):
        told.append(previous)
        return (9, 0) if len(told) <= 7 else (0, 1)

    speeds, turns = np.transpose(Drive("corridor", challenge.heavy(strategy)).run(2).commands)
    assert speeds == pytest.approx([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.6, 0.5, 0.4, 0.3])
    assert turns[6:8].tolist() == [0, 1] and told[:2] == [(0, 0), (0.6, 0)]


def test_the_covered_floor_is_the_area_that_the_body_sweeps():
    hall = flat(np.random.default_rng(0)).outlines[:1]
    drive = Drive(Room(hall, (1, 1, 0.4)), lambda *_: (0.5, 0), laser=Laser(beams=3)).run(8)
    area = 2 * Drive.radius * drive.distance + np.pi * Drive.radius**2
    assert covered(drive) == pytest.approx(area / (LENGTH * WIDTH), rel=0.06)


def test_every_flat_has_room_to_start():
    rooms = [flat(np.random.default_rng(seed)) for seed in range(300)]
    assert min(room.clearance(room.start[:2]) for room in rooms) > 0.5


@pytest.mark.parametrize("command", ["0.6, 0", "0.6, 1.5"])
def test_charging_or_circling_does_not_beat_the_baseline(command):
    board = rehearse(NOTEBOOK, "mop", code=f"def mop(scan, previous):\n    return {command}")
    assert board.scores[1] < board.scores[0] / 2
