"""The providers of one ASPA, and of several ASPAs for one customer."""

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, SHOULD, Scenario, either, invalid, scenario, valid
from rpki_scenarios.aspa._parts import CUSTOMER, PROVIDER, providers, relist, specimen

_TOO_MANY = invalid("aspa.too-many-providers")


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def no_providers(s: Scenario) -> None:
    """An ASPA's list of providers is empty.

    A customer without providers lists AS0. An empty list yields no customer-provider pair, so the
    payloads show only whether the validator keeps running and keeps the other ASPA.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([]))
    s.expect(aspa, invalid("aspa.no-providers"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def provider_negative(s: Scenario) -> None:
    """An ASPA lists -1 before a good provider.

    Dropping the bad entry does not help: a partial list makes good routes look like leaks.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([-1, PROVIDER]))
    s.expect(aspa, invalid("aspa.provider-out-of-range"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def provider_beyond_32_bits(s: Scenario) -> None:
    """After a good provider, an ASPA lists 2^32 + 65537.

    Truncated to 32 bits, the list would still be in ascending order.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([PROVIDER, 2**32 + 65537]))
    s.expect(aspa, invalid("aspa.provider-out-of-range"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §4")
def provider_with_address_family(s: Scenario) -> None:
    """An ASPA's provider is a SEQUENCE of an AS number and an address family.

    Early drafts let a provider be limited to one family. In version 1 it is a bare INTEGER.
    """
    aspa = specimen(s)
    limited = der.sequence(providerASID=der.integer(PROVIDER), afiLimit=der.octets(b"\0\1"))
    s.fault(aspa.content, faults.set_field("providers.0", limited))
    s.expect(aspa, invalid("aspa.malformed"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.3", "draft-ietf-sidrops-aspa-profile §4")
def customer_is_provider(s: Scenario) -> None:
    """An ASPA lists its customer between two other providers.

    No AS is its own provider. The ASPA is invalid as a whole.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([64496, CUSTOMER, PROVIDER]))
    s.expect(aspa, invalid("aspa.customer-is-provider"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.3", "draft-ietf-sidrops-aspa-profile §4")
def providers_unsorted(s: Scenario) -> None:
    """The last two of an ASPA's three providers are in descending order.

    For a ROA, order is a recommendation. For an ASPA it is a condition of validity.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([64496, 65537, PROVIDER]))
    s.expect(aspa, invalid("aspa.providers-not-sorted"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.3", "draft-ietf-sidrops-aspa-profile §4")
def provider_repeated(s: Scenario) -> None:
    """An ASPA lists one provider twice in a row.

    The list is sorted, but each provider has to be strictly greater than the one before.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([PROVIDER, PROVIDER]))
    s.expect(aspa, invalid("aspa.duplicate-provider"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.3", "draft-ietf-sidrops-aspa-profile §4")
def as0_beside_provider(s: Scenario) -> None:
    """An ASPA lists AS0 and a real provider.

    AS0 says that there are no providers, so the ASPA contradicts itself.
    """
    aspa = specimen(s)
    s.fault(aspa.content, providers([0, PROVIDER]))
    s.expect(aspa, invalid("aspa.as0-not-alone"))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3.3", "draft-ietf-sidrops-aspa-profile §5.2")
def as0_alone(s: Scenario) -> None:
    """An ASPA's only provider is AS0.

    This is how a network says that it buys no transit, which differs from having no ASPA.
    """
    aspa = specimen(s)
    s.expect(aspa, valid(payloads=relist(s, aspa, [0])))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §3", "draft-ietf-sidrops-aspa-profile §3.3")
def providers_of_every_size(s: Scenario) -> None:
    """An ASPA's providers run from AS1 to AS4294967295, across each boundary of 8, 16 and 31 bits.

    They ascend as unsigned numbers, though not as text or as signed 32-bit integers.
    """
    aspa = specimen(s)
    asns = [1, 255, 256, 65535, 65536, 2**31 - 1, 2**31, 2**32 - 1]
    s.expect(aspa, valid(payloads=relist(s, aspa, asns)))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4")
def mutual_providers(s: Scenario) -> None:
    """Two ASes under different CAs each name the other as a provider.

    Neither CA holds the provider's AS number, and neither needs to. Each ASPA is validated on its
    own, so the cycle is no error.
    """
    one = s.ta.ca("one", "192.0.2.0/24, AS64500").aspa("a", 64500, [PROVIDER])
    other = s.ta.ca("other", "198.51.100.0/24, AS64501").aspa("a", 64501, [64500])
    s.expect(one, valid(payloads=relist(s, one, [64501])))
    s.expect(other, valid())


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "draft-ietf-sidrops-aspa-profile §5.2")
def two_for_one_customer(s: Scenario) -> None:
    """Two CAs each have an ASPA for one customer, with providers that partly differ.

    One ASPA is recommended, but there are two while a customer moves from one CA to another. Both
    are valid, and letting either overwrite the other loses a provider.
    """
    first = specimen(s)
    second = s.ta.ca("other").aspa("a", CUSTOMER, [65538])
    s.expect(first, valid(payloads=relist(s, first, [PROVIDER, 65537])))
    s.expect(second, valid(payloads=relist(s, second, [65537, 65538])))


@scenario(OPEN, "draft-ietf-sidrops-aspa-profile §5.2")
def as0_merged_with_provider(s: Scenario) -> None:
    """One ASPA lists only AS0, and another for the same customer lists a real provider.

    Both are valid. The draft says to drop AS0 when the two are merged, but not with a MUST, and
    merging may be left to a later stage. The real provider is in the output either way.
    """
    real = specimen(s)
    none = real.issuer.aspa("none", CUSTOMER, [65537])
    s.expect(none, either(valid(payloads=[]), valid(payloads=relist(s, none, [0]))))
    s.expect(real, valid())


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "draft-ietf-sidrops-aspa-profile §5.2")
def invalid_beside_valid(s: Scenario) -> None:
    """A customer has a valid ASPA, and an expired one with another provider.

    The expired ASPA does not add its provider, and does not invalidate the other ASPA.
    """
    good = specimen(s)
    expired = good.issuer.aspa("expired", CUSTOMER, [65537])
    s.fault(expired.ee, faults.expired())
    s.expect(expired, invalid("cert.expired"))
    s.expect(good, valid())


@scenario(OPEN, "draft-ietf-sidrops-aspa-profile §5.5")
def four_thousand_providers(s: Scenario) -> None:
    """An ASPA lists 4,000 providers, the lowest bound that the draft suggests.

    A validator may have chosen a lower limit. It outputs all the providers or none, and never a
    part of the list.
    """
    aspa = specimen(s)
    payloads = relist(s, aspa, range(PROVIDER, PROVIDER + 4000))
    s.expect(aspa, either(valid(payloads=payloads), _TOO_MANY))


@scenario(SHOULD, "draft-ietf-sidrops-aspa-profile §5.5")
def too_many_providers(s: Scenario) -> None:
    """An ASPA lists 16,381 providers, one more than fit in a PDU for routers.

    Validators should limit the number of providers, and should output nothing for a customer that
    exceeds the limit.
    """
    aspa = specimen(s)
    payloads = relist(s, aspa, range(PROVIDER, PROVIDER + 16_381))
    s.expect(aspa, either(_TOO_MANY, valid(payloads=payloads)))


@scenario(SHOULD, "draft-ietf-sidrops-aspa-profile §5.5")
def too_many_beside_few(s: Scenario) -> None:
    """A customer has one ASPA with 16,381 providers, and another with a single one.

    The limit applies per customer, not per ASPA. Keeping only the short ASPA would give routers a
    partial list, so both should be rejected.
    """
    short = specimen(s)
    long = short.issuer.aspa("long", CUSTOMER, [65537])
    payloads = relist(s, long, range(65537, 65537 + 16_381))
    s.expect(long, either(_TOO_MANY, valid(payloads=payloads)))
    s.expect(short, either(_TOO_MANY, valid()))


@scenario(SHOULD, "draft-ietf-sidrops-aspa-profile §5.5")
def too_many_once_merged(s: Scenario) -> None:
    """A customer has three ASPAs, each with 3,400 providers that the others lack.

    Each is below the lowest bound that the draft suggests, and together they exceed the highest.
    The bound applies to the merged list, so all three should be rejected.
    """
    ca = specimen(s).issuer
    for number in range(3):
        aspa = ca.aspa(f"part-{number}", 64502, [PROVIDER + number])
        first = PROVIDER + number * 3400
        payloads = relist(s, aspa, range(first, first + 3400))
        s.expect(aspa, either(_TOO_MANY, valid(payloads=payloads)))


@scenario(MUST, "draft-ietf-sidrops-aspa-profile §4", "draft-ietf-sidrops-aspa-profile §5.2")
def provider_replaced(s: Scenario) -> None:
    """An ASPA is reissued with another provider, and then with only AS0.

    Providers are merged across the ASPAs that are valid now, and not across runs.
    """
    aspa = specimen(s)
    s.step("The customer changes its provider")
    s.expect(aspa, valid(payloads=relist(s, aspa, [65537])))
    s.step("The customer has no provider")
    s.expect(aspa, valid(payloads=relist(s, aspa, [0])))
