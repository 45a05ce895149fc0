"""Fetching and adding real data sets. Every request goes to a server of our own, on loopback."""

import shutil
import socket
import stat
import sys
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from labkit import data
from labkit.cli import main
from labkit.data import DatasetError
from labkit.data._catalogue import download as _download
from tests.support import shared_data

REAL = ["csail", "fr101", "optiodom"]
FR101 = "laser/fr101/fr101.carmen.log.gz"


class Handler(SimpleHTTPRequestHandler):
    def copyfile(self, source, output):
        self.server.requests.append(self.path)
        output.write(self.server.spoil(source.read(), len(self.server.requests)))

    def send_header(self, keyword, value):
        if keyword != "Content-Length" or self.server.states_length:
            super().send_header(keyword, value)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """An empty cache, on a machine where no name but the loopback address can be looked up."""
    look_up = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        if host != "127.0.0.1":
            pytest.fail(f"tried to reach {host}")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("LABKIT_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("LABKIT_SHARED_CACHE", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def server():
    handler = partial(Handler, directory=shared_data("laser").parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.requests, server.spoil, server.states_length = [], lambda body, _: body, True
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_fetch_once_then_work_offline(server, capsys):
    assert not main(["datasets", "fetch", "--mirror", server.url])
    printed = capsys.readouterr()
    assert "100%" in printed.out
    assert "Stachniss" in printed.out
    assert not printed.err
    assert len(server.requests) == sum(len(data.card(name).files) for name in REAL)
    assert all(data.fetch(name, mirror=server.url) == data.locate(name) for name in REAL)
    assert len(server.requests) == sum(len(data.card(name).files) for name in REAL)
    assert len(data.load("csail")) == 1988


def test_without_a_mirror_the_cards_address_is_used(server, monkeypatch):
    entry = replace(data.card("fr101"), url=f"{server.url}/laser/fr101/")
    monkeypatch.setattr(_download, "card", lambda _: entry)
    assert data.fetch("fr101").read_bytes() == shared_data(FR101).read_bytes()


@pytest.mark.parametrize("name", REAL)
def test_a_missing_set_names_the_command_and_uses_no_network(name, cache):
    assert not data.available(name)
    with pytest.raises(DatasetError, match=f"not on this machine.*labkit datasets fetch {name}"):
        data.load(name)
    assert not cache.exists()


@pytest.mark.parametrize(
    ("spoil", "states_length", "message"),
    [
        (lambda body, _: body[:50_000], True, "broke off"),
        (lambda body, _: body[:50_000], False, "checksum"),
        (lambda body, _: body[:-1] + b"?", True, "checksum"),
        (lambda body, _: body + b"?", False, "checksum"),
        (lambda body, _: b"<html>Log in to the campus network</html>", False, "checksum"),
    ],
)
def test_a_bad_download_leaves_nothing(server, cache, spoil, states_length, message):
    server.spoil, server.states_length = spoil, states_length
    with pytest.raises(DatasetError, match=message):
        data.fetch("fr101", mirror=server.url)
    assert not files_in(cache)


def test_ctrl_c_leaves_nothing(server, cache, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_download.tqdm, "update", interrupt)
    monkeypatch.setattr(server, "handle_error", lambda *_: None)
    with pytest.raises(KeyboardInterrupt):
        data.fetch("fr101", mirror=server.url)
    assert not files_in(cache)


def test_a_wrong_mirror_is_explained(server):
    with pytest.raises(DatasetError, match="404"):
        data.fetch("fr101", mirror=f"{server.url}/elsewhere")
    with pytest.raises(DatasetError, match="not a web address"):
        data.fetch("fr101", mirror="/media/stick")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(DatasetError, match=r"connection failed.*labkit datasets add"):
            data.fetch("fr101", mirror=f"http://127.0.0.1:{deaf.getsockname()[1]}")


def test_a_second_try_fetches_only_what_is_missing_or_damaged(server, cache):
    server.spoil = lambda body, count: body[:9] if count == 30 else body
    with pytest.raises(DatasetError):
        data.fetch("optiodom", mirror=server.url)
    files_in(cache)[0].write_text("0,0,0,0,0,0\n")
    with pytest.raises(DatasetError, match="incomplete or damaged"):
        data.load("optiodom")
    data.fetch("optiodom", mirror=server.url)
    assert len(server.requests) == 30 + 6 + 1
    assert data.available("optiodom")


def test_a_class_reads_from_one_shared_cache(server, cache, tmp_path, monkeypatch, capsys):
    shared = tmp_path / "class"
    path = data.fetch("fr101", mirror=server.url, to=shared)
    if sys.platform != "win32":
        (tmp_path / "plain").touch()
        assert stat.S_IMODE(path.stat().st_mode) == stat.S_IMODE(
            (tmp_path / "plain").stat().st_mode
        )
    assert data.prefer("fr101", "wheel-log") == "wheel-log"
    assert "simulated" in capsys.readouterr().out
    monkeypatch.setenv("LABKIT_SHARED_CACHE", str(shared))
    assert data.prefer("fr101", "wheel-log") == "fr101"
    assert "Freiburg" in capsys.readouterr().out
    assert data.fetch("fr101", mirror=server.url) == path
    assert data.fetch("csail", mirror=server.url).is_relative_to(cache)
    assert {file.name for file in files_in(shared)} == set(data.card("fr101").files)


def test_add_finds_every_set_in_a_folder(capsys):
    assert not main(["datasets", "add", str(shared_data("laser").parent)])
    assert all(map(data.available, REAL))
    assert not main(["datasets", "list"])
    assert "not fetched" not in capsys.readouterr().out


def test_add_takes_renamed_files_and_windows_line_ends(tmp_path):
    stick = tmp_path / "USB stick"
    stick.mkdir()
    for number, name in enumerate(data.card("fr101").files):
        shutil.copyfile(shared_data(FR101).with_name(name), stick / f"download ({number}).gz")
    *most, last = shared_data("wheels").rglob("*_run-*.csv")
    for path in most:
        (stick / path.name).write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert main(["datasets", "add", str(stick)]) == 1
    assert (data.available("fr101"), data.available("optiodom")) == (True, False)
    assert not main(["datasets", "add", str(last)])
    assert data.available("optiodom")


def test_add_explains_what_it_cannot_take(tmp_path, cache):
    with pytest.raises(DatasetError, match="no folder or file"):
        _download.add(tmp_path / "nowhere")
    with pytest.raises(DatasetError, match="holds no file of"):
        _download.add(tmp_path)
    (tmp_path / Path(FR101).name).write_bytes(shared_data(FR101).read_bytes()[:-1])
    with pytest.raises(DatasetError, match="does not match its checksum"):
        _download.add(tmp_path)
    assert not files_in(cache)


@pytest.mark.parametrize("name", ["OptiOdom", "../pyproject", None])
def test_an_unknown_name_lists_the_known_ones(name):
    with pytest.raises(DatasetError, match=r"There are: .*optiodom"):
        data.load(name)
