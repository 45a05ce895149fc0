"""Small seeded versions of benchmarks/exploration.py, and how a run ends."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import labkit.haptics
from labkit import InputError, LabkitError
from labkit.haptics import FrontierExplorer, MrcExplorer, explore
from labkit.mechanisms import (
    MAZE_CENTRE,
    MAZES,
    FiveBar,
    JointWindow,
    Maze,
    TwoLinkArm,
    free_cells,
    random_maze,
)
from labkit.rig import Profile, RigStopped, connect, simulate, virtual_bus
from labkit.servo import PseudoTerminal
from tests.rig.support import needs_terminal

CONDITIONS = {"usual": {}, "harsh": {"friction": 2.0, "current_noise": 0.002}}
ISLANDS = MAZES["islands"]


def box(left, bottom, right, top):
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)]) / 1000


def inside_walls(maze, explored):
    tips = FiveBar().forward(explored.window.grid()[explored.visited])
    return (maze.clearance(tips - MAZE_CENTRE) < 0).sum()


def unpowered(rig):
    return not any(servo["torque_enable"] for servo in rig.virtual_bus.servos)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_mrc_covers_nine_tenths_within_ten_minutes(condition):
    maze = random_maze(41).rotated(1.0)
    rig = simulate("five-bar", maze=maze, **CONDITIONS[condition])
    explored = explore(rig, "mrc", seconds=600)
    assert explored.coverage(free_cells(maze)) >= 0.9
    assert inside_walls(maze, explored) == 0
    assert explored.obstacles.any()
    assert not explored.finished
    assert unpowered(rig)


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("maze", [random_maze(42).rotated(2.0), MAZES["corridors"]])
def test_frontier_covers_97_per_cent_and_stops_within_three_minutes(maze, condition):
    rig = simulate("five-bar", maze=maze, **CONDITIONS[condition])
    explored = explore(rig, "frontier")
    assert explored.finished
    assert explored.seconds < 180
    assert explored.coverage(free_cells(maze)) >= 0.97
    assert inside_walls(maze, explored) == 0
    assert unpowered(rig)


WORST_RIGS = [
    {"delay": 0.06, "backlash": np.radians(1.5), "friction": friction, "current_offset": 0.03}
    for friction in (0.5, 2.5)
]


@pytest.mark.parametrize("options", WORST_RIGS)
def test_frontier_survives_delay_and_backlash(options):
    maze = random_maze(43).rotated(0.5)
    explored = explore(simulate("five-bar", maze=maze, **options), "frontier")
    assert explored.finished
    assert explored.coverage(free_cells(maze)) >= 0.98
    assert inside_walls(maze, explored) == 0


def test_frontier_has_99_per_cent_after_75_seconds():
    explored = explore(simulate("five-bar", maze=ISLANDS), "frontier", seconds=75)
    assert explored.coverage(free_cells(ISLANDS)) >= 0.99


def test_a_delay_does_not_fling_the_probe_out_of_an_open_window():
    window = JointWindow((115, 35), (30, 30))
    explored = explore(simulate("five-bar", window=window, **WORST_RIGS[0]), "frontier")
    assert explored.finished
    assert explored.visited[3:-3, 3:-3].mean() > 0.99


def test_a_rig_that_jams_is_not_finished_and_carries_on_when_freed():
    profile = replace(Profile.default("five-bar"), stall_seconds=30)
    rig = simulate("five-bar", window=JointWindow((123, 43), (15, 15)), profile=profile)
    explorer, shafts = FrontierExplorer(rig.window), [s.shaft for s in rig.virtual_bus.servos]
    explore(rig, explorer, seconds=4)
    for shaft in shafts:
        shaft.friction *= 100
    assert not explore(rig, explorer, seconds=25).finished
    assert explorer.seconds < 28  # It has given up, and was not cut short.
    for shaft in shafts:
        shaft.friction /= 100
    assert explore(rig, explorer).finished


def test_a_probe_that_starts_against_a_wall_measures_its_friction_all_the_same():
    maze, start = Maze([box(10, -30, 12, 30)]), FiveBar().inverse((0.0084, 0.125))
    explored = explore(simulate("five-bar", maze=maze, start=start, delay=0.03), "frontier", 12)
    assert explored.visited.sum() > 150


def test_frontier_finds_a_narrow_gate_and_respects_a_thin_wall():
    maze = Maze([box(-30, 5, -2.25, 9), box(2.25, 5, 30, 9), box(-20, -15, 30, -14)], 0.5)
    explored = explore(simulate("five-bar", maze=maze), "frontier")
    assert explored.coverage(free_cells(maze)) >= 0.97
    assert inside_walls(maze, explored) == 0


@pytest.mark.parametrize("strategy", ["mrc", "frontier"])
def test_without_a_maze_the_window_is_the_wall(strategy):
    window = JointWindow((105, 25), (50, 50))
    explored = explore(simulate("five-bar", window=window), strategy, seconds=90)
    assert explored.visited[5:-5, 5:-5].mean() > 0.7


@pytest.mark.parametrize(("strategy", "least"), [("frontier", 0.97), ("mrc", 0.75)])
def test_another_linkage_needs_only_another_window(strategy, least):
    arm, centre, window = TwoLinkArm(0.06, 0.06), (0.072, 0), JointWindow((3, -147), (106, 101))
    rig = simulate("five-bar", maze=ISLANDS, linkage=arm, centre=centre, window=window)
    free = ISLANDS.free(arm.forward(window.grid()) - centre)
    assert explore(rig, strategy, seconds=180).coverage(free) >= least


class Blindfolded:
    """A rig that shows nothing but what real servos would."""

    def __init__(self, rig):
        self.window, self.period, self.simulated = rig.window, rig.period, False
        self.arm, self.read, self.drive, self.stop = rig.arm, rig.read, rig.drive, rig.stop


@pytest.mark.parametrize("strategy", ["mrc", "frontier"])
def test_the_explorer_needs_neither_links_nor_maze(strategy):
    plain = explore(simulate("five-bar", maze=ISLANDS), strategy, seconds=10)
    blind = explore(Blindfolded(simulate("five-bar", maze=ISLANDS)), strategy, seconds=10)
    assert plain.visited.sum() > 100
    np.testing.assert_array_equal(blind.visited_at, plain.visited_at)


def test_haptics_imports_no_geometry_but_the_window():
    imported = {
        alias.name
        for path in Path(labkit.haptics.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and "mechanisms" in node.module
        for alias in node.names
    }
    assert imported == {"JointWindow"}


def test_another_seed_takes_another_path():
    first, second = (explore(simulate("five-bar", maze=ISLANDS), "mrc", 5, seed) for seed in (0, 1))
    assert (first.visited != second.visited).any()


@pytest.mark.parametrize(("friction", "offset"), [(1, 0.013), (2, 0.013), (1, 0.0)])
def test_the_estimated_threshold_lies_between_free_and_blocked(friction, offset):
    explorer = MrcExplorer(JointWindow())
    explore(simulate("five-bar", friction=friction, current_offset=offset), explorer, seconds=5)
    assert offset + 0.0028 * friction < explorer.threshold < offset + 0.0094


def test_the_bar_ends_full_when_the_explorer_finishes_early(monkeypatch, capsys):
    monkeypatch.setattr("labkit._progress._DELAY", 0)
    monkeypatch.setattr("labkit._progress._is_watched", lambda stream: True)
    with simulate("five-bar", maze=MAZES["islands"]) as rig:
        explore(rig, "frontier", seconds=900)
    assert "100 %" in capsys.readouterr().out.split("\r")[-1]


def test_a_failed_run_keeps_its_map_and_can_carry_on():
    rig, explorer = simulate("five-bar", maze=ISLANDS), FrontierExplorer(JointWindow())
    before = explore(rig, explorer, seconds=6)
    rig.virtual_bus.unplugged = True
    with pytest.raises(LabkitError) as failure:
        explore(rig, explorer, seconds=6)
    np.testing.assert_array_equal(failure.value.map.visited, before.visited)
    rig.virtual_bus.unplugged = False
    after = explore(rig, explorer, seconds=6)
    assert after.visited[before.visited].all()
    assert after.visited.sum() > 1.5 * before.visited.sum()
    assert after.seconds == pytest.approx(12, abs=0.2)


@pytest.mark.parametrize("ending", [KeyboardInterrupt, ZeroDivisionError, RigStopped])
def test_any_ending_leaves_the_map_and_no_power(ending):
    rig = simulate("five-bar", maze=ISLANDS)

    def network(outputs, inputs):
        if explorer.seconds > 3 and ending is RigStopped:
            rig.stop("Stopped from elsewhere.")
        elif explorer.seconds > 3:
            raise ending
        return 1, 1

    explorer = MrcExplorer(rig.window, network=network)
    with pytest.raises(ending) as failure:
        explore(rig, explorer)
    assert failure.value.map.visited.sum() > 10
    assert unpowered(rig)


@needs_terminal
def test_it_runs_unchanged_on_a_serial_port():
    with PseudoTerminal(virtual_bus("five-bar", maze=ISLANDS)) as terminal:
        with connect(terminal.path) as rig:
            explored = explore(rig, "frontier", seconds=5)
        assert not any(servo["torque_enable"] for servo in terminal.bus.servos)
    assert explored.source == "frontier explorer, real servos"
    assert explored.visited.sum() > 10
    assert inside_walls(ISLANDS, explored) == 0


def test_an_explorer_never_drives_outside_its_window():
    rig = simulate("five-bar")
    with pytest.raises(LabkitError, match="Joint 2 is at 50°, outside"):
        explore(rig, MrcExplorer(JointWindow((73, 60), (112, 40))))
    assert unpowered(rig)


def test_neurons_that_cancel_the_recovery_do_not_stall_the_motors():
    rig = simulate("five-bar", maze=ISLANDS)

    def against_the_recovery(outputs, inputs):
        return (1, 0.875) if explorer.contact else (1, 1)

    explorer = MrcExplorer(rig.window, network=against_the_recovery)
    assert explore(rig, explorer, seconds=40).seconds > 39


def test_a_jammed_joint_is_named():
    rig = simulate("five-bar", maze=ISLANDS)
    rig.virtual_bus.servos[1].shaft.friction = 1.0
    with pytest.raises(LabkitError, match="Joint 2 does not move"):
        explore(rig, "frontier")
    assert unpowered(rig)


@pytest.mark.parametrize(
    ("body", "options", "cause"),
    [
        ("rover", {}, "joint window"),
        ("five-bar", {"strategy": "random"}, "'mrc', 'frontier'"),
        ("five-bar", {"seconds": -1}, "seconds"),
        ("five-bar", {"seed": -1}, "seed"),
    ],
)
def test_nonsense_is_refused(body, options, cause):
    with pytest.raises(InputError, match=cause):
        explore(simulate(body), **options)


def test_a_map_replays_its_own_growth():
    short, long = (explore(simulate("five-bar", maze=ISLANDS), "frontier", t) for t in (10, 20))
    earlier, free = long.at(short.seconds), free_cells(ISLANDS)
    np.testing.assert_array_equal(earlier.visited, short.visited)
    np.testing.assert_array_equal(earlier.obstacles, short.obstacles)
    assert long.coverage(free, [short.seconds, 99]).tolist() == pytest.approx(
        [short.visited[free].mean(), long.visited[free].mean()]
    )
