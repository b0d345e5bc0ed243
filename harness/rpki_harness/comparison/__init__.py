"""What ``compare`` does: several validators on a user's own mirror, with no network.

:mod:`.offline` proves each validator's offline mode with a :mod:`.tripwire`, and runs it.
:mod:`.differences` finds the payloads on which they differ, and :mod:`.tracing` the object behind
each, along the certification paths in the mirror's :mod:`.contents`. :mod:`.showing` turns the
:mod:`.outcome` into text or JSON.
"""

from rpki_harness.comparison.differences import compare
from rpki_harness.comparison.offline import Input, Ready, check_input, prepare
from rpki_harness.comparison.showing import as_json, as_text

__all__ = ["Input", "Ready", "as_json", "as_text", "check_input", "compare", "prepare"]
