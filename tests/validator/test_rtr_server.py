"""The RTR server on loopback, with our own small router and with real ones."""

import re
import socket
import subprocess
from contextlib import ExitStack
from ipaddress import IPv4Address
from queue import SimpleQueue

import pytest

from harness.generating import wait_for
from rpki_validator import ValidatorError
from rpki_validator.report import Aspa, RouterKey
from rpki_validator.rtr import server as serving
from validator.routing import Router, pdu, report, reset_query, running, serial_query, vrp

LOOPBACK = serving.Address(IPv4Address("127.0.0.1"), 0)
A, B, C = vrp("192.0.2.0/24"), vrp("2001:db8::/32", 2, 48), vrp("10.0.0.0/8", 3, 9)
OTHERS = [Aspa(4, (5,), "ta")], [RouterKey(6, bytes(20), bytes(91), "ta")]
MANY = [vrp(f"10.{n >> 8}.{n & 255}.0/24") for n in range(4000)]


@pytest.fixture
def events():
    return SimpleQueue()


@pytest.fixture
def server(events, caplog):
    with serving.listening(LOOPBACK, events.put) as started:
        yield started
    assert caplog.get_records("call") + caplog.records == []  # Where asyncio puts a traceback.


def stall(server, stack):
    """A router that asks for far more than the kernel will buffer, and reads nothing."""
    router = stack.enter_context(Router(server.address.port, receive_buffer=4096))
    router.socket.sendall(reset_query(1) * 500)
    router.socket.recv(1, socket.MSG_PEEK)
    return router


def test_a_router_waits_for_data_and_follows_a_change(server):
    with Router(server.address.port) as router:
        assert router.ask(reset_query(1))[0][:2] == ("error", 2)
        serial = server.publish(report([A]))
        kind, session_id, told = router.read()
        assert (kind, told) == ("notify", serial)
        assert server.publish(report([C])) == serial + 1
        assert router.ask(serial_query(1, session_id, serial))[1:-1] == [
            ("+", "10.0.0.0/8-9", 3),
            ("-", "192.0.2.0/24-24", 1),
        ]


def test_a_restarted_cache_gives_no_delta(server):
    server.publish(report([A]))
    with Router(server.address.port) as router:
        _, session_id, serial, *_ = router.ask(reset_query(2))[-1]
    with serving.listening(LOOPBACK, print) as second, Router(second.address.port) as router:
        second.publish(report([B]))
        assert router.ask(serial_query(2, session_id, serial)) == [("reset", 0)]


def test_an_error_arrives_before_the_close_even_with_input_unread(server, events):
    with Router(server.address.port) as router:
        assert router.ask(pdu(1, 99) + bytes(100_000)) == [("error", 5, pdu(1, 99))]
        assert router.read() is None
    assert "error 5" in events.get_nowait()


def test_a_stalled_router_holds_up_nobody_and_little_memory(server):
    server.publish(report(MANY))
    with ExitStack() as stack:
        stalled = stall(server, stack)
        wait_for(lambda: any(w.transport.get_write_buffer_size() for w in [*server._connections]))
        server.publish(report([*MANY, A]))
        routers = [stack.enter_context(Router(server.address.port)) for _ in range(10)]
        for router in routers:
            router.socket.sendall(reset_query(2))
        assert [len(router.answer()) for router in routers] == [len(MANY) + 3] * 10
        assert max(w.transport.get_write_buffer_size() for w in [*server._connections]) <= 2**16
        assert len(stalled.answer()) == len(MANY) + 2


def test_a_stalled_or_silent_router_is_dropped_in_the_end(server, events, monkeypatch):
    server.publish(report(MANY))
    with ExitStack() as stack:
        stalled = stack.enter_context(Router(server.address.port, receive_buffer=4096))
        stalled.ask(reset_query(1))
        monkeypatch.setattr(serving, "STALL_SECONDS", 0.05)
        stalled.socket.sendall(reset_query(1) * 500)
        assert stack.enter_context(Router(server.address.port)).read() is None
        assert all("stalled" in events.get(timeout=60) for _ in range(2))


def test_connections_cannot_use_up_the_file_descriptors(server, events):
    server._most_connections = 1
    with Router(server.address.port) as first:
        first.ask(reset_query(1))
        with Router(server.address.port) as second:
            assert second.read() is None
        assert "is refused" in events.get_nowait()
        assert first.ask(reset_query(1))[0][:2] == ("error", 2)


def test_a_port_in_use_is_named(server):
    problem = f"{server.address}: Address already in use$"
    with pytest.raises(ValidatorError, match=problem), serving.listening(server.address, print):
        pass


def test_rtrclient_loads_everything(server, events, need, tmp_path):
    server.publish(report([A, B], *OTHERS))
    where = ["tcp", "127.0.0.1", str(server.address.port)]
    command = [need("rtrclient"), "-e", "-t", "csv", "-o", tmp_path / "out", *where]
    subprocess.run(command, check=True, capture_output=True, timeout=60)
    rows = {row.replace(" ", "") for row in (tmp_path / "out").read_text().splitlines()}
    assert rows - {""} == {"192.0.2.0,24,24,1", "2001:db8::,32,48,2"}
    assert events.empty()


def test_bird_loads_everything_and_follows_a_change(server, events, need, tmp_path):
    (tmp_path / "bird.conf").write_text(f"""
        router id 192.0.2.1;
        roa4 table four;
        roa6 table six;
        protocol rpki {{
            roa4 {{ table four; }};
            roa6 {{ table six; }};
            remote 127.0.0.1 port {server.address.port};
        }}
    """)
    show = [need("birdc"), "-s", "bird.ctl", "show route table four table six"]

    def held():
        text = subprocess.run(show, cwd=tmp_path, capture_output=True, text=True).stdout
        return set(re.findall(r"^\S+ AS\d+", text, re.MULTILINE))

    server.publish(report([A, B], *OTHERS))
    with running(need("bird"), "-f", "-c", "bird.conf", "-s", "bird.ctl", cwd=tmp_path):
        wait_for(lambda: held() == {"192.0.2.0/24-24 AS1", "2001:db8::/32-48 AS2"})
        server.publish(report([B, C]))
        wait_for(lambda: held() == {"10.0.0.0/8-9 AS3", "2001:db8::/32-48 AS2"})
        assert events.empty()
