"""Fetching from real servers on loopback: RRDP, rsync and the fallback from RRDP to rsync."""

import gzip
import socket
import threading
import time
from contextlib import ExitStack, suppress
from datetime import timedelta

import pytest
from cryptography import x509

from rpki_generator import faults
from rpki_harness.servers import start_servers
from rpki_harness.servers.tls import Root
from rpki_validator import Limits
from validator.bench import Bench, fetched, origins, outcomes, source_rules

NOTIFICATION, SNAPSHOT, DELTA, RSYNC = (
    (kind, "valid") for kind in ("notification", "snapshot", "delta", "rsync")
)


@pytest.fixture(scope="module")
def servers():
    with start_servers() as running:
        yield running


def planted(folder, servers, transport, origin="https"):
    bench = Bench(folder, servers, transport)
    bench.tree.repository().https_origin = getattr(servers.endpoints, origin)
    return bench.plant()


@pytest.fixture
def bench(tmp_path, servers, monkeypatch):
    """RRDP alone: there is no rsync to fall back on."""
    monkeypatch.setenv("PATH", str(tmp_path))
    return planted(tmp_path, servers, "rrdp")


@pytest.fixture
def both(tmp_path, servers, need):
    need("rsync")
    return planted(tmp_path, servers, "both")


def test_a_snapshot_then_nothing_then_a_chain_of_deltas(bench):
    assert fetched(bench.step()) == [NOTIFICATION, SNAPSHOT]
    assert fetched(bench.step()) == [NOTIFICATION]
    assert [r.status for r in bench.servers.requests() if "/repo/" in r.url] == [304]
    bench.ca.roa("b", asn=2)
    bench.publisher.publish(step=False)
    bench.tree.advance()
    bench.ca.withdraw(bench.roa)
    bench.repository.apply(faults.keeps_deltas(2))
    report = bench.step()
    assert fetched(report) == [NOTIFICATION, DELTA, DELTA]
    assert origins(report) == {2}
    assert outcomes(report, bench.roa.uri) == []


def test_a_poll_is_conditional_even_if_the_server_dates_no_file(bench):
    for _ in range(2):
        bench.repository.notification.apply(
            faults.http_headers({"Last-Modified": None, "ETag": None})
        )
        bench.step()
    assert [r.conditional for r in bench.servers.requests() if "/repo/" in r.url] == [True]


@pytest.mark.parametrize("status", [100, 102, 103])
def test_an_interim_response_is_passed_over(bench, status):
    bench.repository.notification.apply(faults.interim(status))
    assert fetched(bench.step()) == [NOTIFICATION, SNAPSHOT]


@pytest.mark.parametrize(
    ("target", "fault", "rules"),
    [
        ("repository", faults.new_session(), []),
        ("repository", faults.keeps_deltas(0), []),
        ("delta", faults.http_status(404), ["fetch.http-status"]),
        ("delta", faults.cut_off(), ["fetch.truncated"]),
        ("delta", faults.altered(), ["rrdp.hash-mismatch"]),
        ("delta", faults.set_attribute("serial", "9"), ["rrdp.serial-mismatch"]),
        ("delta", faults.set_attribute("session_id", "abc"), ["rrdp.session-mismatch"]),
    ],
)
def test_the_snapshot_stands_in_for_deltas(bench, target, fault, rules):
    bench.step()
    bench.ca.roa("b", asn=2)
    (bench.repository.delta if target == "delta" else bench.repository).apply(fault)
    report = bench.step()
    assert (source_rules(report), fetched(report)[-1], origins(report)) == (rules, SNAPSHOT, {1, 2})


@pytest.mark.parametrize(
    ("attribute", "value", "rule"),
    [
        ("hash", None, "rrdp.publish-existing"),
        ("hash", "ab" * 32, "rrdp.object-hash-mismatch"),
        ("uri", "rsync://localhost/elsewhere/a.roa", "rrdp.unknown-object"),
    ],
)
def test_a_delta_that_does_not_fit_leaves_no_trace(bench, attribute, value, rule):
    def spoil(root):
        [e for e in root.children if e.attributes.get("hash")][-1].attributes[attribute] = value

    before = bench.step()
    bench.ca.roa("b", asn=2)
    bench.repository.delta.apply(faults.edit_xml(spoil, "does not fit"))
    bench.repository.snapshot.apply(faults.http_status(500))
    report = bench.step()
    assert source_rules(report) == [rule, "fetch.http-status", "rsync.failed"]
    assert report.objects == before.objects


def test_a_snapshot_that_fails_at_its_end_leaves_no_trace(bench):
    before = bench.step()
    bench.ca.roa("b", asn=2)
    bench.repository.apply(faults.new_session())
    repeat = faults.edit_xml(lambda root: root.children.append(root.children[0]), "repeats a URI")
    bench.repository.snapshot.apply(repeat)
    report = bench.step()
    assert source_rules(report) == ["rrdp.duplicate-uri", "rsync.failed"]
    assert report.objects == before.objects


