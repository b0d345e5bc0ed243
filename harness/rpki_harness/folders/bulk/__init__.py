"""Writes a tree of a given size as a generated folder, on every core and in little memory.

The planned publication points are divided into batches. A worker signs a :mod:`.batch` for all
steps, with faults from :mod:`.flaws`. It writes the files to the mirror, and leaves pieces of the
RRDP documents and of ``expected.json`` on disk. Then :mod:`.joining` concatenates the pieces. The
batches and their order depend only on the plan, so the bytes are the same for any number of
workers.
"""

from rpki_harness.folders.bulk.order import Order
from rpki_harness.folders.bulk.writing import write_large_tree

__all__ = ["Order", "write_large_tree"]
