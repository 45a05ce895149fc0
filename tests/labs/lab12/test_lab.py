"""What the text and the predictions of lab 12 say, on the simulated floor and on CSAIL."""

import re

import numpy as np
import pytest

from labkit import InputError, data
from labkit.course import rehearse
from labkit.course._syllabus import syllabus
from labkit.geometry import compose, transform
from labkit.labs.lab12 import figures, simulation
from labkit.labs.lab12.building import Building, Log, wall_normals
from labkit.labs.lab12.graph import gauss_newton_step, optimise, residuals, rise
from labkit.mobile import Edge, PoseGraph
from tests.support import ROOT, shared_data

LAB = syllabus("12")
ICP_STEP, UPDATE, BELIEVABLE = (
    LAB.exercises[name].reference for name in ("icp_step", "update_grid", "believable")
)


def icp(a, b, motion):
    normals = wall_normals(a)
    for reach in [0.3, 0.3, 0.2, 0.1, 0.1]:
        motion = compose(ICP_STEP(a, normals, transform(motion, b), reach), motion)
    return motion


@pytest.fixture(scope="module", params=["floor-drive", "csail"])
def building(request):
    if request.param == "csail":
        folder = shared_data("laser/csail")
        reference = folder / "csail.corrected.log.gz"
        log = Log(data.read_scans(folder / "csail-oldcarmen.log.gz", reference=reference))
    else:
        log = Log(data.load(request.param))
    return Building(log, [*map(icp, log.clouds, log.clouds[1:], log.guesses)])


def first_number(panel):
    return float(re.search(r"is ([\d.]+)", panel.caption)[1])


def test_the_panel_pulls_the_building_straight(building):
    panel = figures.pull(building, gauss_newton_step)
    drifted = first_number(panel)
    panel.set(steps=3)
    assert drifted > 0.5 and first_number(panel) < drifted / 2
    panel.set(loops=0)
    assert first_number(panel) == drifted


def test_it_settles_in_as_many_steps_as_predicted(building):
    graph, moves = building.graph.plus(*building.loops), []
    for _ in range(4):
        before, graph = graph.poses, graph.at(gauss_newton_step(*graph))
        moves.append(abs(graph.poses - before)[:, :2].max())
    steps = 1 + [move < 0.01 for move in moves].index(True)
    assert moves[0] > 2 and steps in (3, 4) and 150 < graph.poses.size < 260
    assert LAB.predictions["steps"].reply(steps) == (True, "")


def test_one_false_loop_wrecks_the_map_and_nearly_fits(building):
    closed = optimise(building.graph.plus(*building.loops))
    fooled = optimise(misled := closed.plus(building.false_loop))
    before, after = (np.hypot(*residuals(*graph[:3])[-1, :2]) for graph in (misled, fooled))
    assert building.error(fooled.poses) > max(2, 10 * building.error(closed.poses))
    assert after < before / 4 and before > 100 * building.false_loop.sigma[0]


def test_the_mapper_rejects_the_false_loop_and_no_other(building):
    graph, false = building.graph, building.false_loop
    for loop in sorted([*building.loops, false], key=lambda loop: loop.b):
        assert BELIEVABLE(graph, loop) == (loop is not false)
        graph = graph if loop is false else optimise(graph.plus(loop))


def test_the_door_takes_45_scans_to_open():
    yes, no, nothing = np.array([True]), np.array([False]), np.zeros(1)
    hit, crossing = UPDATE(nothing, yes, no, 0.6, 0.1), UPDATE(nothing, no, yes, 0.6, 0.1)
    assert np.exp([*hit, *-crossing]) == pytest.approx([6, 2.25])
    assert 20 * hit + 45 * crossing < 0 < 20 * hit + 44 * crossing
    assert LAB.predictions["door"].reply(45) == (True, "")


def test_icp_mends_a_fair_guess_and_not_a_wild_one():
    panel = figures.icp(ICP_STEP)
    assert first_number(panel) > 30
    panel.set(steps=12)
    assert first_number(panel) < 5
    panel.set(turn=80)
    assert first_number(panel) > 30


def test_the_grid_has_a_wall_where_the_beams_end_and_free_cells_before_it():
    wall = np.column_stack([np.full(41, 3.05), np.linspace(-1, 1, 41)])
    log_odds, (left, _, bottom, _) = figures._grid([wall] * 2, np.zeros((2, 2)), UPDATE)
    along = log_odds[(10 * (np.array([1.55, 3.05, 3.55]) - left)).astype(int), int(-10 * bottom)]
    assert np.exp(along / 2) == pytest.approx([1 / 2.25, 6, 1])


def test_the_dense_optimiser_agrees_with_the_librarys():
    for graph, loop, *_ in simulation.examples()[:12]:
        both = graph.plus(loop)
        rows = zip(*both.edges.T, both.motions, map(np.diag, both.sigmas**2), strict=True)
        sparse = PoseGraph.of(both.poses, [Edge(*row) for row in rows]).optimised()
        assert optimise(both).poses[:, :2] == pytest.approx(sparse.poses[:, :2], abs=0.01)


def test_a_true_loop_adds_about_three_to_the_cost():
    rng = np.random.default_rng(0)
    rises = [rise(*simulation._drawn(simulation._KINDS[1], rng)) for _ in range(200)]
    assert np.mean(rises) == pytest.approx(3, abs=0.5)


def test_a_drive_that_never_comes_back_is_refused():
    log = Log(data.load("floor-drive")[:30])
    with pytest.raises(InputError, match="comes back"):
        figures.pull(Building(log, log.guesses), gauss_newton_step)


@pytest.mark.parametrize(
    ("result", "says"), [("graph", ".poses"), ("graph.poses[:3]", "each node")]
)
def test_the_challenge_asks_for_every_pose(result, says):
    code = f"def untangle(graph, loops):\n    return {result}"
    verdict = rehearse(ROOT / "solutions/12-closing-the-loop.ipynb", "untangle", code=code)
    assert verdict.status == "wrong" and says in verdict.message
