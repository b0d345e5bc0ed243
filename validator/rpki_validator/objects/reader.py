"""Decoding with findings in place of exceptions.

A `Reader` serves one object. It tries the strict decoder first. If that fails, it looks for the
cause: BER is reported, rewritten as DER and read again, so that the other checks still run.
"""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Any, TypeVar

from rpki_validator.findings import Finding, Findings, Rule
from rpki_validator.objects import ber
from rpki_validator.objects.mismatch import first_mismatch
from rpki_validator.objects.schemas import decode_der
from rpki_validator.rules import der

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

MAX_NESTING = 32
_SCHEMA_DEPTH = 12
"""No healthy object nests deeper, so a higher limit is checked only if strict decoding fails."""
_SIGNED_DEPTH = 6
"""The depth of signedAttrs and of an EE's tbsCertificate. Each level searched is encoded anew."""
_FINDINGS_PER_RULE = 10


class Reader:
    def __init__(self, max_nesting: int = MAX_NESTING) -> None:
        self.max_nesting = max_nesting
        self.findings = Findings({})
        self._rewritten: list[tuple[bytes, ber.Element]] = []

    def report(self, rule: Rule, message: str) -> None:
        earlier = [item.message for item in self.findings.items if item.rule == rule.id]
        if len(earlier) < _FINDINGS_PER_RULE and message not in earlier:
            self.findings.report(rule, message)

    def decode(self, schema: type[T], data: bytes, malformed: Rule, what: str) -> T | None:
        """The value, or None once a finding says why there is none."""
        if self.max_nesting < _SCHEMA_DEPTH:
            self.skim(data, what)
        try:
            return decode_der(schema, data)
        except ValueError:
            return self._recover(schema, data, malformed, what)

    def skim(self, data: bytes, what: str) -> None:
        """Check the nesting limit on a value that has no schema."""
        parsed = ber.parse(data, self.max_nesting)
        if parsed.too_deep:
            self.report(der.NESTING_TOO_DEEP, f"{what}: {parsed.broken}")

    def default_encoded(self, field: str) -> None:
        self.report(der.NOT_DER, f"{field} is encoded although it has its DEFAULT value")

    def forms(self, encoded: bytes) -> tuple[bytes, ...]:
        """A signed part of the object, and also its original bytes if it was rewritten as DER."""
        for data, root in self._rewritten:
            level = [root]
            for _ in range(_SIGNED_DEPTH):
                for element in level:
                    if element.tag == encoded[:1] and element.der() == encoded:
                        return encoded, data[element.start : element.end]
                level = [child for element in level for child in element.children]
        return (encoded,)

    def _recover(self, schema: type[T], data: bytes, malformed: Rule, what: str) -> T | None:
        parsed = ber.parse(data, self.max_nesting)
        if parsed.broken or parsed.root is None:
            rule = der.NESTING_TOO_DEEP if parsed.too_deep else malformed
            self.report(rule, f"{what}: {parsed.broken}")
            return None
        try:
            value = decode_der(schema, parsed.root.der())
        except ValueError:
            self.report(malformed, first_mismatch(schema, parsed.root, what))
            return None
        if parsed.trailing:
            self.report(der.TRAILING_DATA, f"{what} is followed by {parsed.trailing} more octets")
        if parsed.departures:
            found = (f"{kind} at offset {offset}" for kind, offset in parsed.departures.items())
            self.report(der.NOT_DER, f"{what} has {', '.join(found)}")
        self._rewritten.append((data, parsed.root))
        return value


def shared(read: Callable[[Reader, bytes, K], T]) -> Callable[[Reader, bytes, K], T]:
    """Remember the result and findings for a field that all products of a CA have in common."""

    @lru_cache(maxsize=256)
    def once(data: bytes, argument: Any, max_nesting: int) -> tuple[T, list[Finding]]:
        reader = Reader(max_nesting)
        return read(reader, data, argument), reader.findings.items

    @wraps(read)
    def recall(reader: Reader, data: bytes, argument: K) -> T:
        if len(data) > 1024:
            return read(reader, data, argument)
        result, findings = once(data, argument, reader.max_nesting)
        reader.findings.items += findings
        return result

    return recall
