"""Which skips CI allows: those for want of the test data, in a clone that has none."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

USES_DATA = "def test_it(): assert shared_data('log.txt').read_text() == 'real'"


@pytest.fixture
def run_in_ci(tmp_path):
    """Runs some tests in a clone that holds nothing else but the rules."""
    clone = tmp_path / "clone"
    (clone / "tests").mkdir(parents=True)
    for name in ("conftest.py", "tests/support.py"):
        shutil.copy(ROOT / name, clone / name)
    (clone / "tests/__init__.py").touch()

    def run(source, **variables):
        imports = "import pytest\nfrom tests.support import shared_data\n"
        (clone / "tests/test_some.py").write_text(imports + source)
        (clone / "tests/test_other.py").write_text("def test_other(): assert True")
        environment = {**os.environ, "LABKIT_TEST_DATA": "", "CI": "true", **variables}
        command = [sys.executable, "-m", "pytest", "-ra", "--disable-plugin-autoload"]
        return subprocess.run(command, cwd=clone, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize("source", [USES_DATA, "LOG = shared_data('log.txt')"])
def test_a_clone_without_the_data_passes_and_says_what_it_skipped(run_in_ci, source):
    result = run_in_ci(source)
    assert result.returncode == 0
    assert "test_some.py:3: needs the test data log.txt" in result.stdout
    assert "Skipped 1 that need other people's recordings" in result.stdout


def test_beside_the_data_a_missing_file_fails(run_in_ci, tmp_path):
    (tmp_path / "shared/data").mkdir(parents=True)
    assert "1 failed, 1 passed" in run_in_ci(USES_DATA).stdout
    (tmp_path / "shared/data/log.txt").write_text("real")
    assert "2 passed" in run_in_ci(USES_DATA).stdout


def test_a_misspelt_folder_fails(run_in_ci, tmp_path):
    result = run_in_ci(USES_DATA, LABKIT_TEST_DATA=str(tmp_path / "dtaa"))
    assert result.returncode == 1
    assert "correct LABKIT_TEST_DATA" in result.stdout


@pytest.mark.parametrize(
    "source",
    [
        "def test_it(): pytest.skip('needs Chromium')",
        "def test_it(): pytest.xfail('known')",
        "pytest.importorskip('not_installed')",
    ],
)
def test_every_other_skip_fails(run_in_ci, source):
    result = run_in_ci(source)
    assert result.returncode != 0
    assert "In CI a skip fails" in result.stdout
