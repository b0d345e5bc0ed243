"""What the cache says to a router, without sockets."""

from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rpki_validator.report import Aspa, RouterKey
from rpki_validator.rtr import snapshot as snapshots
from rpki_validator.rtr.records import records_of
from rpki_validator.rtr.session import Session
from rpki_validator.rtr.snapshot import Snapshot
from validator.routing import pdu, read_pdu, report, reset_query, serial_query, vrp

IDS = (100, 101, 102)
A, B = vrp("192.0.2.0/24"), vrp("2001:db8::/32", 2, 48)
KEY, ASPA = RouterKey(3, b"s" * 20, b"key", "ta"), Aspa(4, (5, 6), "ta")
ALL = report([A, B], [ASPA], [KEY])
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)


def history(first, *later, serial=7):
    snapshot = Snapshot.first(serial, records_of(first, pytest.fail))
    for each in later:
        snapshot = snapshot.followed_by(records_of(each, pytest.fail))
    return snapshot


def session():
    return Session(IDS, lambda event: None)


def exchange(cache, data, snapshot):
    cache.receive(data)
    sent = b""
    while (reply := cache.reply(snapshot)) is not None:
        sent += b"".join(reply)
    stream = BytesIO(sent)
    return list(iter(lambda: read_pdu(stream), None))


def ask(query, snapshot, cache=None):
    found = exchange(cache or session(), query, snapshot)
    assert {version for version, _ in found} <= {query[0]}
    return [plain for _, plain in found]


def changes(*reports, since=7):
    response, *payloads, end = ask(serial_query(2, 102, since), history(*reports))
    assert (response, end[0]) == (("response", 102), "end")
    return payloads


@pytest.mark.parametrize(
    ("version", "more", "intervals"),
    [
        (0, [], ()),
        (1, [("+key", KEY.ski, 3, b"key")], (3600, 600, 7200)),
        (2, [("+key", KEY.ski, 3, b"key"), ("+aspa", 4, 5, 6)], (3600, 600, 7200)),
    ],
)
def test_each_version_gets_its_own_pdus(version, more, intervals):
    assert ask(reset_query(version), history(ALL)) == [
        ("response", IDS[version]),
        ("+", "192.0.2.0/24-24", 1),
        ("+", "2001:db8::/32-48", 2),
        *more,
        ("end", IDS[version], 7, *intervals),
    ]


def test_equal_payloads_are_sent_once_and_aspas_are_merged_without_as_0():
    aspas = [Aspa(4, (0,), "a"), Aspa(4, (6,), "b"), Aspa(4, (5, 6), "c"), Aspa(9, (0,), "a")]
    twice = report([A, A._replace(ta="b")], aspas, [KEY, KEY._replace(ta="b")])
    assert changes(report(), twice) == [
        ("+", "192.0.2.0/24-24", 1),
        ("+key", KEY.ski, 3, b"key"),
        ("+aspa", 4, 5, 6),
        ("+aspa", 9, 0),
    ]


def test_a_delta_has_its_withdrawals_after_the_announcements_of_each_type():
    assert changes(ALL, report([vrp("10.0.0.0/8"), B], [Aspa(8, (1,), "ta")])) == [
        ("+", "10.0.0.0/8-8", 1),
        ("-", "192.0.2.0/24-24", 1),
        ("-key", KEY.ski, 3, b"key"),
        ("+aspa", 8, 1),
        ("-aspa", 4),
    ]


def test_a_changed_aspa_is_one_announcement():
    assert changes(report(aspas=[ASPA]), report(aspas=[Aspa(4, (5, 6, 7), "ta")])) == [
        ("+aspa", 4, 5, 6, 7)
    ]


def test_changes_that_cancel_are_not_sent():
    assert changes(ALL, report([vrp("10.0.0.0/8")]), ALL) == []


def test_prefixes_are_announced_downwards_and_withdrawn_upwards():
    rising = [
        ("10.0.0.0/16", 16, 0),
        ("10.0.0.0/16", 16, 256),
        ("10.0.0.0/8", 24, 9),
        ("10.0.0.0/9", 24, 1),
        ("10.0.1.0/24", 24, 0),
    ]
    full = report([vrp(prefix, asn, longest) for prefix, longest, asn in rising])
    plain = [(f"{prefix}-{longest}", asn) for prefix, longest, asn in rising]
    assert changes(report(), full) == [("+", *each) for each in reversed(plain)]
    assert changes(full, report()) == [("-", *each) for each in plain]


