"""What version 0.1.0 gave its users. The files here are never changed to make a test pass.

solutions/    its solved notebooks, which nbval runs graded
labs.json     each lab's exercises, and the cells in which the student's notebook differed
api.txt       its public names and their parameters
commands.txt  command lines that use each of its flags
stored/       files that it wrote
"""

import json
import re
from pathlib import Path

import nbformat

HERE = Path(__file__).parent
STORED = HERE / "stored"
LABS = json.loads((HERE / "labs.json").read_text(encoding="utf-8"))


def solved_notebook(lab):
    """The source of a lab such as "07-odometry", with its markers."""
    return nbformat.read(HERE / "solutions" / f"{lab}.ipynb", 4)


def student_notebook(lab):
    """The lab as `labkit start` copied it. `nbformat.write` gives that file, byte for byte."""
    notebook = solved_notebook(lab)
    notebook.metadata = nbformat.from_dict(LABS[lab]["metadata"])
    for cell in notebook.cells:
        cell.source = LABS[lab]["blanks"].get(cell.id, cell.source)
    return notebook


def worked_notebook(lab):
    """The student's copy, with every answer right and every written question answered."""
    notebook = student_notebook(lab)
    for cell, solved in zip(notebook.cells, solved_notebook(lab).cells, strict=True):
        cell.source = re.sub(r"(?m)^ *### (BEGIN|END) SOLUTION *\n?", "", solved.source).rstrip()
    return notebook
