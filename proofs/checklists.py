"""A checklist that breaks each of the rules which no scenario can meet.

No repository holds a checklist, so these are given to `inspect`, with their whole chain.
"""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from rpki_generator import Publication, Publisher, Tree, der, faults, oids, x509
from rpki_generator.faults import Fault
from rpki_generator.resources import Resources, as_identifiers
from rpki_generator.tree.objects.checklist import Checklist
from rpki_validator.inspection import File, Inspection, inspect

Change = Callable[[Checklist], None]

_TIME = datetime(2027, 3, 1, 12, tzinfo=UTC)
_HELD = "192.0.2.0/24, AS64496"
_ENTRIES = ("a.txt", b"a"), ("b.txt", b"b"), (None, b"c")
_SHA384 = "2.16.840.1.101.3.4.2.2"


def _content(*changes: Fault) -> Change:
    return lambda checklist: checklist.content.apply(*changes)


def _set(path: str, value: der.Node) -> Change:
    return _content(faults.set_field(path, value))


def _claims(resources: str) -> Change:
    return lambda checklist: checklist.ee.apply(faults.claims(resources))


def _with_sia(checklist: Checklist) -> None:
    location = {"signedObject": x509.access(oids.SIGNED_OBJECT, checklist.uri)}
    checklist.ee.apply(faults.add_extension(x509.subject_info_access(location)))


BREAKS: dict[str, Change] = {
    "checklist.malformed": _content(faults.remove_field("checkList.0.hash")),
    "checklist.version": _set("version", der.explicit(0, der.integer(1))),
    "checklist.no-resources": _set("resources", der.sequence()),
    "checklist.resources-form": _set("asID.value", as_identifiers(Resources.parse("inherit"))),
    "checklist.digest-algorithm": _set("digestAlgorithm.algorithm", der.oid(_SHA384)),
    "checklist.empty": _content(faults.empty_field("checkList")),
    "checklist.hash-length": _set("checkList.0.hash", der.octets(bytes(20))),
    "checklist.file-name": _set("checkList.0.fileName", der.ia5("../a.txt")),
    "checklist.duplicate-name": _set("checkList.1.fileName", der.ia5("a.txt")),
    "checklist.duplicate-hash": _content(faults.repeat_field("checkList.2")),
    "checklist.ee-has-sia": _with_sia,
    "checklist.ee-inherits": _claims("192.0.2.0/24, asn=inherit"),
    "checklist.resources-not-held": _claims("192.0.2.0/25, AS64496"),
}


class Specimen(NamedTuple):
    time: datetime
    publication: Publication
    checklist: File
    issuers: Sequence[File]
    crl: File

    def inspect(self, *ignore: str) -> Inspection:
        policy = dict.fromkeys(ignore)
        return inspect(
            self.checklist, time=self.time, policy=policy, issuers=self.issuers, crl=self.crl
        )


def specimen(change: Change | None = None, time: datetime = _TIME) -> Specimen:
    """A checklist with two named entries and one without a name, healthy unless it is changed."""
    tree = Tree(time=time)
    ca = tree.ta.ca("ca", _HELD)
    checklist = ca.checklist("list", *_ENTRIES)
    if change is not None:
        change(checklist)
    publication = Publisher(tree).publish().publication
    crl, *issuers = (File(o.file_name, publication.mirror[o.uri]) for o in (ca.crl, ca, tree.ta))
    return Specimen(time, publication, File(checklist.file_name, checklist.encode()), issuers, crl)
