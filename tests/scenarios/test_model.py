"""What the scenario model derives from the stated outcomes, and which mistakes it points out.

No validator runs here: every expectation is written out.
"""

from datetime import UTC, datetime, timedelta

import pytest

from rpki_generator import TreeError, faults, x509
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    SHOULD,
    catalogue,
    either,
    invalid,
    missing,
    not_fetched,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.model.definition import ScenarioError
from rpki_scenarios.model.profiles import PROFILES

NOW = datetime(2030, 6, 1, tzinfo=UTC)
DAY = timedelta(days=1)
TREE, CACHE = BY_HASH
FORGETFUL = "after a failed fetch, cached objects should stay in use (RFC 9286 §6.6)"


def permitted(function, profile="current", level=MUST, twin=False):
    """The results that a validator may have at the last step."""
    definition = scenario(level, "RFC 9286 §6")(function)
    return definition.expected(definition.build(time=NOW, twin=twin), profile)[-1]


def outcomes(function, profile="current", under="ca/"):
    """The reference outcomes of one CA's files at the last step."""
    objects = permitted(function, profile)[0].objects
    return sorted(
        f"{'earlier ' * o.earlier}{o.label.removeprefix(under)}: {o.outcome}"
        for o in objects
        if o.label.startswith(under)
    )


def roas(expected):
    """The valid ROAs, less the control and the sibling's, as one string."""
    labels = {o.label for o in expected.objects if o.type == "roa" and o.outcome.is_valid}
    assert {"ta/control.roa", "sibling/witness.roa"} <= labels
    return " ".join(sorted(labels - {"ta/control.roa", "sibling/witness.roa"}))


def choices(function, level=MUST):
    return [(roas(result), result.advisory) for result in permitted(function, level=level)]


def missing_roa(s):
    ca = s.ta.ca("ca")
    ca.roa("a")
    s.fault(ca.roa("gone"), faults.dropped())


def incomplete_update(s):
    ca = s.ta.ca("ca")
    ca.roa("old")
    s.step()
    ca.roa("new")
    s.fault(ca.roa("gone"), faults.dropped())


def test_a_ca_without_a_roa_gets_a_witness():
    assert outcomes(lambda s: s.ta.ca("ca")) == [
        "ca.crl: valid",
        "ca.mft: valid",
        "witness.roa: valid",
    ]


def test_all_below_an_invalid_ca_is_unreached():
    def revoked(s):
        ca = s.ta.ca("ca")
        ca.ca("child")
        s.fault(ca, faults.revoked())
        s.expect(ca, invalid("cert.revoked"))

    assert outcomes(revoked, under="child/") == [
        "child.crl: unreached",
        "child.mft: unreached",
        "witness.roa: unreached",
    ]


def test_an_invalid_crl_takes_the_manifest_with_it():
    def stale_crl(s):
        ca = s.ta.ca("ca")
        s.fault(ca.crl, faults.stale())
        s.expect(ca.crl, invalid("crl.stale"))

    assert outcomes(stale_crl) == [
        "ca.crl: invalid (crl.stale)",
        "ca.mft: invalid (manifest.no-usable-crl)",
        "witness.roa: unreached",
    ]


@pytest.mark.parametrize(
    ("profile", "roa", "manifest"),
    [
        ("current", "unreached", "valid (manifest.failed-fetch)"),
        (TREE, "valid", "valid"),
        (CACHE, "valid", "valid"),
    ],
)
def test_a_missing_file_fails_the_fetch_except_under_the_drafts(profile, roa, manifest):
    assert outcomes(missing_roa, profile) == [
        f"a.roa: {roa}",
        "ca.crl: valid",
        f"ca.mft: {manifest}",
        "gone.roa: missing (manifest.file-missing)",
    ]


def test_the_twin_goes_without_an_extra_object():
    def describe(s):
        ca = s.ta.ca("ca")
        ca.roa("twin" if s.is_twin else "a")
        s.expect(s.extra(ca.roa("extra")), valid())

    found = [roas(permitted(describe, twin=twin)[0]) for twin in (False, True)]
    assert found == ["ca/a.roa ca/extra.roa", "ca/twin.roa"]


@pytest.mark.parametrize(
    ("name", "expected"), [("other.mft", ""), ("x/%2E%2E/ca.mft", "ca/witness.roa")]
)
def test_the_manifest_is_sought_where_an_edited_sia_says(name, expected):
    def describe(s):
        ca = s.ta.ca("ca")
        s.fault(ca, faults.set_field("rpkiManifest.accessLocation", x509.uri(ca.directory + name)))

    assert choices(describe) == [(expected, None)]


