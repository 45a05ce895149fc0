"""From labs, pages and docstrings to the finished site."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from labkit._errors import LabkitError
from labkit._files import write_atomically
from labkit.course._book._folder import publish, require_room
from labkit.course._book._labs import hand_out, read_labs, run_labs
from labkit.course._book._outputs import prepare_page
from labkit.course._book._pages import copy_manual, home_page
from labkit.course._book._reference import reference_pages

_NEEDED = ("furo", "math_core", "myst_nb", "ziamath")
_SETTINGS = Path(__file__).with_name("site")


def build_book(
    folder: Path,
    course: Path | None = None,
    *,
    only: Sequence[str] | None = None,
    say: Callable[[str], None] = print,
) -> list[str]:
    """Write the site to the folder, and return the faults in its pages, such as dead links.

    It has labkit's labs and those of the `course`, or `only` the ones named. All work is done in
    a temporary folder, so a build that fails changes nothing.
    """
    _require_extra()
    require_room(folder)
    labs = read_labs(course, only)
    with TemporaryDirectory(prefix="labkit-book-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        source, site = scratch / "source", scratch / "site"
        run_labs(labs, course, scratch / "work", say)
        say("Writing the pages.")
        hand_out(course, source / "notebooks", with_code=False)
        for lab, notebook in labs.items():
            prepare_page(lab, notebook, site)
            write_atomically(source / "notebooks" / f"{lab}.ipynb", nbformat.writes(notebook))
        reference = reference_pages()
        for page, text in reference.items():
            write_atomically(source / f"{page}.md", text)
        contents = copy_manual(source) | {"Reference": list(reference)}
        write_atomically(source / "index.md", home_page(source, labs, contents))
        faults = _run_sphinx(source, site)
        publish(site, folder)
    return faults


def _require_extra() -> None:
    if missing := [module for module in _NEEDED if find_spec(module) is None]:
        raise LabkitError(
            f"The book needs labkit's optional extra `book`: {', '.join(missing)} is missing.\n"
            "In a clone, run: python3 run.py install book\n"
            'With a wheel, run: python -m pip install "THE-WHEEL.whl[book]"'
        )


def _run_sphinx(source: Path, site: Path) -> list[str]:
    """Return its warnings. It has a process of its own, because it patches docutils for good."""
    command = [sys.executable, "-P", "-m", "sphinx", "--quiet", "--no-color"]
    folders = ["-c", _SETTINGS, "-d", source.with_name("doctrees"), source, site]
    result = subprocess.run(
        [*command, *map(str, folders)],
        env={**os.environ, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    said = result.stderr.replace(f"{source}{os.sep}", "")
    if result.returncode:
        raise LabkitError(f"Sphinx could not build the pages, so nothing was written:\n{said}")
    # MyST-NB numbers the lines of a notebook from 10000 times the cell's number.
    return re.sub(r"\.ipynb:(\d+)\d{4}:", r".ipynb, cell \1:", said).splitlines()
