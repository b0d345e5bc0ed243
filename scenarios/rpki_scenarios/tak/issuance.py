"""A TAK as a signed object: who issued it, and under which EE certificate."""

from rpki_generator import faults
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.tak._parts import VALIDATION, specimen


@scenario(MUST, VALIDATION, "RFC 9286 §6.4")
def current_key_only(s: Scenario) -> None:
    """A trust anchor publishes a good TAK, which names only its current key.

    That is the first phase of a key rollover. A validator that does not implement TAKs still has
    to fetch the file and check its hash, or it loses the trust anchor's whole tree.
    """
    s.expect(s.extra(specimen(s)), valid())


@scenario(MUST, VALIDATION, "RFC 6488 §3")
def bad_signature(s: Scenario) -> None:
    """A TAK is signed with a key other than that of its EE certificate.

    Whoever can forge a TAK can move validators to another trust anchor. It is ignored, and the
    trust anchor's other objects stay valid.
    """
    tak = specimen(s)
    s.fault(tak, faults.bad_signature())
    s.expect(tak, invalid("cms.bad-signature"))


@scenario(MUST, VALIDATION, "RFC 9286 §6")
def expires_as_roa_is_added(s: Scenario) -> None:
    """A trust anchor adds a ROA, on a manifest that lists a TAK which has expired.

    The validator proceeds as if the TAK were not listed. One that fell back to its cache because of
    it would miss the new ROA.
    """
    tak = specimen(s)
    s.step("The TAK has expired, and there is a new ROA")
    s.fault(tak.ee, faults.expired())
    s.expect(tak, invalid("cert.expired"))
    s.expect(s.ta.roa("new"), valid())


@scenario(MUST, VALIDATION)
def ee_lists_resources(s: Scenario) -> None:
    """A TAK's EE certificate lists the trust anchor's resources instead of inheriting them.

    The certificate claims nothing that it may not have, but a validator is told to check this.
    """
    tak = specimen(s)
    s.fault(tak.ee, faults.claims(str(s.ta.held)))
    s.expect(tak, invalid("tak.ee-not-inherit"))


@scenario(MUST, VALIDATION)
def issued_below_the_anchor(s: Scenario) -> None:
    """An ordinary CA publishes a TAK, with its own key as the current one.

    Only a trust anchor may speak about trust anchor keys. The CA's ROA stays valid.
    """
    s.expect(s.extra(s.ta.ca("ca").tak("ca")), invalid("tak.issuer-not-anchor"))


@scenario(MUST, VALIDATION)
def current_key_of_another_anchor(s: Scenario) -> None:
    """A TAK gives the key of the validator's other trust anchor as its current key.

    The key is a trusted one, but it is not the issuer's. One trust anchor must not be able to start
    the rollover of another.
    """
    tak = specimen(s)
    other = s.tree.anchors[-1].key.info
    s.fault(tak.content, faults.set_field("current.subjectPublicKeyInfo", other))
    s.expect(tak, invalid("tak.key-mismatch"))


@scenario(MUST, VALIDATION)
def two_on_the_manifest(s: Scenario) -> None:
    """A trust anchor's manifest lists two TAKs, and each is good in itself.

    They could name different successors, so both are ignored. The manifest stays valid.
    """
    first = specimen(s)
    s.expect(s.extra(s.ta.tak("second")), invalid("tak.not-alone"))
    s.expect(first, invalid("tak.not-alone"))
