import io
import sys

import numpy as np
import pytest

from benchmarks._drives import aligned_error, corridor, drive, false_loops, rectangle, serpentine
from benchmarks._scan_pairs import CORRECTED, LOGS, relation_error
from labkit import InputError, _progress, data
from labkit.geometry import between, compose
from labkit.mobile import Scan, close_loops, track, trajectory_error
from tests.support import shared_data

pytestmark = pytest.mark.filterwarnings("error")
RING = rectangle(20, 12)


def round_the_ring(style, **laser):
    return drive(corridor(RING, style), [*RING, (14, 0)], **laser)


def with_jump(scans, at, jump):
    """The same drive, but with odometry that leaps at one scan and carries on from there."""
    before, after = scans[at].pose, compose(scans[at].pose, jump)
    moved = [
        Scan(s.ranges, s.angles, compose(after, between(before, s.pose)), s.time, truth=s.truth)
        for s in scans[at:]
    ]
    return scans[:at] + moved


@pytest.mark.parametrize("building", LOGS)
def test_real_buildings_are_pulled_straight(building):
    folder = shared_data(f"laser/{building}")
    scans = data.read_scans(folder / LOGS[building], reference=folder / CORRECTED[building])
    closed = close_loops(scans)
    assert aligned_error(closed.poses, scans) <= 0.10
    assert len(closed.loops) > 50 and not false_loops(closed, scans)
    if building == "csail":
        assert relation_error(closed.poses, scans, folder / "relations.txt")[0] <= 0.030


@pytest.mark.parametrize("odometry", [True, False])
def test_a_loop_removes_the_drift(odometry):
    scans = round_the_ring("varied", skew=0.012)
    closed = close_loops(scans, odometry=odometry)
    assert aligned_error(closed.poses, scans) < aligned_error(closed.tracked.poses, scans) / 3
    assert closed.poses[0] == pytest.approx(scans[0].pose) and len(closed.poses) == len(scans)
    assert (closed.loops[:, 0] < closed.loops[:, 1]).all() and not false_loops(closed, scans)


def test_a_place_is_known_again_from_the_other_direction():
    scans = drive(corridor(RING, "varied"), [*RING[:3], (20, 0), (0, 0)], skew=0.005)
    closed = close_loops(scans)
    turns = closed.graph.motions[closed.graph.is_loop, 2]
    assert len(turns) >= 5 and (np.abs(turns) > 3).all() and not false_loops(closed, scans)
    assert aligned_error(closed.poses, scans) < aligned_error(closed.tracked.poses, scans) / 2


@pytest.mark.parametrize(("style", "limit"), [("alike", 0.05), ("bare", 0.15)])
def test_rooms_that_look_alike_and_bare_corridors_give_only_true_loops(style, limit):
    scans = round_the_ring(style)
    closed = close_loops(scans)
    assert len(closed.loops) >= 3 and not false_loops(closed, scans)
    assert aligned_error(closed.poses, scans) < limit


@pytest.mark.parametrize(
    ("corners", "style"),
    [
        (serpentine(24, 3), "alike"),
        (serpentine(24, 3), "bare"),
        # So long that drift could well explain the 4 m between two identical corridors.
        ([(0, 0), (60, 0), (60, 40), (-4, 40), (-4, -4), (64, -4), (64, 44)], "alike"),
    ],
)
def test_a_drive_with_no_loop_stays_as_tracked(corners, style):
    closed = close_loops(drive(corridor(corners, style), corners))
    assert closed.loops.shape == (0, 2)
    assert closed.poses == pytest.approx(closed.tracked.poses, abs=1e-6)


@pytest.mark.parametrize("style", ["varied", "alike", "bare"])
def test_odometry_that_jumps_is_not_believed(style):
    scans = round_the_ring(style)
    for at, jump in {22: (4, 0, 0), 60: (0, 0, np.pi), 95: (-1, 0, 0), 130: (300, -80, 1)}.items():
        scans = with_jump(scans, at, jump)
    closed = close_loops(scans)
    assert len(closed.loops) >= 3 and not false_loops(closed, scans)
    assert aligned_error(closed.poses, scans) < 0.15


@pytest.mark.parametrize(("style", "timed"), [("bare", True), ("varied", True), ("varied", False)])
def test_a_gap_in_the_log_is_no_jump(style, timed):
    scans = drive(corridor(RING, style), RING[:2])
    del scans[18:23]
    for scan in [] if timed else scans:
        scan.time = None
    error = trajectory_error(track(scans).poses, [scan.truth for scan in scans])
    assert error.max() < 0.5  # the gap is over 2 m, and the wheels overcount by 0.4 m


def test_empty_scans_are_bridged():
    scans = round_the_ring("varied")
    for k in (0, 1, 70, 71, 72, len(scans) - 1):
        scans[k] = Scan([], [], scans[k].pose, truth=scans[k].truth)
    closed = close_loops(scans)
    assert len(closed.loops) and aligned_error(closed.poses, scans) < 0.05


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("ranges", [[], np.linspace(2, 3, 90)])
def test_a_robot_that_stands_still_has_no_loops(count, ranges):
    closed = close_loops([Scan(ranges, np.radians(np.arange(len(ranges))))] * count)
    assert closed.poses == pytest.approx(np.zeros((count, 3)), abs=1e-3) and not len(closed.loops)


@pytest.mark.parametrize(("scans", "words"), [([], "no scans"), ("drive.log", "read_scans")])
def test_bad_scans_are_explained(scans, words):
    with pytest.raises(InputError, match=words):
        close_loops(scans)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    def set_parent(self, parent):
        pass


@pytest.mark.parametrize("stream", [Terminal, Notebook, io.StringIO])
def test_progress_shows_only_where_someone_watches(stream, monkeypatch):
    monkeypatch.setattr(_progress, "_DELAY", 0)
    monkeypatch.setattr(sys, "stdout", stream())
    close_loops(drive(corridor(RING, "varied"), [(0, 0), (2, 0)]))
    shown = sys.stdout.getvalue()
    assert not shown if stream is io.StringIO else "Matching" in shown and "Closing loops" in shown
