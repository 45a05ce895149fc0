"""The labs of a book, run blank. No solution ever reaches a kernel, so none can reach a page."""

import os
import shutil
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from html import escape
from pathlib import Path
from threading import Event

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from labkit._errors import InputError, LabkitError
from labkit._files import MB, FileError, read_text
from labkit._resources import bundled
from labkit.course._copies._datasets import refresh_datasets
from labkit.course._release import student_versions
from labkit.course._syllabus import packages_in

_CELL_SECONDS = 600
_MOST_KERNELS = 4
_GRADING_VARIABLES = ("LABKIT_GRADED", "NBGRADER_EXECUTION")


def read_labs(course: Path | None, only: Sequence[str] | None) -> dict[str, NotebookNode]:
    """Return the students' notebooks by name. The course's own replace ours of the same name."""
    ours = bundled("notebooks")
    if any(ours.parent.glob("solutions/*.ipynb")):  # In a clone, someone may have worked in ours.
        texts = student_versions(ours.parent)
    else:
        texts = {path: read_text(path, limit=100 * MB) for path in ours.glob("*.ipynb")}
    texts |= student_versions(course) if course else {}
    labs = dict(sorted({path.stem: text for path, text in texts.items()}.items()))
    for wanted in only or ():
        if not any(_is_called(name, wanted) for name in labs):
            raise InputError(f"There is no lab {wanted!r}. Choose from {', '.join(labs)}.")
    return {
        name: nbformat.reads(text, as_version=4)
        for name, text in labs.items()
        if not only or any(_is_called(name, wanted) for wanted in only)
    }


def _is_called(name: str, wanted: str) -> bool:
    return wanted in (name, name.partition("-")[0])


def hand_out(course: Path | None, folder: Path, *, with_code: bool) -> None:
    """Put in the folder what lies beside a course's notebooks. Code holds the references."""
    folder.mkdir(parents=True)
    if course is None:
        return
    skip = shutil.ignore_patterns(".*", "*.ipynb", "__pycache__", *([] if with_code else ["*.py"]))
    places = {course / "notebooks": folder}
    places |= {path: folder / path.name for path in packages_in(course / "solutions").values()}
    for original, copy in places.items():
        try:
            if original.is_dir():
                shutil.copytree(original, copy, ignore=skip, dirs_exist_ok=True)
        except OSError as error:
            raise FileError(original, f"cannot be copied: {error}") from None


def run_labs(
    labs: dict[str, NotebookNode], course: Path | None, scratch: Path, say: Callable[[str], None]
) -> None:
    """Give the notebooks their outputs. Each runs in a new folder, away from anyone's progress."""
    say(f"Running {len(labs)} lab{'s' * (len(labs) != 1)}.")
    stop = Event()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS)) as pool:
        runs = [pool.submit(_run, *lab, course, scratch / lab[0], stop) for lab in labs.items()]
        try:
            for run in as_completed(runs):
                say(f"  {run.result()}")
        finally:  # After a failure or Ctrl+C, the other kernels end with their current cell.
            stop.set()
            pool.shutdown(cancel_futures=True)


def _run(name: str, notebook: NotebookNode, course: Path | None, folder: Path, stop: Event) -> str:
    hand_out(course, folder, with_code=True)
    refresh_datasets(folder, bundled("datasets"))
    environment = {key: text for key, text in os.environ.items() if key not in _GRADING_VARIABLES}
    environment |= {"IPYTHONDIR": str(folder / ".ipython"), "OMP_NUM_THREADS": "1"}
    client = NotebookClient(
        notebook,
        # With no folders to search, "python3" is this Python, whatever kernels the user has.
        km=AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[])),
        timeout=_CELL_SECONDS,
        startup_timeout=_CELL_SECONDS,
        extra_arguments=["--InlineBackend.figure_format=retina"],
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
    )
    options = {"cwd": str(folder), "env": environment, "stderr": subprocess.DEVNULL}
    with client.setup_kernel(cleanup_kc=True, **options):
        for index, cell in enumerate(notebook.cells):
            if stop.is_set():
                break
            try:
                client.execute_cell(cell, index)
            except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
                raise LabkitError(
                    f"Cell {index + 1} of {name} {_failure(error)}\nA lab must run with its "
                    "answers blank. Mend it, or name the other labs after --only."
                ) from None
    _hide_paths(notebook, folder)
    return name


def _hide_paths(notebook: NotebookNode, folder: Path) -> None:
    """Where a file lay on this computer is of no use to a reader, and may name its owner."""
    short = {folder: "", bundled("datasets").parent: "", Path.home(): f"~{os.sep}"}
    short.pop(Path("/"), None)  # In a container, that may be the home.
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        texts = output.get("data", output)
        for kind in {"text", "text/plain", "text/html", "text/markdown"} & texts.keys():
            for path, instead in short.items():
                plain = f"{path}{os.sep}"
                for spelling in (plain, repr(plain)[1:-1], escape(plain)):
                    texts[kind] = texts[kind].replace(spelling, instead)


def _failure(error: Exception) -> str:
    if isinstance(error, CellExecutionError):
        return f"fails with {error.ename}: {error.evalue}"
    if isinstance(error, CellTimeoutError):
        return f"takes more than {_CELL_SECONDS} s."
    return "ends its kernel."
