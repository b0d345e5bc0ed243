"""Bugs in the form of the PDUs that the reference cache sends."""

from struct import pack
from unittest.mock import patch

from proofs.bugs import Patches, bug
from proofs.tampering import History, Pdu, deltas, sent
from rpki_validator import report, results
from rpki_validator.rtr import pdus, records
from rpki_validator.rtr.pdus import Type
from rpki_validator.rtr.records import Body, body_of


@bug(
    "rtr.wrong-length",
    "rtr/load-in-version-0",
    report="https://github.com/NLnetLabs/routinator/issues/15",
)
def long_end_of_data() -> Patches:
    """End of Data has the three intervals in version 0 too, and so 24 octets."""
    intervals = pack("!III", pdus.REFRESH, pdus.RETRY, pdus.EXPIRE)
    yield sent(Type.END_OF_DATA, lambda pdu: pdu._replace(body=pdu.body[:4] + intervals))


@bug("rtr.reserved-not-zero", "rtr/serial-current")
def stray_bits() -> Patches:
    """The reserved field in the header of an IPv4 Prefix PDU is not cleared."""
    yield sent(Type.IPV4_PREFIX, lambda pdu: pdu._replace(field=0x8000))


@bug("rtr.wrong-version", "rtr/version-0-router")
def prefixes_of_version_1() -> Patches:
    """An IPv4 Prefix PDU has version 1 in a session of version 0."""
    yield sent(Type.IPV4_PREFIX, lambda pdu: pdu._replace(version=pdu.version or 1))


@bug(
    "rtr.type-not-in-version",
    "rtr/no-key-in-version-0",
    report="https://github.com/lolepezy/rpki-prover/issues/215",
)
def router_keys_for_all() -> Patches:
    """Router Key PDUs are sent in version 0."""
    yield patch.dict(pdus._FIRST_VERSION, {Type.ROUTER_KEY: 0})


@bug("rtr.type-not-in-version", "rtr/no-aspa-before-version-2")
def aspas_too_early() -> Patches:
    """ASPA PDUs are sent in version 1."""
    yield patch.dict(pdus._FIRST_VERSION, {Type.ASPA: 1})


@bug("rtr.bad-prefix", "rtr/prefixes-withdrawn")
def withdrawal_without_max_length() -> Patches:
    """The withdrawal of an IPv4 prefix has a Max Length of zero."""

    def change(pdu: Pdu) -> Pdu:
        return pdu if pdu.body[0] else pdu._replace(body=pdu.body[:2] + b"\0" + pdu.body[3:])

    yield sent(Type.IPV4_PREFIX, change)


@bug("rtr.bad-router-key", "rtr/key-in-version-1")
def bare_key() -> Patches:
    """A Router Key PDU has only the point on the curve, without the structure around it."""
    yield sent(Type.ROUTER_KEY, lambda pdu: pdu._replace(body=pdu.body[:24] + pdu.body[-65:]))


@bug(
    "rtr.aspa-providers",
    "rtr/provider-zero-beside-others",
    report="https://github.com/NLnetLabs/routinator/issues/1115",
)
def as0_among_providers() -> Patches:
    """When two ASPAs of one customer are merged, AS 0 stays beside the other providers."""
    for module in (results, records):
        yield patch.object(module, "merged_providers", lambda asns: tuple(sorted(asns)))


@bug("rtr.aspa-providers", "rtr/union-of-aspas")
def descending_providers() -> Patches:
    """An ASPA's providers are sent in descending order."""
    yield patch.object(records, "merged_providers", lambda a: report.merged_providers(a)[::-1])


@bug(
    "rtr.aspa-withdrawal",
    "rtr/aspa-withdrawn",
    report="https://github.com/NLnetLabs/rpki-rs/issues/349",
)
def withdrawal_with_providers() -> Patches:
    """The withdrawal of an ASPA still lists the providers."""

    def body(history: History) -> Body:
        whole = {r[7:11]: r[:1] + b"\0" + r[2:] for r in history.net.removed if r[0] == Type.ASPA}
        right = body_of(history.net.added, history.net.removed)
        return {**right, Type.ASPA: [r if r[1] else whole[r[7:11]] for r in right[Type.ASPA]]}

    yield deltas(body)


@bug("rtr.bad-error-report", "rtr/other-session-id")
def uncounted_terminator() -> Patches:
    """The text of an Error Report ends with a zero octet that its length leaves out."""
    yield sent(Type.ERROR_REPORT, lambda pdu: pdu._replace(body=pdu.body + b"\0"))


@bug("rtr.timers", "rtr/timers-in-full-load")
def expiry_in_minutes() -> Patches:
    """The Expire interval is sent in minutes."""
    yield patch.object(pdus, "EXPIRE", pdus.EXPIRE // 60)


@bug("rtr.timers", "rtr/timers-in-empty-delta")
def refresh_after_expiry() -> Patches:
    """The Refresh interval is in its range, but longer than Expire."""
    yield patch.object(pdus, "REFRESH", 2 * pdus.EXPIRE)
