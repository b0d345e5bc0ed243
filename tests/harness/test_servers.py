"""The servers, as an HTTP client and the real rsync see them."""

import gzip
import http.client
import os
import socket
import ssl
import subprocess
import time
from email.utils import formatdate, parsedate_to_datetime
from urllib.parse import urlsplit

import pytest

from rpki_generator.publication import Publication, Reply
from rpki_harness import load_adapter, run_scenario
from rpki_harness.errors import HarnessError
from rpki_harness.results import Verdict
from rpki_harness.servers import PublishedFolder, Request, rsync_problem, start_servers
from rpki_scenarios import catalogue

BODY = b"<notification/>" * 300


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def publish(servers, body=BODY, reply=None, step=1):
    url = servers.endpoints.https + "/n.xml"
    mirror = {f"{servers.endpoints.rsync}/{name}/ca/a.roa": body for name in ("repo", "hidden")}
    replies = {url: reply} if reply else {}
    modules = frozenset({"repo", "empty"})
    servers.publish(Publication({}, mirror, modules, {"/n.xml": body}, replies), step)
    return url


def connect(servers, url):
    if url.startswith("http:"):
        return http.client.HTTPConnection(urlsplit(url).netloc, timeout=20)
    context = ssl.create_default_context(cafile=servers.tls_root)
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    return http.client.HTTPSConnection(urlsplit(url).netloc, context=context, timeout=20)


def get(servers, url, headers=None):
    connection = connect(servers, url)
    try:
        connection.request("GET", urlsplit(url).path, headers=headers or {})
        response = connection.getresponse()
        return response, response.read()
    finally:
        connection.close()


@pytest.fixture
def rsync(need, tmp_path):
    def fetch(source):
        command = [need("rsync"), "-rtL", "--delete", source, f"{tmp_path}/got/"]
        return subprocess.run(command, capture_output=True, text=True, timeout=30)

    return fetch


@pytest.mark.parametrize("origin", ["https", "other_https", "other_host", "http"])
def test_each_origin_serves_the_files_and_is_logged(servers, origin):
    publish(servers)
    base = getattr(servers.endpoints, origin)
    assert get(servers, base + "/n.xml")[1] == BODY
    get(servers, base + "/absent")
    assert servers.requests() == [Request(base + "/n.xml", 200), Request(base + "/absent", 404)]


@pytest.mark.parametrize(
    ("origin", "error", "cause"),
    [
        ("untrusted_https", ssl.SSLCertVerificationError, "local issuer"),
        ("misnamed_https", ssl.SSLCertVerificationError, "Hostname mismatch"),
        ("refusing_https", ConnectionRefusedError, "refused"),
        ("refusing_rsync", ConnectionRefusedError, "refused"),
    ],
)
def test_bad_origins_are_bad_in_one_way(servers, origin, error, cause):
    publish(servers)
    with pytest.raises(error, match=cause):
        get(servers, getattr(servers.endpoints, origin) + "/n.xml")
    assert servers.requests() == []


def test_a_connection_is_kept_through_every_kind_of_answer(servers):
    url = publish(servers, reply=Reply(chunked=True))
    connection = connect(servers, url)
    connection.connect()
    first, answers = connection.sock, []
    for request in [("HEAD", "/n.xml"), ("GET", "/absent"), ("GET", "/n.xml")] * 2:
        connection.request(*request)
        answers.append(connection.getresponse().read())
    assert connection.sock is first
    assert answers == [b"", b"", BODY] * 2
    connection.close()


@pytest.mark.parametrize(
    ("given", "asked"), [("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since")]
)
def test_not_modified_only_while_a_file_stays_the_same(servers, given, asked):
    url = publish(servers)
    known = get(servers, url)[0].headers[given]
    for step, (body, status) in enumerate([(BODY, 304), (b"2", 200), (b"3", 200), (b"3", 304)], 2):
        publish(servers, body, step=step)
        response, _ = get(servers, url, {asked: known})
        assert servers.requests() == [Request(url, status, conditional=True)]
        known = response.headers.get(given, known)


def test_a_client_that_asks_by_its_own_clock_sees_the_change(servers):
    url = publish(servers)
    get(servers, url)
    fetched = formatdate(time.time(), usegmt=True)
    publish(servers, b"new", step=2)
    response, body = get(servers, url, {"If-Modified-Since": fetched})
    dates = [parsedate_to_datetime(response.headers[name]) for name in ("Last-Modified", "Date")]
    assert body == b"new"
    assert dates == sorted(dates)


