"""Compares what a validator did at each step with what the RFCs permit. No I/O happens here.

A step passes if the payloads are those of a permitted result. Otherwise it is compared with the
nearest one: :mod:`.inference` traces each difference up the :mod:`.hierarchy` to the object under
test. A validator that reports on each object is held to its word too, in :mod:`.statuses`.
"""

from rpki_harness.judge.steps import Judge

__all__ = ["Judge"]
