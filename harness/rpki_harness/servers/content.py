"""Finds the file behind a URL path, in memory or in a folder."""

import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from rpki_generator.publication import Publication, Reply
from rpki_harness.errors import HarnessError

_BLOCK = 1 << 18
_LARGEST_HELD = 1 << 22


@dataclass(frozen=True)
class PublishedFolder:
    """A step on disk, for trees too large for memory. The fields mirror `Publication`'s."""

    web: Path
    """Holds each URL path as a file."""
    mirror: Path
    """Holds `rsync://HOST:PORT/PATH` at `HOST:PORT/PATH`."""
    modules: frozenset[str]
    replies: Mapping[str, Reply] = field(default_factory=dict)


Content = Publication | PublishedFolder


@dataclass(frozen=True)
class Document:
    size: int
    etag: str
    blocks: Callable[[], Iterator[bytes]]


def find_document(content: Content, path: str) -> Document | None:
    if isinstance(content, Publication):
        return _held(content.web[path]) if path in content.web else None
    root = content.web.resolve()
    try:
        file = (root / path.lstrip("/")).resolve()
        if not (file.is_relative_to(root) and file.is_file()):
            return None
    except (OSError, ValueError, RuntimeError):
        return None
    status = file.stat()
    if status.st_size <= _LARGEST_HELD:
        return _held(file.read_bytes())
    etag = f"{status.st_ino:x}-{status.st_mtime_ns:x}-{status.st_size:x}"
    return Document(status.st_size, etag, lambda: _stream(file))


def refuse_links(folder: Path | str) -> None:
    """An rsync daemon may follow a symbolic link out of its module, so a mirror may hold none."""
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_symlink():
                raise HarnessError(f"{entry.path} is a symbolic link, which cannot be served")
            if entry.is_dir():
                refuse_links(entry.path)


def _held(data: bytes) -> Document:
    return Document(len(data), hashlib.sha256(data).hexdigest()[:32], lambda: iter([data]))


def _stream(file: Path) -> Iterator[bytes]:
    with file.open("rb") as stream:
        while block := stream.read(_BLOCK):
            yield block
