"""Compares what a validator did at each step with what the RFCs permit. No I/O happens here.

A step passes if the payloads are those of a permitted result. Otherwise it is compared with the
nearest permitted result: :mod:`.inference` traces each difference up the :mod:`.hierarchy` to the
object under test. If a validator reports the status of each object, :mod:`.statuses` checks those
too. What a SLURM file explains is left to :mod:`.exceptions`.
"""

from rpki_harness.judge.steps import Judge

__all__ = ["Judge"]
