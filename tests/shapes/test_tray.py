"""Maps of two mechanisms: a small version of benchmarks/trays.py, and the maps with no verdict."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest
from scipy import ndimage

from benchmarks._bodies import KIT, Body, arm
from labkit import InputError, data
from labkit.geometry import wrap
from labkit.mechanisms import MAZES, FiveBar, JointWindow, Maze, random_maze
from labkit.shapes import MapError, compare, straighten

BODIES = {
    "short arm": arm(0.06, 0.06, 0.072, 1),
    "other elbow": arm(0.06, 0.06, 0.072, -1),
    "long arm": arm(0.12, 0.1, 0.14, -1),
    "long forearm": arm(0.06, 0.1, 0.105, 1),
    "other five-bar": Body(
        FiveBar(0.07, 0.12, 0.1), JointWindow((70, -20), (130, 130)), (0, 0.13), True
    ),
}
ISLANDS = KIT.exact(MAZES["islands"])


@cache
def recorded():
    return data.load("maze-maps")


def seen_from_above(maze, cells=60):
    side = np.linspace(-0.0284, 0.0284, cells)
    return maze.free(np.stack(np.meshgrid(side, side, indexing="ij"), axis=-1))


def test_explored_maps_of_the_five_bar_and_of_both_elbows():
    maps = []
    for seed, name in enumerate(["short arm", "other elbow", "long arm"], start=70):
        maze, body = random_maze(seed), BODIES[name]
        a = KIT.explore(maze, "frontier", seed).visited
        b = body.explore(maze.rotated(seed), "frontier", seed).visited
        result = compare(a, b, method="tray")
        assert (result.same, result.mirrored, result.ambiguous) == (True, not body.mirrors, False)
        maps.append((a, b))
    assert not any(compare(a[0], b[1], "tray").same for a, b in permutations(maps, 2))


@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize("maze", ["letters", "pebbles", "corridors"])
def test_a_maze_is_known_again_by_another_body(name, maze):
    a, b = KIT.exact(MAZES[maze].rotated(0.4)), BODIES[name].exact(MAZES[maze].rotated(2.2))
    for pair in (a, b), (b, a):
        result = compare(*pair, "tray")
        assert (result.same, result.mirrored) == (True, not BODIES[name].mirrors)


def test_straightening_recovers_the_maze_as_seen_from_above():
    truth = ~seen_from_above(MAZES["letters"], 48)
    for body in KIT, BODIES["short arm"]:
        walls = straighten(body.exact(MAZES["letters"].rotated(1.0)))
        views = [np.rot90(each, k) for each in (walls, walls.T) for k in range(4)]
        assert max(np.mean(view == truth) for view in views) > 0.88


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("turn_deg", [0, 30, -110])
def test_the_rotation_follows_the_mirror(mirrored, turn_deg):
    a = np.pad(seen_from_above(MAZES["islands"]), 20)
    b = ndimage.rotate(a[:, ::-1] if mirrored else a, turn_deg, order=0)
    a = ndimage.rotate(a, 20, order=0)
    result = compare(a, b, "tray")
    expected = np.radians(turn_deg + (20 if mirrored else -20))
    assert result.mirrored == mirrored == ("mirrored" in repr(result))
    assert abs(wrap(result.rotation - expected)) < np.radians(2)


@pytest.mark.parametrize(
    "other",
    [
        np.kron(ISLANDS, np.ones((9, 9))),
        np.kron(ISLANDS, np.ones((3, 1))),
        ISLANDS[::2, ::2],
        np.pad(ISLANDS[::2, ::2], ((300, 4), (0, 150))),
        seen_from_above(MAZES["islands"]),
    ],
    ids=["fine", "stretched", "coarse", "in a large window", "without a margin"],
)
def test_size_and_place_do_not_matter(other):
    assert compare(ISLANDS, other, "tray").score > 0.93


def test_a_symmetric_maze_is_ambiguous():
    pinwheel, body = MAZES["pinwheel"], BODIES["other elbow"]
    result = compare(KIT.exact(pinwheel), body.exact(pinwheel.rotated(1)), "tray")
    assert (result.same, result.mirrored, len(result.alternatives)) == (True, True, 3)
    own_mirror_image = Maze([[(0, -0.01), (0.02, 0), (0, 0.01)]])
    assert compare(KIT.exact(own_mirror_image), body.exact(own_mirror_image), "tray").ambiguous


def test_a_moved_island_makes_another_maze():
    bar, disc, *others = MAZES["islands"].obstacles
    moved = BODIES["short arm"].exact(Maze([bar, disc - (0, 0.016), *others]))
    result = compare(ISLANDS, moved, "tray")
    assert (result.same, result.mirrored) == (False, False)


def test_walls_on_the_rim_are_different_only_in_a_finished_map():
    corridors = KIT.explore(MAZES["corridors"], "frontier", 0)
    assert not compare(ISLANDS, corridors, "tray").same
    for unsure in corridors.visited, replace(corridors, finished=False, seconds=900):
        with pytest.raises(MapError, match="second map does not reach the rim"):
            compare(ISLANDS, unsure, "tray")
    with pytest.raises(MapError, match=r"first map is only 2\d cells across"):
        compare(ISLANDS[::2, ::2], corridors, "tray")


@pytest.mark.parametrize("seconds", [0, 5, 15, 25, 35])
def test_an_unfinished_map_is_never_called_different(seconds):
    for maps in recorded().values():
        partial = maps[45].at(seconds)
        for pair in (partial, maps[0]), (partial, partial), (maps[0], partial.visited):
            with pytest.raises(MapError):
                compare(*pair, "tray")


def test_what_shows_no_maze_gets_no_verdict():
    i, j = np.indices((112, 112))
    noise = np.random.default_rng(0).random((112, 112))
    cross = (abs(i - 56) < 8) | (abs(j - 56) < 8)
    shapes = [
        i < 0,
        i >= 0,
        i == j,
        noise < 0.3,
        noise < 0.6,
        cross,
        np.eye(500),
        np.ones((1, 900)),
    ]
    for poor in *shapes, KIT.exact(Maze([])), BODIES["long arm"].exact(Maze([], 1.0)):
        for pair in (ISLANDS, poor), (poor, poor):
            with pytest.raises(MapError):
                compare(*pair, "tray")


@pytest.mark.parametrize("bad", [None, "map.png", [1, 0], np.arange(9).reshape(3, 3)])
def test_what_is_no_map_is_refused(bad):
    with pytest.raises(InputError, match="visited map"):
        compare(ISLANDS, bad, "tray")
