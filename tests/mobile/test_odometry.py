"""The differential drive, dead reckoning and calibration."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from labkit import LabkitError, data
from labkit.geometry import compose, wrap
from labkit.mobile import (
    DiffDrive,
    WheelLog,
    arc_step,
    calibrate,
    dead_reckon,
    final_error,
    simulate_wheels,
)
from tests.support import shared_data

NOMINAL = DiffDrive(0.084, 0.084, 0.2, 100_000)
ACTUAL = DiffDrive(0.0838, 0.0842, 0.203, 100_000)
WANDER = [(1.0, 0.0), (1.5, 2.0), (0.0, -1.5), (-0.5, 0.0), (2.0, -3.0)]


def squares(actual=ACTUAL, side=2.0):
    turns = (-np.pi / 2, np.pi / 2)
    return [simulate_wheels(NOMINAL, actual, [(side, 0), (0, turn)] * 4) for turn in turns]


def moved(log, start):
    return replace(log, truth=compose(start, log.truth))


def with_ends_only(log):
    truth = log.truth.copy()
    truth[1:-1] = np.nan
    return replace(log, truth=truth)


def test_the_lectures_worked_example():
    v, omega = DiffDrive(0.1, 0.1, 0.25, 1000).speeds(0.80, 0.75)
    after_one = arc_step((0, 0, 0), v, omega)
    assert after_one == pytest.approx([0.7698, -0.0772, -0.2], abs=5e-5)
    assert arc_step(after_one, v, omega) == pytest.approx([1.5090, -0.3059, -0.4], abs=5e-5)


@pytest.mark.parametrize("turn", [0, 1e-300, 1e-12, -1e-6, 0.3, -4.0, 2 * np.pi])
def test_an_arc_solves_the_equations_of_motion(turn):
    def rates(_, pose):
        return [1.3 * np.cos(pose[2]), 1.3 * np.sin(pose[2]), turn]

    solved = solve_ivp(rates, (0, 1), [1, 2, 0.7], rtol=1e-11, atol=1e-11).y[:, -1]
    assert arc_step((1, 2, 0.7), 1.3, turn) == pytest.approx(solved, abs=1e-9)


def test_dead_reckoning_is_a_chain_of_arcs_from_the_first_true_pose():
    left, right = np.random.default_rng(0).integers(-9000, 9000, (2, 50))
    log = WheelLog(np.arange(50), left, right, np.tile([300.0, -2.0, 7.0], (50, 1)))
    poses = [log.truth[0]]
    for distance, turn in zip(*ACTUAL.motion(left[1:], right[1:]), strict=True):
        poses.append(arc_step(poses[-1], distance, turn))
    np.testing.assert_allclose(dead_reckon(ACTUAL, log), poses, atol=1e-10)
    assert dead_reckon(ACTUAL, replace(log, truth=None))[0].tolist() == [0, 0, 0]


def test_a_tracker_that_starts_late_still_anchors_the_path():
    log = moved(simulate_wheels(NOMINAL, ACTUAL, WANDER), (3, 1, 0.2))
    late = log.truth.copy()
    late[:80] = late[-5:] = np.nan
    poses = dead_reckon(ACTUAL, replace(log, truth=late))
    np.testing.assert_allclose(poses[:, :2], log.truth[:, :2], atol=1e-4)
    assert abs(wrap(poses[:, 2] - log.truth[:, 2])).max() < 1e-4
    assert final_error(ACTUAL, replace(log, truth=late)) < 1e-4


@pytest.mark.parametrize("scales", [(1, 1, 1), (1.1, 0.9, 1.2), (2, 2, 1), (0.3, 0.3, 0.7)])
def test_least_squares_finds_the_robot_even_from_a_poor_guess(scales):
    logs = [moved(simulate_wheels(NOMINAL, ACTUAL, WANDER * 3), (100, -40, 3.0))]
    guess = DiffDrive(*np.multiply(astuple(NOMINAL)[:3], scales), NOMINAL.ticks_per_turn)
    assert astuple(calibrate(guess, logs)) == pytest.approx(astuple(ACTUAL), rel=1e-4)


@pytest.mark.parametrize("prepare", [lambda log: moved(log, (5, -3, 2.5)), with_ends_only])
def test_umbmark_finds_the_track_and_the_ratio_of_the_wheels(prepare):
    found = calibrate(NOMINAL, map(prepare, squares()), "umbmark")
    # Its formulas hold for small errors, so each round removes most of what is left.
    again = calibrate(found, map(prepare, squares()), "umbmark")
    before, once, twice = (
        abs(np.subtract(astuple(d), astuple(ACTUAL))) for d in (NOMINAL, found, again)
    )
    assert np.all(once <= before / 4)
    assert np.all(twice <= once / 2)


def test_umbmark_is_blind_to_a_common_scale_and_least_squares_is_not():
    shrunk = DiffDrive(0.084 * 0.98, 0.084 * 0.98, 0.2 * 0.98, 100_000)
    by_ends, by_paths = (
        calibrate(NOMINAL, squares(shrunk), m) for m in ("umbmark", "least_squares")
    )
    assert astuple(by_ends) == pytest.approx(astuple(NOMINAL), rel=1e-4)
    assert astuple(by_paths) == pytest.approx(astuple(shrunk), rel=1e-4)


def tracked_run(legs, seed=0, noise=0.0005, offset=0.003):
    """Wheels slip, and the tracker is noisy and follows a marker ahead of the axle."""
    log = simulate_wheels(NOMINAL, ACTUAL, legs, slip=0.0004, dt=0.25, seed=seed)
    jitter = np.random.default_rng(seed).normal(0, noise, log.truth.shape)
    marker = compose(log.truth, (offset, 0, 0))[:, :2]
    return replace(log, truth=np.column_stack([marker, log.truth[:, 2]]) + jitter)


STRAIGHT, SPINS = [(1.0, 0)], [(0, 2 * np.pi), (0, -2 * np.pi)]


def test_a_straight_run_and_spins_fix_the_track_by_their_headings():
    found = calibrate(NOMINAL, [tracked_run(STRAIGHT), tracked_run(SPINS)])
    assert found.track == pytest.approx(ACTUAL.track, abs=0.001)
    assert 0 < found.uncertainty.track < 0.001


def test_headings_that_count_turns_need_only_the_ends():
    guess = replace(NOMINAL, track=0.18)  # After ten turns, it is more than one turn out.
    routes = STRAIGHT, [(0, 20 * np.pi)], [(0, -20 * np.pi)]
    found = calibrate(guess, [with_ends_only(tracked_run(legs)) for legs in routes])
    assert found.track == pytest.approx(ACTUAL.track, abs=0.001)


@pytest.mark.parametrize(
    ("method", "routes"),
    [
        ("least_squares", [[(1.4, 0), (0, np.pi / 2)] * 4]),
        ("umbmark", [[(1.4, 0), (0, turn * np.pi / 2)] * 4 for turn in (1, 1, 1, -1, -1, -1)]),
    ],
)
def test_the_stated_uncertainty_is_about_the_scatter_of_repeated_calibrations(method, routes):
    def logs(n):  # An offset would add to the uncertainty, but not to the scatter.
        return [tracked_run(legs, 10 * n + i, offset=0) for i, legs in enumerate(routes)]

    found = [calibrate(NOMINAL, logs(n), method) for n in range(25)]
    scatter = np.std([astuple(drive)[:3] for drive in found], axis=0)
    ratios = np.median([drive.uncertainty for drive in found], axis=0) / scatter
    assert np.all((ratios > 0.6) & (ratios < 2.5)), ratios


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("legs", "noise", "advice", "added"),
    [
        (STRAIGHT, 0.0005, "spins on the spot", SPINS),
        ([(3, 6)], 0.0005, "spins on the spot", SPINS),
        ([(1, 0.15), (1, -0.15)], 0.01, "the track.*spins on the spot", SPINS),
        (SPINS, 0.0005, "straight run", STRAIGHT),
        ([(0.06, 0), *SPINS], 0.003, "diameters.*straight run", STRAIGHT),
    ],
)
def test_a_size_left_open_is_named_with_the_run_that_fixes_it(legs, noise, advice, added):
    logs = [tracked_run(legs, noise=noise)]
    with pytest.raises((LabkitError, UserWarning), match=advice):
        calibrate(NOMINAL, logs)
    found = calibrate(NOMINAL, [*logs, tracked_run(added)])
    assert astuple(found) == pytest.approx(astuple(ACTUAL), rel=0.02)


def test_a_calibrated_drive_serves_as_any_other():
    found = calibrate(NOMINAL, squares(), "umbmark")
    assert found == DiffDrive(*astuple(found)) == found
    assert np.isnan(found.uncertainty).all()
    fitted = calibrate(NOMINAL, tracked_run(WANDER))
    assert str(fitted).count("±") == 3
    assert "±" not in str(replace(fitted, track=0.3))


def swapped(log):
    return replace(log, left=log.right, right=log.left)


@pytest.mark.parametrize(
    ("logs", "method", "message"),
    [
        ([], "umbmark", "empty"),
        (squares(), "magic", "Choose from"),
        (["run.csv"], "umbmark", "read_wheel_log"),
        ([replace(squares()[0], truth=None)], "least_squares", "true x, y and theta"),
        (squares()[:1], "umbmark", "Add a counter-clockwise"),
        ([squares()[0], squares(side=1)[1]], "umbmark", "one size"),
        ([simulate_wheels(NOMINAL, ACTUAL, [(8, 2 * np.pi)])], "umbmark", "is not one"),
        ([simulate_wheels(NOMINAL, ACTUAL, [(8, 2 * np.pi)])], "least_squares", "one circle"),
        ([simulate_wheels(NOMINAL, ACTUAL, [(3, 0)])], "least_squares", "one line"),
        ([with_ends_only(squares()[0])], "least_squares", "too few true positions"),
        ([swapped(log) for log in squares()], "least_squares", "swapped"),
        ([swapped(log) for log in squares()], "umbmark", "swapped"),
        ([replace(log, truth=log.truth * (1, 1, 57.3)) for log in squares()], None, "radians"),
        ([replace(log, truth=log.truth * (1e3, 1e3, 1)) for log in squares()], None, "metres"),
    ],
)
def test_logs_that_cannot_calibrate_are_refused(logs, method, message):
    with pytest.raises(LabkitError, match=message):
        calibrate(NOMINAL, logs, method or "least_squares")


@pytest.mark.parametrize("track", [-0.2, 0, np.nan, np.inf, "0.2", None])
def test_a_length_must_be_positive(track):
    with pytest.raises(LabkitError, match="track must be a positive number"):
        DiffDrive(0.1, 0.1, track, 1000)


@pytest.mark.parametrize(
    "parts", [([0, 1], [0], [0, 1]), ([], [], []), ([0], [np.nan], [0]), ([0], [0], [0], [[1, 2]])]
)
def test_a_log_must_hang_together(parts):
    with pytest.raises(LabkitError):
        WheelLog(*parts)


def test_slip_grows_with_the_root_of_the_distance():
    logs = [simulate_wheels(NOMINAL, NOMINAL, [(4, 0)], slip=0.001, seed=n) for n in range(300)]
    spread = np.std([log.truth[-1, 2] for log in logs])
    assert spread == pytest.approx(0.001 * np.sqrt(2 * 4) / NOMINAL.track, rel=0.1)


def test_mean_final_errors_on_the_real_logs(monkeypatch):
    monkeypatch.setenv("LABKIT_SHARED_CACHE", str(shared_data("wheels").parent))
    runs = data.load("optiodom")
    assert (len(runs.squares), len(runs.tests), len(runs.logs)) == (6, 23, 35)

    def mean_error(drive):
        return np.mean([final_error(drive, log) for log in runs.tests])

    assert mean_error(runs.drive) == pytest.approx(0.080, abs=0.0005)
    assert mean_error(calibrate(runs.drive, runs.squares, "umbmark")) <= 0.035
    assert mean_error(calibrate(runs.drive, runs.squares)) <= 0.022
