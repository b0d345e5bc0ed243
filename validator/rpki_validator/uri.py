"""rsync and HTTPS URIs, in the one spelling under which they are compared and stored.

Parsing prevents path traversal and option injection: a host starts with a
letter or digit, and no part of an rsync path is empty, ``.`` or ``..``. Nothing is
percent-decoded, as rsync decodes nothing.
"""

import re
from functools import lru_cache
from ipaddress import ip_address
from typing import NamedTuple, Self

_HOST = r"(?P<host>[a-z0-9][a-z0-9._-]{0,252}|\[[0-9a-f:.]{2,45}\])(?::(?P<port>[0-9]{0,5}))?"
_FLAGS = re.IGNORECASE | re.ASCII
_RSYNC = re.compile(rf"rsync://(?:[\w.~-]+@)?{_HOST}/(?P<path>[!-\[\]-~]{{1,4096}})", _FLAGS)
_HTTPS = re.compile(rf"https://{_HOST}(?P<path>[/?][!-\"$-~]{{0,4096}})?(?:#[!-~]*)?", _FLAGS)
_ODD_SEGMENT = re.compile(r"(?:^|/)\.{0,2}/|(?:^|/)\.{1,2}$")


class UriError(ValueError):
    def __init__(self, text: str, problem: str) -> None:
        super().__init__(f"{text[:200]!a} {problem}")


def _match(pattern: re.Pattern[str], text: str, kind: str) -> re.Match[str]:
    match = pattern.fullmatch(text)
    if match is None or int(match["port"] or 0) > 65535:
        raise UriError(text, f"is not a well-formed {kind} URI")
    return match


class RsyncUri(NamedTuple):
    """``rsync://authority/path``, where the path starts with the module (RFC 5781 §2)."""

    authority: str
    path: str

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _match(_RSYNC, text, "rsync")
        if _ODD_SEGMENT.search(match["path"]):
            raise UriError(text, "has an empty, '.' or '..' path segment")
        port = f":{match['port']}" if match["port"] else ""
        return cls(match["host"].lower() + port, match["path"])

    @classmethod
    def of_file(cls, text: str) -> Self:
        uri = cls.parse(text)
        if "/" not in uri.path or uri.path.endswith("/"):
            raise UriError(text, "names a directory, not a file")
        return uri

    @classmethod
    def of_directory(cls, text: str) -> Self:
        return cls.parse(text if text.endswith("/") else text + "/")

    @property
    def module(self) -> "RsyncUri":
        return RsyncUri(self.authority, self.path.partition("/")[0] + "/")

    def __str__(self) -> str:
        return f"rsync://{self.authority}/{self.path}"


class Origin(NamedTuple):
    host: str
    port: int

    @property
    def is_loopback(self) -> bool:
        try:
            return ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return self.host == "localhost"

    def __str__(self) -> str:
        return self.host if self.port == 443 else f"{self.host}:{self.port}"


class HttpsUri(NamedTuple):
    origin: Origin
    target: str

    @classmethod
    def parse(cls, text: str) -> Self:
        match = _match(_HTTPS, text, "HTTPS")
        origin = Origin(match["host"].lower(), int(match["port"] or 443))
        return cls(origin, "/" + (match["path"] or "").removeprefix("/"))

    def __str__(self) -> str:
        return f"https://{self.origin}{self.target}"


def parse_either(text: str) -> RsyncUri | HttpsUri:
    scheme = text.partition(":")[0].lower()
    if scheme == "rsync":
        return RsyncUri.parse(text)
    if scheme == "https":
        return HttpsUri.parse(text)
    raise UriError(text, "is neither an rsync nor an HTTPS URI")


@lru_cache(maxsize=1024)
def canonical(text: str) -> str:
    """An rsync URI as the store spells it. A malformed one stays as it is, and matches nothing."""
    try:
        return str(RsyncUri.parse(text))
    except UriError:
        return text


def split(uri: str) -> tuple[str, str]:
    """A file's directory, with its final slash, and its name."""
    cut = uri.rfind("/") + 1
    return uri[:cut], uri[cut:]
