"""The version and customer of an ASPA, and the EE certificate that vouches for the customer."""

from rpki_generator import der, faults, oids
from rpki_generator.payloads import Vap
from rpki_scenarios import MUST, Scenario, invalid, scenario, valid
from rpki_scenarios.aspa._parts import CUSTOMER, PROVIDER, specimen
from rpki_scenarios.resources._parts import AS_BOUNDARIES, lists, overlong


@scenario(
    MUST,
    "RFC 9286 §6.4",
    "RFC 9286 §4.2.2",
    transport="rsync",
    reports=("https://github.com/NICMx/FORT-validator/issues/155",),
)
def beside_roa_over_rsync(s: Scenario) -> None:
    """A manifest lists a ROA and a good ASPA, and both are served over rsync.

    Even a validator that does not implement ASPA has to fetch the file and check its hash. One
    whose rsync filter leaves out .asa files finds the ASPA missing, and loses the ROA.
    """
    ca = s.ta.ca("ca")
    s.extra(ca.aspa("a"))
    s.expect(ca.roa("a"), valid())


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §2", "RFC 6488 §3")
def content_type_of_a_roa(s: Scenario) -> None:
    """An ASPA is labelled as a ROA, both in eContentType and in the signed attribute.

    The signature covers the content type, not the file name. A validator that goes by the file name
    alone accepts as an ASPA something that the CA did not sign as one.
    """
    aspa = specimen(s)
    s.fault(
        aspa,
        faults.set_field("eContentType", der.oid(oids.ROA)),
        faults.set_field("signedAttrs.contentType.attrValues.value", der.oid(oids.ROA)),
    )
    s.expect(aspa, invalid("cms.wrong-content-type"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.1")
def version_absent(s: Scenario) -> None:
    """An ASPA leaves out its version.

    That means version 0, as in early drafts. Unlike a ROA, an ASPA has to spell out version 1.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.remove_field("version"))
    s.expect(aspa, invalid("aspa.version"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.1")
def version_2(s: Scenario) -> None:
    """An ASPA says that it is of version 2.

    A later version may give the same fields another meaning, so 1 is not a minimum.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.set_field("version", der.explicit(0, der.integer(2))))
    s.expect(aspa, invalid("aspa.version"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3")
def version_tagged_implicitly(s: Scenario) -> None:
    """An ASPA's version is 1, under an implicit tag.

    The ASN.1 module has explicit tags, so the INTEGER belongs inside the tag and not in its place.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.set_field("version", der.implicit(0, der.integer(1))))
    s.expect(aspa, invalid("aspa.malformed"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3")
def extra_field(s: Scenario) -> None:
    """An ASPA has a second list of providers after the first.

    The syntax has no extension marker. Ignoring the second list would output only half of what was
    signed.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.add_field("", "list", der.sequence_of([der.integer(65537)])))
    s.expect(aspa, invalid("aspa.malformed"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def bytes_after_content(s: Scenario) -> None:
    """A NULL follows an ASPA's content, inside the eContent and under the signature.

    The eContent is one ASProviderAttestation and nothing else. A decoder that stops at the end of
    the first value accepts signed octets that it has not read.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.append_bytes(der.NULL.der))
    s.expect(aspa, invalid("der.trailing-data"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def overlong_integers(s: Scenario) -> None:
    """Three ASPAs have an INTEGER of 2,000 octets: the version, the customer or the provider.

    The last eight octets of each hold the right value, so a validator that narrows them to a
    machine integer finds nothing wrong. They are also too long for some libraries to print.
    """
    for name, path, rule in (
        ("version", "version.value", "aspa.version"),
        ("customer", "customerASID", "aspa.customer-out-of-range"),
        ("provider", "providers.0", "aspa.provider-out-of-range"),
    ):
        aspa = s.ta.ca(name).aspa("a")
        s.fault(
            aspa.content, faults.edit_field(path, lambda n: overlong(int.from_bytes(n.content)))
        )
        s.expect(aspa, invalid(rule))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.2", "draft-ietf-sidrops-aspa-profile §4")
def customer_zero(s: Scenario) -> None:
    """An ASPA's customer is AS0, which its EE certificate and its CA hold.

    AS0 may be a provider, but a customer has to be positive.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.set_field("customerASID", der.integer(0)))
    s.fault(aspa.ee, faults.claims("AS0"))
    s.expect(aspa, invalid("aspa.customer-out-of-range"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def customer_beyond_32_bits(s: Scenario) -> None:
    """An ASPA's customer is 2^32 more than the AS number in its EE certificate.

    Truncated to 32 bits, the two would match.
    """
    aspa = specimen(s)
    s.fault(aspa.content, faults.set_field("customerASID", der.integer(2**32 + CUSTOMER)))
    s.expect(aspa, invalid("aspa.customer-out-of-range"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3")
def largest_customer(s: Scenario) -> None:
    """An ASPA's customer is AS4294967295.

    It takes five octets to encode, and is the largest AS number that the syntax allows.
    """
    aspa, customer = specimen(s), 2**32 - 1
    s.vary(aspa.content, faults.set_field("customerASID", der.integer(customer)))
    s.vary(aspa.ee, faults.claims(f"AS{customer}"))
    s.expect(aspa, valid(payloads=[Vap(customer, PROVIDER)]))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def customers_at_boundaries(s: Scenario) -> None:
    """Four ASPAs have the customers AS65535, AS65536, AS2147483647 and AS2147483648.

    The second does not fit in 16 bits, and the last is negative in a signed 32-bit integer. Each
    must match its EE certificate, and come out as it was signed.
    """
    ca = specimen(s).issuer
    for asn in AS_BOUNDARIES:
        s.expect(s.extra(ca.aspa(f"as{asn}", asn)), valid())


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def customer_outside_ee(s: Scenario) -> None:
    """An ASPA's EE certificate holds the provider's AS number, and not the customer's.

    The CA holds both. Only the customer may say who its providers are.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.claims(f"AS{PROVIDER}"))
    s.expect(aspa, invalid("aspa.customer-not-held"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_without_as_numbers(s: Scenario) -> None:
    """An ASPA's EE certificate holds addresses, and has no AS extension.

    The certificate holds addresses, as a ROA's would, but an ASPA's has to hold the customer's AS
    number.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.claims("192.0.2.0/24"))
    s.expect(aspa, invalid("aspa.ee-no-as-resources", "aspa.ee-has-ip-resources"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "RFC 6487 §4.8.11")
def ee_as_list_empty(s: Scenario) -> None:
    """An ASPA's EE certificate has an AS extension with an empty list.

    It has to hold exactly one AS number. A validator that reads the first element without counting
    finds none, and one that checks each element against the customer finds no mismatch.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, lists("asn"))
    s.expect(aspa, invalid("resources.as-empty"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_inherits(s: Scenario) -> None:
    """An ASPA's EE certificate inherits its AS numbers from a CA that holds the customer.

    The certificate has to name the customer itself.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.claims("asn=inherit"))
    s.expect(aspa, invalid("aspa.ee-not-single-asn"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_has_two_as_numbers(s: Scenario) -> None:
    """An ASPA's EE certificate lists the customer and one more AS number.

    Containing the customer was enough in earlier drafts. Now there has to be exactly one.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.also_claims("AS64502"))
    s.expect(aspa, invalid("aspa.ee-not-single-asn"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_has_range(s: Scenario) -> None:
    """An ASPA's EE certificate lists one range, which starts at the customer.

    It is a single element, but that element has to be an AS number.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.claims(f"AS{CUSTOMER}-AS64502"))
    s.expect(aspa, invalid("aspa.ee-not-single-asn"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_has_range_of_one(s: Scenario) -> None:
    """An ASPA's EE certificate writes the customer as a range from itself to itself.

    As a set that is exactly the customer, but no range element is allowed.
    """
    aspa, customer = specimen(s), der.integer(CUSTOMER)
    s.fault(aspa.ee, faults.set_field("asnum.0", der.sequence(min=customer, max=customer)))
    s.expect(aspa, invalid("aspa.ee-not-single-asn"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_has_addresses(s: Scenario) -> None:
    """Beside the customer, an ASPA's EE certificate lists addresses that the CA holds.

    An ASPA says nothing of addresses, and the IP extension has to be absent.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.also_claims("192.0.2.0/24"))
    s.expect(aspa, invalid("aspa.ee-has-ip-resources"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def ee_inherits_addresses(s: Scenario) -> None:
    """An ASPA's EE certificate has an IP extension that says ``inherit``.

    It lists no address, but it is the extension itself that is forbidden.
    """
    aspa = specimen(s)
    s.fault(aspa.ee, faults.also_claims("ipv4=inherit"))
    s.expect(aspa, invalid("aspa.ee-has-ip-resources"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "RFC 6488 §3")
def revoked_later(s: Scenario) -> None:
    """An ASPA that was valid is revoked, and stays on the manifest.

    The file is unchanged, so the validator has to check the CRL again to learn that the ASPA's
    payloads must be removed.
    """
    aspa = specimen(s)
    s.step("The ASPA is revoked")
    s.fault(aspa.ee, faults.revoked())
    s.expect(aspa, invalid("cert.revoked"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "RFC 6488 §3")
def bad_signature(s: Scenario) -> None:
    """An ASPA is signed with a key other than that of its EE certificate.

    In most validators the ASPA code is newer than the rest. It has to make all the checks that are
    made on other signed objects.
    """
    aspa = specimen(s)
    s.fault(aspa, faults.bad_signature())
    s.expect(aspa, invalid("cms.bad-signature"))
