"""The ways in besides run.py: a wheel, and conda's environment file."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import LABS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_environment_file_agrees_with_pyproject():
    python, pip, *conda, by_pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert (python, pip) == (f"python{PROJECT['requires-python']}", "pip")
    assert sorted(conda + by_pip["pip"]) == sorted(["--editable .", *PROJECT["dependencies"]])


def test_every_dependency_is_pinned_to_a_version_it_allows():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        if wanted.name != PROJECT["name"]:
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_a_wheel_gives_the_labs_and_their_data_but_no_solutions(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    script = (
        "from labkit import cli, data, views; cli.main(['start', 'work', '--copy-only']);"
        "print(data.locate('wheel-log'))"
    )
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert str(tmp_path / "site") in said.decode()
    assert sorted(path.stem for path in tmp_path.glob("work/*.ipynb")) == LABS
    assert (tmp_path / "work/datasets/wheel-log.csv").exists()
    for notebook in tmp_path.rglob("*.ipynb"):
        assert "BEGIN SOLUTION" not in json.dumps(json.loads(notebook.read_bytes()))
