"""A proxy on loopback that holds every byte back, as the way to a distant JupyterHub does."""

import queue
import socket
import socketserver
import threading
import time
from contextlib import suppress


class SlowLink(socketserver.ThreadingTCPServer):
    """Passes `url` on to a local port. `round_trip`, in seconds, may be changed at any time."""

    daemon_threads = True

    def __init__(self, port, round_trip=0.0):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.port, self.round_trip = port, round_trip
        self.url = f"http://127.0.0.1:{self.server_address[1]}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server.port)) as far:
            back = threading.Thread(target=self._carry, args=(far, self.request), daemon=True)
            back.start()
            self._carry(self.request, far)
            back.join()

    def _carry(self, source, sink):
        under_way = queue.SimpleQueue()
        delivery = threading.Thread(target=_deliver, args=(under_way, sink), daemon=True)
        delivery.start()
        with suppress(OSError):
            while chunk := source.recv(1 << 16):
                under_way.put((time.monotonic() + self.server.round_trip / 2, chunk))
        under_way.put(None)
        delivery.join()


def _deliver(under_way, sink):
    with suppress(OSError):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        for due, chunk in iter(under_way.get, None):
            time.sleep(max(0, due - time.monotonic()))
            sink.sendall(chunk)
        sink.shutdown(socket.SHUT_WR)
