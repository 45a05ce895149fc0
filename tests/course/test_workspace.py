"""A student's folder: the copies of the labs, and the progress kept beside them."""

from pathlib import Path

import numpy as np
import pytest

from labkit import LabkitError
from labkit.cli import main
from labkit.course import Lab, progress
from tests.released import STORED
from tests.support import LABS, ROOT

PROGRESS = Path(".labkit-progress.jsonl")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def passed():
    labs = progress().labs
    return [(lab, name) for lab in labs for name, done in labs[lab].items() if done]


def test_starting_again_keeps_work_and_restores_what_is_missing():
    assert main(["start", "--copy-only"]) == 0
    first, second, *_ = sorted(Path("my-labs").glob("*.ipynb"))
    edited = [first, Path("my-labs/datasets/wheel-log.csv")]
    for path in edited:
        path.write_text("my work")
    second.unlink()
    assert main(["start", "--copy-only"]) == 0
    assert [path.read_text() for path in edited] == ["my work"] * 2
    assert sorted(path.stem for path in Path("my-labs").glob("*.ipynb")) == LABS


@pytest.mark.parametrize(
    ("folder", "says"),
    [
        ("a-file", "this is a file"),
        ("a-file/labs", "cannot be written"),
        (ROOT / "notebooks", "originals"),
    ],
)
def test_a_bad_folder_is_refused(folder, says, capsys):
    Path("a-file").touch()
    assert main(["start", str(folder), "--copy-only"]) == 1
    assert says in capsys.readouterr().err


def test_passes_are_kept_across_labs_and_kernels(capsys):
    Lab("00").check("quarter_turn", np.pi / 2)
    Lab("00").check("quarter_turn", 0)
    Lab("01").check("stewart", (14, [1, 2, 3] * 6))
    Lab("01").check("braces", [])
    assert passed() == [("00", "quarter_turn"), ("01", "stewart")]
    capsys.readouterr()
    main(["progress"])
    assert "1 of 7; to do: lever_tip, rolled, path_length," in capsys.readouterr().out


def test_progress_survives_a_cut_line():
    kept = (STORED / "progress.jsonl").read_bytes()
    PROGRESS.write_bytes(kept + b'\n{"version": 1, "la')
    Lab("00").check("lever_tip", lambda *given: Lab("00").use("lever_tip", ...)(*given))
    assert set(passed()) == {("00", "quarter_turn"), ("00", "lever_tip"), ("01", "stewart")}


def test_a_newer_version_is_refused_by_name_and_left_alone(capsys):
    PROGRESS.write_text('{"version": 2}')
    with pytest.raises(LabkitError, match="progress of version 2"):
        progress()
    Lab("00").check("quarter_turn", np.pi / 2)
    assert "progress was not saved" in capsys.readouterr().out
    assert PROGRESS.read_text() == '{"version": 2}'
