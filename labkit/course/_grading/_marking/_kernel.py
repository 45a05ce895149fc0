"""A student's kernel, as the judge sees it."""

import math
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from labkit._errors import LabkitError
from labkit._files import MB
from labkit.course._copies._names import statements
from labkit.course._grading._link import Link, LinkError
from labkit.course._grading._marking._forking import Forker
from labkit.course._grading._marking._results import Limits
from labkit.course._grading._marking._watchdog import Watchdog
from labkit.course._grading._reading import Edition, Submission
from labkit.course._syllabus import package_name

_START = "__import__('labkit.course._grading._kernel._host', fromlist=['start']).start"
_STARTING_SECONDS = 600
_OWN_FILES = 50 * MB  # of helpers and data beside the notebook


class Lost(LabkitError):
    """The kernel is of no more use. The message completes "It ..."."""


class Kernel:
    """A fresh kernel in a folder of its own, with the instructor's copy of the lab."""

    def __init__(self, submission: Submission, scratch: Path, limits: Limits) -> None:
        self._exits = ExitStack()
        home = Path(tempfile.mkdtemp(dir=scratch))
        self._exits.callback(shutil.rmtree, home, ignore_errors=True)
        work, edition = home / "lab", submission.edition
        shutil.copytree(edition.folder, work, ignore=shutil.ignore_patterns("*.ipynb", ".*"))
        try:
            self._start(home, work, edition)
            self.link = self._connect(edition.name, limits)
        except BaseException:
            self._exits.close()
            raise
        self._watchdog = Watchdog(self.link.ask("pid"), limits.most_bytes, idle=0.5)
        self._exits.callback(self._watchdog.kill)
        self.link.waiting = partial(self._watchdog.limit, limits.seconds)
        _copy_helpers(submission.path.parent, work)

    def _start(self, home: Path, work: Path, edition: Edition) -> None:
        # With no folders to look in, the kernel is this Python's, whatever the notebook names.
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        manager.connection_file = str(home / "kernel.json")
        if sys.platform != "win32":  # Two kernels that start at once could choose one TCP port.
            manager.transport, manager.ip = "ipc", str(home / "k")
        if sys.platform == "linux":
            manager.provisioner = Forker(kernel_spec=manager.kernel_spec, parent=manager)
            manager.provisioner.imports = _imports(edition)
        self._client = NotebookClient(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()]),
            km=manager,
            startup_timeout=_STARTING_SECONDS,
            shutdown_kernel="immediate",
            record_timing=False,
            extra_arguments=["--HistoryManager.enabled=False", "--InteractiveShell.cache_size=0"],
        )
        self._client.reset_execution_trackers()
        folders = dict.fromkeys(("IPYTHONDIR", "TMPDIR", "TEMP", "TMP"), str(home))
        environment = os.environ | folders | {"MPLBACKEND": "Agg"}
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        self._exits.enter_context(
            self._client.setup_kernel(cwd=work, env=environment, cleanup_kc=True, **quiet)
        )

    def _connect(self, lab: str, limits: Limits) -> Link:
        password = secrets.token_hex(16)
        with socket.create_server(("127.0.0.1", 0)) as server:
            arguments = server.getsockname()[1], password, lab, 2 * limits.most_bytes
            if error := self._execute(f"{_START}{arguments!r}"):
                raise LabkitError(f"The kernel for lab {lab} does not start. {error}")
            while True:  # Another program on this machine may have been quicker.
                connection = self._exits.enter_context(server.accept()[0])
                connection.settimeout(5)
                with suppress(OSError):
                    if connection.recv(len(password)) == password.encode():
                        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                        return Link(connection)

    def _execute(self, code: str) -> str:
        cell = self._client.nb.cells[0]
        cell.source = code
        try:
            self._client.execute_cell(cell, 0, store_history=False)
        except CellExecutionError as error:
            # A SyntaxError names the file that IPython has made up for the cell.
            return re.sub(r"\(\d+\.py, ", "(", f"{error.ename}: {error.evalue}"[:300])
        return ""

    def run(self, code: str) -> str:
        """Run code, and return its error or ""."""
        error = self._execute(code)
        if "MemoryError" in error.partition(":")[0]:
            raise Lost("asked for too much memory")
        return error

    @contextmanager
    def limit(self, seconds: float = math.inf) -> Iterator[None]:
        """Raise Lost if the kernel ends meanwhile, or has to be. Each call has a limit anyway."""
        try:
            with self._watchdog.limit(seconds):
                yield
        except (DeadKernelError, LinkError):
            raise Lost(self._watchdog.reason or self.link.broken or "ended the kernel") from None

    def close(self) -> None:
        self._exits.close()


def _imports(edition: Edition) -> list[str]:
    texts = [each.text for cell in edition.cells for each in statements(cell)]
    checks = f"import labkit.labs.{package_name(edition.name)}.exercises"
    return [checks, *(text for text in texts if text.startswith(("import ", "from ")))]


def _copy_helpers(folder: Path, work: Path) -> None:
    """An answer may import a module that lies beside the notebook, or read a file there."""
    with suppress(OSError):
        files = [path for path in folder.iterdir() if path.is_file() and not path.is_symlink()]
        files = [path for path in files if path.suffix != ".ipynb"]
        room = _OWN_FILES
        for path in sorted(files, key=lambda path: path.stat().st_size):
            room -= path.stat().st_size
            if room >= 0 and not (work / path.name).exists():
                shutil.copyfile(path, work / path.name)
