"""The RPKI-to-Router protocol: RFC 6810, RFC 8210 and draft-ietf-sidrops-8210bis-27.

This module has the PDUs that a router can send, and the replies that it can expect.
"""

from rpki_scenarios.model.messages import (
    Relative,
    cache_reset,
    closed,
    cut_short,
    data,
    error,
    error_report,
    pdu,
    reset_query,
    serial_query,
    silence,
)

HIGHEST = Relative.HIGHEST
TOO_HIGH = Relative.TOO_HIGH

__all__ = [
    "HIGHEST",
    "TOO_HIGH",
    "cache_reset",
    "closed",
    "cut_short",
    "data",
    "error",
    "error_report",
    "pdu",
    "reset_query",
    "serial_query",
    "silence",
]
