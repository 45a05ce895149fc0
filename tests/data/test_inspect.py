"""`labkit inspect`, and the function behind it."""

import gzip

import pytest
from PIL import Image

from labkit import LabkitError, data
from labkit.cli import main
from tests.data.bags import write_bag
from tests.data.test_carmen import line
from tests.support import ROOT

ROWS = "".join(f"{50 * n};{(250 + 20 * n) % 256};{21 * n % 256}\n" for n in range(40))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "kind", "label"),
    [
        ("wheel-log", "wheels", "Sums"),
        ("office-drive", "scans", "Hits"),
        ("teleoperation", "run", "Duration"),
        ("corner-escape", "recording", "Columns"),
        ("gecko-calibration", "pressures", "At 90°"),
        ("maze-maps", "map", "Cells"),
    ],
)
def test_every_kind_is_reported_and_drawn(name, kind, label, tmp_path, capsys):
    path = data.locate(name)
    path = min(path.iterdir()) if path.is_dir() else path
    report = data.inspect(path)
    assert (report.kind, report.problem) == (kind, None)
    assert main(["inspect", str(path), "--plot"]) == 0
    assert f"{label}:" in capsys.readouterr().out
    with Image.open(tmp_path / f"{path.name}.plot.png") as picture:
        assert len(picture.convert("L").getcolors()) > 10


def test_logs_bags_and_profiles_are_told_apart(tmp_path):
    (tmp_path / "a.txt").write_text(line())
    (tmp_path / "b.txt").write_text("angle,range\n0.1,1.5\n0.2,1.6\n")
    assert "CARMEN" in data.inspect("a.txt").facts["Form"]
    assert data.inspect("b.txt").facts["Scans"] == "1, of 2 beams"
    bag = write_bag(tmp_path, joints=["left_wheel", "right_wheel"])
    assert "/scan (3 LaserScan)" in data.inspect(bag).facts["Topics"]
    assert data.inspect(bag, kind="wheels").content.unit == "rad"
    assert "Settings" in data.inspect(next(ROOT.glob("hardware/**/rover.toml"))).facts


def test_each_guess_is_named_with_the_argument_that_overrides_it(tmp_path):
    (tmp_path / "log").write_bytes(gzip.compress(f"t;l;r\n{ROWS}".encode("utf-16")))
    report = data.inspect("log")
    assert report.facts["Encoding"] == "utf-16, gzipped"
    assert report.facts["Duration"] == "1.95 s, at 20 Hz"
    for words in ("is in ms", "time_unit=", "running totals", "counts=", "wrap at 256"):
        assert words in " ".join(str(report).split())
    settled = data.inspect("log", columns="t,l (ticks),r (ticks)", time_unit="us", wrap=256)
    assert (settled.guesses, settled.warnings) == ({}, [])
    assert settled.content.time[1] == pytest.approx(50e-6)


def test_a_refused_file_is_shown_as_far_as_it_was_understood(tmp_path, capsys):
    (tmp_path / "bare.txt").write_text(ROWS)
    with pytest.raises(data.FileError, match=r'labkit inspect "bare\.txt"'):
        data.read_wheel_log("bare.txt")
    assert main(["inspect", "bare.txt", "--plot"]) == 1
    printed = capsys.readouterr().out
    assert "'0;250;0'" in printed and "Refused:" in printed and "labkit inspect" not in printed
    assert main(["inspect", "bare.txt", "--columns", "time,left,right", "--time-unit", "ms"]) == 0
    assert "left 780, right 819 ticks" in capsys.readouterr().out


@pytest.mark.parametrize("content", [b"", b"\0\1\2" * 99, b"{", b"P5 9", b"\x1f\x8b", b"hello"])
def test_junk_gets_a_report_too(tmp_path, content):
    (tmp_path / "junk").write_bytes(content)
    assert data.inspect("junk").problem


def test_a_missing_file_or_a_strange_argument_is_an_error():
    with pytest.raises(LabkitError, match="no such file"):
        data.inspect("nothing.csv")
    with pytest.raises(LabkitError, match="no argument colour"):
        data.inspect(data.locate("wheel-log"), colour="red")
