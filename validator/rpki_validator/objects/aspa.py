"""Autonomous system provider authorizations (draft-ietf-sidrops-aspa-profile §3, §4)."""

from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from rpki_validator.findings import Findings
from rpki_validator.objects import cms, oids, schemas
from rpki_validator.objects.delegation import Delegation
from rpki_validator.objects.reader import Reader
from rpki_validator.resources import MAX_ASN, ResourceSet, covers
from rpki_validator.rules import aspa as rules
from rpki_validator.wording import number

MAX_PROVIDERS = 10_000
"""The highest bound that §5.5 suggests."""


class Aspa(NamedTuple):
    customer: int
    providers: tuple[int, ...]

    def check(self, time: datetime, verified: ResourceSet, findings: Findings) -> None:
        if not covers(verified.asn, self.customer, self.customer):
            found = f"the EE certificate's verified resources lack AS{self.customer}"
            findings.report(rules.CUSTOMER_NOT_HELD, found)


def _read(reader: Reader, data: bytes) -> Aspa | None:
    content = reader.decode(
        schemas.ASProviderAttestation, data, rules.MALFORMED, "ASProviderAttestation"
    )
    if content is None:
        return None
    if content.version != 1:
        found = "absent" if content.version is None else number(content.version)
        reader.report(rules.VERSION, f"version is {found}")
    customer = content.customerASID
    providers = _read_providers(reader, content.providers)
    if not 1 <= customer <= MAX_ASN:
        reader.report(rules.CUSTOMER_OUT_OF_RANGE, f"customerASID is {number(customer)}")
        return None
    if customer in providers:
        reader.report(rules.CUSTOMER_IS_PROVIDER, f"AS{customer} is its own provider")
    return Aspa(customer, providers)


def _read_providers(reader: Reader, listed: list[int]) -> tuple[int, ...]:
    """§3.3"""
    if not listed:
        reader.report(rules.NO_PROVIDERS, "providers is empty")
    if len(listed) > MAX_PROVIDERS:
        reader.report(rules.TOO_MANY_PROVIDERS, f"there are {len(listed)} providers")
    providers = []
    for asn in listed:
        if 0 <= asn <= MAX_ASN:
            providers.append(asn)
        else:
            reader.report(rules.PROVIDER_OUT_OF_RANGE, f"a provider is {number(asn)}")
    for before, after in pairwise(providers):
        if after < before:
            reader.report(rules.PROVIDERS_NOT_SORTED, f"AS{after} follows AS{before}")
    for before, after in pairwise(sorted(providers)):
        if after == before:
            reader.report(rules.DUPLICATE_PROVIDER, f"AS{after} is listed more than once")
    if 0 in providers and any(providers):
        reader.report(rules.AS0_NOT_ALONE, f"AS0 is listed beside AS{max(providers)}")
    return tuple(sorted(set(providers)))


def _check_ee(reader: Reader, ee: Delegation) -> None:
    """§4"""
    ranges = ee.claim.asn
    if not ee.has_as:
        reader.report(rules.EE_NO_AS_RESOURCES, "the EE certificate has no AS resources extension")
    elif ranges is None:
        reader.report(rules.EE_NOT_SINGLE_ASN, "the EE certificate inherits its AS numbers")
    elif ee.has_as_range or (ranges and ranges[0][0] != ranges[-1][1]):
        found = f"the EE certificate has {ResourceSet(asn=ranges)} as a range or as several ids"
        reader.report(rules.EE_NOT_SINGLE_ASN, found)
    if ee.has_ip:
        reader.report(rules.EE_HAS_IP_RESOURCES, "the EE certificate has an IP resources extension")


def _syntax() -> Any:
    from pyasn1.type import namedtype, tag, univ

    explicit = tag.Tag(tag.tagClassContext, tag.tagFormatSimple, 0)
    fields = namedtype.NamedTypes(
        namedtype.OptionalNamedType("version", univ.Integer().subtype(explicitTag=explicit)),
        namedtype.NamedType("customerASID", univ.Integer()),
        namedtype.NamedType("providers", univ.SequenceOf(componentType=univ.Integer())),
    )
    return univ.Sequence(componentType=fields)


ASPA = cms.SignedType(
    name="aspa",
    extension=".asa",
    content_type=oids.define("1.2.840.113549.1.9.16.1.49", "id-ct-ASPA"),
    content=Aspa,
    read_content=_read,
    check_ee=_check_ee,
    syntax=_syntax,
)
