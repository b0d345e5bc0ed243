"""The files at a publication point differ from what its manifest lists, and nothing is cached."""

from rpki_generator import faults
from rpki_generator.tree.objects.base import Object
from rpki_scenarios import (
    BY_HASH,
    MUST,
    Scenario,
    invalid,
    missing,
    scenario,
    unlisted,
    unreached,
    valid,
)
from rpki_scenarios.manifest._parts import MISMATCH, NO_MANIFEST, TEXT

_FOUND_ELSEWHERE = valid("manifest.file-elsewhere", "manifest.file-not-at-uri")
_MISSING_REPORTS = (
    "https://github.com/NICMx/FORT-validator/issues/28",
    "https://github.com/NLnetLabs/routinator/issues/319",
    "https://github.com/cloudflare/cfrpki/issues/38",
    "https://github.com/RIPE-NCC/rpki-validator-3/issues/158",
)


def _list_wrong_hash(s: Scenario, product: Object) -> None:
    """Leave a file as it is, and change the last bit of its hash on the manifest."""
    flip = faults.edit_field(
        f"fileList.{product.file_name}.hash",
        lambda h: h.holding(h.content[:-1] + bytes([h.content[-1] ^ 1])),
    )
    s.fault(product.issuer.manifest.content, flip)
    s.expect(product, invalid(MISMATCH), under={BY_HASH: missing()})


