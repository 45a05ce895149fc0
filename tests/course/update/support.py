"""A small course that can be rewritten at will, and a student who works in it."""

import shutil
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from labkit.cli import main
from labkit.course import release
from labkit.course._copies._merge import KEPT

LAB = Path("my-labs/01-toy.ipynb")


def function(head, body):
    return f"def {head}:\n    ### BEGIN SOLUTION\n    {body}\n    ### END SOLUTION"


def value(statement):
    return f"### BEGIN SOLUTION\n{statement}\n### END SOLUTION"


def exercise(name, answer, handed_in=None, to="check"):
    return [f"md:### Exercise: {name}", answer, f'lab.{to}("{name}", {handed_in or name})']


def question(words, heading="### Question"):
    return [f"md:{heading}\n\n{words}", "md:" + value("Because.")]


def cell(text):
    return new_markdown_cell(text[3:]) if text.startswith("md:") else new_code_cell(text)


def publish(*texts):
    """Release a version of the lab. No cell keeps its id."""
    Path("course/solutions").mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[*map(cell, texts)]), f"course/solutions/{LAB.name}")
    release(Path("course"))


def start():
    assert main(["start", "--copy-only"]) == 0


def update():
    assert main(["update"]) == 0
    nbformat.validate(nbformat.from_dict(nbformat.read(LAB, nbformat.NO_CONVERT)))


class Editing:
    """A notebook that is saved at the end of a `with` block. Cells are found by a part of them."""

    def __init__(self, path=LAB):
        self.path, self.notebook = path, nbformat.read(path, 4)
        self.cells = self.notebook.cells

    def __enter__(self):
        return self

    def __exit__(self, *_):
        nbformat.write(self.notebook, self.path)

    def index(self, part):
        return next(k for k, each in enumerate(self.cells) if part in each.source)

    def write(self, part, source):
        self.cells[self.index(part)].source = source

    def add(self, text, *, after):
        self.cells.insert(self.index(after) + 1, new := cell(text))
        return new


def sources(path=LAB):
    """Return the sources of the lab's cells, and of those kept at its end."""
    texts = [each.source for each in nbformat.read(path, 4).cells]
    end = texts.index(KEPT) if KEPT in texts else len(texts)
    return texts[:end], texts[end + 1 :]


def run_all():
    """Return the names that are left, and what each check got: for a function, its value at 2."""
    got = {}

    class Lab:
        def check(self, name, answer):
            try:
                got[name] = answer(2) if callable(answer) else answer
            except NotImplementedError:
                got[name] = ...

        challenge = check

    names = {"lab": Lab()}
    for each in nbformat.read(LAB, 4).cells:
        if each.cell_type == "code":
            exec(each.source, names)
    return names, got


def files(folder="my-labs"):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def restore(saved):
    shutil.rmtree("my-labs")
    for path, content in saved.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
