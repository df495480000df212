"""A TCP server on a free loopback port, with a thread for each connection."""

import socket
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from calrunner.simulator.links.bus import Dropped

HOST = "127.0.0.1"
_HANDOVER = 2.0  # for the last client's thread to notice that it has gone
_RESET_ON_CLOSE = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)


class Listener:
    """With `one_client`, a second connection is cut unless the first has just been closed."""

    def __init__(self, serve: Callable[[socket.socket], None], one_client: bool = False) -> None:
        self._clients = threading.Semaphore(1 if one_client else 1000)
        self._serve, self._closing = serve, False
        self._socket = socket.create_server((HOST, 0))
        self.port: int = self._socket.getsockname()[1]
        self._thread = threading.Thread(target=self._accept, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing = True
        socket.create_connection((HOST, self.port)).close()  # accept() wakes for nothing else
        self._thread.join()
        self._socket.close()

    def _accept(self) -> None:
        while True:
            connection, _ = self._socket.accept()
            if self._closing:
                return connection.close()
            threading.Thread(target=self._converse, args=(connection,), daemon=True).start()

    def _converse(self, connection: socket.socket) -> None:
        with connection, suppress(OSError, EOFError, struct.error):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            try:
                if not self._clients.acquire(timeout=_HANDOVER):
                    raise Dropped
                try:
                    self._serve(connection)
                finally:
                    self._clients.release()
            except Dropped:
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
