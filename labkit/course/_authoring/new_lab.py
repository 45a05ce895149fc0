"""A small working lab to start from, filled in from template/."""

import os
import re
from pathlib import Path

import nbformat

from labkit._errors import InputError
from labkit._files import FileError, write_atomically
from labkit.course._release import KERNEL
from labkit.course._syllabus import lab_numbers, package_name

_TEMPLATE = Path(__file__).with_name("template")
_LONGEST_NAME = 60


def new_lab(folder: Path, name: str) -> list[Path]:
    """Write the lab's notebook, package and test, and return them. Nothing is overwritten."""
    if not re.fullmatch(r"[A-Za-z0-9]+([-_][A-Za-z0-9]+)*", name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{name!r} cannot name a lab. Use up to {_LONGEST_NAME} plain letters, digits and "
            "hyphens, as in 13-pendulum."
        )
    if name in lab_numbers():
        raise InputError(f"{name} is one of labkit's own labs. Add a word, as in {name}-pendulum.")
    if folder.exists() and not folder.is_dir():
        raise FileError(folder, "this is a file. Name a folder for your course.")
    package = package_name(name)

    def filled(template: str) -> str:
        text = (_TEMPLATE / f"{template}.txt").read_text(encoding="utf-8")
        return text.replace("<NAME>", name).replace("<PACKAGE>", package)

    modules = ("__init__", "exercises", "predictions", "figures")
    files = {
        folder / "solutions" / f"{name}.ipynb": _notebook(filled("notebook")),
        **{folder / "solutions" / package / f"{each}.py": filled(each) for each in modules},
        folder / "tests" / f"test_{package}.py": filled("test"),
    }
    if taken := [path for path in files if os.path.lexists(path)]:
        raise FileError(taken[0], "this exists already. Choose another name for the new lab.")
    return [write_atomically(path, text) for path, text in files.items()]


def _notebook(text: str) -> str:
    _, *parts = re.split(r"(?m)^%% (code|markdown)\n", text)
    makers = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}
    pairs = zip(parts[::2], parts[1::2], strict=True)
    cells = [makers[kind](source.strip()) for kind, source in pairs]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    return f"{nbformat.writes(notebook)}\n"
