"""Certificate revocation lists (RFC 6487 §5, RFC 9829 §3.1, RFC 5280 §5)."""

from datetime import datetime
from typing import NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import algorithms, ber, extensions, oids, schemas
from rpki_validator.objects.certificate import MAX_20_OCTETS
from rpki_validator.objects.model import Issuance
from rpki_validator.objects.names import NameField, read_issuer
from rpki_validator.objects.reader import Reader
from rpki_validator.objects.schemas import TLV, encode_der
from rpki_validator.objects.times import check_interval, read_time
from rpki_validator.resources import ResourceSet
from rpki_validator.rules import crl as rules
from rpki_validator.wording import listing, number, timestamp

_ISSUER = NameField("issuer", rules.ISSUER_NAME)
_TIMES = (ber.UTC_TIME, ber.GENERALIZED_TIME)
_PROFILE = {
    oids.AKI: (rules.AKI_MISSING, rules.AKI_CRITICAL),
    oids.CRL_NUMBER: (rules.NUMBER_MISSING, rules.NUMBER_CRITICAL),
}


class Crl(NamedTuple):
    """The CRL number is left out, since RFC 9829 forbids any use of it."""

    this_update: datetime | None
    next_update: datetime | None
    revoked: frozenset[int]

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        start = ("thisUpdate", self.this_update, rules.PREMATURE)
        check_interval(findings, time, start, ("nextUpdate", self.next_update, rules.STALE))


class _TBSCertList(NamedTuple):
    version: TLV | None
    signature: TLV
    issuer: TLV
    thisUpdate: TLV
    nextUpdate: TLV | None
    revokedCertificates: TLV | None
    crlExtensions: TLV | None


def read_crl(reader: Reader, data: bytes) -> tuple[Crl, Issuance] | None:
    signed = reader.decode(schemas.Signed, data, rules.MALFORMED, "CertificateList")
    tbs = _split(reader, signed.toBeSigned) if signed else None
    if signed is None or tbs is None:
        return None
    _check_version(reader, tbs.version)
    signature = algorithms.read_signature(
        reader, signed, tbs.signature, rules.SIGNATURE_ALGORITHM, rules.SIGNATURE_ALGORITHM_MISMATCH
    )
    issuer = read_issuer(reader, encode_der(tbs.issuer), _ISSUER)
    crl = Crl(*_read_times(reader, tbs), _read_entries(reader, tbs.revokedCertificates))
    return crl, Issuance(issuer, _read_extensions(reader, tbs.crlExtensions), signature)


def _split(reader: Reader, encoded: TLV) -> _TBSCertList | None:
    """Tell the fields of RFC 5280 §5.1 apart by their tags."""
    fields = reader.decode(schemas.TBSCertList, encode_der(encoded), rules.MALFORMED, "tbsCertList")
    if fields is None:
        return None
    rest = fields[::-1]

    def take(*tags: int) -> TLV | None:
        return rest.pop() if rest and rest[-1].tag_bytes[0] in tags else None

    version, signature, issuer = take(ber.INTEGER), take(ber.SEQUENCE), take(ber.SEQUENCE)
    this_update = take(*_TIMES)
    optional = take(*_TIMES), take(ber.SEQUENCE), take(ber.CONTEXT | ber.CONSTRUCTED)
    if rest or signature is None or issuer is None or this_update is None:
        found = listing(ber.tag_name(field.tag_bytes) for field in fields)
        reader.report(rules.MALFORMED, f"the fields of tbsCertList are: {found}")
        return None
    return _TBSCertList(version, signature, issuer, this_update, *optional)


def _check_version(reader: Reader, field: TLV | None) -> None:
    if field is None:
        reader.report(rules.VERSION, "version is absent, which means v1")
    elif (found := reader.decode(int, encode_der(field), rules.MALFORMED, "version")) != 1:
        reader.report(rules.VERSION, f"version is {number(found or 0)}; v2 is encoded as 1")


def _read_times(reader: Reader, tbs: _TBSCertList) -> tuple[datetime | None, datetime | None]:
    start = read_time(reader, tbs.thisUpdate, "thisUpdate", rules.TIME_ENCODING)
    if tbs.nextUpdate is None:
        reader.report(rules.NEXT_UPDATE_MISSING, "nextUpdate is absent")
        return start, None
    end = read_time(reader, tbs.nextUpdate, "nextUpdate", rules.TIME_ENCODING)
    if start and end and end < start:
        found = f"thisUpdate is {timestamp(start)}, nextUpdate is {timestamp(end)}"
        reader.report(rules.TIMES_REVERSED, found)
    return start, end


def _read_entries(reader: Reader, field: TLV | None) -> frozenset[int]:
    if field is None:
        return frozenset()
    entries = reader.decode(
        list[schemas.RevokedCertificate], encode_der(field), rules.MALFORMED, "revokedCertificates"
    )
    if entries == []:
        reader.report(rules.EMPTY_LIST, "revokedCertificates is present and empty")
    revoked: set[int] = set()
    for entry in entries or ():
        serial = entry.userCertificate
        if not 0 < serial <= MAX_20_OCTETS:
            reader.report(rules.ENTRY_SERIAL, f"a revoked serial number is {number(serial)}")
        if serial in revoked:
            reader.report(rules.DUPLICATE_ENTRY, f"{number(serial)} is listed more than once")
        revoked.add(serial)
        read_time(reader, entry.revocationDate, "revocationDate", rules.TIME_ENCODING)
        if entry.crlEntryExtensions is not None:
            names = listing(oids.name_of(each.extnID) for each in entry.crlEntryExtensions)
            found = f"the entry for {number(serial)} has crlEntryExtensions: {names}"
            reader.report(rules.ENTRY_EXTENSION, found)
    return frozenset(revoked)


def _read_extensions(reader: Reader, field: TLV | None) -> bytes | None:
    """Gives the AKI. Delta and indirect CRLs are caught here, by the extensions that mark them."""
    listed: list[schemas.Extension] | None = []
    if field is not None:
        content = bytes(field.data)
        listed = reader.decode(list[schemas.Extension], content, rules.MALFORMED, "crlExtensions")
    if listed is None:
        return None
    found = extensions.index(reader, listed, rules.DUPLICATE_EXTENSION)
    for oid in found:
        if oid not in _PROFILE:
            reader.report(rules.EXTRA_EXTENSION, f"the CRL has the extension {oids.name_of(oid)}")
    for oid, (missing, critical) in _PROFILE.items():
        if oid not in found:
            reader.report(missing, f"{oids.name_of(oid)} is absent")
        elif found[oid].critical:
            reader.report(critical, f"{oids.name_of(oid)} is critical")
    if extension := found.get(oids.CRL_NUMBER):
        value = reader.decode(int, extension.extnValue, rules.MALFORMED, "cRLNumber")
        if value is not None and not 0 <= value <= MAX_20_OCTETS:
            reader.report(rules.NUMBER_OUT_OF_RANGE, f"cRLNumber is {number(value)}")
    if extension := found.get(oids.AKI):
        return extensions.read_aki(reader, extension.extnValue, (rules.MALFORMED, rules.AKI_FORM))
    return None
