"""run.py: when it installs, what it starts, and what it says when pip fails."""

import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.metadata import distributions
from pathlib import Path

import pytest

from tests.support import ROOT, load_script, make_wheel


@pytest.fixture
def run(tmp_path):
    """run.py in a clone of its own."""
    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    return load_script(tmp_path / "run.py")


@pytest.fixture
def launcher(run, tmp_path, monkeypatch):
    """The same, with lists of what it would make, install and start."""
    run.made, run.installed, run.started, run.pip_says, run.python = [], [], [], "", ""

    def create_environment():
        run.VENV.mkdir(exist_ok=True)
        run.python = sys.version
        run.made.append(run.VENV)

    def pip_install(*arguments):
        assert "constraints.txt" in arguments
        run.installed.append(arguments[-1])
        return run.pip_says

    run.create_environment, run.pip_install = create_environment, pip_install
    run.ask = lambda code: run.python
    run.hand_over = lambda *arguments: run.started.append(arguments)
    run.paths_are_limited = lambda: False
    monkeypatch.chdir(tmp_path.parent)
    return run


def test_only_the_first_start_installs(launcher):
    launcher.main([])
    launcher.main(["doctor"])
    assert (launcher.installed, len(launcher.started)) == (["."], 2)


def test_the_book_brings_its_own_packages_once(launcher):
    for command in (["book", "site"], ["book", "site"], ["doctor"]):
        launcher.main(command)
    assert (launcher.installed, launcher.started[0]) == ([".[book]"], ("labkit", "book", "site"))


def test_new_versions_are_installed(launcher):
    launcher.main(["test"])
    launcher.main([])
    (launcher.ROOT / "constraints.txt").write_text("numpy==2.0.0")
    launcher.main([])
    assert (launcher.installed, len(launcher.made)) == ([".[test]", "."], 1)


def test_an_environment_that_has_lost_its_python_is_made_again(launcher):
    launcher.main([])
    launcher.python = ""
    launcher.main([])
    assert (len(launcher.made), len(launcher.installed)) == (2, 2)


@pytest.mark.parametrize(("first_python", "made"), [(None, 1), ("3.99.0", 2)])
def test_a_failed_installation_is_tried_again_with_the_python_now_used(
    launcher, first_python, made
):
    launcher.pip_says = "ERROR: something new"
    with pytest.raises(SystemExit, match="pip's own words are above"):
        launcher.main([])
    launcher.pip_says, launcher.python = "", first_python or sys.version
    launcher.main([])
    assert (len(launcher.made), len(launcher.installed), len(launcher.started)) == (made, 2, 1)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("", "start MINE"),
        ("--no-browser --port 8890", "start MINE --no-browser --port 8890"),
        ("start --port=8890", "start MINE --port=8890"),
        ("update", "update MINE"),
        ("progress", "progress MINE"),
        ("update theirs", "update theirs"),
        ("start --port 8890 theirs", "start --port 8890 theirs"),
        ("--copy-only theirs", "start --copy-only theirs"),
        ("datasets list", "datasets list"),
        ("--version", "--version"),
    ],
)
def test_every_command_finds_the_same_labs_from_any_folder(launcher, typed, meant):
    launcher.main(typed.split())
    words = [str(launcher.ROOT / "my-labs") if word == "MINE" else word for word in meant.split()]
    assert launcher.started == [("labkit", *words)]


def test_the_course_is_found_below_a_name_with_accents_in_any_code_page(launcher, tmp_path):
    clone = tmp_path / "Łukasz Müller"
    packages = clone / ".venv/Lib/site-packages"
    packages.mkdir(parents=True)
    link = packages / "_editable_impl_labkit_robotics_course.pth"
    link.write_text(str(clone), encoding="utf-8")
    launcher.ROOT, launcher.VENV, launcher.fingerprint = clone, clone / ".venv", str
    launcher.main([])
    assert (packages / link.read_text(encoding="cp1252")).samefile(clone)


def test_a_path_too_long_for_windows_is_refused_before_anything_is_made(launcher):
    launcher.ROOT = Path("x" * 98)
    launcher.fingerprint = str
    launcher.paths_are_limited = lambda: True
    with pytest.raises(SystemExit, match=r"98 characters.* at most 97.\nMove the course"):
        launcher.main([])
    assert launcher.made == []


