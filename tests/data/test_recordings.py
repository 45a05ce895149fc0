"""Recordings come back as they were written, and survive what a classroom does to them."""

import csv
import gzip
import json
import subprocess
import sys

import numpy as np
import pytest

from labkit import LabkitError
from labkit.cli import main
from labkit.data import FileError, FileWarning, Recorder, Recording, read_recording
from labkit.data._recordings import recording as _recording
from tests.released import STORED

VERSION_1 = STORED / "recording.jsonl"
COLUMNS = {
    "time": [0.0, 0.04, 0.1 + 0.2],
    "ranges": [[1.5, np.inf], [np.nan, -np.inf], [1e-300, 2.0]],
    "count": [1, -2, 2**53 + 1],
    "contact": [False, True, False],
    "note": ["NaN", '=1+1, "ä"', "<b>\n"],
}
DEMO = Recording("demo", COLUMNS, units={"time": "s", "ranges": "m"}, metadata={"seed": 3})


def assert_is_demo(recording):
    assert (recording.kind, recording.units) == ("demo", DEMO.units)
    assert recording.metadata == {"seed": 3}
    for name, values in DEMO.columns.items():
        np.testing.assert_array_equal(recording[name], values, strict=True)


@pytest.mark.parametrize("name", ["run.jsonl", "new folder/läuft.jsonl.gz"])
def test_round_trip(tmp_path, name):
    assert_is_demo(read_recording(DEMO.save(tmp_path / name)))


def test_a_file_of_version_1_is_still_read():
    assert_is_demo(read_recording(VERSION_1))


def test_every_line_is_strict_json(tmp_path):
    lines = DEMO.save(tmp_path / "run.jsonl").read_text().splitlines()
    rows = [json.loads(line, parse_constant=pytest.fail) for line in lines]
    assert rows[0]["version"] == 1
    assert len(rows) == 4


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version":1', '"version":2', "labkit recording of version 2.*Update labkit"),
        ('"version":1', '"version":"1"', "'version' is missing or damaged"),
        ('"version":1,"kind":"demo"', '"kind":"demo","version":1', "order of the columns is lost"),
        ("labkit recording", "other", "not a labkit recording"),
        ("[0.04,", "[0.04,,", "line 3: expected a row of 5"),
        ("[1.5,1e999]", "[1.5]", "'ranges' must be numbers or text, of one shape"),
    ],
)
def test_a_newer_or_damaged_file_is_refused(tmp_path, old, new, message):
    path = tmp_path / "run.jsonl"
    path.write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(FileError, match=message):
        read_recording(path)


def test_the_wrong_kind_or_a_missing_column_is_named():
    with pytest.raises(FileError, match="of kind 'demo', not 'map'"):
        read_recording(VERSION_1, kind="map")
    with pytest.raises(FileError, match="no column angle"):
        read_recording(VERSION_1, columns=["time", "angle"])


def test_a_file_cut_anywhere_in_its_last_line_keeps_the_rows_before(tmp_path):
    content, path = VERSION_1.read_bytes().rstrip(), tmp_path / "cut.jsonl"
    for end in range(content.rindex(b"\n") + 2, len(content)):
        path.write_bytes(content[:end])
        with pytest.warns(FileWarning, match="line 4: the last line is cut off"):
            assert read_recording(path)["count"].tolist() == [1, -2]