def test_a_reply_sets_status_and_headers_for_one_origin(servers):
    elsewhere = servers.endpoints.other_https + "/n.xml"
    url = publish(servers, reply=Reply(302, elsewhere, headers={"Content-Type": "a/b"}))
    response, body = get(servers, url, {"If-None-Match": "*"})
    assert (response.status, response.headers["Location"], body) == (302, elsewhere, b"")
    assert response.headers.get_all("Content-Type") == ["a/b"]
    assert get(servers, elsewhere)[1] == BODY


def test_gzip_is_for_those_who_accept_it(servers):
    url = publish(servers, reply=Reply(gzip=True))
    assert gzip.decompress(get(servers, url, {"Accept-Encoding": "gzip"})[1]) == BODY
    assert get(servers, url)[1] == BODY


@pytest.mark.parametrize("chunked", [False, True])
def test_a_cut_off_body_stops_half_way(servers, chunked):
    url = publish(servers, reply=Reply(cut_off=True, chunked=chunked))
    with pytest.raises(http.client.IncompleteRead) as caught:
        get(servers, url)
    assert caught.value.partial == BODY[: len(BODY) // 2]
    assert servers.requests() == [Request(url, 200)]


def on_the_wire(servers, reply):
    """All that is sent for one request, after which the client asks to close."""
    connection = connect(servers, publish(servers, reply=reply))
    connection.connect()
    with connection.sock as secured, secured.makefile("rb") as answer:
        secured.sendall(b"GET /n.xml HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
        return answer.read()


@pytest.mark.parametrize(
    ("reply", "part"),
    [
        (Reply(interim=103), b"HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 200 OK\r\n"),
        (Reply(status_line="ICY"), b"ICY\r\nContent-"),
        (Reply(chunked=True, chunk_form="extended"), b"\r\n\r\n400;part=1\r\n<"),
        (Reply(chunked=True, chunk_form="bad-size"), b"\r\n\r\nmany\r\n<"),
        (Reply(chunked=True, chunk_form="overrun"), b"\r\n\r\n200\r\n" + BODY[:1024]),
    ],
    ids=["interim", "status-line", "extended", "bad-size", "overrun"],
)
def test_odd_framing_is_sent_as_asked(servers, reply, part):
    assert part in on_the_wire(servers, reply)


def test_a_header_that_is_none_is_not_sent(servers):
    usual = ("Content-Length", "Content-Type", "Date", "Last-Modified", "ETag")
    response, body = get(servers, publish(servers, reply=Reply(headers=dict.fromkeys(usual))))
    assert (response.headers.keys(), body) == ([], BODY)


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [("checksum", "CRC check"), ("unfinished", "ended before"), ("trailing", "Not a gzipped")],
)
def test_bad_gzip_is_bad_in_one_way(servers, flaw, cause):
    _, body = get(servers, publish(servers, reply=Reply(gzip_flaw=flaw)))
    with pytest.raises((OSError, EOFError), match=cause):
        gzip.decompress(body)


def test_a_reply_can_insist_on_if_modified_since(servers):
    url = publish(servers, reply=Reply(needs_date=True))
    assert get(servers, url, {"If-None-Match": '"a"'})[0].status == 428
    assert get(servers, url, {"If-Modified-Since": formatdate(0, usegmt=True)})[1] == BODY


def test_a_fault_of_ours_is_raised(servers):
    get(servers, publish(servers, reply=Reply(headers={"X": "two\nlines"})))
    with pytest.raises(HarnessError, match="server failed"):
        servers.requests()


def test_rsync_sees_each_step_even_at_one_size(servers, rsync, tmp_path):
    for step, body in enumerate([b"one", b"two", b"six"], 1):
        publish(servers, body, step=step)
        assert rsync(servers.endpoints.rsync + "/repo/").returncode == 0
        assert (tmp_path / "got/ca/a.roa").read_bytes() == body
        assert servers.requests() == [Request(servers.endpoints.rsync + "/repo", 200)]


def test_a_file_vanishes_from_every_transfer_and_the_others_arrive(servers, rsync, tmp_path):
    module = servers.endpoints.rsync + "/repo/"
    replies = {module + "ca/after.roa": Reply(vanishes=True)}
    servers.publish(Publication({}, {module + "ca/a.roa": BODY}, {"repo"}, {}, replies), 1)
    assert [rsync(module).returncode for _ in range(2)] == [24, 24]
    assert [file.name for file in (tmp_path / "got/ca").iterdir()] == ["a.roa"]


def test_rsync_offers_only_the_modules_given(servers, rsync, tmp_path):
    publish(servers)
    base = servers.endpoints.rsync
    assert rsync(base + "/empty/").returncode == 0
    assert "Unknown module" in rsync(base + "/hidden/").stderr
    assert rsync(base + "/repo/../hidden/").returncode != 0
    assert not list(tmp_path.rglob("*.roa"))
    assert servers.requests()[1] == Request(base + "/hidden", 404)


@pytest.fixture
def folder(servers, tmp_path):
    root = tmp_path / "50% été"
    module = root / "mirror" / urlsplit(servers.endpoints.rsync).netloc / "repo"
    module.mkdir(parents=True)
    (root / "web").mkdir()
    (root / "outside").write_text("not served")
    for file in (module / "big", root / "web/big"):
        file.write_bytes(BODY * 1000)
        file.chmod(0o600)
    return PublishedFolder(root / "web", root / "mirror", frozenset({"repo"}))


def test_a_folder_is_served_and_nothing_beside_it(servers, folder, rsync, tmp_path):
    (folder.web / "link").symlink_to("../outside")
    servers.publish(folder, 1)
    base = servers.endpoints.https
    assert get(servers, base + "/big")[1] == BODY * 1000
    for path in ("/../outside", "/%2e%2e/outside", "/link", "/", "/%00", "/" + "a" * 300):
        assert get(servers, base + path)[0].status == 404
    rsync(servers.endpoints.rsync + "/repo/")
    assert (tmp_path / "got/big").read_bytes() == BODY * 1000


def test_a_mirror_with_a_link_is_refused(servers, folder, need):
    need("rsync")
    (folder.mirror / "link").symlink_to("..")
    with pytest.raises(HarnessError, match="symbolic link"):
        servers.publish(folder, 1)


def test_given_ports_are_taken_or_named(servers):
    with pytest.raises(HarnessError, match=r"port \d+.*another program"):  # noqa: SIM117
        with start_servers(servers.endpoints):
            pass
    with start_servers() as first:
        get(first, publish(first))
    seen = []
    with start_servers(first.endpoints, on_request=seen.append) as second:
        get(second, publish(second))
    assert seen == [Request(first.endpoints.https + "/n.xml", 200)]


def test_stopping_cuts_idle_clients_and_removes_the_files(rsync, tmp_path):
    umask = os.umask(0o077)
    try:
        with start_servers() as servers:
            publish(servers)
            assert rsync(servers.endpoints.rsync + "/repo/").returncode == 0
            idle = socket.create_connection(("localhost", servers.endpoints.ports()["rsync"]), 20)
            assert idle.recv(1000).startswith(b"@RSYNCD")
    finally:
        os.umask(umask)
    with idle:
        assert idle.recv(1000) == b""
    assert not servers.tls_root.parent.exists()


def test_without_rsync_its_port_refuses(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with start_servers() as servers:
        assert not servers.has_rsync
        assert get(servers, publish(servers))[1] == BODY
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("localhost", servers.endpoints.ports()["rsync"]))


@pytest.mark.parametrize("refused", ["--info=*", "--daemon"])
def test_an_rsync_that_rejects_our_options_gives_a_skip(monkeypatch, tmp_path, need, refused):
    """A stand-in for the rsync of macOS, as a client and as a daemon."""
    program = tmp_path / "rsync"
    program.write_text(
        f'#!/bin/sh\nfor word; do case "$word" in {refused}) exit 1;; esac; done\n'
        f'exec {need("rsync")} "$@"\n'
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    (definition,) = catalogue.load(["rsync/deep-directory"])
    with start_servers() as servers:
        assert not servers.has_rsync
        result = run_scenario(definition, load_adapter("reference"), servers, transport="rsync")
    assert result.trial.verdict is Verdict.SKIPPED
    assert result.trial.reason == rsync_problem()
    assert f"{program} lacks options" in result.trial.reason


def test_where_a_bound_port_would_hang_it_resets_each_connection(monkeypatch):
    monkeypatch.setattr("rpki_harness.servers.running.bound_ports_refuse", lambda: False)
    with start_servers() as servers:
        for name in ("refusing_https", "refusing_rsync"):
            address = "localhost", servers.endpoints.ports()[name]
            with pytest.raises(ConnectionResetError), socket.create_connection(address, 20) as peer:
                peer.recv(1)
        assert servers.requests() == []
