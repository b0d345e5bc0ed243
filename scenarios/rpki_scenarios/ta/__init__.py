"""The certificate of a trust anchor, as a validator first meets it.

It is no part of the path that RFC 6487 §7.2 validates, and RFC 8630 §3 only recommends checking it.
So most of its faults are of the level SHOULD.
"""
