"""`explain`: the content of a lesson, and how the command prints it."""

from datetime import UTC, datetime, timedelta

import pytest
from click.testing import CliRunner

from harness import hostile
from rpki_generator import faults
from rpki_harness.cli import main
from rpki_harness.explain import glossary
from rpki_harness.explain.lesson import lesson_of
from rpki_harness.explain.rules import rule_lesson
from rpki_harness.explain.terminal import Page
from rpki_scenarios import MUST, catalogue, invalid, not_fetched, scenario
from rpki_scenarios.model.step import ChangeKind
from rpki_validator.rules import all_rules

NOW = datetime(2026, 3, 16, 8, tzinfo=UTC)


def explain(*arguments):
    return CliRunner().invoke(main, ["explain", *map(str, arguments)], env={"COLUMNS": "100"})


def last_chapter(function, **options):
    return lesson_of(scenario(MUST, "RFC 6487 §7.2")(function), time=NOW, **options).chapters[-1]


def telling(chapter):
    return {(f.label, d.field): d[1:] for f in chapter.differences.telling for d in f.shown}


def test_one_screen_tells_why_a_stale_manifest_removes_a_roa():
    text = explain("manifest/stale", "--time", NOW.isoformat()).output
    assert len(text.splitlines()) <= 45
    for said in (
        "A manifest is a CA's signed list",
        "✗ invalid: manifest.stale  ◀ fault",
        "here           2026-03-16T07:40:00Z",
        "ca/a.roa is never reached, because ca/ca.mft is invalid",
        "tree-validation, local-cache: routers also get 10.",
        "older than RFC 9286",
        "rfc9286.html#section-6.3",
    ):
        assert said in text


def test_healthy_objects_and_signatures_show_only_in_full():
    folded, full = (explain("manifest/stale", *flags).output for flags in ((), ("--full",)))
    for detail in ("sibling.crl", "signerInfos[0].signature"):
        assert detail in full
        assert detail not in folded


def test_the_tree_follows_the_profile():
    text = explain("manifest/stale", "--profile", "local-cache").output
    assert "✓ valid, warning: manifest.stale" in text
    assert "none lost" in text
    assert "RFC 9286 uses the manifest at the CA's URI" in text


def test_each_step_has_its_clock_its_cache_and_its_other_outcomes():
    def later(s):
        ca = s.ta.ca("ca")
        ca.roa("a")
        s.step("Stale", after=timedelta(hours=2))
        s.fault(ca.manifest, faults.stale())
        s.expect(ca.manifest, invalid("manifest.stale"))

    chapter = last_chapter(later)
    assert (chapter.number, chapter.title, chapter.later) == (2, "Stale", "2 hours later")
    manifests = [(n.note, n.status, n.mark) for n in chapter.tree if n.name == "ca.mft"]
    assert manifests == [("manifest", "invalid", "fault"), ("manifest, cached", "valid", "")]
    assert not chapter.lost
    assert "RFC 9286 §6.6" in chapter.alternatives[0].advisory


def test_a_signature_is_shown_when_it_is_the_fault():
    def forged(s):
        s.fault(s.ta.ca("ca").roa("a").ee, faults.bad_signature())

    assert list(telling(last_chapter(forged))) == [("ca/a.roa", "EE.signature")]


def test_a_revocation_is_shown_in_the_crl():
    def revoked(s):
        s.fault(s.ta.ca("ca").roa("a"), faults.revoked())

    assert {label for label, _ in telling(last_chapter(revoked))} == {"ca/ca.crl"}


def test_reissuing_in_a_later_step_is_not_taken_for_the_fault():
    def expires(s):
        roa = s.ta.ca("ca").roa("a")
        s.step()
        s.fault(roa, faults.expired())

    assert list(telling(last_chapter(expires))) == [("ca/a.roa", "EE.validity.notAfter")]


def test_rrdp_http_and_tals_are_compared_too():
    def transport(s):
        s.fault(s.repo.notification, faults.set_attribute("version", "2"))
        s.fault(s.repo.snapshot, faults.http_status(404))
        s.fault(s.ta.tal, faults.tal_uris("https://localhost:28448/ta.cer"))
        s.expect(s.repo, not_fetched("fetch.http-status"))

    chapter = last_chapter(transport)
    found = telling(chapter)
    assert found["notification of repo", "notification.version"] == ("1", "2")
    assert found["snapshot of repo", "HTTP status"] == ("200", "404")
    assert found["ta.tal", "URI"][1] == "https://localhost:28448/ta.cer"
    assert chapter.lost[0].reason.endswith("because repository repo yields nothing")


