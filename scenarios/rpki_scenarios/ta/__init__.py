"""The certificate of a trust anchor, when a validator sees it for the first time.

It is not part of the path that RFC 6487 §7.2 validates, and RFC 8630 §3 only recommends checking
it. So most scenarios with a fault in it have the level SHOULD. The last draft of RFC 10097 makes
that check a MUST, but the levels wait until the RFC's own text has been read.
"""
