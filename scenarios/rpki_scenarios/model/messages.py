"""What a scenario's router sends, and the replies that it may get. ``rpki_scenarios.rtr`` exports
the functions."""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from typing import Literal, NamedTuple

DRAFT = "draft-ietf-sidrops-8210bis-27"
"""The revision that defines version 2 here."""
VERSIONS = (0, 1, 2)


class Relative(Enum):
    """A protocol version that depends on the cache."""

    HIGHEST = "the cache's highest version"
    TOO_HIGH = "the version above the cache's highest"


Version = int | Relative


class Type(IntEnum):
    SERIAL_NOTIFY = 0
    SERIAL_QUERY = 1
    RESET_QUERY = 2
    CACHE_RESPONSE = 3
    IPV4_PREFIX = 4
    IPV6_PREFIX = 6
    END_OF_DATA = 7
    CACHE_RESET = 8
    ROUTER_KEY = 9
    ERROR_REPORT = 10
    ASPA = 11


_ODD_NAMES = {4: "IPv4 Prefix", 6: "IPv6 Prefix", 7: "End of Data", 11: "ASPA"}
ERRORS = (
    "Corrupt Data",
    "Internal Error",
    "No Data Available",
    "Invalid Request",
    "Unsupported Protocol Version",
    "Unsupported PDU Type",
    "Withdrawal of Unknown Record",
    "Duplicate Announcement Received",
    "Unexpected Protocol Version",
    "ASPA Provider List Error",
    "Transport Error",
    "Ordering Error",
    "Cache Restart",
    "Cache Shutdown",
)
"""By code."""


def type_name(number: int) -> str:
    if number not in tuple(Type):
        return f"PDU of type {number}"
    return _ODD_NAMES.get(number) or Type(number).name.replace("_", " ").title()


def error_name(code: int) -> str:
    return f"Error Report {code}" + (f" ({ERRORS[code]})" if code < len(ERRORS) else "")


def version_name(version: Version) -> str:
    return version.value if isinstance(version, Relative) else f"version {version}"


class Held(NamedTuple):
    """The Session ID or the serial of the router's last End of Data, plus an offset."""

    plus: int = 0


@dataclass(frozen=True)
class Pdu:
    """A PDU to send, legal or not."""

    type: int
    field: int | Held = 0
    """The third and fourth octets: a Session ID, an error code or zero."""
    serial: int | Held | None = None
    """If given, the first four octets after the header."""
    body: bytes = b""
    version: Version | None = None
    """None is the router's."""
    length: int | None = None
    """What the Length field says. None is the truth."""
    keep: int | None = None
    """Only so many octets are sent."""
    skip: int = 0
    """So many have been sent before."""

    def but(
        self,
        *,
        version: Version | None = None,
        length: int | None = None,
        padding: int = 0,
        keep: int | None = None,
    ) -> "Pdu":
        """In another version, with a false Length, with zeros added, or cut after `keep` octets."""
        return replace(
            self, version=version, length=length, keep=keep, body=self.body + bytes(padding)
        )

    def split(self, at: int) -> tuple["Pdu", "Pdu"]:
        """Its first octets and the rest, so that something else can happen in between."""
        return replace(self, keep=at), replace(self, skip=at)

    def __str__(self) -> str:
        is_report = self.type == Type.ERROR_REPORT and isinstance(self.field, int)
        name = error_name(self._number) if is_report else type_name(self.type)
        oddities = [
            self.version is not None and f"in {version_name(self.version)}",
            not is_report and self._field_in_words(),
            self._serial_in_words(),
            self.type in (1, 2) and self.body and f"{len(self.body)} octets too many",
            self.length is not None and f"Length {self.length}",
            self.keep is not None and f"cut after {self.keep} octets",
            self.skip and f"the rest after {self.skip} octets",
        ]
        return ", ".join([name, *(words for words in oddities if isinstance(words, str) and words)])

    @property
    def _number(self) -> int:
        return self.field.plus if isinstance(self.field, Held) else self.field

    def _field_in_words(self) -> str:
        if isinstance(self.field, Held):
            return "another Session ID" if self.field.plus else ""
        if self.type == Type.SERIAL_QUERY:
            return f"Session ID {self.field}"
        return f"{self.field:#06x} in octets 3 and 4" if self.field else ""

    def _serial_in_words(self) -> str:
        if isinstance(self.serial, Held):
            return f"its serial {self.serial.plus:+}" if self.serial.plus else ""
        return "" if self.serial is None else f"serial {self.serial}"