def test_a_serial_that_goes_back_is_refused(bench):
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.step()
    bench.repository.apply(faults.old_copy(1))
    report = bench.step()
    assert (source_rules(report)[0], origins(report)) == ("rrdp.serial-regressed", {1, 2})


def test_a_session_is_over_once_another_is_announced(bench):
    bench.step()
    bench.repository.apply(faults.new_session())
    bench.repository.snapshot.apply(faults.dropped())
    bench.step()
    bench.repository.apply(faults.old_copy(1))
    assert fetched(bench.step()) == [NOTIFICATION, SNAPSHOT]


def test_a_delta_whose_hash_changes_brings_the_snapshot(bench):
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.step()
    bench.repository.apply(faults.keeps_deltas(2))
    bench.repository.delta_at(2).apply(faults.append_bytes(b"\n"))
    bench.ca.roa("c", asn=3)
    report = bench.step()
    assert source_rules(report) == ["rrdp.delta-mutated"]
    assert (fetched(report), origins(report)) == ([NOTIFICATION, SNAPSHOT], {1, 2, 3})


def test_gzip_chunks_and_a_redirect_within_the_origin(bench):
    bench.repository.snapshot.apply(faults.gzipped())
    bench.repository.notification.apply(faults.redirected("/alias/repo/notification.xml"))
    bench.ta.repository.snapshot.apply(faults.chunked())
    report = bench.step()
    assert (source_rules(report), origins(report)) == ([], {1})


def test_another_origin_is_never_asked(bench):
    other = bench.tree.endpoints.other_https
    bench.repository.snapshot.apply(faults.at_origin(other))
    assert source_rules(bench.step())[0] == "rrdp.cross-origin-uri"
    assert not any(request.url.startswith(other) for request in bench.servers.requests())
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.repository.delta.apply(faults.redirected(f"{other}/delta.xml"))
    report = bench.step()
    assert (source_rules(report)[0], origins(report)) == ("rrdp.cross-origin-redirect", {1})
    assert not any(request.url.startswith(other) for request in bench.servers.requests())


@pytest.mark.parametrize(
    ("origin", "rule"),
    [
        ("untrusted_https", "fetch.tls-certificate"),
        ("misnamed_https", "fetch.tls-certificate"),
        ("refusing_https", "fetch.unreachable"),
    ],
)
def test_rsync_stands_in_for_rrdp(tmp_path, servers, need, origin, rule):
    need("rsync")
    report = planted(tmp_path, servers, "both", origin).step()
    assert (source_rules(report), fetched(report)[-1], origins(report)) == ([rule], RSYNC, {1})


def test_a_common_name_does_not_stand_for_a_host_name(tmp_path, monkeypatch):
    monkeypatch.setattr(x509, "DNSName", lambda host: x509.RFC822Name(f"admin@{host}"))
    with start_servers() as servers:
        report = planted(tmp_path, servers, "rrdp").step()
    assert source_rules(report)[0] == "fetch.tls-certificate"


def test_ignoring_the_tls_rule_fetches_anyway(tmp_path, servers):
    bench = planted(tmp_path, servers, "rrdp", "untrusted_https")
    assert origins(bench.step(ignore=["fetch.tls-certificate"])) == {1}


def test_with_both_transports_down_the_last_copy_stays(both):
    before = both.step()
    both.repository.apply(faults.down())
    report = both.step()
    assert source_rules(report) == ["fetch.http-status", "rsync.failed"]
    assert report.objects == before.objects


def test_one_rsync_serves_a_whole_module(tmp_path, servers, need):
    need("rsync")
    bench = planted(tmp_path, servers, "rsync")
    bench.ca.ca("child").roa("b", asn=2)
    report = bench.step()
    assert (fetched(report), origins(report)) == ([RSYNC], {1, 2})
    bench.ca.withdraw(bench.roa)
    report = bench.step()
    assert (origins(report), outcomes(report, bench.roa.uri)) == ({2}, [])


def test_no_rsync_program_is_a_finding(bench):
    bench.repository.apply(faults.down(rsync=False))
    report = bench.step()
    assert "no rsync program" in report.sources[-1].findings[0].message
    assert outcomes(report, bench.ca.manifest.uri) == [("missing", "manifest.missing")]


def test_proxy_variables_change_nothing(both, monkeypatch):
    proxy = both.tree.endpoints.refusing_https.removeprefix("https://")
    for name in ("https_proxy", "HTTPS_PROXY", "ALL_PROXY", "RSYNC_PROXY"):
        monkeypatch.setenv(name, proxy)
    both.repository.apply(faults.down(rsync=False))
    assert origins(both.step()) == {1}


def test_what_was_fetched_recently_is_not_fetched_again(bench):
    bench.step(profile="tree-validation", refetch_after=None)
    bench.ca.roa("b", asn=2)
    report = bench.step(profile="tree-validation", refetch_after=None)
    assert (bench.servers.requests(), origins(report)) == ([], {1})
    assert origins(bench.validate(profile="tree-validation", refetch_after=timedelta(0))) == {1, 2}


