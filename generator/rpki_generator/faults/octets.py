"""Faults in the finished bytes. A manifest or notification lists the hash of the damaged file."""

from collections.abc import Callable

from rpki_generator.errors import TreeError
from rpki_generator.faults.base import ByteEdit


def edit_bytes(change: Callable[[bytes], bytes], description: str = "has other bytes") -> ByteEdit:
    return ByteEdit(description, change)


def append_bytes(tail: bytes) -> ByteEdit:
    return ByteEdit(f"has {len(tail)} trailing bytes", lambda data: data + tail)


def truncated() -> ByteEdit:
    return ByteEdit("lacks its second half", lambda data: data[: len(data) // 2])


def replace_bytes(old: bytes, new: bytes) -> ByteEdit:
    def replace(data: bytes) -> bytes:
        if old not in data:
            raise TreeError(f"there is no {old!r} to replace")
        return data.replace(old, new)

    return ByteEdit(f"has {new[:40]!r} for {old[:40]!r}", replace)
