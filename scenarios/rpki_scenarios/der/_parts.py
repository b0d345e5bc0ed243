"""Helpers for bad encodings that ``rpki_generator.faults`` does not offer."""

from rpki_generator import der, faults


def replaced_by(data: bytes, description: str) -> faults.Fault:
    return faults.edit_bytes(lambda _: data, description)


def padded_integer(path: str) -> faults.Fault:
    return faults.edit_field(
        path, lambda number: number.holding(b"\0" + number.content), f"has a zero before {path}"
    )


def nested(tag: int, depth: int, core: bytes) -> der.Node:
    """Wrap ``core`` in ``depth`` nested values, each of indefinite length."""
    return der.raw(bytes([tag, 0x80]) * depth + core + b"\0\0" * depth)
