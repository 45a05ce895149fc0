import csv
import json
import warnings

import numpy as np
import pytest
import yaml
from hypothesis import given, settings, strategies as st
from PIL import Image

from labkit import InputError
from labkit.data import FileError, FileWarning, read_scans, save_grid, save_scans
from labkit.mobile import Drive, Scan, occupancy_grid, three_sectors
from tests.released import STORED

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
VERSION_1 = STORED / "drive-with-gaps.jsonl"


def test_version_1_stays_readable_and_is_what_is_written(tmp_path):
    first, second = scans = read_scans(VERSION_1)
    assert first.ranges.tolist() == [0.5, np.inf, 2.25]
    assert (first.angles[0], first.time, first.pose[0], first.truth[0]) == (-1.5, 0, 1, 1.1)
    assert (second.time, second.pose, second.truth) == (None, None, None)
    assert save_scans(tmp_path / "a.jsonl", scans).read_text() == VERSION_1.read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"), [('n":1', 'n":2', "version 2"), ("labkit", "?", "first line")]
)
def test_a_newer_version_or_a_damaged_header_is_named(tmp_path, old, new, words):
    (tmp_path / "a.jsonl").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(FileError, match=words):
        read_scans(tmp_path / "a.jsonl")


@seeded
@given(
    st.lists(st.lists(st.floats(max_value=70), min_size=3, max_size=3), min_size=1, max_size=4),
    st.sampled_from(["a.jsonl", "a.jsonl.gz"]),
    st.sampled_from([list, iter]),
)
def test_any_ranges_come_back(tmp_path_factory, rows, name, container):
    scans = [Scan(np.round(np.clip(row, -1, 70), 3), [1, 0, -1], (1, 2, 3)) for row in rows]
    path = save_scans(tmp_path_factory.getbasetemp() / name, container(scans), overwrite=True)
    for before, after in zip(scans, read_scans(path), strict=True):
        assert after.ranges.tolist() == before.ranges.tolist()


values = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3), lambda x: st.lists(x, max_size=4)
)


@seeded
@given(st.integers(0, 4), values)
def test_any_value_in_any_field_gives_scans_or_a_file_error(tmp_path_factory, field, value):
    header, row, _ = map(json.loads, VERSION_1.read_text().splitlines())
    if field == 4:
        header["metadata"]["angles"] = value
    else:
        row[field] = value
    path = tmp_path_factory.getbasetemp() / "damaged.jsonl"
    path.write_text(f"{json.dumps(header)}\n{json.dumps(row)}\n")
    try:
        with warnings.catch_warnings(action="error"):
            (scan,) = read_scans(path)
    except FileError as error:
        assert "damaged" in error.problem
    else:
        assert scan.ranges.shape == scan.angles.shape == (3,)


def test_a_streamed_drive_is_on_disk_scan_by_scan_and_survives_a_cut(tmp_path):
    path = tmp_path / "drive.jsonl"

    def failing(scan, previous):
        if scan.time >= 1:
            assert len(read_scans(path)) == 5
            raise KeyboardInterrupt
        return 0.3, 0.0

    with pytest.raises(KeyboardInterrupt):
        save_scans(path, Drive("office", failing).stream(60))
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.warns(FileWarning, match="cut off"):
        assert [scan.time for scan in read_scans(path)] == [0, 0.2, 0.4, 0.6]


def test_the_csv_export_holds_ranges_and_angles(tmp_path):
    with save_scans(tmp_path / "a.csv", read_scans(VERSION_1)).open() as file:
        row = next(csv.DictReader(file))
    assert (row["ranges_3 (m)"], row["angles_3 (rad)"]) == ("2.25", "1.5")


def test_nothing_is_overwritten_or_half_written(tmp_path):
    scans = read_scans(VERSION_1)
    path = save_scans(tmp_path / "a.jsonl", scans)
    with pytest.raises(FileError, match="already exists"):
        save_scans(path, scans[:1])
    for bad in ([], None, [scans[0], Scan([1], [0])]):
        with pytest.raises(InputError):
            save_scans(path, bad, overwrite=True)
    assert len(read_scans(path)) == 2


@pytest.mark.parametrize("name", ["map", "map.pgm", "map.yaml", "lab 1.2: #Büro"])
def test_a_saved_grid_puts_the_walls_where_ros_would_look(tmp_path, name):
    drive = Drive("attic", three_sectors).run(4)
    grid = occupancy_grid(drive.scans, drive.path[:-1])
    _, notes = save_grid(tmp_path / name, grid)
    info = yaml.safe_load(notes.read_text(encoding="utf-8"))
    darkness = 1 - np.asarray(Image.open(tmp_path / info["image"]))[::-1] / 255
    assert info["negate"] == 0
    assert ((darkness < info["free_thresh"]) == grid.free).all()
    cells = np.argwhere(darkness > info["occupied_thresh"])[:, ::-1]
    walls = info["origin"][:2] + (cells + 0.5) * info["resolution"]
    assert len(walls) > 100 and max(map(drive.room.clearance, walls)) < 0.08


@pytest.mark.parametrize("taken", ["map.pgm", "map.yaml"])
def test_half_a_pair_is_never_written(tmp_path, taken):
    (tmp_path / taken).write_text("mine")
    with pytest.raises(FileError, match="already exists"):
        save_grid(tmp_path / "map", occupancy_grid([Scan([1], [0], (0, 0, 0))]))
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(taken, "mine")]