@pytest.mark.parametrize(("length", "limited"), [(97, True), (200, False)])
def test_a_path_that_fits_is_accepted(run, length, limited):
    run.ROOT, run.paths_are_limited = Path("x" * length), lambda: limited
    assert run.refuse_long_path() is None


def test_no_installed_path_is_longer_than_it_reckons_with(run):
    records = [package.read_text("RECORD") or "" for package in distributions()]
    paths = [line.rsplit(",", 2)[0] for record in records for line in record.splitlines()]
    # pip goes on without a .pyc that it cannot write.
    longest = max((path for path in paths if not path.endswith(".pyc")), key=len)
    assert len(longest) <= run.LONGEST_INSTALLED_PATH, longest


@pytest.fixture
def why(run, tmp_path, monkeypatch):
    """Explains the failure of a real pip, which installs nothing and sees only this folder."""
    for name in list(os.environ):
        if name.upper().startswith("PIP_") or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    settings = {"CONFIG_FILE": os.devnull, "DRY_RUN": "1", "RETRIES": "1", "NO_INDEX": "1"}
    for name, value in {**settings, "FIND_LINKS": tmp_path.as_uri()}.items():
        monkeypatch.setenv(f"PIP_{name}", value)
    run.PYTHON = sys.executable
    (tmp_path / "constraints.txt").write_text("wheels==1.0")

    def why(*arguments):
        output = run.pip_install("--constraint", "constraints.txt", *arguments)
        assert output
        return run.explain(output)

    return why


@pytest.mark.parametrize(
    ("metadata", "tag"), [([], "cp27-cp27m-win32"), (["Requires-Python: >=4"], "py3-none-any")]
)
def test_a_pin_without_a_wheel_for_this_python(why, tmp_path, metadata, tag):
    make_wheel(tmp_path, "wheels", *metadata, tag=tag)
    make_wheel(tmp_path, "wheels", version="0.9")
    make_wheel(tmp_path, "rover", "Requires-Dist: wheels")
    assert "no wheel for Python" in why("rover")


def test_a_conflict(why, tmp_path):
    make_wheel(tmp_path, "wheels")
    make_wheel(tmp_path, "rover", "Requires-Dist: wheels>=2")
    assert "conflict" in why("rover")


class Refusing(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_error(403)

    do_CONNECT = do_GET


def test_no_network_a_refusing_index_and_a_refusing_proxy(why, monkeypatch):
    monkeypatch.delenv("PIP_NO_INDEX")
    wanted = ("--ignore-installed", "hatchling", "--index-url")
    with socket.socket() as deaf, HTTPServer(("127.0.0.1", 0), Refusing) as server:
        deaf.bind(("127.0.0.1", 0))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        nowhere = f"https://127.0.0.1:{deaf.getsockname()[1]}"
        refusing = f"http://127.0.0.1:{server.server_port}"
        said = [why(*wanted, nowhere), why(*wanted, refusing)]
        said.append(why(*wanted, nowhere, "--proxy", refusing))
        server.shutdown()
    assert "the network is down" in said[0]
    assert "the package index refuses" in said[1]
    assert "the proxy refuses" in said[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [Errno 122] Disk quota exceeded", "disk is full"),
        ("OSError: [WinError 112] Es steht nicht genug Speicherplatz bereit", "disk is full"),
        ("OSError: [Errno 13] Permission denied: '/srv/labkit/.venv/lib'", "may not be written"),
        ("OSError: [WinError 5] Zugriff verweigert: 'numpy'", "may not be written"),
        ("OSError: [WinError 32] The process cannot access the file", "in use"),
        ("since this system does not have Windows Long Path support enabled.", "too long"),
        ("SSLError(SSLCertVerificationError(1, '[SSL: CERTIFICATE_VERIFY_FAILED]", "certificate"),
        ("ERROR: THESE PACKAGES DO NOT MATCH THE HASHES", "damaged"),
    ],
)
def test_a_cause_is_not_hidden_by_a_hiccup_of_the_network(run, line, cause):
    hiccup = "WARNING: Retrying after connection broken by 'ReadTimeoutError'"
    assert cause in run.explain(f"{hiccup}\n{line}\nERROR: No matching distribution found")


def test_a_python_without_pip_or_apt_is_told_what_to_install(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="sudo apt install python3-venv"):
        run.create_environment()
    assert subprocess.check_output([run.PYTHON, "-c", "print(1)"]).strip() == b"1"
