"""A process that has done a lab's imports, and copies itself for each kernel.

Importing takes several times as long as marking does. No student's code ever runs in this process,
and it knows no seed, so a copy of it is as fresh as a kernel that is started from nothing.
"""

import importlib
import json
import os
import signal
import sys
import tempfile
from contextlib import suppress
from typing import Any, NoReturn

from ipykernel.kernelapp import IPKernelApp


def main() -> None:
    """Answer each line of input with the process id of a new kernel."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    signal.signal(signal.SIGCHLD, _collect)
    importlib.import_module("labkit.course._grading._kernel._host")
    for line in sys.stdin:
        order = json.loads(line)
        for statement in order["imports"]:
            with suppress(Exception):  # A lab of one's own is only in the kernel's folder.
                exec(statement, {})
        if pid := os.fork():
            print(pid, file=replies, flush=True)
        else:
            replies.close()
            _become_kernel(order)


def _collect(*_: Any) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _become_kernel(order: dict[str, Any]) -> NoReturn:
    try:
        parent = os.getppid()
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
        os.chdir(order["cwd"])
        os.environ.update(order["env"])
        tempfile.tempdir = None
        IPKernelApp.launch_instance(order["arguments"], parent_handle=parent)
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