def test_a_killed_process_loses_no_row(tmp_path):
    script = (
        "import sys; from labkit.data import Recorder\n"
        "recorder = Recorder(sys.argv[1], 'demo', {'n': ''})\n"
        "for n in range(25): recorder.append(n=n)\n"
        "print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, tmp_path / "run.jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.kill()
    assert read_recording(tmp_path / "run.jsonl")["n"].tolist() == list(range(25))


def test_a_recorder_refuses_a_row_that_would_spoil_the_file(tmp_path):
    with Recorder(tmp_path / "run.jsonl", "demo", {"xy": "m"}) as recorder:
        recorder.append(xy=np.array([1.0, 2.0]))
        for row in ({"xy": [1, 2, 3]}, {"z": 1}, {"xy": [object(), 1]}):
            with pytest.raises(LabkitError):
                recorder.append(**row)
    with pytest.raises(FileError, match="closed"):
        recorder.append(xy=[1, 2])
    assert read_recording(recorder.path)["xy"].tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "write", [DEMO.save, DEMO.to_csv, lambda path, **o: Recorder(path, "demo", {}, **o).close()]
)
def test_nothing_is_overwritten_unasked(tmp_path, write):
    path = tmp_path / "precious"
    path.write_text("a week of work")
    with pytest.raises(FileError, match="already exists"):
        write(path)
    assert path.read_text() == "a week of work"
    write(path, overwrite=True)
    assert path.read_bytes() != b"a week of work"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    path = tmp_path / "run.jsonl"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(FileError if isinstance(failure, OSError) else KeyboardInterrupt):
        DEMO.save(path, overwrite=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_stick_without_hard_links_works_alike(tmp_path, monkeypatch):
    def fail(*_):
        raise PermissionError

    monkeypatch.setattr("os.link", fail)
    assert_is_demo(read_recording(DEMO.save(tmp_path / "run.jsonl")))
    with pytest.raises(FileError, match="already exists"):
        DEMO.save(tmp_path / "run.jsonl")


def test_csv_has_units_and_no_formulas(tmp_path):
    with DEMO.to_csv(tmp_path / "run.csv").open(encoding="utf-8", newline="") as file:
        header, _, second, _ = csv.reader(file)
    assert header == ["time (s)", "ranges_1 (m)", "ranges_2 (m)", "count", "contact", "note"]
    assert second == ["0.04", "nan", "-inf", "-2", "1", '\'=1+1, "ä"']


@pytest.mark.parametrize(("pack", "message"), [(bytes, "larger"), (gzip.compress, "unpacks")])
def test_size_limit(tmp_path, monkeypatch, pack, message):
    monkeypatch.setattr(_recording, "SIZE_LIMIT", 1_000_000)
    (tmp_path / "big").write_bytes(pack(b" " * 1_000_001))
    with pytest.raises(FileError, match=f"{message}.*limit of 1 MB"):
        read_recording(tmp_path / "big")


@pytest.mark.filterwarnings("ignore::labkit.data.FileWarning")
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_any_damage_gives_a_recording_or_a_file_error(tmp_path, pack):
    random, path, refused = np.random.default_rng(1), tmp_path / "run", 0
    for _ in range(300):
        content = bytearray(pack(VERSION_1.read_bytes()))
        at = random.integers(len(content))
        content[at : at + random.integers(4)] = bytes(
            random.choice(list(b'[]{},:"0e-\n\0\xff'), 1).tolist()
        )
        path.write_bytes(content)
        try:
            assert len(read_recording(path)) <= 3
        except FileError:
            refused += 1
    assert refused > 100


def test_csv_gives_each_part_of_a_pose_its_own_unit(tmp_path):
    poses = Recording("demo", {"pose": [[1, 2, 3]]}, units={"pose": "m, m, rad"})
    header = poses.to_csv(tmp_path / "run.csv").read_text().splitlines()[0]
    assert header == "pose_1 (m),pose_2 (m),pose_3 (rad)"


@pytest.mark.parametrize("write", [DEMO.save, lambda path: Recorder(path, "demo", {})])
def test_a_recording_is_never_saved_under_a_csv_name(tmp_path, write):
    with pytest.raises(FileError, match="not a CSV file"):
        write(tmp_path / "run.CSV")
    assert not list(tmp_path.iterdir())


def test_export_from_the_command_line(tmp_path):
    assert not main(["datasets", "export", str(VERSION_1), str(tmp_path / "a.csv")])
    assert (tmp_path / "a.csv").read_bytes() == DEMO.to_csv(tmp_path / "b.csv").read_bytes()
