"""Router keys, in full loads and in deltas."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, scenario
from rpki_scenarios.rtr._control import loaded
from rpki_scenarios.rtr._payloads import ASN, draft, loaded_later


@scenario(MUST, "RFC 8210 §5.10", "RFC 8210 §5.1")
def key_in_version_1(s: Scenario) -> None:
    """A version 1 load has a router key.

    The PDU has its flags in the header, unlike a prefix. It carries the whole subjectPublicKeyInfo,
    with its tag and length, and not only the point on the curve.
    """
    s.ta.ca("ca").router("r", ASN)
    s.router(1).load()


@scenario(MUST, draft("5.11"), draft("5.5"))
def key_in_version_2(s: Scenario) -> None:
    """A version 2 load has a router key, for an AS number above 2^31.

    Router keys came with version 1, and remain in version 2. A cache that asks whether the version
    equals 1 leaves them out.
    """
    s.ta.ca("ca").router("r", 4_200_000_000)
    s.router(2).load()


@scenario(
    MUST,
    "RFC 8210 §7",
    "RFC 6810 §10",
    reports=("https://github.com/lolepezy/rpki-prover/issues/215",),
)
def no_key_in_version_0(s: Scenario) -> None:
    """A version 0 router takes a full load from a cache that has a router key.

    That version has no Router Key PDU, and an unknown type is a fatal error. One router certificate
    anywhere in the RPKI would cut such a router off from all data.
    """
    s.ta.ca("ca").router("r", ASN + 1)
    s.router(0).load()


@scenario(MUST, "RFC 8210 §7", "RFC 6810 §10")
def no_key_in_version_0_delta(s: Scenario) -> None:
    """A router key is replaced and a ROA is added, and a version 0 router asks for the delta.

    Deltas must be filtered by version just as full loads are, withdrawals included. The router gets
    the prefix alone.
    """
    ca = s.ta.ca("ca")
    old = ca.router("old", ASN)
    router = loaded(s, 0)
    s.step("The key is replaced, and a ROA is added")
    ca.withdraw(old)
    ca.router("new", ASN)
    ca.roa("new")
    router.update()


@scenario(MUST, "RFC 8210 §5.10")
def key_for_several_ases(s: Scenario) -> None:
    """A router certificate lists a range of three AS numbers, and a fourth.

    A Router Key PDU has room for one AS number, so the key is sent four times. These are not
    duplicates.
    """
    s.extra(s.ta.ca("ca").router("r", ASN, ASN + 1, ASN + 2, ASN + 9))
    s.router(1).load()


@scenario(MUST, "RFC 8210 §5.10")
def several_keys_for_one_as(s: Scenario) -> None:
    """An AS has three router keys.

    Each of its routers may have a key of its own. A cache that keeps one key for each AS makes the
    others' signatures fail.
    """
    ca = s.ta.ca("ca")
    for name in ("a", "b", "c"):
        ca.router(name, ASN)
    s.router(1).load()


@scenario(MUST, "RFC 8210 §5.10")
def equal_router_certificates(s: Scenario) -> None:
    """Two CAs certify the same router key for the same AS.

    The router must be told of it once. Caches remove duplicate VRPs, but keys are in another table.
    """
    first = s.ta.ca("ca").router("r", ASN)
    s.vary(s.ta.ca("other").router("r", ASN), faults.subject_key(first.key))
    s.router(1).load()


@scenario(MUST, "RFC 8210 §5.10", "RFC 8210 §5.3")
def one_of_equal_certificates_goes(s: Scenario) -> None:
    """A router key has two certificates for the same AS, and the older one is revoked.

    This ends a renewal that keeps the key. The other certificate still vouches for it, so it must
    not be withdrawn.
    """
    ca = s.ta.ca("ca")
    old = ca.router("old", ASN)
    s.vary(ca.router("new", ASN), faults.subject_key(old.key))
    router = loaded(s, 1)
    s.step("The older certificate is revoked")
    ca.withdraw(old)
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.10")
def key_announced(s: Scenario) -> None:
    """A router certificate is added, and no VRP changes.

    The key alone must make a new serial. A cache that looks only at prefixes to see whether
    anything has changed holds it back.
    """
    ca = s.ta.ca("ca")
    router = loaded(s, 1)
    s.step("A router certificate is added")
    ca.router("r", ASN)
    router.update()


@scenario(MUST, "RFC 8210 §5.1", "RFC 8210 §5.10")
def key_withdrawn(s: Scenario) -> None:
    """Of two router certificates for different ASes, one is revoked.

    The withdrawal must repeat the AS number, the key identifier and the whole key. Until it comes,
    the router trusts a key that may have been stolen.
    """
    ca = s.ta.ca("ca")
    certificate = ca.router("r", ASN)
    ca.router("bystander", ASN + 2)
    router = loaded(s, 1)
    s.step("The certificate is revoked")
    ca.withdraw(certificate)
    router.update()


@scenario(MUST, "RFC 8210 §5.10", "RFC 8210 §5.3")
def key_replaced(s: Scenario) -> None:
    """In one update, an AS gets a new router key and loses its old one.

    The announcement does not replace the old key, as it would an ASPA. The delta needs a withdrawal
    too.
    """
    ca = s.ta.ca("ca")
    old = ca.router("old", ASN)
    router = loaded(s, 1)
    s.step("The key is replaced")
    ca.withdraw(old)
    ca.router("new", ASN)
    router.update()


@scenario(MUST, "RFC 8210 §5.10", "RFC 8210 §5.3")
def key_moves_to_another_as(s: Scenario) -> None:
    """A router certificate is reissued with the same key, for another AS.

    A cache that compares keys by their identifier sees no change. The key must be withdrawn for one
    AS, and announced for the other.
    """
    ca = s.ta.ca("ca")
    old = ca.router("old", ASN)
    router = loaded(s, 1)
    s.step("The router moves to another AS")
    ca.withdraw(old)
    s.vary(ca.router("new", ASN + 2), faults.subject_key(old.key))
    router.update()


@scenario(MUST, "RFC 8210 §5.3", "RFC 8210 §5.10")
def key_changes_cancel(s: Scenario) -> None:
    """Between two queries, a router key is replaced and then restored.

    One key has come and gone, and the other has gone and come back. The delta must mention neither.
    """
    ca = s.ta.ca("ca")
    first = ca.router("first", ASN)
    router = loaded_later(s, 1)
    s.step("The key is replaced")
    ca.withdraw(first)
    second = ca.router("second", ASN)
    s.step("The first key is restored")
    ca.withdraw(second)
    ca.router("first", ASN).apply(faults.subject_key(first.key))
    router.update()
