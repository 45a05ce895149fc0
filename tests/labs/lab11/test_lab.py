"""What the text of lab 11 says of its panels, and how they bear a student's answers."""

import asyncio
import re

import numpy as np
import pytest

from labkit import gecko
from labkit.labs.lab11 import exercises as lab11, figures as gait_planning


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
        return lab11.EXERCISES[-1].reference(forward, left)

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
    assert not lab11.EXERCISES[-1].verdict(lambda forward, left: (90, -left)).usable


@pytest.mark.parametrize(("stride", "gain"), [(70, 1 / 30), (90, 1 / 60)])
def test_other_sensible_steering_rules_pass(stride, gain):
    def steer(forward, left):
        return stride, np.clip(-gain * np.degrees(np.arctan2(left, forward)), -0.5, 0.5)

    assert lab11.EXERCISES[-1].verdict(steer, seed=stride).status == "right"
