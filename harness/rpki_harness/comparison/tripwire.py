"""A port on loopback that serves nothing, and notes whether anything connected to it."""

import socket
import threading
from contextlib import suppress
from types import TracebackType
from typing import Self

from rpki_generator import Endpoints

_POLL_SECONDS = 0.02


class Tripwire:
    """`tripped` is final once the block has ended."""

    def __init__(self) -> None:
        self.tripped = False
        self._socket = socket.create_server(("127.0.0.1", 0))
        self._socket.settimeout(_POLL_SECONDS)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._hang_up, daemon=True)
        place = f"127.0.0.1:{self._socket.getsockname()[1]}"
        self.endpoints = Endpoints(https=f"https://{place}", rsync=f"rsync://{place}")

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._done.set()
        self._thread.join()
        self._socket.close()

    def _hang_up(self) -> None:
        is_last = False
        while not is_last:
            is_last = self._done.is_set()
            with suppress(OSError):  # Mostly the timeout.
                self._socket.accept()[0].close()
                self.tripped = True
