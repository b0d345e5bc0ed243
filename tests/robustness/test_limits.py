"""Exceeding a limit gives a finding that names it, in bounded memory and processor time.

Each oversized input is in its own repository, beside a healthy CA with a ROA for AS 1.
"""

import gzip
import json
import resource
import sys
from dataclasses import fields

import pytest

from robustness.running import MIB, command, origins_in, validating
from rpki_generator import der, faults
from rpki_validator import Limits
from validator.bench import Bench, origins, source_rules

CAPS = {resource.RLIMIT_CPU: 15}
if sys.platform == "linux":
    CAPS[resource.RLIMIT_AS] = 400 * MIB

GZIP = faults.http_headers({"Content-Encoding": "gzip"})


def greedy(bench, name):
    return bench.ta.ca(name, repository=bench.tree.repository(name))


def capped(bench, *limits, options=()):
    """Gives each finding as the URI, rule and message on one line."""
    bench.publish()
    limits = (f"--limit={limit}" for limit in limits)
    status, out, _ = command(*validating(bench), *limits, *options, caps=CAPS)
    assert status == 0
    assert 1 in origins_in(out)
    report = json.loads(out)
    entries = (*report["sources"], *report["objects"])
    return [f"{e['uri']} {f['rule']} {f['message']}" for e in entries for f in e["findings"]]


def assert_found(lines, *words):
    assert any(all(word in line for word in words) for line in lines), lines[:20]


def inserted(filler):
    return faults.edit_bytes(lambda data: data.replace(b">", b">" + filler, 1))


def test_gzip_bombs(served):
    bomb = faults.edit_bytes(lambda _: gzip.compress(b" " * MIB) * 10_000)
    greedy(served, "one").repository.notification.apply(bomb, GZIP)
    greedy(served, "two").repository.snapshot.apply(bomb, GZIP)
    anchor = served.tree.anchor("three")
    anchor.apply(bomb, GZIP)
    served.ta.tal.apply(faults.tal_uris(anchor.url, served.ta.url))
    found = capped(served, "snapshot-size=50M")
    assert_found(found, "/one/", "rrdp.file-too-large", "notification-size")
    assert_found(found, "/two/", "rrdp.file-too-large", "snapshot-size")
    assert_found(found, "/three.cer", "fetch.object-too-large", "object-size")


def test_xml_that_would_fill_the_memory(served):
    laughs = "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(12))
    secret = served.folder / "secret"
    secret.write_text("not to be read")
    for name, entities in {
        "laughs": f'<!ENTITY a0 "ha">{laughs}',
        "external": f'<!ENTITY a12 SYSTEM "{secret.as_uri()}">',
    }.items():
        doctype = f"<!DOCTYPE snapshot [{entities}]>".encode()
        greedy(served, name).repository.snapshot.apply(
            inserted(b"&a12;"), faults.edit_bytes(doctype.__add__)
        )
    excesses = {
        "comment": b"<!--" + b"a" * 4 * MIB + b"-->",
        "nested": b"<a>" * MIB,
        "elements": b"".join(b"<a%0200d/>" % n for n in range(10_000)),
        "prefixes": b"".join(b'<a xmlns:a%0200d="a"/>' % n for n in range(10_000)),
    }
    for name, filler in excesses.items():
        greedy(served, name).repository.snapshot.apply(inserted(filler))
    found = capped(served)
    for name in ("laughs", "external"):
        assert_found(found, f"/{name}/", "rrdp.doctype")
    for name in ("comment", "elements", "prefixes"):
        assert_found(found, f"/{name}/", "rrdp.markup-too-large", "markup-size")
    assert_found(found, "/nested/", "rrdp.unexpected-element")
    assert "not to be read" not in str(found)


def test_repositories_that_ask_too_much(served):
    behind = greedy(served, "behind")
    served.step()
    for number in range(4):
        behind.roa(f"r{number}")
        served.publisher.publish(step=False)
        served.tree.advance()
    behind.repository.apply(faults.keeps_deltas(4))
    many, large = greedy(served, "many"), greedy(served, "large")
    for number in range(60):
        many.file(f"f{number}.sig", b"")
        large.file(f"f{number}.sig", bytes(40_000))
    looping = greedy(served, "looping").repository.notification
    looping.apply(faults.redirected(looping.url))
    found = capped(served, "deltas=3", "repository-objects=50", "repository-size=1M")
    assert_found(found, "/behind/", "rrdp.too-many-deltas", "deltas=3")
    assert_found(found, "/many/", "fetch.repository-too-large", "repository-objects")
    assert_found(found, "/large/", "fetch.repository-too-large", "repository-size")
    assert_found(found, "/looping/", "fetch.too-many-redirects", "redirects")


