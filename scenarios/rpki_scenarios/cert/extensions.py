"""The list of extensions: none, unknown ones, repeats and order."""

from rpki_generator import der, faults, x509
from rpki_scenarios import (
    MUST,
    OPEN,
    Scenario,
    either,
    invalid,
    scenario,
    valid,
)
from rpki_scenarios.cert._parts import DNS_NAME, faulty_cas, private_extension


@scenario(MUST, "RFC 6487 §4.8", "RFC 6487 §7.2")
def no_extensions(s: Scenario) -> None:
    """A .cer file holds a version 3 certificate without extensions.

    That is valid X.509, but not a resource certificate. Code that assumes the list of extensions is
    present must not crash.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.remove_field("extensions"))
    s.expect(ca, invalid("cert.no-extensions"))


@scenario(MUST, "RFC 6487 §4.8", "RFC 5280 §4.2")
def extensions_in_reverse_order(s: Scenario) -> None:
    """The extensions of a CA certificate come in reverse order.

    No order is prescribed. Here the resources come before the policy and the basic constraints that
    say how to read them.
    """
    ca = s.ta.ca("ca")
    s.vary(ca, faults.reverse_fields("extensions.value"))
    s.expect(ca, valid())


@scenario(MUST, "RFC 6487 §4.8", "RFC 5280 §4.2")
def ee_extensions_in_reverse_order(s: Scenario) -> None:
    """The extensions of a ROA's EE certificate come in reverse order.

    Each CA implementation has an order of its own, and a validator may depend on none.
    """
    roa = s.ta.ca("ca").roa("a")
    s.vary(roa.ee, faults.reverse_fields("extensions.value"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 6487 §4.8", "RFC 5280 §4.2")
def unknown_critical_extension(s: Scenario) -> None:
    """A CA certificate has a critical extension that nobody knows.

    By marking it critical the issuer says that the certificate must not be used without
    understanding it.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, private_extension(is_critical=True))
    s.expect(ca, invalid("cert.unknown-critical-extension"))


@scenario(MUST, "RFC 6487 §4.8", "RFC 5280 §4.2")
def ee_unknown_critical_extension(s: Scenario) -> None:
    """The EE certificate of a ROA has a critical extension that nobody knows.

    It might restrict what the key may sign, so the ROA must be rejected.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, private_extension(is_critical=True))
    s.expect(roa, invalid("cert.unknown-critical-extension"))


@scenario(OPEN, "RFC 6487 §4.8", "RFC 6487 §1", "RFC 6487 §9")
def unknown_extension(s: Scenario) -> None:
    """A CA certificate has a non-critical extension that nobody knows.

    RFC 6487 §4.8 lets a relying party ignore it. Elsewhere the same RFC says that other extensions
    must be absent, and that such certificates are rejected.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, private_extension(is_critical=False))
    s.expect(ca, either(valid("cert.unknown-extension"), invalid("cert.unknown-extension")))


@scenario(OPEN, "RFC 6487 §4.8", "RFC 6487 §1", "RFC 6487 §9")
def ee_subject_alt_name(s: Scenario) -> None:
    """The EE certificate of a ROA has a subject alternative name.

    The extension is ordinary X.509 and not critical, but outside the profile. RFC 6487 both forbids
    it and lets a validator that does not know it ignore it.
    """
    roa = s.ta.ca("ca").roa("a")
    names = x509.extension("subjectAltName", "2.5.29.17", der.sequence(dNSName=DNS_NAME))
    s.fault(roa.ee, faults.add_extension(names))
    s.expect(roa, either(valid("cert.unknown-extension"), invalid("cert.unknown-extension")))


