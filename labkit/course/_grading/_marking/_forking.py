"""Starting kernels as copies of a template process. Only Linux does that safely."""

import json
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any, ClassVar

import psutil
from jupyter_client.provisioning import LocalProvisioner

_TEMPLATE = [sys.executable, "-P", "-m", "labkit.course._grading._kernel._template"]


class Forker(LocalProvisioner):
    """`imports` are statements of the instructor's, which the template runs beforehand."""

    imports: list[str]
    _template: ClassVar[Any] = None

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        if Forker._template is None or Forker._template.poll() is not None:
            pipes: Any = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
            Forker._template = subprocess.Popen(
                _TEMPLATE, stderr=subprocess.DEVNULL, text=True, start_new_session=True, **pipes
            )
        order = {
            "imports": self.imports,
            "arguments": cmd[cmd.index("-f") :],
            "cwd": str(kwargs["cwd"]),
            "env": kwargs["env"],
        }
        print(json.dumps(order), file=Forker._template.stdin, flush=True)
        self.pid = int(Forker._template.stdout.readline())
        self.process = _Copy(self.pid)  # type: ignore[assignment]
        return self.connection_info


class _Copy:
    """As much of `Popen` as a provisioner uses, for a process that is not our child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.Error):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    def wait(self) -> int:
        return 0  # It is called once `poll` has seen the end.

    def send_signal(self, number: int) -> None:
        with suppress(psutil.Error):
            self._process.send_signal(number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    terminate = kill
