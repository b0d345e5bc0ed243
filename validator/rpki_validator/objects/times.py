"""UTCTime and GeneralizedTime, with a check that the right type is used (RFC 5280 §4.1.2.5)."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from rpki_validator.findings import Findings, Rule
from rpki_validator.objects import ber
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.schemas import TLV
from rpki_validator.rules import der
from rpki_validator.wording import quoted, timestamp

_EXACT = re.compile(rb"(\d{8})((?:[01]\d|2[0-3])\d{4})(Z)")
_LOOSE = re.compile(rb"(\d{8})(\d{4}(?:\d\d)?)(?:[.,]\d+)?(Z|[+-]\d{4})?")

_Bound = tuple[str, datetime | None, Rule]
"""The name of a field, its value, and the rule that a time beyond it breaks."""


def read_time(
    reader: Reader, field: TLV, what: str, encoding: Rule, *, always_generalized: bool = False
) -> datetime | None:
    """The time, if it can be parsed. `encoding` is the rule that the wrong type breaks."""
    tag, text = field.tag_bytes[0], bytes(field.data)
    if tag not in (ber.UTC_TIME, ber.GENERALIZED_TIME):
        reader.report(encoding, f"{what} has the type {ber.tag_name(field.tag_bytes)}")
        return None
    time = exact_time(tag, text)
    if time is None:
        reader.report(der.TIME_FORMAT, f"{what} is {quoted(text)}")
        return _moment(_LOOSE, tag, text)
    if (tag == ber.UTC_TIME) != (not always_generalized and 1950 <= time.year < 2050):
        found = ber.tag_name(field.tag_bytes)
        reader.report(encoding, f"{what} {timestamp(time)} is encoded as {found}")
    return time


def check_interval(findings: Findings, time: datetime, start: _Bound, end: _Bound) -> None:
    """Report a time outside an interval. Both ends belong to it."""
    for (name, bound, rule), is_beyond in ((start, time.__lt__), (end, time.__gt__)):
        if bound is not None and is_beyond(bound):
            findings.report(rule, f"{name} is {timestamp(bound)}, the time is {timestamp(time)}")


@lru_cache(maxsize=64)
def exact_time(tag: int, text: bytes) -> datetime | None:
    """The time, if it is written in the one form that is allowed. A CA's objects repeat a few."""
    return _moment(_EXACT, tag, text)


def _moment(form: re.Pattern[bytes], tag: int, text: bytes) -> datetime | None:
    if tag == ber.UTC_TIME:
        text = (b"19" if text >= b"50" else b"20") + text
    parts = form.fullmatch(text)
    if parts is None:
        return None
    try:
        iso = b"%bT%b%b" % parts.groups(b"Z")
        return datetime.fromisoformat(iso.decode()).astimezone(UTC)
    except (ValueError, OverflowError):
        return None
