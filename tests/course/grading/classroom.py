"""Making submissions as students hand them in, and reading their marks."""

import csv
from copy import deepcopy

import nbformat

from labkit.cli import main
from labkit.course._blanks import is_answer
from tests.support import ROOT


def blank(lab):
    return nbformat.read(ROOT / "notebooks" / f"{lab}.ipynb", 4)


def filled_in(notebook, solution):
    """The notebook that was handed out, with the solution's answers typed into it."""
    notebook = deepcopy(notebook)
    for cell, solved in zip(notebook.cells, nbformat.read(solution, 4).cells, strict=True):
        if is_answer(solved) or cell.source != solved.source:
            lines = solved.source.splitlines()
            cell.source = "\n".join(line for line in lines if " SOLUTION" not in line)
    return notebook


def solved(lab):
    return filled_in(blank(lab), ROOT / "solutions" / f"{lab}.ipynb")


def place(notebook, words):
    """The index of the first cell that holds these words."""
    return next(k for k, cell in enumerate(notebook.cells) if words in cell.source)


def rewrite(notebook, words, source):
    notebook.cells[place(notebook, words)].source = source


def add(notebook, index, source):
    notebook.cells.insert(index, nbformat.v4.new_code_cell(source))


def hand_in(folder, student, notebook, name="lab.ipynb"):
    path = folder / "in" / student / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(nbformat.v4.writes_json(notebook), encoding="utf-8")
    return path


def graded(folder, *options):
    """Run labkit grade, and return the rows of grades.csv."""
    assert main(["grade", str(folder / "course"), str(folder / "in"), *options]) == 0
    with (folder / "course" / "grades.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