def test_keys_and_aspas_are_in_order():
    keys = [
        (b"a" * 20, 9, b"z"),
        (b"a" * 20, 8, b"aa"),
        (b"a" * 20, 9, b"aa"),
        (b"b" * 20, 1, b"a"),
    ]
    aspas = [Aspa(1, (2, 3), "ta"), Aspa(256, (2,), "ta")]
    full = report([], aspas, [RouterKey(asn, ski, key, "ta") for ski, asn, key in keys])
    assert changes(report(), full) == [
        *(("+key", *key) for key in keys),
        ("+aspa", 1, 2, 3),
        ("+aspa", 256, 2),
    ]


def test_what_no_pdu_can_hold_is_left_out_and_named():
    aspas = [Aspa(1, tuple(range(2, 16383)), "ta"), Aspa(2, (), "ta")]
    bad, unfit = report([vrp("10.0.0.0/8", 1, 33)], aspas, [KEY._replace(ski=b"short")]), []
    assert (records_of(bad, unfit.append), len(unfit)) == (set(), 4)


def test_the_serial_rises_only_with_a_change_and_wraps():
    assert history(ALL, ALL).serial == 7
    snapshot = history(report(), report([A]), report([A, B]), serial=2**32 - 1)
    *_, first, second, end = ask(serial_query(0, 100, 2**32 - 1), snapshot)
    assert (first[0], second[0], end) == ("+", "+", ("end", 100, 1))


@pytest.mark.parametrize(("limit", "value"), [("KEPT_SERIALS", 1), ("KEPT_CHANGES", 0)])
def test_a_serial_that_is_too_old_or_ahead_gets_cache_reset(monkeypatch, limit, value):
    monkeypatch.setattr(snapshots, limit, value)
    snapshot = history(report(), report([A]), report([A, B]))
    firsts = [ask(serial_query(1, 101, serial), snapshot)[0][0] for serial in (7, 8, 9, 10)]
    assert firsts == ["reset", "response", "response", "reset"]


@pytest.mark.parametrize("version", [0, 1, 2])
def test_another_session_id_is_a_restart_at_first_and_an_error_later(version):
    cache, snapshot, query = session(), history(ALL), serial_query(version, 55, 7)
    assert ask(query, snapshot, cache) == [("reset", 0)]
    ask(reset_query(version), snapshot, cache)
    assert (ask(query, snapshot, cache), cache.over) == ([("error", 0, query)], True)


def test_no_data_does_not_end_the_session():
    cache, query = session(), reset_query(1)
    assert ask(query, None, cache) == [("error", 2, query)]
    assert ask(query, history(ALL), cache)[-1][0] == "end"


@pytest.mark.parametrize(
    ("opened", "bad", "version", "code"),
    [
        (None, reset_query(3), 2, 4),
        (1, reset_query(0), 1, 8),
        (2, reset_query(9), 2, 8),
        (0, reset_query(1), 0, 4),
        (None, pdu(1, 99, body=b"abcd"), 1, 5),
        (0, pdu(0, 9), 0, 5),
        (1, pdu(1, 11), 1, 5),
        (2, pdu(2, 11), 2, 3),
        (None, pdu(1, 3), 1, 3),
        (None, pdu(1, 1), 1, 0),
        (None, pdu(1, 2, length=12), 1, 0),
        (None, pdu(1, 2, length=0), 1, 0),
        (None, pdu(1, 99, length=2**32 - 1), 1, 0),
    ],
)
def test_a_bad_pdu_gets_its_error_and_ends_the_session(opened, bad, version, code):
    cache, snapshot = session(), history(ALL)
    if opened is not None:
        ask(reset_query(opened), snapshot, cache)
    assert exchange(cache, bad, snapshot) == [(version, ("error", code, bad))]
    assert (cache.over, exchange(cache, reset_query(version), snapshot)) == (True, [])


