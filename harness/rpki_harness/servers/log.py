"""What the servers were asked for."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from rpki_harness.errors import HarnessError

_KEPT = 100_000


@dataclass(frozen=True)
class Request:
    url: str
    """The full URL. Over rsync, it ends with the module."""
    status: int
    """The HTTP status. Over rsync, 200 for a module on offer and 404 for any other."""
    conditional: bool = False
    """Whether it carried If-None-Match or If-Modified-Since."""

    def __str__(self) -> str:
        return f"{self.status} {self.url}" + (" (conditional)" if self.conditional else "")


class RequestLog:
    """The latest requests, and any fault of ours in answering them. Safe among threads."""

    def __init__(self, on_request: Callable[[Request], None] | None) -> None:
        self._on_request = on_request
        self._requests: deque[Request] = deque(maxlen=_KEPT)
        self._fault: Exception | None = None

    def add(self, request: Request) -> None:
        self._requests.append(request)
        if self._on_request:
            self._on_request(request)

    def add_fault(self, error: Exception) -> None:
        self._fault = self._fault or error

    def clear(self) -> None:
        self._requests.clear()
        self._fault = None

    def requests(self) -> list[Request]:
        if self._fault:
            raise HarnessError(f"the harness's server failed: {self._fault!r}") from self._fault
        return list(self._requests)
