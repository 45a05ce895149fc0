"""Windows refuses long paths, unless an administrator has enabled them."""

import sys
from pathlib import Path

from labkit._files import FileError

_MAX_PATH = 259  # characters
# Enough for the longest path in a student's folder, which is JupyterLab's checkpoint of a lab.
_ROOM_INSIDE = 64


def require_short_path(folder: Path) -> None:
    """Refuse a folder in which JupyterLab would open the labs, and then fail to save them."""
    folder, limit = folder.resolve(), _MAX_PATH - _ROOM_INSIDE
    if len(str(folder)) > limit and _paths_are_limited():
        raise FileError(
            folder,
            f"this path is too long for Windows: it has {len(str(folder))} characters, and the "
            f"labs need one of at most {limit}. Name a shorter one, such as C:\\my-labs, or "
            "have an administrator enable long paths in Windows.",
        )


def _paths_are_limited() -> bool:
    # run.py asks the same, before there is a labkit to import.
    if sys.platform != "win32":
        return False
    import winreg

    settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] != 1
    except OSError:
        return True
