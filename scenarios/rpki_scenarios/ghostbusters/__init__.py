"""Ghostbusters records.

They yield no payload, so only a per-object report shows whether a validator accepted one.
"""
