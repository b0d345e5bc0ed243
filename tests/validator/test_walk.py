"""Manifest processing under today's RFCs, the trust anchor, and the shape of the tree."""

from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import Limits, ValidatorError, walk
from rpki_validator.points import workers
from validator.bench import Bench, origins, outcomes, source_rules


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path).plant()


def test_every_gap_is_reported_and_fails_the_fetch(bench):
    dropped, altered = bench.ca.roa("b"), bench.ca.roa("c")
    dropped.apply(faults.dropped())
    altered.apply(faults.altered())
    report = bench.step()
    assert outcomes(report, dropped.uri) == [("missing", "manifest.file-missing")]
    assert outcomes(report, altered.uri) == [("invalid", "manifest.hash-mismatch")]
    assert outcomes(report, bench.ca.manifest.uri) == [("valid", "manifest.failed-fetch")]
    assert outcomes(report, bench.ca.crl.uri) == [("valid",)]
    assert (outcomes(report, bench.roa.uri), report.roas) == ([], [])


@pytest.mark.parametrize(
    ("target", "fault", "manifest", "crl"),
    [
        ("manifest", faults.dropped(), ("missing", "manifest.missing"), None),
        ("manifest", faults.stale(), ("invalid", "manifest.stale"), None),
        ("manifest", faults.revoked(), ("invalid", "cert.revoked"), None),
        ("crl", faults.unlisted(), ("invalid", "manifest.no-crl"), None),
        ("crl", faults.stale(), None, ("invalid", "crl.stale")),
        ("crl", faults.dropped(), None, ("missing", "manifest.file-missing")),
        ("crl", faults.altered(), None, ("invalid", "manifest.hash-mismatch")),
    ],
)
def test_a_bad_manifest_or_crl(bench, target, fault, manifest, crl):
    getattr(bench.ca, target).apply(fault)
    report = bench.step()
    manifest = manifest or ("invalid", "manifest.no-usable-crl")
    assert outcomes(report, bench.ca.manifest.uri) == [manifest]
    assert outcomes(report, bench.ca.crl.uri) == ([crl] if crl else [])
    assert report.roas == []


def test_two_crls(bench):
    bench.ca.file("second.crl", b"")
    report = bench.step()
    assert outcomes(report, bench.ca.manifest.uri) == [("invalid", "manifest.several-crls")]


def test_the_last_good_state_stands_in_until_it_is_stale(bench):
    bench.step()
    bench.tree.advance(timedelta(days=4))
    bench.ca.withdraw(bench.roa)
    bench.ca.roa("b", asn=2).apply(faults.dropped())
    for _ in ("first failure", "after garbage collection"):
        report = bench.step()
        assert origins(report) == {1}
    assert outcomes(report, bench.ca.manifest.uri) == [
        ("valid", "manifest.cached"),
        ("valid", "manifest.failed-fetch"),
    ]
    assert bench.validate(time=bench.tree.clock() + timedelta(days=4)).roas == []


def test_the_last_good_state_answers_to_the_issuer_of_today(bench):
    bench.step()
    bench.ca.hold("AS64496")
    bench.ta.hold("0.0.0.0/0, AS64496")
    bench.ca.manifest.apply(faults.dropped())
    assert outcomes(bench.step(), bench.roa.uri) == [("invalid", "resources.overclaim")]


@pytest.mark.parametrize(
    ("fault", "rule"),
    [
        (faults.numbered(1), "manifest.number-not-increasing"),
        (faults.updates(this_update=timedelta(days=-1)), "manifest.this-update-not-later"),
    ],
)
def test_a_replay_is_refused(bench, fault, rule):
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.ca.manifest.apply(fault)
    report = bench.step()
    assert outcomes(report, bench.ca.manifest.uri)[0] == ("invalid", rule)
    assert origins(report) == {1}
    assert origins(bench.validate(cache=None)) == {1, 2}


def test_a_new_file_name_starts_the_numbers_afresh(bench):
    bench.ca.manifest.apply(faults.numbered(100))
    bench.step()
    bench.ca.roa("b", asn=2)
    bench.ca.manifest.apply(faults.numbered(1), faults.file_name("new.mft"))
    bench.ca.reissue()
    report = bench.step()
    assert outcomes(report, bench.ca.manifest.uri) == [("valid", "manifest.renamed")]
    assert origins(report) == {1, 2}


def test_only_what_no_ca_of_a_shared_directory_lists_is_unlisted(bench):
    neighbour = bench.ta.ca("neighbour", directory=bench.ca.directory)
    neighbour.roa("theirs")
    neighbour.manifest.apply(faults.stale())
    stray = bench.ca.roa("stray")
    stray.apply(faults.unlisted())
    report = bench.step()
    assert [entry.uri for entry in report.objects if entry.status == "unlisted"] == [stray.uri]
    assert origins(report) == {1}


def test_a_loop_ends_at_the_certificate_that_closes_it(bench):
    closing = bench.ca.ca("child").ca("closing")
    closing.apply(faults.subject_key(bench.ca.key))
    report = bench.step()
    assert (outcomes(report, closing.uri), origins(report)) == ([("invalid", "walk.loop")], {1})


