import numpy as np
import pytest
import yaml
from PIL import Image

from labkit import data
from labkit.cli import main
from labkit.mobile import ROOMS, Drive, Scan, three_sectors
from tests.support import shared_data

ENDINGS = [".pgm", ".yaml", ".png", ".csv"]


@pytest.fixture(scope="module")
def scans():
    return Drive("attic", three_sectors).run(16).scans[::4]


@pytest.fixture
def log(scans, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data.save_scans("drive.jsonl", scans)
    return tmp_path / "drive.jsonl"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("out", ["new/floor 1.5", "new/floor 1.5.yaml"])
def test_the_four_files_describe_the_room(log, scans, out, capsys):
    assert main(["map", str(log), out]) == 0
    pgm, notes, png, table = (log.parent / f"new/floor 1.5{ending}" for ending in ENDINGS)
    settings = yaml.safe_load(notes.read_text())
    with Image.open(pgm.with_name(settings["image"])) as image, Image.open(png) as picture:
        cells = np.argwhere(np.array(image)[::-1] == 0)[:, ::-1] + 0.5
        assert picture.width > 1000
    walls = settings["origin"][:2] + cells * settings["resolution"]
    assert len(walls) > 200 and max(map(ROOMS["attic"].clearance, walls)) < 0.1
    poses = np.genfromtxt(table, delimiter=",", names=True)
    assert poses["time"].tolist() == [scan.time for scan in scans]
    assert list(poses[-1])[2:] == pytest.approx(scans[-1].truth, abs=0.03)
    assert "%" not in capsys.readouterr().out


@pytest.mark.parametrize("ending", ENDINGS)
def test_no_file_is_replaced_unasked(log, ending, capsys):
    log.with_name(f"map{ending}").write_text("mine")
    before = contents(log.parent)
    assert main(["map", str(log), "map"]) == 1
    assert "--overwrite" in capsys.readouterr().err and contents(log.parent) == before


def test_overwrite_replaces_a_map_but_never_the_log(log, capsys):
    log.with_name("map.csv").write_text("old")
    assert main(["map", str(log), "map", "--overwrite"]) == 0
    assert log.with_name("map.csv").read_text().startswith("scan,time,x,y,theta")
    assert main(["map", "map.csv", "map", "--overwrite"]) == 1
    assert "the log itself" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.log map", "missing.log"),
        ("notes.txt map", "no laser scans"),
        ("blank.jsonl map", "no walls"),
        ("drive.jsonl maps/", "folder"),
        ("drive.jsonl .", "folder"),
        ("drive.jsonl notes.txt/map", "not a folder"),
        ("drive.jsonl map --resolution 0", "positive"),
        ("drive.jsonl map --resolution 0.0001", "coarser"),
        ("drive.jsonl map --topic /scan", "means nothing"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(log, arguments, words, capsys):
    log.with_name("notes.txt").write_text("milk, eggs\n")
    data.save_scans("blank.jsonl", [Scan([0, 0], [0, 1], (0, 0, 0), 0.0)])
    before = contents(log.parent)
    assert main(["map", *arguments.split()]) == 1
    assert words in capsys.readouterr().err and contents(log.parent) == before


def test_a_failed_write_leaves_no_half_map(log, monkeypatch):
    def full_disk(path, *_, **__):
        raise data.FileError(path, "cannot be written: No space left on device.")

    monkeypatch.setattr(data, "save_grid", full_disk)
    assert main(["map", str(log), "map"]) == 1
    assert list(contents(log.parent)) == [log]


def test_a_real_bag_is_mapped(tmp_path):
    bag = shared_data("laser/turtlebot4/macfirst_floor_take_2.tar.gz")
    assert main(["map", str(bag), str(tmp_path / "map")]) == 0
    assert len((tmp_path / "map.csv").read_text().splitlines()) == 1 + 357
