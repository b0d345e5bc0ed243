"""A TCP connection to a cache on loopback."""

import socket
import struct
import sys
import time
from contextlib import suppress
from itertools import pairwise

from rpki_harness.rtr.replies import Lull
from rpki_harness.rtr.wire import Frame, take_frame

HOST = "127.0.0.1"

_SPLIT_SECONDS = 0.5
"""From the first segment of a PDU to its last. Nothing shows when a cache has read one. A right
cache does not depend on it, and a wrong one has this long to act on a part."""


def accepts(port: int) -> bool:
    with socket.socket() as trial:
        return trial.connect_ex((HOST, port)) == 0


class Connection:
    """If the cache refuses or resets it, it behaves as a closed one."""

    def __init__(
        self, port: int, patience: float, *, slow: bool = False, hasty: bool = False
    ) -> None:
        self.sent = b""
        self.opened = time.monotonic()
        self._patience = patience
        self._stream = bytearray()
        self._socket = socket.socket()
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if slow:  # Linux sizes the cache's send buffer by the segments: megabytes on loopback.
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        if hasty and sys.platform == "linux":  # The handshake's last ACK then goes with the data.
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 0)
        self._socket.settimeout(patience)
        with suppress(OSError):
            self._socket.connect((HOST, port))

    def send(self, data: bytes, cuts: tuple[int, ...] = ()) -> None:
        self.sent += data
        with suppress(OSError):
            self._socket.settimeout(self._patience)
            for start, end in pairwise((0, *cuts, len(data))):
                time.sleep(_SPLIT_SECONDS / len(cuts) if start else 0)
                self._socket.sendall(data[start:end])

    def receive(self, deadline: float) -> Frame | Lull:
        """The next PDU. What has already arrived is read even after the deadline."""
        while (frame := take_frame(self._stream)) is None:
            try:
                self._socket.settimeout(max(0, deadline - time.monotonic()))
                data = self._socket.recv(1 << 16)
            except (TimeoutError, BlockingIOError):
                return "silence"
            except OSError:
                return "closed"
            if not data:
                return "closed"
            self._stream += data
        return frame

    def close(self, *, abruptly: bool = False) -> None:
        if abruptly:
            with suppress(OSError):
                self._socket.setsockopt(
                    socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)
                )
        self._socket.close()