@scenario(MUST, "RFC 9286 §6.2")
def absent(s: Scenario) -> None:
    """A CA publishes a CRL and a ROA, and no manifest.

    Under RFC 6486 a validator could use what it found in the directory. Now the fetch fails.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.dropped())
    s.expect(ca.manifest, missing(NO_MANIFEST))
    s.expect(ca.roa("a"), unreached())


@scenario(MUST, "RFC 9286 §6.2", "RFC 9286 §6.1")
def under_another_name(s: Scenario) -> None:
    """A CA's manifest lies in its directory, but not under the name that its certificate gives.

    Only the manifest at that URI counts. The tree-validation and local-cache profiles look for one
    with the CA's key identifier, and use it with a warning.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.manifest, faults.moved("other.mft"))
    s.expect(ca.manifest, missing(NO_MANIFEST), under={BY_HASH: valid()})
    s.expect(ca.roa("a"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.4", reports=_MISSING_REPORTS)
def missing_roa(s: Scenario) -> None:
    """A manifest lists two ROAs, and only one is there.

    Using only some of a CA's ROAs can do more harm than using none: the one that is left may make a
    route invalid that the missing one allowed. So neither is used.
    """
    ca = s.ta.ca("ca")
    gone, other = ca.roa("gone"), ca.roa("other")
    s.fault(gone, faults.dropped())
    s.expect(gone, missing())
    s.expect(other, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.4")
def missing_certificate(s: Scenario) -> None:
    """A listed CA certificate is not there.

    The fetch fails for the parent, so the parent's own ROA and its other child are lost along with
    the missing child.
    """
    ca = s.ta.ca("ca")
    roa, other, gone = ca.roa("a"), ca.ca("other"), ca.ca("gone")
    s.fault(gone, faults.dropped())
    s.expect(gone, missing())
    s.expect(roa, unreached(), under={BY_HASH: valid()})
    s.expect(other, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.4")
def missing_file_of_no_interest(s: Scenario) -> None:
    """A listed ASPA is not there.

    Many validators never read one. They still have to fetch every file on the list, and to fail the
    fetch if they cannot.
    """
    ca = s.ta.ca("ca")
    roa, aspa = ca.roa("a"), ca.aspa("a")
    s.fault(aspa, faults.dropped())
    s.expect(aspa, missing())
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §6.4", "draft-ietf-sidr-rpki-tree-validation-01 §3.2.2")
def moved_object(s: Scenario) -> None:
    """A listed ROA lies in another directory of the same repository.

    The bytes are there, with the right hash, but a listed file must lie beside its manifest.
    The fetch fails, and the ROA that stayed in place is lost with it. Validators that look
    files up by hash, as two early drafts did, find both.
    """
    ca = s.ta.ca("ca")
    moved, other = ca.roa("moved"), ca.roa("other")
    s.fault(moved, faults.moved("elsewhere/moved.roa"))
    s.expect(moved, missing(), under={BY_HASH: _FOUND_ELSEWHERE})
    s.expect(other, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.1", "RFC 9286 §6.4")
def moved_to_another_repository(s: Scenario) -> None:
    """A listed ROA lies only in the trust anchor's repository, which is fetched first.

    The validator has the bytes, but from a server that the CA did not name. The fetch still fails,
    except under the tree-validation and local-cache profiles, which keep the objects of all
    repositories in one store.
    """
    ca = s.ta.ca("ca")
    moved, other = ca.roa("moved"), ca.roa("other")
    s.fault(moved, faults.moved(f"{s.ta.repository.uri}ca/moved.roa"))
    s.expect(moved, missing(), under={BY_HASH: _FOUND_ELSEWHERE})
    s.expect(other, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.5")
def altered_roa(s: Scenario) -> None:
    """One bit of a ROA has changed since the manifest took its hash.

    The ROA's signature fails too, but that would invalidate only this ROA. The wrong hash fails the
    whole fetch.
    """
    ca = s.ta.ca("ca")
    altered, other = ca.roa("altered"), ca.roa("other")
    s.fault(altered, faults.altered())
    s.expect(altered, invalid(MISMATCH), under={BY_HASH: missing()})
    s.expect(other, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.5")
def altered_file_of_no_interest(s: Scenario) -> None:
    """A listed Ghostbusters record has another hash.

    The hash of each listed file has to be verified, also where the validator has no use for
    the file.
    """
    ca = s.ta.ca("ca")
    roa, contact = ca.roa("a"), ca.ghostbusters("contact")
    s.fault(contact, faults.altered())
    s.expect(contact, invalid(MISMATCH), under={BY_HASH: missing()})
    s.expect(roa, unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.5")
def wrong_hash_listed(s: Scenario) -> None:
    """A ROA is sound, and the last bit of its listed hash is wrong.

    Nothing but the comparison of all 256 bits can reject this ROA.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    _list_wrong_hash(s, roa)
    s.expect(ca.roa("other"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.5")
def wrong_hash_for_crl(s: Scenario) -> None:
    """A CRL is sound, and the last bit of its listed hash is wrong.

    Validators read the CRL before the other files, to validate the manifest itself. That code has
    to compare the hash too, or an older CRL could be served in place of the current one.
    """
    ca = s.ta.ca("ca")
    _list_wrong_hash(s, ca.crl)
    s.expect(ca.roa("a"), unreached())


@scenario(MUST, "RFC 9286 §6.5")
def wrong_hash_for_other_types(s: Scenario) -> None:
    """Four CAs each list a sound file with the last bit of its hash wrong.

    The files are a CA certificate, a router certificate, an ASPA and a Ghostbusters record. Each
    fetch fails, and takes that CA's ROA with it, whether or not the validator reads such files.
    """
    for product in (
        s.ta.ca("parent").ca("child"),
        s.ta.ca("router").router("r"),
        s.ta.ca("aspa").aspa("a"),
        s.ta.ca("ghostbusters").ghostbusters("contact"),
    ):
        _list_wrong_hash(s, product)
        s.expect(product.issuer.roa("a"), unreached(), under={BY_HASH: valid()})


@scenario(MUST, "RFC 9286 §6.5")
def swapped_files(s: Scenario) -> None:
    """Two ROAs have each other's file names.

    Every listed name is there, and so is every listed hash. They have to match pair by pair.
    """
    ca = s.ta.ca("ca")
    a, b = ca.roa("a"), ca.roa("b")
    s.fault(a, faults.moved("b.roa"))
    s.fault(b, faults.moved("a.roa"))
    s.expect(a, invalid(MISMATCH), under={BY_HASH: _FOUND_ELSEWHERE})
    s.expect(b, invalid(MISMATCH), under={BY_HASH: _FOUND_ELSEWHERE})


@scenario(MUST, "RFC 9286 §6")
def unlisted_roa(s: Scenario) -> None:
    """A ROA lies in its CA's directory, and is not on the manifest.

    It is well signed and not revoked, and still must not be used. Its presence does the listed
    ROA no harm.
    """
    ca = s.ta.ca("ca")
    stray, listed = ca.roa("stray"), ca.roa("listed")
    s.fault(stray, faults.unlisted())
    s.expect(stray, unlisted())
    s.expect(listed, valid())


@scenario(MUST, "RFC 9286 §6")
def unlisted_certificate(s: Scenario) -> None:
    """A CA certificate lies in its issuer's directory, and is not on the manifest.

    It must not be used, so the validator has no reason to visit the repository that it names.
    """
    ca = s.ta.ca("ca")
    stray = ca.ca("stray", repository=s.tree.repository("stray"))
    s.fault(stray, faults.unlisted())
    s.expect(stray, unlisted())
    s.expect_request(stray.repository.notification, made=False)
    s.expect_request(stray.repository, made=False)


@scenario(MUST, "RFC 9286 §6")
def unlisted_rubbish(s: Scenario) -> None:
    """Beside the listed files lies one that is called a ROA, and is not even ASN.1.

    Whoever can write to the directory can leave such a file. If a validator failed the fetch
    because of it, that person could invalidate all of the CA's objects.
    """
    ca = s.ta.ca("ca")
    rubbish = ca.roa("rubbish")
    s.fault(rubbish, TEXT, faults.unlisted())
    s.expect(rubbish, unlisted())
    s.expect(ca.roa("a"), valid())


@scenario(MUST, "RFC 9286 §6")
def many_unlisted_files(s: Scenario) -> None:
    """Beside a CA's three files lie 300 that its manifest does not list, 1.2 MB in all.

    They pile up where a CA fails to delete what it has replaced. A validator may discard them, and
    must still use the listed ROA.
    """
    ca = s.ta.ca("ca")
    for number in range(300):
        stray = s.extra(ca.file(f"old-{number}.roa", number.to_bytes(4) * 1000))
        stray.apply(faults.unlisted())
    s.expect(ca.roa("a"), valid())


@scenario(MUST, "RFC 9286 §6", "RFC 8488 §3.2.2")
def spare_copy(s: Scenario) -> None:
    """A listed ROA is in its place, and a copy lies beside it under another name.

    The copy is one more unlisted file. The original stays valid, even in a validator that stores
    only one file for each hash.
    """
    ca = s.ta.ca("ca")
    roa = ca.roa("a")
    s.vary(roa, faults.copied("copy.roa"))
    s.expect(roa, valid(), under={BY_HASH: valid("manifest.file-elsewhere")})
