"""Faults in the finished bytes. A manifest or notification lists the hash of the damaged file."""

from collections.abc import Callable

from rpki_generator.errors import TreeError
from rpki_generator.faults.base import ByteEdit


def edit_bytes(change: Callable[[bytes], bytes], description: str = "has other bytes") -> ByteEdit:
    return ByteEdit(description, change)


def append_bytes(tail: bytes) -> ByteEdit:
    amount = "a trailing byte" if len(tail) == 1 else f"{len(tail)} trailing bytes"
    return ByteEdit(f"has {amount}", lambda data: data + tail)


def truncated() -> ByteEdit:
    return ByteEdit("lacks its second half", lambda data: data[: len(data) // 2])


def replace_bytes(old: bytes, new: bytes) -> ByteEdit:
    def replace(data: bytes) -> bytes:
        if old not in data:
            raise TreeError(f"there is no {old!r} to replace")
        return data.replace(old, new)

    return ByteEdit(f"has {_quoted(new)} in place of {_quoted(old)}", replace)


def _quoted(data: bytes) -> str:
    return repr(data[:40].replace(b"\r", b"<CR>").replace(b"\n", b"<LF>")).removeprefix("b")
