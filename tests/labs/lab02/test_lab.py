"""What the text of lab 02 says of its panels, and how they bear a student's answers."""

import re

import nbformat
import numpy as np
import pytest

from labkit.course._syllabus import syllabus
from labkit.geometry import direction
from labkit.labs.lab02 import arm, challenge, five_bar, maps, retired
from labkit.labs.lab02._collisions import clearance, link_distance, obstacle_map
from labkit.labs.lab02._motion import shortest_step, sweep
from labkit.labs.lab02._paths import plan
from labkit.mechanisms import MAZE_CENTRE, MAZE_SIDE, FiveBar, TwoLinkArm
from tests.support import ROOT

CELLS = nbformat.read(ROOT / "solutions/02-configuration-space.ipynb", 4).cells
CODE = "\n".join(cell.source for cell in CELLS if cell.cell_type == "code")
POSTS, PAIR = (eval(re.search(rf"(?m)^{name} = (.*)", CODE)[1]) for name in ("posts", "pair"))


def map_with(margin, n=72):
    return obstacle_map(POSTS + np.array([0, 0, margin]), 0.1, 0.08, n)


def numbers_in(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


def test_the_worked_distances():
    assert link_distance([(3, 2), (7, 4)], (0, 0), (4, 0)).tolist() == [2, 5]


def test_the_map_agrees_with_the_library():
    poses = np.moveaxis(np.indices((72, 72)), 0, -1) * np.radians(5)
    hits = [TwoLinkArm().collides(poses, post[:2], post[2]) for post in POSTS]
    assert (map_with(0) == np.any(hits, axis=0)).all()


def test_a_close_post_makes_a_band_from_bottom_to_top():
    centre = np.divide(eval(re.search(r"obstacle_mm=(\(.*?\))", CODE)[1]), 1000)
    assert np.linalg.norm(centre) == pytest.approx(0.06)
    blocked = obstacle_map(np.array([(*centre, 0.025)]), 0.1, 0.08, 72)
    assert blocked.all(axis=1).any() and not blocked.all(axis=0).any()


@pytest.mark.parametrize("count", [1, 2])
def test_each_close_post_makes_one_region(count):
    panel = maps.regions(PAIR[:count], obstacle_map(PAIR[:count], 0.1, 0.08, 72))
    assert numbers_in(panel.caption) == [count]


def test_a_wrong_map_shows_in_its_panel():
    assert maps.explore(POSTS, ~map_with(0)).caption == "blocked[27, 4] is True. The arm is free."


def test_the_arm_crosses_both_seams_and_needs_a_margin():
    panel = maps.journey(POSTS, map_with, plan, shortest_step)
    assert panel.caption == "86 steps. The arm hits a post on the way."
    # So does every path of 86 steps: a free one would be a path on a finer map too.
    assert len(plan(map_with(0, 360), maps.START_DEG, maps.GOAL_DEG)) - 1 > 5 * 86
    panel.set(margin=8, progress=100)
    assert "clear" in panel.caption
    assert (abs(np.diff(plan(map_with(0.008), (27, 4), (45, 68)), axis=0)).max(axis=0) == 71).all()
    panel.set(goal=(180, 0))
    assert panel.caption == "The goal is blocked."


def test_the_arm_follows_the_students_own_path_and_step():
    assert "no path" in maps.journey(POSTS, map_with, lambda *_: None, shortest_step).caption
    panel = maps.journey(POSTS, map_with, plan, lambda start, goal: goal - start)
    panel.set(margin=8)
    assert "hits a post" in panel.caption


def test_eight_millimetres_are_enough_between_any_two_cells():
    assert round(180 * np.radians(5), 1) == 15.7
    free = np.argwhere(~map_with(0.008)) * np.radians(5)
    for half_step in np.radians([(2.5, 0), (-2.5, 0), (0, 2.5), (0, -2.5)]):
        assert clearance(POSTS, free + half_step).min() > 0


def test_the_torus_turns_that_the_text_states():
    assert "by -285°" in arm.torus(lambda start, goal: goal - start).caption
    assert "by 75°" in arm.torus(shortest_step).caption


def test_the_ellipse_grows_as_the_couplers_come_into_line():
    panel = five_bar.singularities()
    gains = 1000 * np.radians(np.linalg.svd(FiveBar().jacobian(FiveBar().inverse(MAZE_CENTRE)))[1])
    assert numbers_in(panel.caption) == pytest.approx(gains[::-1], abs=0.005)
    assert gains.min() > 0.5 and gains.max() < 1.5
    panel.set(coupler=100, tip=(0, 50))
    assert numbers_in(panel.caption)[1] > 20


def test_the_mazes_image_is_mirrored():
    loop = MAZE_CENTRE + MAZE_SIDE / np.sqrt(2) * direction(np.linspace(0, 2 * np.pi, 90))
    angles = FiveBar().inverse(loop)
    assert (np.linalg.det(FiveBar().jacobian(angles)) < 0).all()
    assert np.degrees(np.ptp(angles, axis=0)).max() < 100
    rightwards, upwards = np.linalg.inv(FiveBar().jacobian(FiveBar().inverse(MAZE_CENTRE))).T
    assert np.sign([rightwards, upwards]).tolist() == [[-1, -1], [-1, 1]]


def test_no_trip_can_go_straight_and_a_crash_costs_more_than_any_detour():
    trip, rng = syllabus("02").challenges["trip"], np.random.default_rng
    assert trip.score(trip.run(lambda *_: [], rng(1))) == challenge.CRASH_DEG
    assert all(not each.crashed and each.cost_deg < 900 for each in trip.run(trip.baseline, rng(1)))


@pytest.mark.parametrize("poses", [None, [1, 2], [(0, np.nan)], np.zeros((2001, 2))])
def test_a_trip_that_is_no_list_of_poses_has_no_score(poses):
    assert "Return" in syllabus("02").challenges["trip"].attempt(lambda *_: poses).message


def test_no_post_can_slip_between_two_poses_of_a_sweep():
    tips = TwoLinkArm().forward(sweep(np.radians([(350, 355), (20, 8)])))
    assert np.linalg.norm(np.diff(tips, axis=0), axis=1).max() < 0.0009


def test_the_earlier_panel_of_two_circles_still_draws():
    panel = retired.two_circles()
    panel.set(q=(120, 0))
    assert panel.values == {"q": (120, 0)}


def test_a_design_with_the_shortest_base_is_not_told_to_shorten_it():
    verdict = syllabus("02").retired["design"].verdict((0.074, 0.076, 0.040, 0.090))
    assert "too nearly in line" in verdict.message


def test_arm_and_c_space_are_linked_both_ways():
    panel = arm.arm_and_obstacle(lambda a, b, l1, l2: TwoLinkArm(l1, l2).forward((a, b)))
    panel.set(point=(0, 90))
    assert panel.values["tip"] == pytest.approx((100, 80))
    assert panel.values["elbow"] == "right of the tip"
    panel.set(tip=(-80, 100))
    assert panel.values["point"] == pytest.approx((90, 90))
    panel.set(tip=(500, 0))
    assert panel.values["tip"] == pytest.approx((180, 0), abs=1e-3)
    assert "free" in panel.caption
    panel.set(obstacle=(50, 10))
    assert "collides" in panel.caption


def test_the_rigs_margins():
    assert (
        retired.design().caption == "Elbow margin 32.9°, coupler margin 49.6°, motor travel 90.8°."
    )


def test_the_probe_stays_within_reach_wherever_it_is_dragged():
    panel = five_bar.maze_image()
    for corner in [(-48, 77), (48, 173), (48, 77)]:
        panel.set(tip=corner)
        assert "does not fit" in panel.caption