def test_of_a_query_with_a_wrong_length_only_the_header_is_quoted_however_much_has_arrived():
    bad = pdu(1, 2, body=b"abcd")
    assert ask(bad, history(ALL)) == ask(bad[:9], history(ALL)) == [("error", 0, bad[:8])]


def test_the_longest_bad_pdu_is_cut_to_fit():
    bad = pdu(2, 99, body=bytes(65527))
    ((_, code, copy),) = ask(bad, history(ALL))
    assert (code, copy[:8]) == (5, bad[:8])


@pytest.mark.parametrize(
    ("error", "over"),
    [
        (pdu(1, 10, 7, bytes(7) + b"\2hi"), True),
        (pdu(1, 10, 2, bytes(8)), False),
        (pdu(9, 10, 2, bytes(8)), True),
        (pdu(1, 10, 2, b"\xff" * 8), True),
        (pdu(1, 10, 2, length=3), True),
    ],
)
def test_an_error_report_is_logged_and_never_answered(error, over):
    events, snapshot = [], history(ALL)
    cache = Session(IDS, events.append)
    ask(reset_query(1), snapshot, cache)
    assert (ask(error, snapshot, cache), cache.over, len(events)) == ([], over, 1)


def test_queries_may_be_split_or_run_together_and_reserved_fields_are_ignored():
    snapshot, cache, data = history(ALL), session(), pdu(1, 2, 0xFFFF) + serial_query(1, 101, 7)
    whole = exchange(session(), data, snapshot)
    assert [plain[0] for _, plain in whole].count("end") == 2
    assert [each for octet in data for each in exchange(cache, bytes([octet]), snapshot)] == whole


def test_notify_follows_a_query_and_a_change_and_comes_once_a_minute():
    cache, first, second, third = session(), *(history(ALL, serial=n) for n in (7, 8, 9))
    assert cache.notification(first, 0) is None
    ask(reset_query(1), first, cache)
    moments = [(first, 1), (second, 2), (third, 61), (third, 62), (third, 999)]
    sent = [cache.notification(*moment) for moment in moments]
    assert sent == [None, pdu(1, 0, 101, b"\0\0\0\x08"), None, pdu(1, 0, 101, b"\0\0\0\x09"), None]


PDUS = st.builds(
    pdu,
    st.integers(0, 3),
    st.integers(0, 12),
    st.sampled_from([0, 2, *IDS]),
    st.sampled_from([b"", b"\0\0\0\7"]) | st.binary(max_size=24),
    st.none() | st.integers(0, 40) | st.integers(0, 2**32 - 1),
)


@SEEDED
@given(st.lists(PDUS | st.builds(reset_query, st.integers(0, 2)) | st.binary(), max_size=6))
def test_any_input_gets_well_formed_pdus_and_nothing_after_an_error(parts):
    cache, snapshot = session(), history(ALL)
    found = [each for part in parts for each in exchange(cache, part, snapshot)]
    assert len({version for version, _ in found}) <= 1
    for index, (version, plain) in enumerate(found, 1):
        if plain[0] == "error":
            assert (index, cache.over) == (len(found), True)
            assert plain[1] in (0, 3, 4, 5, 8 if version else 0)
            assert plain[2] in b"".join(parts)


STATES = st.builds(
    report,
    st.sets(st.sampled_from([A, B, vrp("192.0.2.0/24", 2)])),
    st.sets(st.builds(Aspa, st.integers(1, 2), st.tuples(st.integers(3, 4)), st.just("ta"))),
    st.sets(st.just(KEY)),
)


@settings(SEEDED, max_examples=60)
@given(st.lists(STATES, min_size=2, max_size=5))
def test_a_delta_from_any_serial_is_the_difference_of_two_full_loads(states):
    last = history(*states)
    new = set(ask(reset_query(2), last)[1:-1])
    for count in range(1, len(states)):
        then = history(*states[:count])
        old = set(ask(reset_query(2), then)[1:-1])
        wanted = list(new - old)
        for sign, *rest in old - new:
            if sign != "+aspa":
                wanted.append((sign.replace("+", "-"), *rest))
            elif not any(each[:2] == (sign, rest[0]) for each in new):
                wanted.append(("-aspa", rest[0]))
        assert sorted(ask(serial_query(2, 102, then.serial), last)[1:-1]) == sorted(wanted)
