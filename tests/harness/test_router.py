"""The harness's router without a real cache. The octets are written out from the RFCs' diagrams."""

import random
import socket
import time
from contextlib import closing, contextmanager, suppress
from ipaddress import ip_network
from itertools import combinations, repeat
from threading import Thread

import pytest

from rpki_generator.payloads import RouterKey, Vap, Vrp
from rpki_harness.rtr import form, link, table, wire
from rpki_harness.rtr.records import Aspa, Change, Key, Prefix, change_in
from rpki_harness.rtr.routers import Routers
from rpki_scenarios.model.messages import Type
from rpki_scenarios.rtr import error_report, pdu, reset_query, serial_query

octets = bytes.fromhex

RESPONSE = octets("01 03 1234 00000008")
PREFIX = octets("01 04 0000 00000014  01 18 19 00  c0000200  0000fbf0")
END = octets("01 07 1234 00000018  00000005  00000e10 00000258 00001c20")
NOTIFY = octets("01 00 1234 0000000c  00000005")
SKI = "0102030405060708090A0B0C0D0E0F1011121314"


def frame(text):
    stream = bytearray(octets(text))
    taken = wire.take_frame(stream)
    assert not stream
    return taken


@pytest.mark.parametrize(
    ("query", "text"),
    [
        (reset_query(), "01 02 0000 00000008"),
        (reset_query(reserved=0xABCD), "01 02 abcd 00000008"),
        (serial_query(), "01 01 ffff 0000000c fffffffe"),
        (serial_query(session=+1, serial=+3), "01 01 0000 0000000c 00000001"),
        (reset_query().but(padding=4), "01 02 0000 0000000c 00000000"),
        (reset_query().but(length=7), "01 02 0000 00000007"),
        (serial_query().but(keep=5), "01 01 ffff 00"),
        (pdu(99, b"\xaa", field=2), "01 63 0002 00000009 aa"),
        (error_report(1), "01 0a 0001 00000010 00000000 00000000"),
        (
            error_report(7, b"no", culprit=RESPONSE),
            "01 0a 0007 0000001a  00000008 0103123400000008  00000002 6e6f",
        ),
    ],
    ids=str,
)
def test_a_pdu_is_sent_as_in_its_diagram(query, text):
    assert wire.encode(query, 1, 0xFFFF, 0xFFFFFFFE) == octets(text)


@pytest.mark.parametrize(
    ("text", "announces", "payloads"),
    [
        (PREFIX.hex(), True, [Vrp(64496, "192.0.2.0/24", 25)]),
        (
            "00 04 0000 00000014  00 00 20 00  00000000 ffffffff",
            False,
            [Vrp(2**32 - 1, "0.0.0.0/0", 32)],
        ),
        (
            "01 06 0000 00000020  01 20 30 00  20010db8 00000000 00000000 00000000  0000fbf1",
            True,
            [Vrp(64497, "2001:db8::/32", 48)],
        ),
        (f"01 09 01 00 00000022  {SKI}  0000fbf0  3000", True, [RouterKey(64496, SKI)]),
        (f"01 09 00 00 00000022  {SKI}  0000fbf0  3000", False, [RouterKey(64496, SKI)]),
        (
            "02 0b 01 00 00000014  0000fbf0  00000001 00010000",
            True,
            [Vap(64496, 1), Vap(64496, 65536)],
        ),
        ("02 0b 00 00 0000000c  0000fbf0", False, []),
    ],
)
def test_a_payload_is_read_as_in_its_diagram(text, announces, payloads):
    change = change_in(frame(text))
    assert (change.announces, change.record.payloads()) == (announces, payloads)
    assert list(form.flaws_in(frame(text), None, b"", {})) == []


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("01 04 0000 00000013  01 18 18 00  c0000200  00fbf0", "wrong-length"),
        ("01 06 0000 00000014  01 18 18 00  c0000200  0000fbf0", "wrong-length"),
        (f"01 09 01 00 00000020  {SKI}  0000fbf0", "wrong-length"),
        ("02 0b 01 00 0000000e  0000fbf0  0001", "wrong-length"),
        ("02 0b 01 00 00000008", "wrong-length"),
        ("01 04 0000 00000014  03 18 18 00  c0000200  0000fbf0", "reserved-not-zero"),
        ("01 04 0000 00000014  01 18 18 01  c0000200  0000fbf0", "reserved-not-zero"),
        ("02 0b 01 01 00000010  0000fbf0  00000001", "reserved-not-zero"),
        ("01 08 0001 00000008", "reserved-not-zero"),
        ("01 04 0000 00000014  01 18 21 00  c0000200  0000fbf0", "bad-prefix"),
        ("01 04 0000 00000014  01 ff ff 00  c0000200  0000fbf0", "bad-prefix"),
        ("02 04 0000 00000014  01 18 18 00  c0000201  0000fbf0", "bad-prefix"),
        ("02 0b 01 00 0000000c  0000fbf0", "aspa-providers"),
        ("02 0b 01 00 00000014  0000fbf0  00000001 00000001", "aspa-providers"),
        ("01 02 0000 00000008", "type-not-in-version"),
        ("03 08 0000 00000008", "wrong-version"),
        ("01 0a 00ff 00000010  00000000 00000000", "bad-error-report"),
        ("01 0a 0000 00000010  ffffffff 00000000", "bad-error-report"),
        ("01 0a 0000 00000011  00000000 00000001 ff", "bad-error-report"),
        ("01 0a 0000 00000018  00000008 0102ffff00000008 00000000", "bad-error-report"),
    ],
)
def test_a_malformed_pdu_breaks_one_rule(text, rule):
    flaws = form.flaws_in(frame(text), None, octets("01 02 0000 00000008"), {})
    assert [flaw.rule for flaw in flaws] == [f"rtr.{rule}"]


