"""What the text of lab 04 says of its panels, and how they bear a student's answers."""

import numpy as np
import pytest

from labkit.course._syllabus import syllabus
from labkit.haptics import Weights, corner_starts, drive_into_corner
from labkit.labs.lab04 import figures as neurons, trials


def exercise(number, name):
    return syllabus(number).exercises[name]


@pytest.mark.parametrize(
    ("own", "mutual", "outcome"), [(3, -4, "Out"), (3, 0, "Still"), (0, -4, "Still")]
)
def test_the_usual_weights_get_out_only_together(own, mutual, outcome):
    panel = neurons.weights(exercise("04", "mrc").reference)
    panel.set(own=own, mutual=mutual)
    assert panel.caption.startswith(outcome)


def test_a_network_without_its_tanh_still_drives():
    def unsqueezed(outputs, inputs, own, mutual, sensor):
        return sensor * np.flip(inputs) + own * np.array(outputs) + mutual * np.flip(outputs)

    assert neurons.weights(unsqueezed).caption.endswith(" s.")


def test_a_sharp_corner_drives_the_inputs_apart_and_not_both_up():
    run = drive_into_corner(Weights().step, (-0.8, 0, np.radians(8)), opening=np.radians(40))
    assert not run.escaped
    assert np.ptp(run.inputs, axis=1).max() > 1.8
    assert run.inputs.min(axis=1).max() < 0.5


def escapes(weights, opening_deg, count=8):
    opening = np.radians(opening_deg)
    network = trials.with_weights(exercise("04", "mrc").reference, weights)
    starts = enumerate(corner_starts(count, opening=opening))
    return [drive_into_corner(network, s, opening=opening, seed=seed) for seed, s in starts]


def test_the_shy_vehicle_trembles_clear_of_the_walls_but_leaves_a_blunt_corner():
    for run in escapes((0, 0, -7), 60):
        last = run.poses[-100:]
        assert np.ptp(last[:, :2], axis=0).max() < 0.02 and np.ptp(last[:, 2]) < 0.3
        assert last[:, 0].max() < -0.2
    assert sum(run.escaped for run in escapes((0, 0, -7), 120)) >= 6


def test_the_jump_is_where_the_prediction_says():
    tips_at = exercise("04", "tipping_input").reference
    assert round(tips_at(3), 1) == 1.3
    assert syllabus("04").predictions["the_jump"].reply(tips_at(3)) == (True, "")


@pytest.mark.parametrize("own", [1.5, 3, 6])
def test_the_calculated_weights_are_those_that_work(own):
    lowest, highest = exercise("04", "mutual_range").reference(own, -7, 0.9)
    mutuals = lowest - 0.2, (lowest + highest) / 2, highest + 1.4
    below, within, above = (sum(r.escaped for r in escapes((own, m, -7), 40)) for m in mutuals)
    assert below == above == 0 and within >= 7


def breed(trial, seed, change=1.0):
    """Search as the notebook does, with changes of this size."""
    step, search = (exercise("04", name).reference for name in ("mrc", "evolve"))
    ancestor, rng = np.array([0.0, 0, -2]), np.random.default_rng(seed)
    found = change * search(lambda w: trial(step, change * w), ancestor / change, 100, rng)
    return found, trial(step, found)


@pytest.mark.parametrize("change", [0.3, 1])
def test_the_first_fitness_mostly_breeds_a_ram_and_rates_nothing_higher(change):
    fitness = {True: [], False: []}
    for seed in range(5):
        found, rating = breed(trials.by_wheels, seed, change)
        rams = [not run.escaped and run.outputs[-100:].min() > 0.9 for run in escapes(found, 40)]
        fitness[all(rams)].append(rating)
    assert len(fitness[True]) >= 3
    assert min(fitness[True]) > 0.99 > max(fitness[False], default=0)


@pytest.mark.parametrize("seed", range(3))
def test_the_second_fitness_breeds_an_escaper_near_the_lowest_weight(seed):
    (own, mutual, sensor), _ = breed(trials.by_ground, seed)
    assert sum(run.escaped for run in escapes((own, mutual, sensor), 40)) >= 7
    lowest, _ = exercise("04", "mutual_range").reference(own, sensor, 0.9)
    assert 0 < mutual - lowest < 0.15 * -sensor
