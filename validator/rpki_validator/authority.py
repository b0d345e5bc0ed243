"""A CA whose certificate was found valid, as the walk carries it down the tree."""

from typing import NamedTuple

from rpki_validator.objects import Ca, Context


class Authority(NamedTuple):
    uri: str
    sha256: bytes
    ca: Ca
    context: Context
    """For validating the objects it issued. The CRL is added once a manifest is chosen."""
    directory: str
    manifest_uri: str
    keys: tuple[bytes, ...]
    """The key identifiers of its chain, from the trust anchor's to its own."""