def prefix(text, max_length, asn):
    network = ip_network(text)
    kind = Type.IPV4_PREFIX if network.version == 4 else Type.IPV6_PREFIX
    return Prefix(kind, network.network_address.packed, max_length, network.prefixlen, asn)


def test_the_order_is_that_of_the_draft():
    """§11.2. From each record to the next, one comparison decides against all the later ones."""
    prefixes = [
        prefix("11.0.0.0/8", 8, 1),
        prefix("10.0.1.0/24", 24, 2),
        prefix("10.0.0.0/8", 32, 3),
        prefix("10.0.0.0/24", 24, 4),
        prefix("10.0.0.0/16", 24, 256),
        prefix("10.0.0.0/16", 24, 5),
        prefix("10.0.0.0/16", 24, 0),
    ]
    ipv6 = [prefix("2001:db8::/48", 48, 1), prefix("2001:db8::/32", 32, 1)]
    keys = [
        Key(Type.ROUTER_KEY, ski * 20, len(info), info, asn)
        for ski, info, asn in [
            ("09", b"zzz", 9),
            ("A0", b"z", 8),
            ("A0", b"aa", 7),
            ("A0", b"ab", 6),
            ("A0", b"ab", 256),
        ]
    ]
    aspas = [Aspa(Type.ASPA, 2, (9,)), Aspa(Type.ASPA, 256, (1,))]
    changes = []
    for records in (prefixes, ipv6, keys, aspas):
        withdrawn = records[::-1] if isinstance(records[0], Prefix) else records
        changes += [*(Change(True, r) for r in records), *(Change(False, r) for r in withdrawn)]

    assert list(table.order_flaws(changes, 2)) == []
    for first, second in combinations(changes, 2):
        for version in (1, 2):
            (flaw,) = table.order_flaws([second, first], version)
            assert (flaw.rule, flaw.advisory) == ("rtr.order", version == 1)


@pytest.mark.parametrize(
    ("serial", "than", "later"),
    [
        (1, 0, True),
        (0, 0, False),
        (0, 1, False),
        (0, 2**32 - 1, True),
        (2**32 - 1, 0, False),
        (2**31 - 1, 0, True),
        (2**31, 0, False),  # RFC 1982 §3.2 orders these two in neither way.
        (0, 2**31, False),
    ],
)
def test_serials_wrap_around(serial, than, later):
    assert table.is_later(serial, than) is later


@contextmanager
def mock_cache(pieces, *, stays):
    """Sends the pieces after the first query. Then it hangs up, or waits until the router does."""

    def serve():
        with suppress(OSError), listener.accept()[0] as connection:
            connection.recv(8)
            for piece in pieces:
                connection.sendall(piece)
            while stays and connection.recv(8):
                pass

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        thread = Thread(target=serve, daemon=True)
        thread.start()
        yield listener.getsockname()[1]
        thread.join()


def load_from(pieces, *, stays=False, patience=30):
    """The payloads of a full load, and the rules that were broken."""
    with (
        mock_cache(pieces, stays=stays) as port,
        closing(Routers(frozenset({1}), patience)) as routers,
    ):
        routers.begin(port, {})
        payloads = routers.read()
    return payloads, {flaw.rule.removeprefix("rtr.") for _, flaw in routers.exchange.flaws}


def test_a_sound_reply_is_read_however_it_is_cut():
    pieces = [bytes([octet]) for octet in NOTIFY + RESPONSE + PREFIX + END]
    assert load_from(pieces) == ({Vrp(64496, "192.0.2.0/24", 25)}, set())


@pytest.mark.parametrize(
    ("reply", "rules"),
    [
        (b"", set()),
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", {"wrong-version", "type-not-in-version"}),
        (RESPONSE + octets("01 04 0000 00000000") + END, {"wrong-length"}),
        (RESPONSE + octets("01 04 0000 00000007") + END, {"wrong-length"}),
        (RESPONSE + octets("01 09 0100 ffffffff") + END, {"wrong-length"}),
        (RESPONSE[:5], set()),
        (RESPONSE + PREFIX[:13], set()),
        (RESPONSE + PREFIX, set()),
        (RESPONSE + RESPONSE + END, set()),
        (PREFIX + END, set()),
    ],
)
def test_a_broken_reply_is_a_flaw_and_gives_no_payloads(reply, rules):
    assert load_from([reply]) == (set(), {"unanswered", *rules})


@pytest.mark.parametrize("reply", [b"", RESPONSE + PREFIX[:13]])
def test_a_cache_that_falls_silent_is_not_waited_for(reply):
    assert load_from([reply], stays=True, patience=0.05) == (set(), {"unanswered"})


@pytest.mark.parametrize("again", [PREFIX, NOTIFY], ids=["prefixes", "notifies"])
def test_a_cache_that_never_stops_is_left(again, monkeypatch):
    monkeypatch.setattr(link, "_MOST_PDUS", 1000)

    def pieces():
        yield RESPONSE
        yield from repeat(again * 100)

    assert load_from(pieces()) == (set(), {"unanswered"})


def test_a_cache_that_trickles_for_ever_is_left():
    def pieces():
        yield RESPONSE
        while True:
            time.sleep(0.005)
            yield PREFIX

    assert load_from(pieces(), patience=0.05) == (set(), {"unanswered"})


def test_garbage_in_a_pdu_of_any_type_is_a_flaw():
    noise = random.Random(0)
    for kind in range(13):
        for size in (0, 3, 4, 12, 16, 24, 40):
            header = bytes([1, kind, 0xFF, 0xFF]) + (8 + size).to_bytes(4)
            _, rules = load_from([RESPONSE + header + noise.randbytes(size)])
            assert rules, (kind, size)
