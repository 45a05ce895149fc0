"""A virtual bus behind a pseudo-terminal, which any program can open like a USB adapter."""

import os
import select
import struct
import sys
import threading
import time
from contextlib import suppress
from typing import Self

from labkit.servo._errors import PortError
from labkit.servo._virtual.bus import VirtualBus

if sys.platform != "win32":
    import fcntl
    import termios
    import tty

_IDLE = 0.01  # s between steps of the physics while the wire is quiet
_TCGETS2 = 0x802C542A  # the request with which Linux gives a terminal's speed as a plain number


class PseudoTerminal:
    """Serves a virtual bus at `path`, in real time, from a thread. Closing it pulls the plug."""

    def __init__(self, bus: VirtualBus) -> None:
        if sys.platform == "win32":
            raise PortError("Windows has no pseudo-terminals. Use labkit.rig.simulate instead.")
        self.bus = bus
        # Our own handle on the client's end keeps the terminal alive between clients.
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.path = os.ttyname(self._theirs)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="virtual bus", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Stop serving. Closing twice does no harm."""
        if not self._closing.is_set():
            self._closing.set()
            self._thread.join()
            os.close(self._ours)
            os.close(self._theirs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _serve(self) -> None:
        bus = self.bus
        start = time.perf_counter() - bus.time
        while not self._closing.is_set():
            wait = min(_IDLE, max(0.0, start + bus.next_arrival - time.perf_counter()))
            readable, _, _ = select.select([self._ours], [], [], wait)
            bus.advance_to(time.perf_counter() - start)
            with suppress(BlockingIOError):  # A client that never reads loses its replies.
                if readable:
                    bus.send(os.read(self._ours, 4096), self._baud())
                if reply := bus.receive():
                    os.write(self._ours, reply)

    def _baud(self) -> int:
        if sys.platform == "linux":
            return struct.unpack("40xI", fcntl.ioctl(self._theirs, _TCGETS2, bytes(44)))[0]
        return termios.tcgetattr(self._theirs)[5]