def test_the_limit_on_depth(bench):
    child = bench.ca.ca("child")
    child.roa("b", asn=2)
    assert origins(bench.step(limits=Limits(depth=2))) == {1, 2}
    report = bench.step(limits=Limits(depth=1))
    assert (outcomes(report, child.uri), origins(report)) == ([("invalid", "walk.too-deep")], {1})


def test_the_limit_on_paths(bench):
    child = bench.ca.ca("child")
    bench.publish()
    bench.ta.file("again.cer", (bench.mirror / bench.ca.uri.partition("//")[2]).read_bytes())
    assert outcomes(bench.step(limits=Limits(paths=2)), child.uri)[0][0] == "valid"
    report = bench.step(limits=Limits(paths=1))
    assert outcomes(report, child.uri) == [("valid",)]
    again = bench.ta.directory + "again.cer"
    assert outcomes(report, again) == [("invalid", "walk.too-many-paths")]


def test_the_limit_on_nesting_is_part_of_what_a_stored_summary_depends_on(bench):
    bench.ca.roa("b", asn=2).apply(
        faults.edit_bytes(lambda data: b"\x30\x80" * 20 + b"\0\0" * 20, "nests")
    )
    uri = bench.ca.directory + "b.roa"
    assert "der.nesting-too-deep" not in outcomes(bench.step(), uri)[0]
    assert "der.nesting-too-deep" in outcomes(bench.step(limits=Limits(nesting=16)), uri)[0]


def test_aspas_of_one_customer_are_merged_within_one_limit(bench):
    first = bench.ca.aspa("first", 64496, [0])
    bench.ca.aspa("second", 64496, range(1, 6001))
    assert [aspa.providers for aspa in bench.step().aspas] == [tuple(range(1, 6001))]
    bench.ca.aspa("third", 64496, range(6001, 12001))
    report = bench.step()
    assert outcomes(report, first.uri) == [("invalid", "aspa.too-many-providers")]
    assert report.aspas == []


@pytest.mark.parametrize(
    ("fault", "rules"),
    [
        (faults.validity(not_before=timedelta(days=-400)), ["tal.superseded-certificate"]),
        (faults.dropped(), ["tal.cached-certificate", "fetch.unreachable"]),
        (faults.expired(), ["tal.cached-certificate"]),
    ],
)
def test_the_cached_trust_anchor_wins_or_stands_in(bench, fault, rules):
    (before,) = (entry for entry in bench.step().objects if entry.uri == bench.ta.uri)
    bench.ta.apply(fault)
    report = bench.step()
    assert (source_rules(report), origins(report)) == (rules, {1})
    assert before in report.objects


def test_a_later_trust_anchor_replaces_the_cached_one(bench):
    bench.step()
    bench.ta.hold("192.0.2.0/24")
    report = bench.step()
    assert (source_rules(report), report.roas) == ([], [])


def test_a_mirror_is_not_left_through_a_link(bench):
    bench.publish()
    path = bench.mirror / bench.roa.uri.removeprefix("rsync://")
    path.symlink_to(path.rename(bench.folder / "outside.roa"))
    assert outcomes(bench.validate(), bench.roa.uri) == [("missing", "manifest.file-missing")]
    bench.publish()
    module = path.parent.parent
    module.symlink_to(module.rename(bench.folder / "outside"))
    report = bench.validate(cache=None)
    assert (source_rules(report), report.roas) == (["fetch.unreachable"], [])


def test_a_mirror_is_not_left_through_a_uri(bench):
    bench.ta.ca("escape", directory=f"{bench.tree.endpoints.rsync}/../../outside/")
    report = bench.step(ignore=["cert.sia-path"])
    assert (source_rules(report), origins(report)) == (["fetch.bad-uri"], {1})


@pytest.mark.parametrize("profile", ["current", "local-cache"])
def test_workers_change_nothing(bench, monkeypatch, profile):
    for number in range(12):
        bench.ta.ca(f"ca{number}").roa("a").apply(*[faults.revoked()][: number % 2])
        bench.ca.roa(f"r{number}").apply(*[faults.bad_signature()][: number % 2])
    alone = bench.step(cache=None, profile=profile)
    started, start = [], workers._start
    monkeypatch.setattr(workers, "_start", lambda jobs: started.append(jobs) or start(jobs))
    assert (bench.validate(cache=None, jobs=2, profile=profile), started) == (alone, [])
    monkeypatch.setattr(walk, "WORTH_WORKERS", 20)
    monkeypatch.setattr(workers, "BATCH_BYTES", 10_000)
    assert (bench.validate(cache=None, jobs=2, profile=profile), started) == (alone, [2])


def test_a_rule_that_does_not_exist_cannot_be_ignored(bench):
    with pytest.raises(ValidatorError, match=r"did you mean manifest\.stale"):
        bench.step(ignore=["manifest.stal"])
