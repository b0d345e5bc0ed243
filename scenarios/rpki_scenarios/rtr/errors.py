"""PDUs that a router should never send, and the Error Reports that answer them."""

from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT, Pdu, Type
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import closed, error, pdu, serial_query, silence
from rpki_scenarios.rtr._control import loaded

_ASN = (64496).to_bytes(4)


def _refused(router: Router, rule: str, wrong: Pdu) -> None:
    """No clause says how: any Error Report will do, and so will closing or ignoring it."""
    router.send(wrong)
    router.expect(rule, error(), closed(), silence())


@scenario(SHOULD, "RFC 8210 §12")
def unknown_type(s: Scenario) -> None:
    """A PDU of type 99 arrives in an open session.

    Unsupported PDU Type tells the router's operator what is wrong. The RFC defines the code and
    does not demand it, so another refusal is an advisory. After a fatal code the session must end.
    """
    router = loaded(s)
    router.send(pdu(99))
    router.expect("rtr.unsupported-type", error(5), discouraged=[error(), closed(), silence()])


@scenario(SHOULD, "RFC 6810 §10")
def unknown_type_in_version_0(s: Scenario) -> None:
    """A PDU of type 5 arrives in a session of version 0.

    The type lies in the gap between the two Prefix PDUs, where a check of the range misses it.
    This version only recommends that a fatal error end the session.
    """
    router = loaded(s, 0)
    router.send(pdu(5))
    router.expect("rtr.unsupported-type", error(5), discouraged=[error(), closed(), silence()])


@scenario(OPEN, "RFC 8210 §7", "RFC 8210 §12")
def unknown_type_at_first(s: Scenario) -> None:
    """A connection opens with a PDU of type 255.

    No query has settled a version. Whatever the cache says must be in a version that exists.
    """
    _refused(s.router(1), "rtr.unsupported-type", pdu(255))


@scenario(OPEN, "RFC 8210 §12", "RFC 8210 §5.1")
def unknown_type_around_a_query(s: Scenario) -> None:
    """The body of a PDU of an unknown type looks like a Reset Query.

    A cache that passes over the header alone goes on to read the body as a PDU, and answers a
    query that nobody sent.
    """
    _refused(loaded(s), "rtr.unsupported-type", pdu(99, bytes.fromhex("0102 0000 00000008")))


@scenario(OPEN, "RFC 8210 §7", "RFC 8210 §12")
def type_of_a_later_version(s: Scenario) -> None:
    """A router sends an ASPA PDU in a session of version 1.

    The type is unknown in this version, even to a cache that has version 2. Its refusal must keep
    to the session's version and codes.
    """
    aspa = pdu(Type.ASPA, _ASN + (64497).to_bytes(4), field=0x100)
    _refused(loaded(s), "rtr.unsupported-type", aspa)


@scenario(OPEN, "RFC 8210 §5.6", "RFC 8210 §12")
def prefix_from_router(s: Scenario) -> None:
    """A router announces an IPv4 prefix to the cache.

    Data flows only the other way. However the cache refuses it, the next router must not get it.
    """
    announcement = pdu(Type.IPV4_PREFIX, bytes([1, 24, 24, 0, 203, 0, 113, 0]) + _ASN)
    _refused(loaded(s), "rtr.invalid-request", announcement)


@scenario(OPEN, "RFC 8210 §5.2", "RFC 8210 §12")
def serial_notify_from_router(s: Scenario) -> None:
    """A router sends a Serial Notify with the right Session ID and serial.

    Only its type differs from a Serial Query, and the cache must not answer it as one.
    """
    query = serial_query()
    _refused(loaded(s), "rtr.invalid-request", Pdu(Type.SERIAL_NOTIFY, query.field, query.serial))


@scenario(OPEN, "RFC 8210 §5.9", "RFC 8210 §12")
def cache_reset_from_router(s: Scenario) -> None:
    """A router sends Cache Reset.

    It has the form of a Reset Query and nearly its name. It must not be answered with data, nor
    make the cache forget the session that another router is in.
    """
    other = loaded(s)
    _refused(loaded(s), "rtr.invalid-request", pdu(Type.CACHE_RESET))
    other.update()


@scenario(SHOULD, "RFC 8210 §5.11")
def erroneous_pdu_quoted(s: Scenario) -> None:
    """A Serial Query in the wrong version draws an Error Report, which should hold all of it.

    The copy shows an operator what the router sent. The RFC allows for an empty one only if no PDU
    is to blame, and for a truncated one only if the length is excessive or corrupt.
    """
    router = loaded(s)
    router.send(serial_query().but(version=0))
    router.expect(
        "rtr.bad-error-report", error(quoting=True), discouraged=[error()], evasive=[closed()]
    )


@scenario(MUST, f"{DRAFT} §5.8")
def erroneous_pdu_quoted_in_version_2(s: Scenario) -> None:
    """In version 2, a PDU of an unknown type has a body, and the Error Report must hold that too.

    The draft defines the field as a copy "including all fields", to be cut only if it does not fit.
    """
    router = loaded(s, 2)
    router.send(pdu(99, bytes(range(16))))
    router.expect("rtr.bad-error-report", error(quoting=True), evasive=[closed(), silence()])
