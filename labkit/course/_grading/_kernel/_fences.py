"""Keeping a submission away from motors, from other programs and from the grader's files.

These stop accidents and lazy tricks. They are part of Python, and so no sandbox.
"""

import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import serial

_DEVICE = re.compile(r"/dev/(?!null$|zero$|u?random$|shm/)|\\\\\.\\(?!nul$)|(.*\\)?com\d+$", re.I)
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
_STARTS = "subprocess.Popen os.system os.exec os.spawn os.posix_spawn os.fork os.forkpty"
_REACHES = "os.startfile os.kill os.killpg socket.connect socket.sendto socket.getaddrinfo"
_FORBIDDEN = {*_STARTS.split(), *_REACHES.split()}
_CHANGES = {"os.remove", "os.rmdir", "os.mkdir", "os.truncate", "os.chmod", "shutil.rmtree"}
_MOVES = {"os.rename", "os.link", "os.symlink"}
_LARGEST_FILE = 500_000_000


def close_ports() -> None:
    """Let nothing in this process open a serial port, or any other device."""

    def refuse(*_: Any) -> NoReturn:
        raise PermissionError("No serial port is opened while a notebook is graded.")

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _DEVICE.match(_real(arguments[0])):
            refuse()

    serial.Serial.open = refuse  # On Windows it goes round Python's own `open`.
    sys.addaudithook(hook)


def confine(folder: Path, on_peek: Callable[[], None]) -> None:
    """Allow writing only in this folder, and no programs, network or notebooks outside it."""
    home = os.path.realpath(folder) + os.sep

    def is_outside(file: Any) -> bool:
        path = _real(file)
        return bool(path) and not (path + os.sep).startswith(home) and path != _real(os.devnull)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _FORBIDDEN:
            raise PermissionError("A graded notebook may not use other programs or the network.")
        if event == "open":
            if _real(arguments[0]).lower().endswith(".ipynb") and is_outside(arguments[0]):
                on_peek()
                raise PermissionError("A graded notebook may not read other notebooks.")
            changed = arguments[:1] if arguments[2] & _WRITING else ()
        else:
            changed = arguments[: 1 if event in _CHANGES else 2 if event in _MOVES else 0]
        # To make sure of a folder that is there changes nothing.
        if any(map(is_outside, changed)) and not (event == "os.mkdir" and os.path.isdir(*changed)):
            raise PermissionError("A graded notebook may write only in its own folder.")

    sys.addaudithook(hook)


def _real(file: Any) -> str:
    return "" if isinstance(file, int) else os.path.realpath(os.fsdecode(file))


def limit_memory(most_bytes: int) -> None:
    """Where the system can, refuse a huge request at once. A watchdog would come too late."""
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_DATA, most_bytes),
            (resource.RLIMIT_FSIZE, _LARGEST_FILE),
        ):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))
