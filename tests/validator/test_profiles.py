"""Where the six profiles give different results."""

from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator import PROFILES, Limits
from rpki_validator.store.objects import ObjectStore
from validator.bench import Bench, origins, outcomes, source_rules

BY_KEY = ["tree-validation", "local-cache"]
FOREIGN = "203.0.113.0/24"


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path).plant()


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ("current", {1, 2}),
        ("rfc8360", {1, 2, 30}),
        ("validation-update", {1, 2, 20, 30}),
        ("validation-update-03", {1, 2, 20}),
        ("tree-validation", {1, 3, 10, 11}),
        ("local-cache", {1, 2, 10, 11}),
    ],
)
def test_a_moved_roa_a_missing_roa_and_an_overclaiming_ca(bench, profile, expected):
    bench.ta.hold("10.0.0.0/8, 192.0.2.0/24, 198.51.100.0/24")
    bench.ca.hold("10.0.0.0/16")
    bench.ca.withdraw(bench.roa)
    bench.ca.roa("healthy", "10.0.0.0/24", asn=1)
    moving = bench.ta.ca("moving", "10.1.0.0/16")
    moving.roa("moved", asn=10).apply(faults.moved("elsewhere/moved.roa"))
    moving.roa("beside", asn=11)
    bench.ta.ca("greedy", f"192.0.2.0/24, {FOREIGN}").roa("held", "192.0.2.0/24", asn=20)
    reconsidered = bench.ta.ca("reconsidered", f"198.51.100.0/24, {FOREIGN}")
    reconsidered.apply(faults.rfc8360_oids())
    reconsidered.roa("held", "198.51.100.0/24", asn=30)
    reconsidered.roa("foreign", FOREIGN, asn=31)
    bench.ta.hold("10.0.0.0/8, 192.0.2.0/24, 198.51.100.0/24")
    losing = bench.ta.ca("losing", "10.2.0.0/16")
    old = losing.roa("old", asn=2)
    bench.step(profile=profile)

    # The new manifest replaces one ROA by two, of which one is never published.
    losing.withdraw(old)
    losing.roa("new", asn=3)
    losing.roa("missing", asn=4).apply(faults.dropped())
    assert origins(bench.step(profile=profile)) == expected


@pytest.mark.parametrize("profile", PROFILES)
def test_every_type_of_object_in_a_healthy_tree(bench, profile):
    bench.ca.aspa("aspa", providers=[0])
    bench.ca.router("router")
    bench.ca.ghostbusters("contact")
    bench.ca.file("checklist.sig", b"anything")
    for _ in ("cold", "from stored summaries"):
        report = bench.step(profile=profile)
        assert {(entry.status, entry.findings) for entry in report.objects} == {("valid", ())}
        assert len({entry.type for entry in report.objects}) == 8
        assert (len(report.roas), len(report.aspas), len(report.bgpsec_keys)) == (1, 1, 1)


@pytest.mark.parametrize("profile", BY_KEY)
def test_files_and_manifests_count_wherever_they_lie(bench, profile):
    bench.roa.apply(faults.moved("other/a.roa"))
    copied = bench.ca.roa("b", asn=2)
    copied.apply(faults.copied("other/b.roa"))
    bench.ca.manifest.apply(faults.moved("other/ca.mft"))
    report = bench.step(profile=profile)
    assert origins(report) == {1, 2}
    assert outcomes(report, bench.roa.uri) == [
        ("valid", "manifest.file-elsewhere", "manifest.file-not-at-uri")
    ]
    assert outcomes(report, copied.uri) == [("valid", "manifest.file-elsewhere")]
    assert "manifest.elsewhere" in outcomes(report, bench.ca.directory + "other/ca.mft")[0]


@pytest.mark.parametrize("profile", BY_KEY)
def test_a_gap_costs_only_that_file(bench, profile):
    altered = bench.ca.roa("b", asn=2)
    altered.apply(faults.altered())
    report = bench.step(profile=profile)
    assert origins(report) == {1}
    assert outcomes(report, altered.uri) == [
        ("missing", "manifest.file-missing"),
        ("unlisted", "manifest.unlisted-file"),
    ]


@pytest.mark.parametrize("profile", BY_KEY)
def test_an_invalid_higher_manifest_is_reported_and_passed_over(bench, profile):
    bench.step(profile=profile)
    bench.ca.roa("b", asn=2)
    bench.ca.manifest.apply(faults.expired())
    report = bench.step(profile=profile)
    assert origins(report) == {1}
    assert outcomes(report, bench.ca.manifest.uri) == [("invalid", "cert.expired"), ("valid",)]


@pytest.mark.parametrize("profile", BY_KEY)
def test_a_stale_manifest_is_only_a_warning(bench, profile):
    bench.ca.manifest.apply(faults.stale())
    report = bench.step(profile=profile)
    assert outcomes(report, bench.ca.manifest.uri) == [("valid", "manifest.stale")]
    assert origins(report) == {1}