def test_the_next_uri_of_a_tal_is_tried(bench):
    stranger = bench.tree.anchor("stranger")
    dead = f"{bench.tree.endpoints.refusing_https}/ta.cer"
    bench.ta.tal.apply(faults.tal_uris(dead, stranger.url, bench.ta.url))
    report = bench.step()
    assert source_rules(report) == ["fetch.unreachable", "tal.key-mismatch"]
    assert origins(report) == {1}


def test_prefetch_uris_are_fetched_first(bench):
    key = "".join(bench.publish().tals["ta"].decode().split()[1:])
    notification = bench.repository.notification.url
    bench.tal.write_text(
        f"certificate.location = {bench.ta.url}\npublic.key.info = {key}\n"
        f"prefetch.uris = {notification}\n"
    )
    assert origins(bench.validate(profile="tree-validation")) == {1}
    assert bench.servers.requests()[0].url == notification
    refused = bench.validate()
    assert (source_rules(refused), refused.anchors_usable) == (["tal.key-value-form"], False)


def test_local_cache_keeps_what_one_delta_publishes_and_the_next_withdraws(bench):
    bench.step(profile="local-cache")
    roa = bench.ca.roa("b", asn=2)
    bench.publisher.publish(step=False)
    bench.tree.advance()
    roa.apply(faults.dropped())
    bench.repository.apply(faults.keeps_deltas(2))
    assert origins(bench.step(profile="local-cache")) == {1, 2}


@pytest.mark.parametrize(
    ("limit", "rule"),
    [
        ({"notification_size": 100}, "rrdp.file-too-large"),
        ({"snapshot_size": 2000}, "rrdp.file-too-large"),
        ({"repository_size": 2000}, "fetch.repository-too-large"),
        ({"repository_objects": 2}, "fetch.repository-too-large"),
        ({"object_size": 100}, "fetch.object-too-large"),
    ],
)
def test_a_limit_is_named_when_it_is_passed(bench, limit, rule):
    report = bench.step(limits=Limits(**limit))
    finding = next(finding for source in report.sources for finding in source.findings)
    assert (finding.rule, report.roas) == (rule, [])
    assert next(iter(limit)).replace("_", "-") in finding.message


def test_size_is_counted_after_decompression(bench):
    padded = b" " * 5_000_000
    bench.repository.snapshot.apply(faults.append_bytes(padded), faults.gzipped())
    assert len(gzip.compress(padded)) < 100_000
    report = bench.step(limits=Limits(snapshot_size=100_000))
    assert source_rules(report)[0] == "rrdp.file-too-large"


@pytest.mark.parametrize("transport", ["rrdp", "rsync"])
def test_an_object_that_is_too_large_costs_only_its_own_ca(tmp_path, servers, need, transport):
    need("rsync")
    bench = planted(tmp_path, servers, transport)
    greedy = bench.ta.ca("greedy")
    greedy.roa("b", asn=2)
    large = greedy.file("large.sig", bytes(20_000))
    report = bench.step(limits=Limits(object_size=10_000))
    assert (source_rules(report), origins(report)) == (["fetch.object-too-large"], {1})
    assert outcomes(report, large.uri) == [("missing", "manifest.file-missing")]


def test_too_many_deltas_bring_the_snapshot(bench):
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.publisher.publish(step=False)
    bench.tree.advance()
    bench.ca.roa("c", asn=3)
    bench.repository.apply(faults.keeps_deltas(2))
    report = bench.step(limits=Limits(deltas=1))
    assert source_rules(report) == ["rrdp.too-many-deltas"]
    assert (fetched(report), origins(report)) == ([NOTIFICATION, SNAPSHOT], {1, 2, 3})


def test_a_redirect_loop_ends(bench):
    notification = bench.repository.notification
    notification.apply(faults.redirected(notification.url))
    assert source_rules(bench.step())[0] == "fetch.too-many-redirects"


def test_a_body_that_is_not_the_gzip_it_claims_to_be(bench):
    bench.repository.snapshot.apply(faults.http_headers({"Content-Encoding": "gzip"}))
    assert source_rules(bench.step())[0] == "fetch.content-encoding"


@pytest.mark.parametrize("scheme", ["https", "rsync"])
def test_a_server_that_trickles_is_given_up_on(both, scheme):
    root = Root("trickle")
    (both.folder / "root.pem").write_bytes(root.pem)
    context = root.server_context("localhost", both.folder)

    def trickle(listener):
        """Ends when the client gives up, which on a slow machine may be before it connects."""
        with suppress(OSError), ExitStack() as stack:
            connection = stack.enter_context(listener.accept()[0])
            if scheme == "https":
                connection = stack.enter_context(context.wrap_socket(connection, server_side=True))
            for _ in range(600):
                connection.send(b"H")
                time.sleep(0.05)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(30)
        server = threading.Thread(target=trickle, args=[listener])
        server.start()
        port = listener.getsockname()[1]
        both.ta.tal.apply(faults.tal_uris(f"{scheme}://localhost:{port}/anchors/ta.cer"))
        report = both.step(ca_file=both.folder / "root.pem", limits=Limits(fetch_time=1))
        server.join()
    assert (source_rules(report), report.anchors_usable) == (["fetch.timeout"], False)