@pytest.mark.parametrize("limit", ["idle-time", "fetch-time"])
def test_a_silent_server(served, limit):
    served.step()  # The cache keeps AS 1, should a busy machine make every server seem silent.
    served.repository.notification.apply(faults.stalled(20))
    assert_found(capped(served, f"{limit}=1"), "fetch.timeout", limit)


def test_trees_that_ask_too_much(mirrored):
    ca = greedy(mirrored, "deep")
    for level in range(40):
        ca = ca.ca(f"deep{level}")
    ca = greedy(mirrored, "braided")
    for level in range(25):  # Two certificates at each level make 2 ** 25 paths.
        parent, ca = ca, ca.ca(f"braided{level}")
        parent.certify(ca, "again")
    greedy(mirrored, "nested").file("a.roa", b"\x30\x80" * MIB)
    greedy(mirrored, "wide").file("a.roa", der.Node(der.SEQUENCE, b"\x05\0" * 4 * MIB).der)
    found = capped(mirrored, options=["--ignore", "cert.aia-mismatch"])
    assert_found(found, "walk.too-deep", "depth=32")
    assert_found(found, "walk.too-many-paths", "paths=32")
    assert_found(found, "/nested/a.roa", "der.nesting-too-deep", "32")
    assert_found(found, "/wide/a.roa", "malformed")


def test_a_huge_file_in_a_mirror_is_not_read(mirrored):
    mirrored.publish()
    with (mirrored.mirror / mirrored.ca.directory.removeprefix("rsync://") / "huge").open(
        "wb"
    ) as f:
        f.truncate(1024 * MIB)
    status, out, _ = command(*validating(mirrored), caps=CAPS)
    assert (status, origins_in(out), "object-size" in out) == (0, {1}, True)


def test_objects_that_are_never_used(mirrored):
    ca = greedy(mirrored, "hoard")
    for number in range(20):
        ca.file(f"f{number}.roa", bytes([number]) * 100_000).apply(faults.unlisted())
    found = capped(mirrored, "unused-size=1M", options=["--profile", "tree-validation"])
    assert_found(found, "fetch.too-much-unused", "unused-size")


def test_one_large_object_under_many_names(mirrored):
    def repeat(listing):
        digest = listing["a.roa"]["hash"]
        more = {str(n): der.sequence(file=der.ia5(f"a{n}.roa"), hash=digest) for n in range(1000)}
        return listing.holding({**listing.members, **more})

    ca = greedy(mirrored, "echo")
    ca.file("a.roa", der.Node(der.SEQUENCE, b"\x05\0" * 50_000).der)
    ca.manifest.content.apply(faults.edit_field("fileList", repeat))
    mirrored.cache = None
    found = capped(mirrored, options=["--profile", "tree-validation"])
    assert_found(found, "/echo/a999.roa", "malformed")


def test_the_largest_value_of_each_limit_works(tmp_path, servers, need):
    need("rsync")
    bench = Bench(tmp_path, servers, "rsync").plant()
    largest = {"bytes": "999999999999G", "seconds": "999999999"}
    limits = (f"{f.name}={largest.get(f.metadata['unit'], '9' * 12)}" for f in fields(Limits))
    assert capped(bench, *limits, options=["--profile", "tree-validation"]) == []


@pytest.mark.parametrize("path", ["--log-file=x", "-v", "#list", "*", "../../x", "a/../../../x"])
def test_no_uri_becomes_an_option_to_rsync_or_leaves_the_cache(served, monkeypatch, path):
    calls, program = served.folder / "calls", served.folder / "rsync"
    program.write_text(f'#!/bin/sh\necho "$@" >> "{calls}"\nexit 1\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(served.folder))
    repository, origin = served.tree.repository("odd"), served.tree.endpoints.rsync
    repository.rrdp = False
    for name, module in {"plain": "plain", "odd": path}.items():
        served.ta.ca(name, repository=repository, directory=f"{origin}/{module}/")
    report = served.step(ignore=["cert.sia-path"])
    (call,) = calls.read_text().splitlines()
    assert f" -- {origin}/plain/ {served.cache}/rsync/" in call
    assert (origins(report), "fetch.bad-uri" in source_rules(report)) == ({1}, True)
    assert {p.name for p in served.folder.iterdir()} == {"cache", "calls", "rsync", "ta.tal"}


def test_no_listed_name_is_read_from_outside_the_mirror(mirrored):
    roa = greedy(mirrored, "odd").roa("a", asn=2)
    roa.apply(faults.file_name("../../../../a.roa"))
    data = mirrored.publish().mirror[roa.uri]
    (mirrored.folder / "a.roa").write_bytes(data)
    assert origins(mirrored.validate(ignore=["manifest.file-name"])) == {1}