def test_the_twin_goes_without_the_faults():
    assert [roas(result) for result in permitted(missing_roa, twin=True)] == [
        "ca/a.roa ca/gone.roa"
    ]


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ("current", ["a.roa: invalid (manifest.hash-mismatch)"]),
        (
            TREE,
            ["a.roa: missing (manifest.file-missing)", "a.roa: unlisted (manifest.unlisted-file)"],
        ),
    ],
)
def test_an_altered_file(profile, expected):
    def altered(s):
        s.fault(s.ta.ca("ca").roa("a"), faults.altered())

    assert [line for line in outcomes(altered, profile) if line.startswith("a.roa")] == expected


def test_the_last_good_state_stands_beside_a_failed_fetch():
    assert outcomes(incomplete_update) == [
        "ca.crl: valid",
        "ca.mft: valid (manifest.failed-fetch)",
        "earlier ca.crl: valid",
        "earlier ca.mft: valid (manifest.cached)",
        "gone.roa: missing (manifest.file-missing)",
        "new.roa: unreached",
        "old.roa: valid",
    ]


def test_dropping_the_cache_is_an_advisory():
    assert choices(incomplete_update) == [("ca/old.roa", None), ("", FORGETFUL)]


def test_a_file_from_an_earlier_fetch_may_complete_an_update():
    def withdrawn(s):
        ca = s.ta.ca("ca")
        old = ca.roa("old")
        s.step()
        ca.roa("new")
        s.fault(old, faults.dropped())

    assert choices(withdrawn) == [
        ("ca/old.roa", None),
        ("ca/new.roa ca/old.roa", None),
        ("", FORGETFUL),
    ]


def test_only_local_cache_prefers_an_older_complete_manifest():
    assert [roas(r) for r in permitted(incomplete_update, TREE)] == ["ca/new.roa ca/old.roa"]
    assert [roas(r) for r in permitted(incomplete_update, CACHE)] == ["ca/old.roa"]


def test_each_reading_of_subordinate_objects_is_permitted():
    def parent_fails(s):
        ca = s.ta.ca("ca")
        child = ca.ca("child")
        ca.roa("a"), child.roa("old")
        s.step()
        s.fault(ca.manifest, faults.dropped())
        child.roa("new")

    assert choices(parent_fails) == [
        ("ca/a.roa child/new.roa child/old.roa", None),
        ("ca/a.roa child/old.roa", None),
        ("ca/a.roa", None),
        ("", FORGETFUL),
    ]


@pytest.mark.parametrize(("days", "left"), [(6, "ca/a.roa"), (8, "")])
def test_the_cache_lasts_until_it_is_stale(days, left):
    def outage(s):
        s.ta.ca("ca", repository=s.tree.repository("far")).roa("a")
        s.step(after=days * DAY)
        s.fault(s.tree.repository("far"), faults.down())
        s.expect(s.tree.repository("far"), not_fetched("fetch.http-status"))

    result = permitted(outage)[0]
    assert (roas(result), result.source_rules) == (left, {"fetch.http-status"})


def test_an_object_expires_without_a_word_from_the_author():
    def brief(s):
        s.vary(s.ta.ca("ca").roa("a"), faults.validity(not_after=DAY))
        s.step(after=2 * DAY)

    assert "a.roa: invalid (cert.expired)" in outcomes(brief)


@pytest.mark.parametrize(
    ("profile", "manifest", "certificate"),
    [
        ("current", "invalid (cms.bad-signature)", "valid"),
        (TREE, "invalid (cms.bad-signature)", "invalid (manifest.none-valid)"),
        (CACHE, "invalid (cms.bad-signature)", "invalid (manifest.all-signatures-bad)"),
    ],
)
def test_the_drafts_reject_a_ca_without_a_good_manifest(profile, manifest, certificate):
    def forged(s):
        ca = s.ta.ca("ca")
        s.fault(ca.manifest, faults.bad_signature())
        s.expect(ca.manifest, invalid("cms.bad-signature"))

    assert f"ca.mft: {manifest}" in outcomes(forged, profile)
    assert f"ca.cer: {certificate}" in outcomes(forged, profile, under="ta/")


def test_the_drafts_only_warn_of_a_stale_manifest():
    def stale(s):
        ca = s.ta.ca("ca")
        s.fault(ca.manifest, faults.stale())
        s.expect(ca.manifest, invalid("manifest.stale"))

    assert outcomes(stale, CACHE) == [
        "ca.crl: valid",
        "ca.mft: valid (manifest.stale)",
        "witness.roa: valid",
    ]


@pytest.mark.parametrize(
    ("profile", "days", "found"), [(TREE, 0, "ca/a.roa"), (TREE, 2, ""), (CACHE, 0, "")]
)
def test_the_drafts_clean_out_what_was_never_listed(profile, days, found):
    def early(s):
        roa = s.ta.ca("ca").roa("a")
        s.fault(roa, faults.unlisted())
        s.step(after=days * DAY)
        s.fault(roa, faults.dropped())
        s.step()
        s.mend(roa)
        s.fault(roa, faults.dropped())

    assert roas(permitted(early, profile)[0]) == found