@scenario(MUST, "RFC 6487 §9", "RFC 6487 §4.8", "RFC 6487 §7.2")
def name_constraints(s: Scenario) -> None:
    """A CA certificate has critical name constraints.

    A general X.509 library knows this extension, and so does not refuse it as unknown. The RPKI
    profile has no place for it.
    """
    ca = s.ta.ca("ca")
    permitted = der.implicit(0, der.sequence(subtree=der.sequence(base=DNS_NAME)))
    value = der.sequence(permittedSubtrees=permitted)
    extension = x509.extension("nameConstraints", "2.5.29.30", value, critical=True)
    s.fault(ca, faults.add_extension(extension))
    s.expect(ca, invalid("cert.unknown-critical-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4", "RFC 6487 §7.2")
def key_usage_twice(s: Scenario) -> None:
    """A CA certificate has the same key usage extension twice.

    No extension may occur more than once, even where the copies agree.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.repeat_field("keyUsage"))
    s.expect(ca, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4", "RFC 6487 §7.2")
def ee_ski_twice(s: Scenario) -> None:
    """The EE certificate of a ROA has its subject key identifier twice.

    A parser that stores each extension as it comes overwrites the first, and sees nothing wrong.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.repeat_field("subjectKeyIdentifier"))
    s.expect(roa, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4", "RFC 6487 §7.2")
def sia_twice(s: Scenario) -> None:
    """A CA certificate has its subject information access twice.

    If that were allowed, the copies could differ, and validators would fetch from different places.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.repeat_field("subjectInfoAccess"))
    s.expect(ca, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.9", "RFC 6487 §7.2")
def policies_twice(s: Scenario) -> None:
    """A CA certificate has the certificate policies extension twice.

    Each copy has exactly one policy, so a check of either copy alone passes.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.repeat_field("certificatePolicies"))
    s.expect(ca, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.6", "RFC 6487 §7.2")
def ee_crldp_twice(s: Scenario) -> None:
    """The EE certificate of a ROA has its CRL distribution points twice.

    Each copy has the single distribution point that the profile allows, but the extension may occur
    only once.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.repeat_field("cRLDistributionPoints"))
    s.expect(roa, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def aia_twice(s: Scenario) -> None:
    """A CA certificate has its authority information access twice.

    A validator that walks down the tree has no use for this extension, and may not notice the
    repeat.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.repeat_field("authorityInfoAccess"))
    s.expect(ca, invalid("cert.duplicate-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.4", "RFC 6487 §7.2")
def key_usage_malformed(s: Scenario) -> None:
    """The key usage of a CA certificate is an OCTET STRING.

    The octets are those of the right BIT STRING. A critical extension that cannot be processed
    makes the certificate invalid.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.retag("keyUsage.value", der.OCTET_STRING))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.1", "RFC 6487 §7.2")
def basic_constraints_malformed(s: Scenario) -> None:
    """The basic constraints of a CA certificate are a bare BOOLEAN.

    The SEQUENCE around the cA flag is missing, so the extension cannot be read.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.set_field("basicConstraints.value", der.TRUE))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4.8.7", "RFC 6487 §7.2")
def ee_aia_malformed(s: Scenario) -> None:
    """The authority information access of a ROA's EE certificate is a bare string.

    The extension is not critical, but it is required, and the access description that it must hold
    is missing.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa.ee, faults.set_field("authorityInfoAccess.value", der.ia5(roa.issuer.uri)))
    s.expect(roa, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 6487 §4.8.8.1", "RFC 6487 §7.2")
def sia_empty_value(s: Scenario) -> None:
    """The subject information access of a CA certificate has an extnValue of no octets.

    The extension is present, but decoding it yields nothing. A validator must reject the
    certificate and carry on.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.empty_field("subjectInfoAccess.extnValue"))
    s.expect(ca, invalid("cert.malformed-extension"))


@scenario(MUST, "RFC 5280 §4.2", "RFC 6487 §4", "RFC 6487 §7.2")
def constraints_or_aki_twice(s: Scenario) -> None:
    """One CA certificate has its basic constraints twice, and another its AKI.

    A validator that looks for repeats extension by extension needs the check for these two as well.
    """
    faulty_cas(
        s,
        "cert.duplicate-extension",
        constraints=faults.repeat_field("basicConstraints"),
        aki=faults.repeat_field("authorityKeyIdentifier"),
    )
