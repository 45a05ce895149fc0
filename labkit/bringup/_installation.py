"""Whether this Python can run the labs."""

import platform
import re
from collections.abc import Iterator
from importlib import import_module, metadata
from pathlib import Path

from labkit._resources import bundled
from labkit.bringup._findings import Finding, judge
from labkit.rig import simulate

_DISTRIBUTION = "labkit-robotics-course"
_REINSTALL = "In the folder of labkit, run `python -m pip install .` with this Python."
_EXTRAS = {"bags": "rosbags", "book": "myst-nb", "grading": "nbgrader", "parts": "manifold3d"}
_EXTENSIONS = ("anywidget", "@jupyter-widgets/jupyterlab-manager")


def versions() -> str:
    """Return what a bug report needs to know about this computer, and nothing personal."""
    return (
        f"labkit {_version(_DISTRIBUTION)}, Python {platform.python_version()}, "
        f"dynamixel-sdk {_version('dynamixel-sdk')}, "
        f"{platform.system()} {platform.release()} {platform.machine()}"
    )


def check_installation() -> Iterator[Finding]:
    """Check the packages, JupyterLab's widgets, the labs and the simulator."""
    yield Finding("note", "Versions", versions())
    yield _packages()
    extras = [extra for extra, package in _EXTRAS.items() if _version(package)]
    yield Finding("note", "Extras", f"installed: {', '.join(extras) or 'none, and none is needed'}")
    for subject, check in (("Widgets", _widgets), ("Labs", _labs), ("Simulator", _simulator)):
        try:
            yield check()
        except Exception as error:  # A broken installation can raise anything.
            yield Finding("FAIL", subject, f"{type(error).__name__}: {error}", _REINSTALL)


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _packages() -> Finding:
    needed = [line for line in metadata.requires(_DISTRIBUTION) or [] if ";" not in line]
    problems = []
    for requirement in needed:
        name = re.split(r"[^\w.-]", requirement)[0]
        oldest = re.search(r">=([\d.]+)", requirement)
        if (found := _version(name)) is None:
            problems.append(f"{name} is missing")
        elif oldest and _release(found) < _release(oldest[1]):
            problems.append(f"{name} is {found}, but must be {oldest[1]} or newer")
    detail = "; ".join(problems) or f"all {len(needed)} are installed"
    return judge(not problems, "Packages", detail, _REINSTALL)


def _widgets() -> Finding:
    folders = import_module("jupyter_core.paths").jupyter_path("labextensions")
    missing = [
        name for name in _EXTENSIONS if not any(Path(folder, name).is_dir() for folder in folders)
    ]
    detail = (
        f"JupyterLab lacks {' and '.join(missing)}" if missing else "JupyterLab can show panels"
    )
    remedy = "Run `python -m pip install --force-reinstall anywidget` with this Python."
    return judge(not missing, "Widgets", detail, remedy)


def _labs() -> Finding:
    count = len(list(bundled("notebooks").glob("*.ipynb")))
    return judge(count > 0, "Labs", f"{count} notebooks come with labkit", _REINSTALL)


def _simulator() -> Finding:
    with simulate("levers") as rig:
        rig.arm()
        for _ in range(5):
            rig.drive(0.1, -0.1)
            left, right = rig.read().speed
    moved = left > 0 > right
    detail = f"the simulated levers {'turn' if moved else 'do not turn'}"
    return judge(moved, "Simulator", detail, _REINSTALL)