def test_claims_are_set_against_verified_resources_down_the_chain():
    def overclaim(s):
        parent = s.ta.ca("parent")
        child = parent.ca("child")
        child.roa("a", "192.0.2.128/25")
        s.ta.hold("192.0.2.0/24, AS64496-AS64499")
        s.fault(parent, faults.claims("192.0.2.0/25, AS64496-AS64499"))
        s.fault(child, faults.claims("192.0.2.0-192.0.2.254, asn=inherit"))
        s.expect(child, invalid("resources.overclaim"))

    holdings = {holding.label: holding[1:] for holding in last_chapter(overclaim).holdings}
    assert list(holdings)[:2] == ["ta.cer", "ta/parent.cer"]
    assert holdings["parent/child.cer"] == (
        "192.0.2.0-192.0.2.254, asn=inherit",
        "192.0.2.128-192.0.2.254",
        "192.0.2.0/25, AS64496-AS64499",
        "invalid",
    )
    assert holdings["child/a.roa"] == ("192.0.2.128/25", "192.0.2.128/25", "nothing", "unreached")


def test_a_long_chain_keeps_its_two_ends():
    def deep(s):
        ca = s.ta
        for depth in range(40):
            ca = ca.ca(f"ca{depth}")
        s.fault(ca, faults.expired())
        s.expect(ca, invalid("cert.expired"))

    tree = last_chapter(deep).tree
    assert len(tree) < 30
    assert [tree[0].name, *(node.name for node in tree if node.mark)] == ["ta.cer", "ca39.cer"]


def test_a_rule_lists_its_severities_and_scenarios():
    text = explain("manifest.stale").output
    assert "warning under tree-validation, local-cache" in text
    assert "  manifest/stale  MUST" in text
    assert "cert/revoked" not in text


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("manifest/stael", "did you mean manifest/stale"),
        ("manifest.stael", "did you mean manifest.stale"),
        ("manifest", "takes one scenario"),
        ("manifest/*", "takes one scenario"),
        ("", "no scenario or rule"),
    ],
)
def test_a_wrong_name_gets_a_hint(name, hint):
    result = explain(name)
    assert result.exit_code == 2
    assert hint in result.output


def test_a_users_text_steers_no_terminal(tmp_path):
    file = hostile.write(tmp_path)
    (definition,) = catalogue.load(files=[file])
    for name in (definition.id, definition.id[:-1]):
        text = explain("--scenarios", file, "--full", "--", name).output
        assert "\\x1b[31m" in text
        assert not hostile.steers_a_terminal(text)


@pytest.mark.parametrize(
    ("clause", "url"),
    [
        ("RFC 3779 §C", "https://www.rfc-editor.org/rfc/rfc3779.html#appendix-C"),
        ("RFC 9286", "https://www.rfc-editor.org/rfc/rfc9286.html"),
        (
            "draft-ietf-sidrops-aspa-profile §3.1",
            "https://datatracker.ietf.org/doc/html/draft-ietf-sidrops-aspa-profile#section-3.1",
        ),
        ("draft-rpki-validation-local-cache §2", None),
    ],
)
def test_clauses_have_addresses(clause, url):
    assert glossary.clause_link(clause).url == url


@pytest.mark.parametrize("topic", catalogue.topics())
def test_every_scenario_is_explained(topic):
    for definition in catalogue.load([topic]):
        lesson = lesson_of(definition, time=NOW)
        assert definition.spec[0] in "\n".join(Page(200).scenario(definition, lesson))
        for chapter in lesson.chapters:
            mended = {c.label for c in chapter.changes if c.kind is ChangeKind.MEND}
            if any(c.is_fault and c.label not in mended for c in chapter.changes):
                assert chapter.differences.telling, definition.id
                assert any(node.mark for node in chapter.tree), definition.id


def test_every_rule_is_explained():
    definitions = catalogue.load()
    for rule in all_rules().values():
        lesson = rule_lesson(rule, definitions)
        if lesson.scenarios:
            where = lesson.scenarios[0].id
        else:
            assert lesson.is_universal or rule.id.startswith("checklist.")
            where = "Checked" if lesson.is_universal else "inspect"
        assert where in "\n".join(Page(100).rule(lesson))


def test_an_old_file_mismatches_the_new_manifest_and_is_used_from_the_cache():
    (definition,) = catalogue.load(["manifest/update-keeps-an-old-file"])
    chapter = lesson_of(definition, time=NOW).chapters[1]
    assert [(n.note, n.status, n.rules, n.mark) for n in chapter.tree if n.name == "old.roa"] == [
        ("ROA", "invalid", ("manifest.hash-mismatch",), "fault"),
        ("ROA, cached", "valid", (), ""),
    ]