@pytest.mark.parametrize(
    ("level", "advisory"), [(OPEN, None), (SHOULD, "this outcome is not the recommended one")]
)
def test_a_second_choice_is_an_advisory_only_against_a_recommendation(level, advisory):
    def choice(s):
        s.expect(s.ta.ca("ca").roa("a"), either(invalid("der.not-der"), valid()))

    assert choices(choice, level) == [("", None), ("ca/a.roa", advisory)]


def test_objects_that_share_a_choice_go_the_same_way():
    def shared(s):
        ca, choice = s.ta.ca("ca"), either(valid(), invalid("der.not-der"))
        s.expect(ca.roa("a"), choice)
        s.expect(ca.roa("b"), choice)

    assert choices(shared) == [("ca/a.roa ca/b.roa", None), ("", None)]


def test_a_fault_in_the_trust_anchor_brings_a_second_as_the_control():
    def no_manifest(s):
        s.fault(s.ta.manifest, faults.dropped())

    objects = permitted(no_manifest)[0].objects
    assert [o.label for o in objects if o.payloads and o.outcome.is_valid] == [
        "control/control.roa"
    ]


def test_only_a_moving_clock_needs_a_validator_that_can_be_told_the_time():
    standing = scenario(MUST, "RFC 9286")(lambda s: s.step()).outline()
    moving = scenario(MUST, "RFC 9286")(lambda s: s.step(after=DAY)).outline()
    assert [(each.steps, each.needs.clock) for each in (standing, moving)] == [
        (2, False),
        (2, True),
    ]


def test_a_time_zone_is_for_the_scenario_and_not_its_twin():
    definition = scenario(MUST, "RFC 9286")(lambda s: s.time_zone("CST6"))
    zones = [definition.build(twin=twin).steps[0].tuning.time_zone for twin in (False, True)]
    assert zones == ["CST6", "UTC"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s: s.expect(s.control, unreached()), "stated to be unreached, but the model"),
        (lambda s: s.expect(s.control, missing()), "ta/control.roa is stated to be missing"),
        (lambda s: s.expect(s.control, unlisted()), "the model derives valid"),
        (lambda s: s.expect(s.control, "valid"), "expect() takes an outcome"),
        (lambda s: s.expect(s.control.ee, valid()), "expect() takes a whole object"),
        (lambda s: s.expect(s.control, valid(), under={"old": valid()}), "no profile 'old'"),
        (lambda s: s.expect(s.control, either(valid())), "either() takes two or more"),
        (lambda s: s.expect(s.control, either(valid(), unreached())), "either() takes two or more"),
        (lambda s: s.expect(s.ta, invalid("cert.expired")), "no payload to serve as a control"),
        (lambda s: s.fault("ca", faults.stale()), "a fault attaches to an object"),
        (
            lambda s: s.fault(s.control, faults.down()),
            "'is down' cannot be applied to ta/control.roa",
        ),
        (lambda s: s.fault(s.control, faults.old_copy(3)), "there is no earlier step 3"),
        (lambda s: s.ta.ca("sibling"), "there is already a CA called 'sibling'"),
        (lambda s: s.anchor, "AttributeError"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(mistake, message):
    with pytest.raises(ScenarioError) as caught:
        permitted(mistake)
    assert str(caught.value).startswith(f"{__file__}, line {mistake.__code__.co_firstlineno}: ")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["RFC 9286 §6"], {}, "takes a level and clauses"),
        ([MUST], {}, "cites clauses in the form"),
        ([MUST, "RFC9286 section 6"], {}, "cites clauses in the form"),
        ([MUST, "RFC 9286"], {"transport": "ftp"}, "the transport is rrdp or rsync"),
    ],
)
def test_the_decorator_refuses_bad_arguments(arguments, options, message):
    with pytest.raises(TreeError, match=message):
        scenario(*arguments, **options)


def test_one_tree_has_another_result_under_each_profile():
    [definition] = catalogue.load(["manifest/six-profiles"])
    case = definition.build(time=NOW)
    assert {profile: roas(case.expected(profile)[-1][0]) for profile in PROFILES} == {
        "current": "ca/old.roa",
        "rfc8360": "ca/old.roa reconsidered/witness.roa",
        "validation-update": "ca/old.roa classic/witness.roa reconsidered/witness.roa",
        "validation-update-03": "ca/old.roa classic/witness.roa",
        "tree-validation": "mover/moved.roa",
        "local-cache": "ca/old.roa mover/moved.roa",
    }
