"""Checks one PDU by itself. "The draft" is draft-ietf-sidrops-8210bis-27."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from rpki_harness.rtr.exchange import Flaw
from rpki_harness.rtr.records import FIRST_VERSION, Aspa, Key, Prefix, change_in
from rpki_harness.rtr.wire import Frame
from rpki_scenarios.model.messages import VERSIONS, Type, error_name, type_name

_LENGTHS: dict[int, int] = {
    Type.SERIAL_NOTIFY: 12,
    Type.CACHE_RESPONSE: 8,
    Type.IPV4_PREFIX: 20,
    Type.IPV6_PREFIX: 32,
    Type.END_OF_DATA: 24,
    Type.CACHE_RESET: 8,
}
_FROM_A_CACHE: dict[int, int] = {
    **dict.fromkeys([*_LENGTHS, Type.ERROR_REPORT], 0),
    **{int(kind): version for kind, version in FIRST_VERSION.items()},
}
"""The first version in which a cache may send each type."""
_INTERVALS = {"Refresh": (1, 86_400), "Retry": (1, 7_200), "Expire": (600, 172_800)}


def flaws_in(
    frame: Frame, version: int | None, sent: bytes, keys: Mapping[str, bytes]
) -> Iterator[Flaw]:
    """`version` is the session's, once it has one. `sent` is all that the router has sent, and
    `keys` are the known router keys."""
    name = type_name(frame.type)
    if frame.type == Type.ERROR_REPORT and frame.field in (4, 8):
        version = None  # No text says which of two versions the complaint about them is in.
    if frame.version not in (VERSIONS if version is None else [version]):
        wanted = "a version that exists" if version is None else f"version {version}"
        yield Flaw("rtr.wrong-version", wanted, f"{name} in version {frame.version}")
    if _FROM_A_CACHE.get(frame.type, 256) > frame.version:
        wanted = f"a type that a cache sends in version {frame.version}"
        yield Flaw("rtr.type-not-in-version", wanted, name)
    elif wanted := _length_wanted(frame):
        yield Flaw("rtr.wrong-length", wanted, f"{name} of {frame.length} octets")
    elif frame.type == Type.ERROR_REPORT:
        yield from (Flaw("rtr.bad-error-report", *pair) for pair in _error_report(frame, sent))
    else:
        if _reserved_bits(frame):
            yield Flaw("rtr.reserved-not-zero", "zero in reserved fields", f"other bits in {name}")
        match change_in(frame):
            case _, Prefix() as prefix:
                yield from _prefix(prefix, frame.version)
            case _, Key() as key if key.info != keys.get(key.ski, key.info):
                yield Flaw("rtr.bad-router-key", "the certificate's key", f"other octets in {key}")
            case announces, Aspa() as aspa:
                yield from _aspa(aspa, announces=announces)


def session_flaws(frame: Frame, session: int) -> Iterator[Flaw]:
    if frame.field != session:
        observed = f"another in {type_name(frame.type)}"
        yield Flaw("rtr.session-changed", "the Session ID that the router has", observed)


def timer_flaws(end: Frame) -> Iterator[Flaw]:
    """RFC 8210 §6."""
    values = dict(zip(_INTERVALS, map(end.number, (4, 8, 12)), strict=True))
    for name, (least, most) in _INTERVALS.items():
        if not least <= values[name] <= most:
            yield Flaw("rtr.timers", f"{name} from {least} to {most} s", f"{values[name]} s")
    if values["Expire"] <= max(values["Refresh"], values["Retry"]):
        observed = ", ".join(f"{name} {seconds} s" for name, seconds in values.items())
        yield Flaw("rtr.timers", "Expire longer than Refresh and Retry", observed)


def in_words(frame: Frame) -> str:
    name = type_name(frame.type)
    if change := change_in(frame):
        return f"{name} {change}"
    if frame.type == Type.ERROR_REPORT:
        text = (frame.error_parts() or (b"", b""))[1].decode(errors="replace").strip("\0")[:80]
        said = f': "{text}"' if text else ""
        return f"{error_name(frame.field)} in version {frame.version}{said}"
    if frame.type == Type.CACHE_RESPONSE:
        return f"{name} in version {frame.version}, Session ID {frame.field}"
    if frame.type in (Type.SERIAL_NOTIFY, Type.END_OF_DATA):
        return f"{name}, serial {frame.number()}"
    return name


def _length_wanted(frame: Frame) -> str:
    """Empty if the length is right."""
    if frame.type in _LENGTHS:
        is_short = (frame.type, frame.version) == (Type.END_OF_DATA, 0)  # RFC 6810 §5.8
        length = 12 if is_short else _LENGTHS[frame.type]
        return "" if frame.length == length else f"{length} octets"
    if frame.version >= 2 and frame.length > 65_535:  # The draft, §5.1.
        return "at most 65,535 octets"
    fits = frame.is_whole if frame.type == Type.ERROR_REPORT else change_in(frame)
    return "" if fits else "a length that holds its fields"


def _reserved_bits(frame: Frame) -> int:
    if frame.type in (Type.IPV4_PREFIX, Type.IPV6_PREFIX):
        return frame.field | frame.body[0] & 0xFE | frame.body[3]
    if frame.type in (Type.ROUTER_KEY, Type.ASPA):
        return frame.field & 0xFEFF
    return frame.field if frame.type == Type.CACHE_RESET else 0


def _prefix(prefix: Prefix, version: int) -> Iterator[Flaw]:
    if not prefix.length <= prefix.max_length <= 8 * len(prefix.address):
        yield Flaw("rtr.bad-prefix", "lengths that are in order and fit", str(prefix))
    elif version >= 2 and prefix.address != prefix.network:  # The draft, §5.9.
        yield Flaw("rtr.bad-prefix", "zero beyond the prefix length", f"other bits in {prefix}")


def _aspa(aspa: Aspa, *, announces: bool) -> Iterator[Flaw]:
    """The draft, §5.12."""
    providers = aspa.providers
    if not announces:
        if providers:
            yield Flaw("rtr.aspa-withdrawal", "the customer alone", str(aspa))
    elif not providers:
        yield Flaw("rtr.aspa-providers", "at least one provider", str(aspa))
    elif any(first >= second for first, second in pairwise(providers)):
        yield Flaw("rtr.aspa-providers", "ascending providers, each once", str(aspa))
    elif providers[0] == 0 and len(providers) > 1:
        yield Flaw("rtr.aspa-providers", "no AS 0 beside other providers", str(aspa))


def _error_report(frame: Frame, sent: bytes) -> Iterator[tuple[str, str]]:
    """RFC 8210 §5.11 and §12. A cache of version 1 may send its code 8 in a version 0 session."""
    if frame.field > (13 if frame.version >= 2 else 8):
        yield f"a code of version {frame.version}", f"code {frame.field}"
    parts = frame.error_parts()
    if parts is None:
        yield "lengths that add up", f"an Error Report with the body {frame.body[:40].hex()}"
        return
    culprit, text = parts
    if culprit not in sent or (frame.version >= 2 and 0 < len(culprit) < 4):  # The draft, §5.8.
        yield "a copy of the router's PDU", f"the erroneous PDU {culprit[:40].hex()}"
    try:
        text.decode()
    except UnicodeDecodeError:
        yield "UTF-8 text", f"the text {text[:40]!r}"