@pytest.mark.parametrize(
    ("profile", "fault", "outcome"),
    [
        ("current", faults.bad_signature(), ("valid",)),
        ("tree-validation", faults.expired(), ("invalid", "manifest.none-valid")),
        ("local-cache", faults.expired(), ("valid",)),
        ("local-cache", faults.bad_signature(), ("invalid", "manifest.all-signatures-bad")),
    ],
)
def test_what_a_bad_manifest_means_for_the_ca_certificate(bench, profile, fault, outcome):
    bench.ca.manifest.apply(fault)
    assert outcomes(bench.step(profile=profile), bench.ca.uri) == [outcome]


def test_local_cache_uses_the_newest_manifest_once_the_complete_one_has_expired(bench):
    bench.step(profile="local-cache")
    bench.tree.advance(timedelta(days=5))
    bench.ca.roa("b", asn=2)
    bench.ca.roa("c", asn=3).apply(faults.dropped())
    report = bench.step(profile="local-cache")
    assert origins(report) == {1}
    assert outcomes(report, bench.ca.manifest.uri) == [("valid", "manifest.incomplete")]
    later = bench.tree.clock() + timedelta(days=3)
    assert origins(bench.validate(profile="local-cache", time=later)) == {1, 2}


def test_local_cache_keeps_manifest_states_and_prunes(bench):
    bench.step(profile="local-cache")
    bench.ca.withdraw(bench.roa)
    bench.ca.roa("b", asn=2)
    bench.step(profile="local-cache")
    assert bench.sql("SELECT state FROM manifests") == [("valid",)] * 2
    assert bench.sql("SELECT * FROM objects WHERE uri = ?", bench.roa.uri) == []
    bench.ca.republish()
    bench.ca.manifest.apply(faults.expired())
    bench.step(profile="local-cache")
    assert sorted(bench.sql("SELECT state FROM manifests")) == [("invalid",), *[("valid",)] * 2]


def test_tree_validation_follows_each_key_once(bench):
    twin = bench.ta.ca("twin")
    twin.apply(faults.subject_key(bench.ca.key))
    report = bench.step(profile="tree-validation")
    assert outcomes(report, twin.uri) == [("valid", "walk.repeated-key")]
    assert outcomes(bench.validate(), twin.uri) == [("valid",)]


def test_tree_validation_has_three_cleanup_rules(bench):
    def copies(uri, days=0):
        bench.tree.advance(timedelta(days=days))
        bench.step(profile="tree-validation")
        return len(bench.sql("SELECT * FROM objects WHERE uri = ?", uri))

    stray = bench.ca.roa("stray")
    stray.apply(faults.unlisted())
    assert copies(stray.uri) == 1
    bench.ca.withdraw(stray)
    bench.ca.withdraw(bench.roa)
    assert copies(bench.ca.manifest.uri) == 1  # The old one was replaced.
    assert copies(stray.uri) == 1
    assert copies(stray.uri, days=2) == 0  # It was never used.
    assert copies(bench.roa.uri) == 1
    assert copies(bench.roa.uri, days=6) == 0  # It was last used long ago.


@pytest.mark.parametrize(("cleaned", "expected"), [(True, set()), (False, {1})])
def test_the_first_cleanup_rule_leaves_no_replaced_manifest_to_fall_back_on(
    bench, monkeypatch, cleaned, expected
):
    if not cleaned:
        monkeypatch.setattr(ObjectStore, "delete_outdated", lambda *_: None)
    bench.step(profile="tree-validation")
    bench.ca.withdraw(bench.roa)
    bench.ca.roa("b", asn=2)
    bench.ca.manifest.apply(faults.validity(not_after=timedelta(hours=1)))
    assert origins(bench.step(profile="tree-validation")) == {2}
    later = bench.tree.clock() + timedelta(hours=2)
    assert origins(bench.validate(profile="tree-validation", time=later)) == expected


def test_objects_that_are_never_used_cannot_pile_up(bench):
    junk = bench.ca.file("junk.sig", bytes(50_000))
    junk.apply(faults.unlisted())
    report = bench.step(profile="tree-validation", limits=Limits(unused_size=10_000))
    assert (source_rules(report), origins(report)) == (["fetch.too-much-unused"], {1})
    assert bench.sql("SELECT * FROM objects WHERE uri = ?", junk.uri) == []


def test_tree_validation_needs_exactly_one_trust_anchor_certificate(bench):
    first = bench.publish().mirror[bench.ta.uri]
    bench.validate(profile="tree-validation")
    bench.tree.advance()
    bench.ta.reissue()
    assert bench.publish().mirror[bench.ta.uri] != first
    assert bench.validate(profile="tree-validation").anchors_usable

    # A prefetched repository brings a second one, and the first cannot be replaced by a download.
    path = bench.mirror / bench.ta.uri.removeprefix("rsync://")
    path.write_bytes(first)
    key = "".join(bench.tal.read_text().partition("\n\n")[2].split())
    bench.tal.write_text(
        f"certificate.location = {bench.ta.uri}\npublic.key.info = {key}\n"
        f"prefetch.uris = {bench.ta.uri.rpartition('/')[0]}/\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rpki_validator.fetch.fetcher.Fetcher.is_recent", is_certificate)
        report = bench.validate(profile="tree-validation")
    assert (source_rules(report), report.anchors_usable) == (["tal.ambiguous-certificate"], False)


def is_certificate(fetcher, uri, repository):
    return str(uri).endswith(".cer")
