"""What the text of lab 11 says of its panels, and how they bear a student's answers."""

import asyncio
import re

import numpy as np
import pytest

from labkit import InputError, gecko
from labkit.geometry import rotate
from labkit.labs.lab11 import figures as gait_planning, retired
from labkit.labs.lab11._foresight import predict
from labkit.labs.lab11._loop import drive
from labkit.labs.lab11._search import choose, distance
from labkit.labs.lab11.exercises import CHOOSE, LOOK_AHEAD
from labkit.labs.lab11.predictions import PREDICTIONS
from labkit.labs.lab11.robot import GAITS, Robot


@pytest.mark.parametrize("goal", [(2, 3), (0, -5), (-4, -4)])
def test_the_graph_offers_the_candidates_of_every_decision(goal):
    trip = gecko.walk_to(goal, "tree")
    panel = gait_planning.decisions(trip)
    choices = [i for i, decision in enumerate(trip.decisions) if decision.candidates]
    for number, index in enumerate(choices, start=1):
        panel.set(number=number)
        costs = re.findall(r"\w+ (\d+\.\d\d)", panel.caption)
        assert costs == [f"{each.cost:.2f}" for each in trip.decisions[index].candidates]
    panel.set(number=len(choices) + 1)
    assert panel.caption == str(trip)


def test_the_race_agrees_with_walk_to_and_starts_again_for_a_new_goal():
    panel = gait_planning.race({name: name for name in ("tree", "optimal", "lookahead")})
    panel.set(goal=(2, 3), noise=5)
    assert panel.values["strides"] == 0
    panel.set(strides=50)
    for name in "tree", "optimal", "lookahead":
        assert f"{name} arrived in {gecko.walk_to((2, 3), name, 5).strides}" in panel.caption


def test_the_race_is_run_before_its_slider_asks():
    asked = []

    def steer(forward, left):
        asked.append((forward, left))
        return retired.EXERCISES[-1].reference(forward, left)

    def jump_needs_no_planning(panel):
        before = len(asked)
        panel.set(strides=50)
        return len(asked) == before and "arrived" in panel.caption

    async def in_a_kernel():
        panel = gait_planning.race({"rule": gecko.RulePlanner(steer)})
        assert jump_needs_no_planning(panel)
        asked.clear()
        panel.set(goal=(9, 0))  # Dragged past, and never walked to.
        panel.set(goal=(0, 4))
        assert not asked
        await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()})
        assert np.hypot(*np.transpose(asked)).max() < 5
        assert jump_needs_no_planning(panel)

    asyncio.run(in_a_kernel())


def test_a_planner_that_fails_ahead_of_the_slider_is_reported_when_it_gets_there():
    panel = gait_planning.race({"rule": gecko.RulePlanner(lambda forward, left: 1 / 0)})
    for _ in range(2):
        with pytest.raises(ZeroDivisionError):
            panel.set(strides=5)


def test_a_steering_rule_out_of_range_is_not_run_by_later_cells():
    assert not retired.EXERCISES[-1].verdict(lambda forward, left: (90, -left)).usable


@pytest.mark.parametrize(("stride", "gain"), [(70, 1 / 30), (90, 1 / 60)])
def test_other_sensible_steering_rules_pass(stride, gain):
    def steer(forward, left):
        return stride, np.clip(-gain * np.degrees(np.arctan2(left, forward)), -0.5, 0.5)

    assert retired.EXERCISES[-1].verdict(steer, seed=stride).status == "right"


def greedy(g):
    return choose(g, GAITS, distance)


def farsighted(g):
    return LOOK_AHEAD.reference(g, GAITS, distance)


def send(planner, goal, limit=30, turning=1.0):
    robot = Robot(turning=turning)
    drive(robot, np.array(goal, float), planner, limit)
    return robot


@pytest.mark.parametrize("exercise", [CHOOSE, LOOK_AHEAD], ids=lambda each: each.name)
def test_no_wrong_search_depends_on_the_seed_to_be_caught(exercise):
    first, second = (exercise.cases(np.random.default_rng(seed)) for seed in (0, 1))
    fixed = [a for a, b in zip(first, second, strict=False) if repr(a) == repr(b)]
    for message, wrong in exercise.mistakes.items():
        assert any(wrong(*case) != exercise.reference(*case) for case in fixed), message


