"""What users stored with the release opens whole."""

import hashlib
import json
import shutil

import nbformat
import numpy as np
import pytest

from labkit import data
from labkit.course import progress
from labkit.mechanisms import JointWindow
from labkit.rig import Profile, read_profile
from labkit.views import ReplayPanel
from tests.released import LABS, STORED, solved_notebook, student_notebook
from tests.rig.support import Viewer


def lines_of(name):
    return [json.loads(line) for line in (STORED / name).read_text().splitlines()]


def test_a_run_opens_and_replays():
    run = data.read_run(STORED / "run.jsonl")
    header, *rows = lines_of("run.jsonl")
    assert (run.kind, run.units, run.metadata) == ("rig run", header["units"], header["metadata"])
    for name, column in zip(header["units"], zip(*rows, strict=True), strict=True):
        np.testing.assert_array_equal(run[name], column)
    assert run["angle"][-1] == pytest.approx([2.38534, 0.756253])
    assert Viewer(ReplayPanel(run)).frame["caption"] == "Recorded with duty = 0.08."


def test_a_map_opens():
    explored = data.read_map(STORED / "map.jsonl.gz")
    assert explored.window == JointWindow((73, -5), (112, 112))
    assert (explored.source, explored.finished) == ("frontier explorer, simulated", False)
    assert explored.seconds == pytest.approx(7.96)
    assert (explored.visited.sum(), explored.obstacles.sum()) == (259, 48)
    assert np.argwhere(explored.visited).sum(axis=0).tolist() == [13433, 8871]
    assert np.argwhere(explored.obstacles).sum(axis=0).tolist() == [2325, 1171]
    assert (explored.at(4).visited.sum(), explored.at(4).obstacles.sum()) == (146, 10)


def test_a_drive_opens():
    scans = data.read_scans(STORED / "drive.jsonl")
    _, *rows = lines_of("drive.jsonl")
    assert [[s.time, list(s.pose), list(s.truth), list(s.ranges)] for s in scans] == rows
    assert scans[0].ranges.tolist() == [1.42, 3.11, np.inf, 4.23, 3.11, 3.11, 2.82]
    assert np.degrees(scans[-1].angles) == pytest.approx([-90, -60, -30, 0, 30, 60, 90])


def test_a_profile_opens():
    zeros, window = tuple(np.radians([200.5, -12.25])), JointWindow((70, -10), (120, 110))
    profile = Profile("five-bar", "COM7", (1, 2), 57_600, zeros, (-1, 1), window, 0.12, 55, 3, 600)
    assert read_profile(STORED / "profile.toml") == profile


@pytest.mark.parametrize(("lab", "exercise"), [("00", "quarter_turn"), ("01", "stewart")])
def test_progress_opens(tmp_path, lab, exercise):
    shutil.copy(STORED / "progress.jsonl", tmp_path / ".labkit-progress.jsonl")
    assert [name for name, done in progress(tmp_path).labs[lab].items() if done] == [exercise]


def test_the_notebooks_are_those_of_the_release():
    def digest(read):
        texts = (nbformat.writes(read(lab)) + "\n" for lab in LABS)
        return hashlib.sha256("".join(texts).encode()).hexdigest()[:16]

    assert (digest(solved_notebook), digest(student_notebook)) == (
        "356f53b44b7a0657",
        "1fe056020855352a",
    )
