"""Faults of publication: the manifest or notification is right, and the files are not."""

from collections.abc import Callable

from rpki_generator.faults.base import OldCopy, Placement, Unlisting


def dropped() -> Placement:
    return Placement("is not published", lambda uri, data: {})


def moved(to: str) -> Placement:
    """``to`` is a whole rsync URI, or a path from the file's own directory."""
    return Placement(f"is moved to {to}", lambda uri, data: {_beside(uri, to): data})


def copied(to: str) -> Placement:
    return Placement(f"is also at {to}", lambda uri, data: {uri: data, _beside(uri, to): data})


def altered(change: Callable[[bytes], bytes] | None = None) -> Placement:
    """Change the file after its hash was taken; by default, in one bit of its last byte."""
    change = change or (lambda data: data[:-1] + bytes([data[-1] ^ 1]))
    return Placement("is altered after its hash was taken", lambda uri, data: {uri: change(data)})


def unlisted() -> Unlisting:
    return Unlisting("is not on the manifest")


def old_copy(step: int = 1) -> OldCopy:
    """For one file, a CA's whole ``point``, or a whole repository with its RRDP files."""
    return OldCopy(f"is served as it was at step {step}", step)


def _beside(uri: str, path: str) -> str:
    return path if "://" in path else f"{uri.rpartition('/')[0]}/{path}"
