"""For how long a built scenario stays what it is.

Any date in any object counts, not only those that the model knows to lapse: a signing time in the
future tests nothing once it has passed, though the payloads stay the same.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

from rpki_scenarios.model.case import Case

# The tag and length of a UTCTime or GeneralizedTime, and its digits up to the minute. What follows
# those may be the fault.
_DATE = re.compile(rb"\x17[\x0a-\x1f]([0-9]{10})|\x18[\x0c-\x1f]([0-9]{12})")


def first_change(case: Case, before: datetime) -> datetime | None:
    """The first date in the files that lies between the first step and `before`."""
    start, end = (moment.replace(second=0) for moment in (case.steps[0].time, before))
    files = {data for step in case.steps for data in step.publication.mirror.values()}
    return min((d for data in files for d in _dates(data) if start <= d < end), default=None)


def _dates(data: bytes) -> Iterator[datetime]:
    for short, full in set(_DATE.findall(data)):
        digits = full or (b"20" if short < b"50" else b"19") + short
        month, day, hour, minute = (int(digits[at : at + 2]) for at in range(4, 12, 2))
        with suppress(ValueError):  # No such day.
            yield datetime(int(digits[:4]), month, day, hour, minute, tzinfo=UTC)
