"""What `labkit start` and `labkit update` do to the files of a folder, whatever happens."""

import codecs
import errno
import json
import os
import shutil
import sys
from pathlib import Path

import nbformat
import pytest

from labkit.cli import main
from labkit.course._copies import _folder
from tests.course.update.support import (
    LAB,
    Editing,
    exercise,
    files,
    publish,
    question,
    restore,
    sources,
    start,
    update,
    value,
)

SIZE = exercise("size", value("size = 0"))
ORIGINAL = Path("course/notebooks") / LAB.name
BACKUP = Path("my-labs/backups/01-toy-1.ipynb")


@pytest.fixture(autouse=True)
def outdated_copy(toy_course, capsys):
    publish("md:# Old\n\nTwo lines.", "import os", *SIZE, *question("Why?"))
    start()
    publish("md:# New", "import os", *SIZE, *question("Why?"))
    capsys.readouterr()


@pytest.fixture
def worked():
    with Editing() as lab:
        lab.write("size = ...", "size = 7  # größer")
        lab.write("Double-click", "So.")
    return LAB.read_bytes()


def is_updated(path=LAB):
    lab, kept = sources(path)
    return (lab[0], lab[3], lab[-1], kept) == ("# New", "size = 7  # größer", "So.", [])


def test_start_replaces_a_copy_that_was_only_run_and_saved():
    with Editing() as lab:
        lab.cells[0].source = lab.cells[0].source.replace("\n", "\r\n") + "\n"
        lab.cells[1].update(execution_count=1, outputs=[nbformat.v4.new_output("stream", text="1")])
        lab.cells[1].metadata.trusted = True
        lab.notebook.metadata.language_info = {"name": "python"}
        lab.add("", after="Double-click")
    start()
    assert files() == {LAB: ORIGINAL.read_bytes()}


@pytest.mark.parametrize(
    "change",
    [
        lambda lab: lab.write("size = ...", "size = 1"),
        lambda lab: lab.write("import os", "import os, sys"),
        lambda lab: lab.add("import os", after="import os"),
        lambda lab: lab.add("md:A note.", after="# Old"),
        lambda lab: lab.cells[0].update(attachments={"a.png": {"image/png": "aGk="}}),
        lambda lab: lab.cells.pop(0),
    ],
)
def test_start_names_a_changed_copy_and_leaves_it(change, capsys):
    with Editing() as lab:
        change(lab)
    before = files()
    start()
    assert files() == before
    said = capsys.readouterr().out
    assert LAB.name in said and "labkit update" in said


def test_update_keeps_a_backup_and_the_second_time_changes_nothing(worked, capsys):
    update()
    assert is_updated() and BACKUP.read_bytes() == worked
    assert str(BACKUP.relative_to("my-labs")) in capsys.readouterr().out
    before = files()
    update()
    start()
    assert files() == before and LAB.name not in capsys.readouterr().out


def test_a_backup_is_never_overwritten(worked):
    update()
    LAB.write_bytes(worked.replace(b"So.", b"Saved from a tab that was still open."))
    update()
    assert BACKUP.read_bytes() == worked
    assert sources(BACKUP.with_stem("01-toy-2"))[0][-1] == sources()[0][-1] != "So."


def test_a_save_during_the_update_wins(worked, monkeypatch, capsys):
    merge, saved = _folder.merge, worked.replace(b"So.", b"Later.")
    monkeypatch.setattr(_folder, "merge", lambda copy: LAB.write_bytes(saved) and merge(copy))
    assert main(["update"]) == 1
    assert LAB.read_bytes() == saved and "saved just now" in capsys.readouterr().out


def test_a_renamed_copy_is_updated_and_other_notebooks_are_not(worked):
    mine = LAB.rename(LAB.with_name("mine [1].ipynb"))
    other, assignment = LAB.with_name("other.ipynb"), LAB
    nbformat.write(nbformat.v4.new_notebook(), other)
    shutil.copy(mine, assignment)
    with Editing(assignment) as lab:
        lab.cells[3].metadata.nbgrader = {"grade_id": "answer-4"}
    before = files()
    update()
    assert is_updated(mine) and all(path.read_bytes() == before[path] for path in (other, LAB))


def without_ids(content):
    stored = json.loads(content) | {"nbformat_minor": 4}
    stored["cells"] = [{k: v for k, v in cell.items() if k != "id"} for cell in stored["cells"]]
    return json.dumps(stored).encode()


