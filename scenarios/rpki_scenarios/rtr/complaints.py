"""Error Reports from the router. None may be answered with another."""

from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.model.messages import DRAFT, Type
from rpki_scenarios.rtr import closed, data, error_report, pdu, reset_query, silence
from rpki_scenarios.rtr._control import complain, loaded

_PREFIX = bytes.fromhex("0104 0000 00000014 01181800 c0000200 0000fbf0")


@scenario(MUST, "RFC 8210 §5.11", "RFC 8210 §12")
def fatal_error_from_router(s: Scenario) -> None:
    """A router reports a duplicate announcement, with a copy of the PDU and a text.

    The cache must not answer with an Error Report. The error is fatal, but the RFC does not say
    which side drops the session, so a cache that leaves that to the router gets an advisory.
    """
    complain(loaded(s), error_report(7, "déjà vu".encode(), culprit=_PREFIX))


@scenario(MUST, "RFC 8210 §5.11", "RFC 8210 §12")
def non_fatal_error_from_router(s: Scenario) -> None:
    """A router sends No Data Available, and then a Reset Query.

    The code is not fatal, and makes no sense from a router. The cache may go on or give up, but
    must not call the report an invalid request.
    """
    router = loaded(s)
    router.send(error_report(2), reset_query(), cuts=(16,))
    router.expect("rtr.error-answered", data(), closed(), silence())


@scenario(MUST, "RFC 8210 §5.11", "RFC 8210 §7")
def error_report_at_first(s: Scenario) -> None:
    """A connection opens with an Error Report.

    It must open with a query, so the cache has cause to complain. The ban on answering an Error
    Report holds even so.
    """
    router = s.router(1)
    router.send(error_report(1))
    router.expect("rtr.error-answered", closed(), silence())


@scenario(MUST, "RFC 8210 §5.11")
def error_report_without_body(s: Scenario) -> None:
    """An Error Report ends after its header, without the two lengths.

    Any other PDU that is too short may get Corrupt Data. This one must get no answer, and the
    session should be dropped.
    """
    complain(loaded(s), pdu(Type.ERROR_REPORT))


@scenario(MUST, "RFC 8210 §5.11")
def error_report_with_overlong_copy(s: Scenario) -> None:
    """An Error Report of 16 octets claims to hold a PDU of 2^32 - 8.

    In 32 bits, that and the two length fields add up to zero. A cache that trusts the sum reads far
    beyond its buffer.
    """
    complain(loaded(s), pdu(Type.ERROR_REPORT, (2**32 - 8).to_bytes(4) + bytes(4)))


@scenario(MUST, "RFC 8210 §5.11")
def error_report_with_overlong_text(s: Scenario) -> None:
    """The text of an Error Report is said to be longer than the PDU.

    The cache must not wait for the missing octets, or log what lies behind the ones that it has.
    """
    complain(loaded(s), pdu(Type.ERROR_REPORT, bytes(4) + (1000).to_bytes(4) + b"short"))


@scenario(MUST, "RFC 8210 §5.11")
def error_report_not_utf8(s: Scenario) -> None:
    """The text of an Error Report is not UTF-8, and ends in the middle of a character.

    A cache decodes it for its log. That must not stop the cache, or draw an Error Report.
    """
    complain(loaded(s), error_report(1, b"\xff\xfe bad \xe2\x82"))


@scenario(MUST, "RFC 8210 §5.11")
def error_report_with_long_text(s: Scenario) -> None:
    """An Error Report has a text of 5,000 octets.

    That is legal, and far longer than any query. A cache that refuses long PDUs by their header
    must look at the type first, and not answer this one.
    """
    complain(loaded(s), error_report(1, b"x" * 5000))


@scenario(MUST, f"{DRAFT} §12", f"{DRAFT} §5.8")
def error_report_with_unknown_code(s: Scenario) -> None:
    """In version 2, a router sends an Error Report with code 65,535.

    The draft has the cache drop the session without an answer. The code is also far beyond any
    table of names that the cache has for its log.
    """
    complain(loaded(s, 2), error_report(65_535))
