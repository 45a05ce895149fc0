"""What the text of lab 05 says of its panels, and how they bear a student's answers."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from labkit import InputError
from labkit.course._syllabus import syllabus
from labkit.haptics import FrontierExplorer, MrcExplorer, explore
from labkit.labs.lab05 import challenge, figures as exploration
from labkit.labs.lab05._route import breadth_first
from labkit.labs.lab05._wall import is_wall
from labkit.mechanisms import MAZE_CENTRE, MAZES, FiveBar, free_cells
from labkit.rig import simulate

PREDICTIONS = syllabus("05").predictions
MAZE = MAZES["islands"].rotated(np.radians(20))


def exercise(number, name):
    return syllabus(number).exercises[name]


def test_the_senses_panel_opens_with_a_wall_on_one_side():
    panel = exploration.senses(exercise("05", "label").reference, exercise("05", "cast").reference)
    left, right = map(float, panel.caption.split(" are ")[1].rstrip(".").split(" and "))
    assert left < 0 < right


@pytest.mark.parametrize(
    ("number", "name", "answer"),
    [
        ("05", "arm_window", ((0.05, -2.5), (106, 101))),
        ("05", "arm_window", ((3, -147), (106.5, 101))),
        ("05", "obstacles", [[(-30, 10), (28, 10), (28, 14), (-30, 14)]]),
    ],
)
def test_an_answer_that_would_crash_the_next_cell_is_not_used(number, name, answer):
    verdict = exercise(number, name).verdict(answer)
    assert verdict.status == "wrong"
    assert not verdict.usable


def planned(rule, maze=MAZE, **options):
    rig = simulate("five-bar", maze=maze, **options)
    explorer = FrontierExplorer(rig.window, route=breadth_first, is_wall=rule)
    return exploration.explored_by(explorer, rig, 240)


def test_the_map_turns_against_the_maze():
    angles = FiveBar().inverse(np.add(MAZE_CENTRE, [(0, 0), (0.01, 0), (0, 0.01)]))
    assert np.linalg.det(angles[1:] - angles[0]) < 0
    moves = FiveBar().forward(angles[0] + 0.01 * np.eye(2)) - MAZE_CENTRE
    assert np.sign(moves).tolist() == [[-1, -1], [-1, 1]]
    assert PREDICTIONS["turn"].answer == "It turns the other way"


def test_without_recovery_the_run_is_over_within_seconds():
    def per_cent(recovery):
        rig = simulate("five-bar", maze=MAZE)
        explored = explore(rig, MrcExplorer(rig.window, threshold=0.017, recovery=recovery), 60)
        return 100 * explored.coverage(free_cells(MAZE), [10, 60])

    early, late = per_cent(False)
    assert early == late and PREDICTIONS["recovery"].reply(late)[0]
    assert f"about {per_cent(True)[1].round(-1):.0f}." in PREDICTIONS["recovery"].question


def test_the_hasty_rule_walls_itself_in():
    explored = planned(lambda d: len(d) > 1 and d[-2] - d[-1] < 0.3, delay=0.056)
    assert explored.finished and explored.seconds < 20
    assert explored.coverage(free_cells(MAZE)) < 0.1


def most_patient(distances):
    return len(distances) > 6 and distances[-1] <= 2 and distances[-7] - distances[-1] < 0.15


@pytest.mark.parametrize("rule", [is_wall, most_patient])
@pytest.mark.parametrize(("name", "delay"), [("letters", 0), ("corridors", 0.056)])
def test_a_rule_that_passes_its_check_maps_a_maze(rule, name, delay):
    assert exercise("05", "is_wall").verdict(lambda distances: rule(distances)).status == "right"
    explored = planned(rule, MAZES[name], delay=delay)
    assert explored.finished and explored.coverage(free_cells(MAZES[name])) > 0.99


def test_the_students_explorer_stops_in_under_two_minutes():
    explored = planned(is_wall)
    assert explored.finished and explored.seconds < 120


def test_the_students_explorer_maps_the_slow_rig():
    assert planned(is_wall, delay=0.056).coverage(free_cells(MAZE)) > 0.99


def test_a_challenge_run_that_falls_short_shows_how_far_it_got(monkeypatch):
    monkeypatch.setattr(challenge, "MAZES", 1)
    monkeypatch.setattr(challenge, "SECONDS", 5)
    (contest,) = challenge.CHALLENGES
    runs, axes = contest.run(contest.baseline, np.random.default_rng(0)), plt.figure().gca()
    contest.draw(axes, runs)
    share = runs[0].explored.coverage(runs[0].free)
    assert axes.get_title() == f"{int(100 * share)} %, ended at 5 s"


def test_a_rule_that_never_marks_ends_with_a_message_and_a_map(capsys):
    explored = planned(lambda distances: False)
    assert "ended early" in capsys.readouterr().out
    assert explored.visited.any() and not explored.obstacles.any()


@pytest.mark.parametrize("cell", [(1, 50), (-1, 50), (50, 112)])
def test_a_route_to_the_windows_edge_is_refused(cell):
    rig = simulate("five-bar")
    with pytest.raises(InputError, match="off limits"):
        explore(rig, FrontierExplorer(rig.window, route=lambda *_: [cell]), 10)
    assert not any(servo["torque_enable"] for servo in rig.virtual_bus.servos)


def test_the_challenge_cannot_be_won_by_jumping_or_by_writing_on_the_map(monkeypatch):
    monkeypatch.setattr(challenge, "MAZES", 1)
    (contest,) = challenge.CHALLENGES
    assert "jumps" in contest.attempt(lambda *_: [(20, 20)]).message

    def scribbles(visited, obstacles, here, heading):
        visited[:] = True
        return []

    cheat, honest = (
        contest.score(contest.run(each, np.random.default_rng(0)))
        for each in (scribbles, contest.baseline)
    )
    assert cheat == honest
