"""What `labkit book` refuses, and what it does to a folder."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from labkit.cli import main
from labkit.course._book import _build, _folder
from labkit.course._book._folder import publish
from labkit.course._book._labs import read_labs
from labkit.data import FileError
from tests.support import LABS


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def read(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def course_with(folder, name, code):
    notebook = nbformat.writes(new_notebook(cells=[new_code_cell(code)]))
    return write(folder, {f"solutions/{name}.ipynb": notebook})


@pytest.fixture
def book(tmp_path):
    publish(write(tmp_path / "first", {"index.html": "1", "old/page.html": "1"}), tmp_path / "book")
    return tmp_path / "book"


@pytest.mark.parametrize("name", ["index.html", "thesis.txt", ".labkit-progress.jsonl"])
def test_a_folder_with_other_files_is_refused(tmp_path, capsys, name):
    write(tmp_path, {name: "mine"})
    assert main(["book", str(tmp_path)]) == 1
    assert "holds other files" in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


@pytest.mark.parametrize("name", ["file", "file/site"])
def test_a_file_is_refused(tmp_path, capsys, name):
    assert main(["book", str(write(tmp_path, {"file": "mine"}) / name)]) == 1
    assert "not a folder" in capsys.readouterr().err


def test_a_new_book_replaces_the_old_and_leaves_what_was_added(tmp_path, book):
    write(book, {"CNAME": "mine"})
    publish(write(tmp_path / "second", {"index.html": "2"}), book)
    assert read(book) == {"index.html": "2", "CNAME": "mine"}
    assert not (book / "old").exists()


@pytest.mark.parametrize("name", ["index.html", "old/page.html", "new.html"])
def test_a_changed_page_or_a_file_in_the_way_stops_it(tmp_path, book, name):
    before = read(write(book, {name: "mine"}))
    with pytest.raises(FileError, match="which is yours"):
        publish(write(tmp_path / "second", {"index.html": "2", "new.html": "2"}), book)
    assert read(book) == before


def test_a_copy_that_broke_off_can_be_repeated(tmp_path, book, monkeypatch):
    second = write(tmp_path / "second", files := {"a.html": "2", "index.html": "2"})
    really_write = _folder.write_atomically

    def fill_the_disk(path, *arguments, **options):
        if path.name == "index.html":
            raise FileError(path, "the disk is full.")
        really_write(path, *arguments, **options)

    with monkeypatch.context() as patch, pytest.raises(FileError):
        patch.setattr(_folder, "write_atomically", fill_the_disk)
        publish(second, book)
    publish(second, book)
    assert read(book) == files


def test_without_the_extra_it_says_how_to_get_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_build, "find_spec", lambda name: None)
    assert main(["book", str(tmp_path / "site")]) == 1
    assert "run.py install book" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_labs_are_picked_by_name_or_number_and_a_courses_own_come_first(tmp_path):
    course = course_with(tmp_path, LABS[0], "changed = True")
    labs = read_labs(course, [LABS[1], "00"])
    assert list(labs) == LABS[:2]
    assert labs[LABS[0]].cells[0].source == "changed = True"


def test_an_unknown_lab_is_refused(tmp_path, capsys):
    assert main(["book", str(tmp_path), "--only", "77"]) == 1
    assert f"There is no lab '77'. Choose from {LABS[0]}" in capsys.readouterr().err


def test_a_lab_that_fails_is_named_and_the_old_book_stays(tmp_path, book, capsys, monkeypatch):
    monkeypatch.chdir(course_with(tmp_path / "course", "sums", "1 / 0"))
    before = read(book)
    assert main(["book", str(book), "--only", "sums"]) == 1
    assert "Cell 1 of sums fails with ZeroDivisionError" in capsys.readouterr().err
    assert read(book) == before
