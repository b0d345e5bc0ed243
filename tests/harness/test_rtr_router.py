"""The router's judgement, on caches that give fixed replies."""

import socket
import sys
from contextlib import closing, suppress
from threading import Thread

import pytest

from rpki_generator import TreeError
from rpki_harness.rtr.connection import HOST, Connection
from rpki_harness.rtr.routers import Routers
from rpki_scenarios.model.routing import Routing
from rpki_scenarios.rtr import closed, cut_short, data, error, reset_query, serial_query

PREFIX = "0104 0000 00000014 01181800 c0000200 0000fbf0"


def response(version=1, session=7, payloads=""):
    timers = "00000e10 00000258 00001c20" if version else ""
    end = f"{version:02x}07 {session:04x} {24 if version else 12:08x} 00000001 {timers}"
    return f"{version:02x}03 {session:04x} 00000008 {payloads} {end}"


def report(version, code):
    return f"{version:02x}0a {code:04x} 00000010 00000000 00000000"


def play(version, script, *replies):
    """The cache answers each read with the next reply, and closes after the last."""
    routing = Routing(twin=False)
    script(routing.router(version, needs=[], slow=False))
    with socket.create_server((HOST, 0)) as listener:

        def serve():
            with listener.accept()[0] as peer:
                for reply in replies:
                    peer.recv(100)
                    peer.sendall(bytes.fromhex(reply))

        cache = Thread(target=serve, daemon=True)
        cache.start()
        with closing(Routers(frozenset({0, 1, 2}), patience=30)) as routers:
            routers.begin(listener.getsockname()[1], {})
            routers.play(routing.script.acts)
        cache.join()
    return [(flaw.rule, flaw.advisory) for _, flaw in routers.exchange.flaws]


def asking(*permitted, **others):
    def script(router):
        router.send(reset_query())
        router.expect("rule", *permitted, **others)

    return script


@pytest.mark.parametrize(
    ("version", "code", "reply", "flaws"),
    [
        (1, 3, error(), [("rtr.not-dropped", False)]),
        (0, 3, error(), [("rtr.not-dropped", True)]),
        (0, 3, error(closing=True), [("rtr.not-dropped", False)]),
        (1, 2, error(), []),
        (2, 4, error(), []),
        (2, 4, error(closing=True), [("rtr.not-dropped", False)]),
    ],
)
def test_a_cache_that_serves_on_after_an_error(version, code, reply, flaws):
    assert play(version, asking(reply), report(version, code), response(version)) == flaws


def test_a_cache_that_closes_after_a_fatal_error():
    assert play(1, asking(error(3)), report(1, 3)) == []


def test_a_discouraged_error_must_end_the_session_too():
    script = asking(error(5), discouraged=[error()])
    flaws = play(1, script, report(1, 3), response())
    assert flaws == [("rule", True), ("rtr.not-dropped", False)]


@pytest.mark.parametrize(("reply", "flaws"), [(cut_short(), []), (closed(), [("rule", False)])])
def test_a_response_that_is_broken_off(reply, flaws):
    assert play(1, asking(reply), f"0103 0007 00000008 {PREFIX}") == flaws


@pytest.mark.parametrize(
    ("second", "reply", "flaws"),
    [
        (response(), data(), []),
        (response(session=8), data(), [("rtr.session-changed", False)]),
        ("0100 0008 0000000c 00000002" + response(), data(), [("rtr.session-changed", False)]),
        (response(payloads=PREFIX), data(), [("rtr.duplicate-announcement", False)]),
        (response(payloads=PREFIX), data(collision=True), [("rtr.session-reused", True)]),
    ],
)
def test_a_query_in_two_parts_is_judged_as_one(second, reply, flaws):
    def script(router):
        router.load()
        router.send(*serial_query().split(4))
        router.expect("rule", reply)

    assert play(1, script, response(payloads=PREFIX), second) == flaws


@pytest.mark.skipif(sys.platform != "linux", reason="the buffers are sized for Linux")
def test_a_slow_router_stalls_a_load_of_5000_ipv6_prefixes():
    with (
        socket.create_server((HOST, 0)) as listener,
        closing(Connection(listener.getsockname()[1], 30, slow=True)),
        listener.accept()[0] as peer,
    ):
        peer.setblocking(False)
        taken = 0
        with suppress(BlockingIOError):
            while True:
                taken += peer.send(bytes(32))
    assert 0 < taken < 5000 * 32 * 0.8


@pytest.mark.parametrize("cuts", [(0,), (4, 4), (6, 2)])
def test_cuts_must_rise(cuts):
    router = Routing(twin=False).router(1, needs=[], slow=False)
    with pytest.raises(TreeError, match="rising offsets"):
        router.send(reset_query(), cuts=cuts)
