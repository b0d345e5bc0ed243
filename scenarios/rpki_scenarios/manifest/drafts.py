"""Scenarios in which the validation profiles give different results.

The tree-validation and local-cache drafts look objects up in a store by key identifier and hash,
and have their own rules for falling back and for cleaning up that store. The drafts are not
binding, so other validators are judged by RFC 9286 here, as everywhere.
"""

from datetime import timedelta

from rpki_generator import faults
from rpki_scenarios import (
    BY_HASH,
    MUST,
    OPEN,
    TRIMMING,
    Scenario,
    either,
    fetched,
    invalid,
    missing,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import crowd_and_retry, update

_TREE = "draft-ietf-sidr-rpki-tree-validation-01"
_CACHE = "draft-rpki-validation-local-cache"
_OVERCLAIM = invalid("resources.overclaim")
_TRIMMED = valid("resources.trimmed")


@scenario(MUST, "RFC 9286 §6.4", "RFC 6487 §7.2", "RFC 8360 §4.2.4.4", f"{_CACHE} §5.5")
def six_profiles(s: Scenario) -> None:
    """One tree has a moved ROA, a missing ROA and two overclaiming CAs, and six right results.

    Only tree-validation and local-cache find the moved ROA. The missing ROA was to replace an older
    one, which every profile but tree-validation keeps. The overclaim under the original OIDs is
    trimmed by validation-update and validation-update-03, and the one under the OIDs of RFC 8360 by
    rfc8360 and validation-update.
    """
    moved = s.ta.ca("mover").roa("moved")
    s.fault(moved, faults.moved("elsewhere/moved.roa"))
    s.expect(moved, missing(), under={BY_HASH: valid()})

    classic, reconsidered = s.ta.ca("classic"), s.ta.ca("reconsidered")
    s.fault(classic, faults.also_claims("192.0.2.0/24"))
    s.expect(classic, _OVERCLAIM, under={TRIMMING: _TRIMMED})
    s.fault(reconsidered, faults.rfc8360_oids(), faults.also_claims("198.51.100.0/24"))
    s.expect(
        reconsidered,
        either(invalid("resources.rfc8360-oids", "resources.overclaim"), valid()),
        under={
            ("rfc8360", "validation-update"): _TRIMMED,
            "validation-update-03": invalid("resources.rfc8360-oids"),
        },
    )

    ca, old, new = update(s, "One ROA replaces another, and is missing")
    ca.withdraw(old)
    s.fault(new, faults.dropped())
    s.expect(new, missing(), under={"local-cache": unreached()})


@scenario(MUST, "RFC 9286 §4.4", f"{_CACHE} §5.3", f"{_TREE} §3.2")
def no_proof_of_key(s: Scenario) -> None:
    """A CA's only manifest has an EE certificate that the CA's key did not sign.

    Under RFC 9286 the fetch fails, and the CA's certificate stays valid. The tree-validation and
    local-cache profiles also reject the certificate. local-cache does so because the CA may not
    hold the key at all.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest.ee, faults.bad_signature())
    s.expect(ca.manifest, invalid("cert.bad-signature"))


@scenario(MUST, "RFC 9286 §6.4", f"{_CACHE} §5.5")
def two_incomplete_updates(s: Scenario) -> None:
    """Two updates in a row lack the same file, and each adds ROAs that are there.

    A validator falls back to the last successful fetch, never to a failed one. The local-cache
    profile also skips both updates and uses the last complete manifest, while tree-validation uses
    every file that it can find.
    """
    ca, old, new = update(s, "An update lacks a file")
    s.fault(ca.roa("missing"), faults.dropped())
    crowd_and_retry(s, ca)
    s.step("The next update lacks it too")
    s.expect(old, valid())
    for roa in (new, ca.roa("newest")):
        s.expect(roa, unreached(), under={"tree-validation": valid(), "local-cache": unlisted()})


@scenario(MUST, "RFC 9286 §6.4", "RFC 9286 §6.6", f"{_CACHE} §5.5")
def complete_manifest_expires(s: Scenario) -> None:
    """An update lacks a file, and still does when the last complete manifest has expired.

    Under RFC 9286 none of the CA's objects can then be used. The local-cache profile instead uses
    the newest manifest, despite the missing file.
    """
    ca, _, new = update(s, "An update lacks a file")
    s.fault(ca.roa("missing"), faults.dropped())
    s.expect(new, unreached(), under={"tree-validation": valid(), "local-cache": unlisted()})
    crowd_and_retry(s, ca)
    s.step("Eight days later", after=timedelta(days=8))
    s.expect(new, unreached(), under={BY_HASH: valid()})


@scenario(OPEN, "RFC 9286 §6.4", "RFC 8182 §3.4.5", f"{_CACHE} §4.3.2")
def withdrawn_but_listed_again(s: Scenario) -> None:
    """The server withdraws a ROA that the CA's next manifest still lists, beside new ones.

    The file cannot be retrieved, which fails the fetch. But a validator is also advised to keep old
    objects, and may complete the update with its cached copy, as the tree-validation and
    local-cache profiles do. It must use all of the update or none of it.
    """
    ca, old, new = update(s, "The old ROA is withdrawn, and still listed")
    s.fault(old, faults.dropped())
    s.expect(old, missing(), under={BY_HASH: valid()})
    s.expect(new, unreached(), under={BY_HASH: valid()})
    crowd_and_retry(s, ca, retries=2)


def _seen_before_it_is_listed(s: Scenario, gone_for: timedelta, *, found: bool) -> None:
    """A ROA is served unlisted, is gone at the next run, and is listed at the one after."""
    ca = s.ta.ca("ca")
    early, _ = ca.roa("early"), ca.roa("old")
    s.fault(early, faults.unlisted())
    s.step("The unlisted ROA is gone", after=gone_for)
    s.fault(early, faults.dropped())
    s.step("It is listed, and still gone")
    s.mend(early)
    s.fault(early, faults.dropped())
    s.expect(early, missing(), under={"tree-validation": valid() if found else missing()})


@scenario(OPEN, "RFC 9286 §6.4", "RFC 8182 §3.4.5", "RFC 8488 §3.3", f"{_CACHE} §4.2.4")
def unused_file_is_remembered(s: Scenario) -> None:
    """A ROA is served before any manifest lists it, and is gone by the time that one does.

    The ROA is missing, unless the validator has kept a copy, which it may. The tree-validation
    profile keeps an unused object for a day; local-cache deletes at once whatever no manifest
    lists.
    """
    _seen_before_it_is_listed(s, timedelta(), found=True)


@scenario(OPEN, "RFC 9286 §6.4", "RFC 8182 §3.4.5", "RFC 8488 §3.3")
def unused_file_is_forgotten(s: Scenario) -> None:
    """A ROA is served unlisted and deleted again, two days before a manifest lists it.

    By then even tree-validation has removed the ROA from its store, as an object that was never
    used (cleanup rule 3 of RFC 8488 §3.3). So it is missing under every profile. Each validator may
    choose how long to keep such a file.
    """
    _seen_before_it_is_listed(s, timedelta(days=2), found=False)


def _delisted_and_relisted(s: Scenario, gone_for: timedelta, *, found: bool) -> None:
    """A ROA is used, then neither listed nor served, and then listed again but not served."""
    ca = s.ta.ca("ca")
    roa, _ = ca.roa("a"), ca.roa("other")
    s.step("The ROA is off the list and gone", after=gone_for)
    s.fault(roa, faults.unlisted(), faults.dropped())
    s.step("It is listed again, and still gone")
    s.mend(roa)
    s.fault(roa, faults.dropped())
    s.expect(roa, missing(), under={"tree-validation": valid() if found else missing()})


@scenario(OPEN, "RFC 9286 §6.4", "RFC 8182 §3.4.5", "RFC 8488 §3.3", f"{_CACHE} §4.2.4")
def used_file_is_remembered(s: Scenario) -> None:
    """A ROA is withdrawn, and two days later is listed again without being served.

    The fetch fails, unless the validator still has the file. The tree-validation profile does,
    because it keeps an object for a week after its last use.
    """
    _delisted_and_relisted(s, timedelta(days=2), found=True)


@scenario(OPEN, "RFC 9286 §6.4", "RFC 8182 §3.4.5", "RFC 8488 §3.3", f"{_TREE} §3.3")
def used_file_is_forgotten(s: Scenario) -> None:
    """A ROA is withdrawn, and eight days after its last use is listed again without being served.

    The tree-validation profile has removed the ROA from its store, as an object last used too long
    ago (cleanup rule 2 of RFC 8488 §3.3), so it too finds the ROA missing. A validator that keeps
    old objects for longer may still use it.
    """
    _delisted_and_relisted(s, timedelta(days=8), found=False)


@scenario(OPEN, "RFC 8488 §3.3", "RFC 9286 §6")
def much_unlisted_data(s: Scenario) -> None:
    """A repository holds far more in unlisted files than in listed ones.

    Unlisted files can fill the store of a validator that keeps everything it fetches, so such a
    validator needs a size limit of its own choosing. The files that it discards were never used,
    and the listed ROA stays.
    """
    ca = s.ta.ca("ca")
    s.step("The unlisted file arrives")
    ballast = ca.roa("ballast")
    s.fault(ballast, faults.append_bytes(bytes(100_000)), faults.unlisted())
    s.limit(unused_size=50_000)
    s.expect(s.repo, fetched(), under={BY_HASH: fetched("fetch.too-much-unused")})
    s.expect(ca.roa("a"), valid())