def reset_query(*, reserved: int = 0) -> Pdu:
    return Pdu(Type.RESET_QUERY, reserved)


def serial_query(*, session: int = 0, serial: int = 0) -> Pdu:
    """The arguments are added to what the router holds. Before any End of Data, it holds zeros."""
    return Pdu(Type.SERIAL_QUERY, Held(session), Held(serial))


def error_report(code: int, text: bytes = b"", *, culprit: bytes = b"") -> Pdu:
    body = b"".join(len(part).to_bytes(4) + part for part in (culprit, text))
    return Pdu(Type.ERROR_REPORT, code, body=body)


def pdu(kind: int, body: bytes = b"", *, field: int = 0) -> Pdu:
    """Any other PDU. `body` follows the header."""
    return Pdu(kind, field, body=body)


@dataclass(frozen=True)
class Reply:
    """One way in which a cache may respond."""

    kind: Literal["data", "cache reset", "error", "closed", "silence", "cut short"]
    codes: tuple[int, ...] = ()
    version: Version | None = None
    quoting: bool = False
    downgraded: bool = False
    ordered: bool = False
    timers: bool = False
    closing: bool = False
    collision: bool = False

    def __str__(self) -> str:
        words = {
            "data": "Cache Response, any payloads, End of Data",
            "cache reset": "Cache Reset",
            "error": " or ".join(map(error_name, self.codes)) or "any Error Report",
            "closed": "a closed connection, with no PDU",
            "silence": "no answer",
            "cut short": "a response that is broken off",
        }
        details = [
            self.version is not None and f"in {version_name(self.version)}",
            self.quoting and "that holds the whole PDU",
            self.downgraded and "in a lower version",
            self.ordered and "in the prescribed order",
            self.timers and "with intervals in their ranges",
            self.closing and "and then a closed connection",
        ]
        return " ".join([words[self.kind], *(each for each in details if isinstance(each, str))])


def data(
    *,
    downgraded: bool = False,
    ordered: bool = False,
    timers: bool = False,
    collision: bool = False,
) -> Reply:
    """From Cache Response to End of Data. The router must then hold what a fresh full load gives.

    `downgraded` is a reply in a lower version than the query's. `ordered` also checks the order of
    the PDUs, and `timers` the intervals in End of Data. With `collision`, the scenario has provoked
    a Session ID that is used again, so wrong data under that ID is only an advisory.
    """
    return Reply("data", downgraded=downgraded, ordered=ordered, timers=timers, collision=collision)


def cache_reset() -> Reply:
    return Reply("cache reset")


def error(
    *codes: int, version: Version | None = None, quoting: bool = False, closing: bool = False
) -> Reply:
    """An Error Report with one of these codes, or with any.

    After a fatal one, the cache must close the connection, or should in version 0. With `closing`,
    it must in any case. With `quoting`, the report holds the whole PDU that the router last sent.
    """
    return Reply("error", codes, version, quoting, closing=closing)


def closed() -> Reply:
    return Reply("closed")


def cut_short() -> Reply:
    """A Cache Response that ends in an Error Report or a closed connection."""
    return Reply("cut short")


def silence() -> Reply:
    """The connection stays open, and nothing comes. That takes some seconds to observe."""
    return Reply("silence")