def test_the_robot_walks_as_in_the_race_and_in_walk_to():
    robot = send(greedy, (-5, 5))
    trip = gecko.walk_to((-5, 5), gecko.RulePlanner(lambda *g: greedy(np.array(g))))
    assert robot.path == pytest.approx(trip.path)
    panel = gait_planning.race({"greedy": greedy})
    panel.set(goal=(-5, 5))
    panel.set(strides=50)
    assert f"greedy arrived in {trip.strides}" in panel.caption


@pytest.mark.parametrize("gait", [(-10, 0), (91, 0), (50, 0.6), (np.nan, 0), ("far", 0)])
def test_the_robot_refuses_a_gait_that_it_cannot_walk(gait):
    robot = Robot()
    with pytest.raises(InputError, match="x1"):
        robot.stride(*gait)
    assert len(robot.poses) == 1


def test_a_prediction_is_as_rough_as_the_text_says():
    panel, errors = gait_planning.foresight(predict), []
    for strides in 1, 8:
        panel.set(strides=strides)
        errors.append(float(re.search(r"\d+\.\d+", panel.caption)[0]))
    assert errors == pytest.approx([0.8, 2.7], abs=0.05)


@pytest.mark.parametrize("gait", [gait for gait in GAITS if gait[1]])
def test_the_robot_turns_to_the_predicted_side_but_less(gait):
    robot = Robot()
    for _ in range(4):
        robot.stride(*gait)
    assert 0.3 < (robot.look()[1] - 90) / (2 * gecko.cycle_motion(*gait)[2]) < 1


def test_greedy_stands_still_for_a_goal_behind_though_a_curve_beats_straight_on():
    assert set(send(greedy, (0, -5), limit=5).gaits) == {(0, 0)}
    assert abs(choose(np.array([-5.0, 0]), GAITS[:-1], distance)[1]) == 0.5


def test_a_second_stride_wins_the_goal_at_the_side_but_not_the_one_behind():
    halted = send(greedy, (8, 0))
    assert halted.gaits[-1] == (0, 0) and 0.5 < halted.distance_to((8, 0)) < 1
    assert send(farsighted, (8, 0)).distance_to((8, 0)) <= 0.5
    assert farsighted(np.array([-5.0, 0])) == (0, 0)


def test_ten_strides_are_the_fewest_that_end_nearer_to_a_goal_behind():
    motions = np.array([gecko.cycle_motion(*gait) for gait in GAITS[:-1]]) / 2
    seen, nearest = np.array([[-5.0, 0]]), []
    for _ in range(10):
        seen = rotate(seen[:, None] - motions[:, :2], -np.radians(motions[:, 2])).reshape(-1, 2)
        nearest.append(np.hypot(*seen.T).min())
        # Plans that end within a twentieth of a leg of each other go on as one.
        seen = seen[np.unique((20 * seen).round() @ (1, 4096), return_index=True)[1]]
    assert min(nearest[:9]) > 5.2 and nearest[9] < 4.8
    assert 4 <= np.argmax(nearest) + 1 <= 7
    assert PREDICTIONS[1].reply(10)[0]
    assert round(len(GAITS) ** 10 / 1e9) == 26


def test_feedback_forgives_weak_turns_but_cannot_tighten_the_circle():
    plan, steered = (send(farsighted, (-9, 1), turning=turning) for turning in (1, 0.6))
    assert (len(plan.gaits), len(steered.gaits)) == (20, 19)
    assert PREDICTIONS[2].reply(19)[0]
    blind = Robot(turning=0.6)
    for gait in plan.gaits:
        blind.stride(*gait)
    assert blind.distance_to((-9, 1)) > 3
    assert send(farsighted, (-6, -2)).distance_to((-6, -2)) <= 0.5
    halted = send(farsighted, (-6, -2), 60, turning=0.6)
    forward, left = halted.poses[-1].to_body((-6, -2))
    assert halted.gaits[-1] == (0, 0) and left > max(0.5, abs(forward))
