"""Fetching with the rsync program."""

from rpki_validator.findings import Rule

FAILED = Rule("rsync.failed", "RFC 6481 §3", "rsync is installed and copies the repository.")
