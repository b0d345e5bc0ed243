"""The certificate policy and its one permitted qualifier."""

from rpki_generator import der, faults, x509
from rpki_scenarios import (
    MUST,
    Scenario,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import (
    ANY_POLICY,
    PRIVATE_OID,
    USER_NOTICE,
    cps,
    instead,
    not_critical,
    qualified,
    qualifier,
)


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def policies_missing(s: Scenario) -> None:
    """A CA certificate has no certificate policies.

    The policy is what marks a certificate as one of the RPKI, and says by which rules its resources
    are checked.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("certificatePolicies"))
    s.expect(ca, invalid("cert.policies-missing"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def ee_policies_missing(s: Scenario) -> None:
    """The EE certificate of a ROA has no certificate policies.

    Every certificate of the path needs the policy, the last one too.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.remove_field("certificatePolicies"))
    s.expect(roa, invalid("cert.policies-missing"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def policies_not_critical(s: Scenario) -> None:
    """The certificate policies of a CA certificate are not critical.

    They must be critical, so that software outside the RPKI does not use the certificate for
    something else.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, not_critical("certificatePolicies"))
    s.expect(ca, invalid("cert.policies-not-critical"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def other_policy(s: Scenario) -> None:
    """A CA certificate has a private policy instead of the RPKI's.

    Its issuer has not claimed to follow the RPKI's certificate policy, so it is no resource
    certificate.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, instead(x509.certificate_policies(PRIVATE_OID)))
    s.expect(ca, invalid("cert.policy"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def ee_any_policy(s: Scenario) -> None:
    """The policy of a ROA's EE certificate is anyPolicy.

    General path validation lets that stand for whatever policy is wanted. The profile demands the
    RPKI's own OID.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, instead(x509.certificate_policies(ANY_POLICY)))
    s.expect(roa, invalid("cert.policy"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def two_policies(s: Scenario) -> None:
    """A CA certificate has a private policy after the RPKI's.

    There must be exactly one policy. A validator that reads only the first, or searches the list
    for the RPKI's, misses the extra one.
    """
    ca = s.ta.ca("ca")
    second = der.sequence(policyIdentifier=der.oid(PRIVATE_OID))
    s.fault(ca, faults.add_field("certificatePolicies.value", "policy-2", second))
    s.expect(ca, invalid("cert.policy"))


@scenario(MUST, "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def no_policy(s: Scenario) -> None:
    """The certificate policies of a CA certificate are an empty list.

    A loop that rejects each wrong policy finds none to reject.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.empty_field("certificatePolicies.value"))
    s.expect(ca, invalid("cert.policy"))


@scenario(MUST, "RFC 7318 §2")
def cps_qualifier(s: Scenario) -> None:
    """The policy of a CA certificate points to a certification practice statement.

    RFC 6487 left it unclear whether a qualifier may appear. RFC 7318 allows exactly this one.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, qualified(cps(s)))
    s.expect(ca, valid())


@scenario(MUST, "RFC 7318 §2")
def ee_cps_qualifier(s: Scenario) -> None:
    """The policy of a ROA's EE certificate points to a certification practice statement.

    The qualifier is allowed in any resource certificate, whether or not those above it have one.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, qualified(cps(s)))
    s.expect(roa, valid())


@scenario(MUST, "RFC 7318 §2", "RFC 6487 §7.2")
def user_notice_qualifier(s: Scenario) -> None:
    """The policy of a CA certificate has a user notice.

    X.509 has two kinds of qualifier, and the RPKI allows only the other, the CPS pointer.
    """
    ca = s.ta.ca("ca")
    notice = der.sequence(explicitText=der.utf8("For routing only"))
    s.fault(ca, qualified(qualifier(USER_NOTICE, notice)))
    s.expect(ca, invalid("cert.policy-qualifier"))


@scenario(MUST, "RFC 7318 §2", "RFC 6487 §7.2")
def two_cps_qualifiers(s: Scenario) -> None:
    """The policy of a CA certificate has two CPS pointers.

    Each is of the permitted kind, but there may be only one.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, qualified(cps(s), cps(s, "translation")))
    s.expect(ca, invalid("cert.policy-qualifier"))
