"""Released import paths that have moved. This is the only place that knows them.

An old path gives the names of the module that took its place, and those of the lab's `retired.py`,
which keeps what only earlier notebooks use. Where both have a name, the retired one wins.
"""

import importlib
import importlib.util
from importlib.machinery import ModuleSpec
from types import ModuleType

_FIGURES = {
    "linkages": "lab01.figures",
    "arm": "lab02.arm",
    "five_bar": "lab02.five_bar",
    "teleoperation": "lab03.figures",
    "neurons": "lab04.figures",
    "exploration": "lab05.figures",
    "moments": "lab06.figures",
    "odometry": "lab07.figures",
    "avoidance": "lab08.figures",
    "matching": "lab09.figures",
    "gaits": "lab10.figures",
    "gait_planning": "lab11.figures",
}
MOVED = {f"labkit.views.{old}": f"labkit.labs.{new}" for old, new in _FIGURES.items()}

# The released cards of the data sets name their readers and makers by these paths.
_SETS = {
    "_demonstrations": "demonstrations",
    "_drives": "laser",
    "_explorations": "explorations",
    "_gecko": "gecko",
    "_scans": "laser",
    "_wheel_runs": "wheel_runs",
}
MOVED |= {f"labkit.data.{old}": f"labkit.data._sets.{new}" for old, new in _SETS.items()}


class Aliases:
    """Serves the old paths to Python's import system, and imports nothing until it is asked."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, alias: ModuleType) -> None:
        new = MOVED[alias.__name__]
        retired = f"{new.rpartition('.')[0]}.retired"
        names: dict[str, object] = {}
        for path in (new, retired) if importlib.util.find_spec(retired) else (new,):
            module = importlib.import_module(path)
            names |= {name: getattr(module, name) for name in getattr(module, "__all__", [])}
        vars(alias).update(names, __all__=sorted(names), __doc__=f"The earlier name of {new}.")
