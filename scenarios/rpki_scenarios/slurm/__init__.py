"""Local exceptions: RFC 8416, and draft-ietf-sidrops-aspa-slurm-04 for ASPA.

This module has the entries of a SLURM file, and the edits that make one unusual or malformed.
"""

from rpki_generator.keys import EcKey
from rpki_generator.slurm import (
    AspaAssertion,
    AspaFilter,
    KeyAssertion,
    KeyFilter,
    PrefixAssertion,
    PrefixFilter,
    drop_member,
    rewrite,
    set_member,
)

__all__ = [
    "AspaAssertion",
    "AspaFilter",
    "EcKey",
    "KeyAssertion",
    "KeyFilter",
    "PrefixAssertion",
    "PrefixFilter",
    "drop_member",
    "rewrite",
    "set_member",
]
