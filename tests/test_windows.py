"""What Windows does otherwise, imitated on any system."""

import os
import subprocess
import sys

import pytest

from labkit.cli import main
from labkit.course import _long_paths


def test_a_pipe_with_a_narrow_code_page_stops_no_command(tmp_path):
    command = [sys.executable, "-m", "labkit", "start", tmp_path / "Łukasz", "--copy-only"]
    said = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert b"?ukasz" in said


def folder_of_length(length, parent):
    return parent.resolve() / ("x" * (length - len(str(parent.resolve())) - 1))


@pytest.mark.parametrize("limited", [True, False])
def test_a_folder_is_refused_untouched_where_its_path_is_too_long(
    limited, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(_long_paths, "_paths_are_limited", lambda: limited)
    folder = folder_of_length(196, tmp_path)
    assert main(["start", str(folder), "--copy-only"]) == int(limited)
    assert folder.exists() != limited
    assert ("at most 195. Name a shorter one" in capsys.readouterr().err) == limited


def test_everything_fits_into_the_longest_folder_that_is_accepted(tmp_path, monkeypatch):
    monkeypatch.setattr(_long_paths, "_paths_are_limited", lambda: True)
    folder = folder_of_length(195, tmp_path)
    assert main(["start", str(folder), "--copy-only"]) == 0
    checkpoints = [
        folder / ".ipynb_checkpoints" / f"{lab.stem}-checkpoint.ipynb"
        for lab in folder.glob("*.ipynb")
    ]
    assert max(len(str(path)) for path in [*folder.rglob("*"), *checkpoints]) < 260