@pytest.mark.parametrize(
    "save",
    [
        lambda content: codecs.BOM_UTF8 + content.replace(b"\n", b"\r\n"),
        lambda content: content.decode().encode("utf-16"),
        lambda content: content.decode().encode("cp1252"),
        without_ids,
    ],
)
def test_other_editors_files_are_read(worked, save):
    LAB.write_bytes(save(worked))
    update()
    assert is_updated() and BACKUP.read_bytes() == save(worked)


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda content: content[:300], "not a notebook"),
        (lambda content: b"", "not a notebook"),
        (lambda content: b"[1]", "not a notebook"),
        (lambda content: b'{"nbformat": 4, "metadata": {}, "cells": [{}]}', "not a notebook"),
        (lambda content: b'{"nbformat": 4, "metadata": {}, "cells": []}', "which version"),
        (lambda content: content.replace(b'"version": 1', b'"version": 2'), "newer labkit"),
        (lambda content: content.replace(b'"date": "2', b'"date": "3'), "newer labkit"),
        (lambda content: content.replace(b'"date": "2', b'"date": "?'), "damaged"),
    ],
)
@pytest.mark.parametrize("command", [["update"], ["start", "--copy-only"]])
def test_what_cannot_be_read_is_named_and_the_rest_goes_on(command, spoil, says, capsys):
    sound = Path(shutil.copy(LAB, LAB.with_name("sound.ipynb")))
    LAB.write_bytes(spoilt := spoil(LAB.read_bytes()))
    assert main(command) == 0
    assert files() == {LAB: spoilt, sound: ORIGINAL.read_bytes()}
    assert any(LAB.name in line and says in line for line in capsys.readouterr().out.splitlines())


def link():
    LAB.symlink_to(LAB.rename("elsewhere.ipynb").resolve())


@pytest.mark.parametrize(
    ("hinder", "says"),
    [(lambda: LAB.chmod(0o444), "read-only"), (link, "link"), (BACKUP.parent.touch, "backups")],
)
def test_what_cannot_be_written_is_named(worked, hinder, says, capsys):
    hinder()
    assert main(["update"]) == 1
    assert LAB.read_bytes() == worked and says in capsys.readouterr().out


def test_a_private_notebook_stays_private(worked):
    LAB.chmod(0o600)
    mode = LAB.stat().st_mode
    update()
    assert LAB.stat().st_mode == BACKUP.stat().st_mode == mode


def test_a_folder_without_labs_is_refused(capsys):
    assert main(["update", "typo"]) == main(["update", "course/notebooks"]) == 1
    said = capsys.readouterr().err
    assert "no notebooks here" in said and "originals" in said and not Path("typo").exists()


def test_a_crash_at_any_moment_loses_nothing(worked):
    """A crash leaves the disk as it is. So look at it before every line that handles files."""
    states = []

    def look(frame, event, _):
        if not frame.f_code.co_filename.endswith(("_files.py", "_folder.py")):
            return None
        if (state := files()) not in states:
            states.append(state)
        return look

    tracer = sys.gettrace()
    sys.settrace(look)
    try:
        update()
    finally:
        sys.settrace(tracer)
    finished = files()
    assert len(states) >= 6
    for state in states:
        assert state[LAB] == worked or (state[LAB], state[BACKUP]) == (finished[LAB], worked)
        restore(state)
        update()
        assert {path: data for path, data in files().items() if path.name[0] != "."} == finished


@pytest.mark.parametrize("room_for", [0, 1])
def test_a_full_disk_loses_nothing(worked, monkeypatch, capsys, room_for):
    written = []

    def fsync(descriptor):
        written.append(descriptor)
        if len(written) > room_for:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert main(["update"]) == 1
    assert set(files().values()) == {worked} and "No space left" in capsys.readouterr().out


def test_a_folder_that_cannot_be_written_still_opens(monkeypatch, capsys):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    Path("course/datasets/new.csv").write_text("1")
    before = files()
    monkeypatch.setattr(os, "fsync", refuse)
    start()
    assert files() == before and "Permission denied" in capsys.readouterr().out


def test_data_sets_are_replaced_unless_they_were_edited():
    names = ["untouched.csv", "edited.csv"]
    for version in ("1", "2", "3"):
        for name in names:
            Path("course/datasets", name).write_text(version)
        update() if version == "3" else start()
        if version == "1":
            Path("my-labs/datasets/edited.csv").write_text("mine")
    assert [Path("my-labs/datasets", name).read_text() for name in names] == ["3", "mine"]
