"""Checks on the catalogue's titles, stories and citations. No scenario is built."""

import pytest
from proofs import coverage
from proofs.clauses import documents, known_clauses

from rpki_scenarios import OPEN, catalogue
from rpki_validator.rules import all_rules

# Situations from the field, each with a report of it on GitHub. The RFCs settle the first group.
SETTLED = {
    "manifest/stale": "cloudflare/cfrpki/issues/95",
    "crl/stale": "NLnetLabs/routinator/issues/274",
    "manifest/missing-roa": "NICMx/FORT-validator/issues/28",
    "manifest/number-falls": "NICMx/FORT-validator/issues/180",
    "manifest/vanishes": "NICMx/FORT-validator/issues/178",
    "ghostbusters/beside-roa": "cloudflare/cfrpki/issues/80",
    "cert/ee-revoked": "NICMx/FORT-validator/issues/11",
    "manifest/ee-ends-before-next-update": "dragonresearch/rpki.net/issues/674",
    "manifest/staged-key-goes-stale": "NLnetLabs/krill/issues/749",
    "resources/parent-shrinks-first": "RIPE-NCC/rpki-validator-3/pull/301",
    "roa/prefix-outside-ee": "lolepezy/rpki-prover/issues/21",
    "resources/ca-inherits-addresses": "rpki-client/rpki-client-portable/blob/master/CHANGELOG",
    "manifest/ee-lists-resources": "RIPE-NCC/rpki-commons/pull/83",
    "roa/max-length-too-short": "dragonresearch/rpki.net/issues/660",
    "roa/same-payload-two-ways": "RIPE-NCC/rpki-validator/issues/31",
    "roa/any-origin": "irrdnet/irrd/issues/535",
    "der/indefinite-wrapper": "NICMx/FORT-validator/issues/153",
    "manifest/validator-west-of-utc": "kristapsdz/rpki-client/issues/6",
    "cert/ee-subject-with-organization": "NICMx/FORT-validator/issues/96",
    "tal/https-only": "NLnetLabs/krill/issues/125",
    "tal/crlf": "rpki-client/rpki-client-portable",
    "rrdp/delta-not-found": "cloudflare/cfrpki/issues/146",
    "rrdp/delta-empty": "NLnetLabs/krill/issues/1180",
    "rrdp/delta-rewritten": "NICMx/FORT-validator/issues/113",
    "rrdp/both-down": "NLnetLabs/routinator/issues/509",
    "rtr/announced-and-withdrawn": "NLnetLabs/routinator/pull/747",
    "rtr/prefixes-announced": "NLnetLabs/routinator/issues/856",
    "rtr/other-session-id": "bgp/stayrtr/pull/84",
    "rtr/resume-after-restart-in-version-2": "lance0/rustbgpd/pull/1577",
    "rtr/restart-after-65536-seconds": "NLnetLabs/routinator/issues/1118",
    "rtr/version-too-high": "bgp/stayrtr/issues/165",
    "rtr/no-key-in-version-0": "lolepezy/rpki-prover/issues/215",
    "rtr/load-in-version-0": "NLnetLabs/routinator/issues/15",
    "rtr/aspa-withdrawn": "NLnetLabs/rpki-rs/issues/349",
    "rtr/provider-added": "NICMx/FORT-validator/issues/170",
    "rtr/aspa-goes-and-returns": "NICMx/FORT-validator/issues/176",
    "rtr/provider-zero-beside-others": "NLnetLabs/routinator/issues/1115",
    "slurm/filter-asn": "NLnetLabs/routinator/issues/423",
    "slurm/file-turns-bad": "NLnetLabs/routinator/issues/328",
}
DISPUTED = {
    "manifest/name-with-plus": "RIPE-NCC/rpki-commons/pull/30",
    "cert/algorithm-parameters-differ": "NLnetLabs/routinator/issues/365",
    "rrdp/notification-redirects-within": "NICMx/FORT-validator/issues/71",
    "rrdp/snapshot-duplicate-junk-first": "NICMx/FORT-validator/issues/189",
    "rrdp/rsync-at-first-visit": "NLnetLabs/routinator/issues/855",
    "rrdp/restored-from-backup": "NLnetLabs/krill/issues/533",
    "rrdp/tls-unknown-root": "RIPE-NCC/rpki-validator-3/issues/159",
    "rtr/resume-after-restart": "lance0/rustbgpd/pull/1577",
}


@pytest.mark.parametrize(("name", "report"), (SETTLED | DISPUTED).items())
def test_a_field_case_links_its_source_and_is_open_only_if_disputed(name, report):
    (definition,) = catalogue.load([name])
    assert f"https://github.com/{report}" in definition.reports
    assert (definition.level is OPEN) == (name in DISPUTED)


def test_each_scenario_has_a_title_and_a_story():
    assert [d.id for d in catalogue.load() if not (d.title.endswith(".") and d.story)] == []


def test_no_two_scenarios_of_a_topic_have_the_same_title():
    first = {}
    assert [
        d.id for d in catalogue.load() if first.setdefault((d.topic, d.title), d) is not d
    ] == []


def test_each_clause_that_a_scenario_cites_is_in_the_table():
    known = known_clauses()
    assert [(d.id, c) for d in catalogue.load() for c in d.spec if c not in known] == []


def test_each_clause_that_a_rule_cites_is_in_the_table():
    known = known_clauses()
    assert [(r.id, r.spec) for r in all_rules().values() if r.spec not in known] == []


def test_exactly_the_sections_without_a_scenario_say_why():
    cited = coverage.citations(catalogue.load())
    without = {d.clause(s) for d in documents() for s in coverage.uncited(d, cited)}
    assert without == {d.clause(section) for d in documents() for section in d.gaps}


def test_the_coverage_page_is_up_to_date():
    text = coverage.render(coverage.citations(catalogue.load()))
    assert coverage.PASSAGE.read() == text, "run python -m proofs.coverage --update"
