"""A student's own copy of the course, and JupyterLab on it."""

import os
from pathlib import Path

from labkit._files import FileError, write_atomically
from labkit._resources import bundled
from labkit.course._copies._datasets import refresh_datasets
from labkit.course._copies._folder import refresh_notebooks
from labkit.course._copies._report import Report
from labkit.course._long_paths import require_short_path


def copy_course(folder: Path) -> Report:
    """Add the labs and data sets that the folder lacks, and replace the unchanged old ones."""
    require_short_path(folder)
    labs = _labs_for(folder)
    report = refresh_notebooks(folder, labs, carry_work=False)
    for original in labs.values():
        if not os.path.lexists(copy := folder / original.name):
            report.added.append(write_atomically(copy, original.read_bytes()))
    report.unwritten += refresh_datasets(folder, bundled("datasets"))
    return report


def update_course(folder: Path) -> Report:
    """Bring the folder's copies up to date, carrying their work over and keeping backups."""
    labs = _labs_for(folder)
    if not any(folder.glob("*.ipynb")):
        remedy = "Name the folder that holds your labs, or make one with `labkit start`."
        raise FileError(folder.resolve(), f"there are no notebooks here. {remedy}")
    report = refresh_notebooks(folder, labs, carry_work=True)
    if (folder / "datasets").is_dir():
        report.unwritten += refresh_datasets(folder, bundled("datasets"))
    return report


def _labs_for(folder: Path) -> dict[str, Path]:
    if folder.exists() and not folder.is_dir():
        raise FileError(folder, "this is a file. Name a folder for your labs.")
    notebooks = bundled("notebooks")
    if folder.resolve() in (notebooks, notebooks.with_name("solutions")):
        raise FileError(folder, "these are the course's originals. Name a folder of your own.")
    return {path.stem: path for path in sorted(notebooks.glob("*.ipynb"))}


def open_jupyterlab(folder: Path, *, port: int | None, browser: bool) -> None:
    """Serve the folder until the user stops the server. Jupyter's token stays on."""
    # This Python's kernel and widgets, even if the user has others installed under the same names.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    # News, update checks and the extension shop would all go to the internet.
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    from jupyterlab.labapp import LabApp

    options = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{min(_labs_for(folder).values()).name}",
        "--LabApp.extension_manager=readonly",
        "--allow-root",  # In a container there is often no other user.
    ]
    if port is not None:
        options.append(f"--port={port}")
    if not browser:
        options.append("--no-browser")
    LabApp.launch_instance(options)
