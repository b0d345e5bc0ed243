"""From a payload that some validators lack to the object that they stumbled over.

The suspects are the payload's own object, and the files of each CA above it from which those
validators give nothing at all. The reference validator's findings and the logs decide among them.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from rpki_generator.payloads import Payload
from rpki_harness.comparison.contents import Authority, Contents
from rpki_harness.comparison.outcome import Basis, Participant, Subject
from rpki_harness.judge.clues import shortened
from rpki_harness.payload_kinds import Json, kind_of
from rpki_scenarios.model.outcomes import HASH_MISMATCH, Status
from rpki_validator.objects import ObjectType, type_of
from rpki_validator.uri import canonical, split

_LINES_FOR_AN_OBJECT = 4


class Trace(NamedTuple):
    cause: str | None
    basis: Basis
    carrier: str | None


class Tracer:
    def __init__(self, mirror: Path, reference: Participant, others: Sequence[Participant]) -> None:
        self._mirror = mirror
        self._reference = reference.name
        self._everyone = {each.name: each for each in (reference, *others)}
        report = reference.seen.report or {"sources": [], "objects": []}
        self.entries: dict[str, Json] = {
            canonical(entry["uri"]): entry for entry in (*report["sources"], *report["objects"])
        }
        """The reference validator's result for each URI."""
        self._rejected = [uri for uri, e in self.entries.items() if e["status"] == Status.INVALID]
        self._gaps: dict[str, list[str]] = defaultdict(list)
        """By directory, the files that are not as their manifest lists them."""
        for uri, entry in self.entries.items():
            rules = {finding["rule"] for finding in entry["findings"]}
            if entry["status"] == Status.MISSING or HASH_MISMATCH in rules:
                self._gaps[split(uri)[0]].append(uri)
        self._lines = cache(self._lines_about)
        self._heard = cache(self._heard_from)

    @cached_property
    def _contents(self) -> Contents:
        """Read only if there is a difference to trace."""
        return Contents(self._mirror)

    def subject(self, uri: str) -> Subject:
        entry = self.entries.get(uri, {"status": Status.UNREACHED.value, "findings": []})
        log = {name: self._lines(name, uri) for name in self._everyone if name != self._reference}
        return Subject(
            uri,
            entry.get("type") or str(type_of(uri)),
            entry["status"],
            entry["findings"],
            {name: lines for name, lines in log.items() if lines},
        )

    def trace(self, payload: Payload, missing_from: Sequence[str]) -> Trace:
        carrier = self._carrier(payload)
        if carrier is None:
            return Trace(None, Basis.NONE, None)
        path = self._contents.path_above(carrier)
        silent = [ca for ca in path if any(ca not in self._heard(name) for name in missing_from)]
        suspects = [carrier, *(uri for ca in silent for uri in self._files_of(ca))]
        # A manifest fails with its CRL or any listed file, so the others come first.
        suspects.sort(key=lambda uri: type_of(uri) == ObjectType.MANIFEST)
        flawed = [uri for uri in suspects if self.entries.get(uri, {}).get("findings")]
        if self._reference in missing_from:
            refused = (uri for uri in flawed if self.entries[uri]["status"] != Status.VALID)
            if cause := next(refused, None):
                return Trace(cause, Basis.FINDINGS, carrier)
        others = [name for name in missing_from if name != self._reference]
        for uri in (*flawed, *suspects):
            if any(self._lines(name, uri) for name in others):
                return Trace(uri, Basis.LOG, carrier)
        if flawed:
            return Trace(flawed[0], Basis.FINDINGS, carrier)
        return Trace(silent[-1].uri if silent else carrier, Basis.PAYLOADS, carrier)

    def _carrier(self, payload: Payload) -> str | None:
        """The object with this payload: preferably a valid one, or else one that was reached."""
        carriers = self._contents.carriers.get(payload)
        if not carriers:  # Only a lenient validator can read it, or that validator misreads it.
            kind = kind_of(payload).carrier
            carriers = [uri for uri in self._rejected if self.entries[uri]["type"] == kind]
            return carriers[0] if len(carriers) == 1 else None
        reached = [uri for uri in carriers if uri in self.entries]
        valid = [uri for uri in reached if self.entries[uri]["status"] == Status.VALID]
        return (valid or reached or carriers)[0]

    def _files_of(self, ca: Authority) -> list[str]:
        return [*self._gaps[ca.directory], *self._contents.crls_of(ca), ca.manifest, ca.uri]

    def _heard_from(self, name: str) -> set[Authority]:
        """The CAs that a validator must have accepted, to give the payloads that it gives."""
        carriers = (self._contents.carriers.get(p, ()) for p in self._everyone[name].seen.payloads)
        sole = (uris[0] for uris in carriers if len(uris) == 1)
        return {ca for uri in sole for ca in self._contents.path_above(uri)}

    def _lines_about(self, name: str, uri: str) -> tuple[str, ...]:
        lines = self._everyone[name].seen.lines_about(uri)
        return shortened(list(dict.fromkeys(lines))[:_LINES_FOR_AN_OBJECT])
