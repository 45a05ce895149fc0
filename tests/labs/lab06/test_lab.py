"""What the text of lab 06 says of its panels, and how they bear a student's answers."""

from functools import cache
from itertools import count

import nbformat
import numpy as np
import pytest

from labkit import data
from labkit.course._syllabus import syllabus
from labkit.geometry import wrap
from labkit.labs.lab06 import figures as moments, samples
from labkit.mechanisms import MAZES, Maze, free_cells
from labkit.shapes import compare, extract_features, label_islands, straighten
from tests.support import ROOT

LAB = syllabus("06")


def exercise(number, name):
    return (syllabus(number).exercises | syllabus(number).retired)[name]


@cache
def recorded():
    return data.load("maze-maps")


def describe(visited):
    """The notebook's own function."""
    cells = nbformat.read(ROOT / "solutions/06-moment-features.ipynb", 4).cells
    source = next(cell.source for cell in cells if "def describe" in cell.source)
    names = {"np": np, "label_islands": label_islands}
    names |= {"m": LAB.exercises["raw"].reference, "moments": LAB.exercises["central"].reference}
    exec(source.split("show.ellipses")[0], names)
    return names["describe"](visited)


def h1(**options):
    image, central = 1.0 * moments.letter(48, **options), LAB.exercises["central"].reference
    return central(image, 2, 0)[1] + central(image, 0, 2)[1]


def test_only_the_stretch_changes_h1():
    assert LAB.predictions["survives"].answer == "Only the stretch"
    assert h1(mirror=True) == pytest.approx(h1(), rel=0.02)
    assert h1(stretch=0.6) / h1() == pytest.approx(4 / 3, abs=0.05)


def errors_deg(turn_found):
    return {
        name: [
            np.degrees(abs(wrap(turn_found(maps[0], maps[turn]) + np.radians(turn))))
            for turn in maps
            if turn
        ]
        for name, maps in recorded().items()
    }


def test_chens_method_is_furthest_out_on_the_pebbles():
    errors = errors_deg(lambda a, b: compare(a, b, "features").rotation)
    worst = errors.pop(LAB.predictions["hardest"].answer)
    assert np.mean(worst) > 2 * max(map(np.mean, errors.values()))


def test_the_students_method_finds_every_angle_but_the_guessed_limit_is_poor():
    verdicts = []

    def turn_found(a, b):
        same, _, turn = LAB.exercises["recognise"].reference(describe(a), describe(b), 2)
        verdicts.append(same)
        return np.radians(turn)

    assert max(map(max, errors_deg(turn_found).values())) < 16
    assert np.mean(verdicts) < 0.5


def test_a_limit_chosen_on_random_mazes_misses_most_of_the_recorded_ones():
    def mismatch(a, b):
        return LAB.exercises["recognise"].reference(a, b, 0)[1]

    def table(seed, shifts):
        pairs = [tuple(map(describe, pair)) for pair in samples.map_pairs(20, seed)]
        return np.array([mismatch(pairs[k][0], pairs[k - n][1]) for n in shifts for k in range(20)])

    known = table(1, range(4))
    limit = LAB.exercises["choose_limit"].reference(known[:20], known[20:], 3)
    felt = [[describe(each) for each in maps.values()] for maps in recorded().values()]
    assert np.mean(table(2, [0]) < limit) > 0.7
    assert np.mean([mismatch(a, b) < limit for a, *others in felt for b in others]) < 0.5


def test_the_radii_are_those_of_the_ellipse():
    features = extract_features(recorded()["letters"][0])
    expected = np.hstack([features.positions, features.descriptors[:, 1:3] / 2])
    assert describe(recorded()["letters"][0]) == pytest.approx(expected)


def test_the_polar_method_fails_for_one_elbow_and_the_tray_repairs_it():
    a = recorded()["islands"][0]
    left, right = (samples.arm_map(MAZES["islands"], elbow) for elbow in (1, -1))
    assert LAB.predictions["other_body"].answer == "One of them"
    assert compare(a, left, "polar").same and not compare(a, right, "polar").same
    result = compare(a, right, "tray")
    assert result.same and result.mirrored
    assert not compare(recorded()["letters"][0], right, "tray").same


@pytest.mark.parametrize("elbow", [1, -1])
def test_the_overlap_picks_out_the_maze_and_the_mirror(elbow):
    best_view = LAB.exercises["best_view"].reference
    straight = {name: straighten(maps[0]) for name, maps in recorded().items()}
    for name in straight:
        felt = straighten(samples.arm_map(MAZES[name].rotated(1.0), elbow))
        found = max((*best_view(walls, felt), other) for other, walls in straight.items())
        assert found[1:] == (elbow == -1, name)


def test_scattered_islands_stay_apart():
    rng = np.random.default_rng(0)
    for turn in range(8):
        assert label_islands(free_cells(Maze(samples.scattered_islands(4, rng), turn))).max() == 4


def test_the_line_up_cannot_be_won_by_its_order():
    calls = count()
    for cheat in lambda a, b: 0, lambda a, b: next(calls):
        challenge = LAB.challenges["likeness"]
        assert challenge.score(challenge.run(cheat, np.random.default_rng(0))) < 50


@pytest.mark.parametrize(
    ("number", "name", "answer"),
    [
        ("06", "impostor", [1000 * polygon for polygon in MAZES["islands"].obstacles]),
        ("06", "hu", lambda eta: [0.0] * 6),
    ],
)
def test_an_answer_that_would_crash_the_next_cell_is_not_used(number, name, answer):
    verdict = exercise(number, name).verdict(answer)
    assert verdict.status == "wrong"
    assert not verdict.usable


def test_an_agreement_that_works_in_place_leaves_the_sliding_maps_alone():
    lowest = []

    def in_place(a, b, shift):
        lowest.append(min(a.min(), b.min()))
        a -= a.mean(axis=1, keepdims=True)
        b -= b.mean(axis=1, keepdims=True)
        return exercise("06", "agreement").reference(a, b, shift)

    moments.sliding(data.load("maze-maps"), in_place).set(shift=-135)
    assert min(lowest) >= 0
