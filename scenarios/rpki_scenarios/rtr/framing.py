"""Wrong lengths, reserved fields, and queries that TCP splits or runs together."""

from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT, Pdu, Type
from rpki_scenarios.model.script import Router
from rpki_scenarios.rtr import (
    cache_reset,
    closed,
    data,
    error,
    pdu,
    reset_query,
    serial_query,
    silence,
)
from rpki_scenarios.rtr._control import loaded


def _corrupt(router: Router, query: Pdu) -> None:
    """No clause says how to refuse it, so only taking it for a sound query is an advisory."""
    router.send(query)
    answers = [data(), cache_reset()]
    router.expect("rtr.corrupt-query", error(), closed(), silence(), discouraged=answers)


@scenario(MUST, "RFC 8210 §5", "RFC 8210 §5.4")
def reserved_field_set(s: Scenario) -> None:
    """The reserved field of a Reset Query is all ones.

    It must be ignored. Other PDUs have the Session ID there, and a router may leave its old one in.
    """
    router = s.router(1)
    router.send(reset_query(reserved=0xFFFF))
    router.expect("rtr.reserved-not-ignored", data())


@scenario(SHOULD, "RFC 6810 §5", "RFC 6810 §5.1")
def reserved_field_set_in_version_0(s: Scenario) -> None:
    """In an open session of version 0, the reserved field of a Reset Query is 1.

    RFC 6810 says once that it may be ignored, and once that it must be, so a refusal is only an
    advisory. The cache must not echo the value as the Session ID of one PDU and not of another.
    """
    router = loaded(s, 0)
    router.send(reset_query(reserved=1))
    router.expect("rtr.reserved-not-ignored", data(), discouraged=[error(), closed()])


@scenario(SHOULD, "RFC 8210 §5.4", "RFC 8210 §12")
def reset_query_too_long(s: Scenario) -> None:
    """A Reset Query has 12 octets, and says so.

    It has the length of a Serial Query, so its type may be what is wrong. A cache that goes by the
    type alone also takes the four octets for the start of the next PDU.
    """
    _corrupt(loaded(s), reset_query().but(padding=4))


@scenario(SHOULD, "RFC 8210 §5.3", "RFC 8210 §12")
def serial_query_too_long(s: Scenario) -> None:
    """A Serial Query has eight more octets after its serial, and counts them in its length.

    The protocol has no extensions within a PDU, so a check for the least length is not enough.
    """
    _corrupt(loaded(s), serial_query().but(padding=8))


@scenario(SHOULD, "RFC 8210 §5.3", "RFC 8210 §12")
def serial_query_without_serial(s: Scenario) -> None:
    """A Serial Query ends after its header, and says so.

    A cache that answers it has taken the serial from whatever was in its buffer.
    """
    _corrupt(loaded(s), Pdu(Type.SERIAL_QUERY, serial_query().field))


@scenario(SHOULD, "RFC 8210 §5.1", "RFC 8210 §12")
def length_zero(s: Scenario) -> None:
    """A Reset Query has the length 0.

    Taking off the header's eight octets gives a huge number. Moving on by the length gives the same
    PDU again, without end.
    """
    _corrupt(loaded(s), reset_query().but(length=0))


@scenario(SHOULD, "RFC 8210 §5.1", "RFC 8210 §5.11")
def length_of_four_gigabytes(s: Scenario) -> None:
    """A Reset Query claims a length of 2^32 - 1.

    Eight octets must not make a cache set aside that much memory. An Error Report can hold only a
    part of such a PDU, and its own lengths must say so.
    """
    _corrupt(loaded(s), reset_query().but(length=2**32 - 1))


@scenario(OPEN, f"{DRAFT} §5.1", f"{DRAFT} §5.8")
def longest_pdu_in_version_2(s: Scenario) -> None:
    """In version 2, a PDU of an unknown type has 65,535 octets, the most that is allowed.

    An Error Report has the same limit, so the cache must truncate its copy.
    """
    router = loaded(s, 2)
    router.send(pdu(99, bytes(65_535 - 8)))
    router.expect("rtr.unsupported-type", error(), closed(), silence())


@scenario(MUST, "RFC 8210 §9", "RFC 8210 §5.4")
def query_split_in_header(s: Scenario) -> None:
    """The first Reset Query arrives one octet at a time.

    TCP keeps no boundaries, and an SSH tunnel or a proxy may cut anywhere. The cache must wait for
    the whole header before it judges the version or the length.
    """
    router = s.router(1)
    router.send(reset_query(), cuts=tuple(range(1, 8)))
    router.expect("rtr.unanswered", data())


@scenario(MUST, "RFC 8210 §9", "RFC 8210 §5.3")
def query_split_after_header(s: Scenario) -> None:
    """The header of a Serial Query arrives before its serial.

    So it does from a router that writes the two separately. The cache must wait for the length
    that the header gives.
    """
    router = loaded(s)
    router.send(serial_query(), cuts=(8,))
    router.expect("rtr.unanswered", data(), evasive=[cache_reset()])


@scenario(SHOULD, "RFC 8210 §9", "RFC 8210 §5.3")
def queries_run_together(s: Scenario) -> None:
    """Two Serial Queries arrive in one segment.

    That happens when a Serial Notify and the router's timer coincide. Each should get its own whole
    reply. The RFC is silent on a query before the last reply, so one reply is only an advisory.
    """
    router = loaded(s)
    router.send(serial_query(), serial_query())
    router.expect("rtr.unanswered", data(), evasive=[cache_reset()])
    router.expect("rtr.unanswered", data(), discouraged=[silence(), closed(), error()])


@scenario(MUST, "RFC 8210 §9", "RFC 8210 §5.1")
def query_with_start_of_the_next(s: Scenario) -> None:
    """A segment holds one Reset Query and half of another, whose rest follows the reply.

    A cache that empties its buffer after each query loses its place in the stream.
    """
    router = s.router(1)
    start, rest = reset_query().split(4)
    router.send(reset_query(), start)
    router.expect("rtr.unanswered", data())
    router.send(rest)
    router.expect("rtr.unanswered", data())
