"""Finding a lab by its name: beside the notebook first, and then among labkit's own.

The lab "07" is the package `lab07`, and "pendulum" is `lab_pendulum`. docs/writing-a-lab.md says
which modules such a package has.
"""

import importlib
import importlib.util
import pkgutil
import re
import sys
from pathlib import Path
from typing import Any

from labkit._errors import InputError, require_choice
from labkit.course._challenge import Challenge
from labkit.course._exercise import Exercise
from labkit.course._prediction import Prediction

_OURS = Path(__file__).parent.with_name("labs")


def package_name(lab: str) -> str:
    """Return the name of a lab's package.

    >>> package_name("07"), package_name("13-pendulum"), package_name("pendulum")
    ('lab07', 'lab13_pendulum', 'lab_pendulum')
    """
    return ("lab" if lab[:1].isdigit() else "lab_") + lab.replace("-", "_")


def packages_in(folder: Path) -> dict[str, Path]:
    """Return the packages of the labs in this folder, by the lab's name."""
    names = [module.name for module in pkgutil.iter_modules([str(folder)]) if module.ispkg]
    return {
        found[1].replace("_", "-"): folder / name
        for name in sorted(names)
        if (found := re.fullmatch(r"lab(?:_|(?=\d))(\w+)", name))
        and (folder / name / "exercises.py").is_file()
    }


def lab_numbers(folder: Path | None = None) -> list[str]:
    """Return "00", "01" and so on, with the names of the labs that lie in this folder."""
    return sorted(_packages(folder))


def _packages(folder: Path | None) -> dict[str, Path]:
    return packages_in(_OURS) | (packages_in(folder) if folder else {})


class Syllabus:
    """What a lab's package holds. Each module is imported when it is first needed."""

    def __init__(self, lab: str, folder: Path | None = None) -> None:
        packages = _packages(folder)
        self.name = lab.replace("_", "-") if isinstance(lab, str) else lab
        if self.name not in list(packages) and isinstance(lab, str) and not lab.isdigit():
            raise InputError(
                f"There is no lab {lab!r}. Its folder {package_name(lab)} must lie beside the "
                f"notebook. These labs were found: {', '.join(sorted(packages))}."
            )
        require_choice("The lab's number", self.name, sorted(packages))
        self.path = packages[self.name]
        self._package = _import(self.path)

    @property
    def title(self) -> str:
        return str(self._read("exercises", "TITLE"))

    @property
    def exercises(self) -> dict[str, Exercise]:
        """Those in today's notebook, in its order."""
        return self._by_name("exercises", "EXERCISES")

    @property
    def retired(self) -> dict[str, Exercise]:
        """Those that only earlier notebooks check."""
        return self._by_name("retired", "EXERCISES")

    @property
    def predictions(self) -> dict[str, Prediction]:
        return self._by_name("predictions", "PREDICTIONS")

    @property
    def challenges(self) -> dict[str, Challenge]:
        return self._by_name("challenge", "CHALLENGES")

    def _by_name(self, module: str, variable: str) -> dict[str, Any]:
        if not (self.path / f"{module}.py").exists():
            changed = self.path.parent != _OURS and self.name in packages_in(_OURS)
            return Syllabus(self.name)._by_name(module, variable) if changed else {}
        items = self._read(module, variable)
        names = [item.name for item in items]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{self.path / module}.py uses the name {twice[0]!r} twice.")
        return dict(zip(names, items, strict=True))

    def _read(self, module: str, variable: str) -> Any:
        imported = importlib.import_module(f"{self._package}.{module}")
        if not hasattr(imported, variable):
            raise InputError(f"{self.path / module}.py must define {variable}.")
        return getattr(imported, variable)


def syllabus(lab: str, folder: Path | None = None) -> Syllabus:
    """Return the lab of this name, which may lie in this folder."""
    return Syllabus(lab, folder)


def _import(path: Path) -> str:
    """Make the package importable under the name that its notebook uses, and return that name."""
    if path.parent == _OURS:
        return f"labkit.labs.{path.name}"
    name, start = path.name, str(path.resolve() / "__init__.py")
    if getattr(sys.modules.get(name), "__file__", None) != start:
        for stale in [key for key in sys.modules if key.partition(".")[0] == name]:
            del sys.modules[stale]  # A lab of the same name, from another folder.
        spec = importlib.util.spec_from_file_location(name, start)
        assert spec and spec.loader
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
    return name
