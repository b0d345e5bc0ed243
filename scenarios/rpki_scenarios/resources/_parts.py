"""Helpers that encode resource extensions directly, and state the outcome under each profile."""

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_generator.faults import Fault
from rpki_generator.resources import encode_block, parse_block
from rpki_generator.tree.objects.base import Object
from rpki_generator.tree.objects.ca import Ca
from rpki_scenarios import TRIMMING, Scenario, invalid, unreached, valid

KEPT = "192.0.2.0/24"
MOVED = "198.51.100.0/24"
BOTH = f"{KEPT}, {MOVED}"
AS_BOUNDARIES = 2**16 - 1, 2**16, 2**31 - 1, 2**31


def overlong(value: int) -> Node:
    """An INTEGER of 2,000 octets, which is ``value`` once narrowed to a machine integer."""
    return der.integer(256**1999 + value)


def block(text: str) -> Node:
    """One prefix, address range, AS number or AS range, in its canonical encoding."""
    return encode_block(*parse_block(text))


def lists(family: str, *blocks: str | Node) -> Fault:
    """Write these blocks for ``ipv4``, ``ipv6`` or ``asn``, neither sorted nor merged."""
    path = "asnum.value" if family == "asn" else f"{family}.ipAddressChoice"
    value = der.sequence_of([block(each) if isinstance(each, str) else each for each in blocks])
    shown = ", ".join(each if isinstance(each, str) else each.der.hex() for each in blocks)
    return faults.edit_field(path, lambda _: value, f"lists {shown or 'nothing'} for {family}")


def with_as(addresses: str) -> str:
    """These addresses and an AS number. A CA without one is a variation with its own scenario."""
    return f"{addresses}, AS64511"


def two_of_a_kind(s: Scenario, held: str, inherited: str) -> tuple[Ca, Ca]:
    """Two CAs that hold one kind of resource, with the two forms that their manifests can take.

    The first manifest's EE certificate inherits only that kind, and is valid by every RFC. The
    second also inherits what its CA lacks, as published manifests do. RFC 6487 §7.1 allows that,
    and RFC 3779 §2.3 and §3.3 do not. If both CAs give the same payload, either form suffices.
    """
    strict, usual = (s.ta.ca(name, f"{KEPT}, AS64500") for name in ("ca", "other"))
    for ca in (strict, usual):
        s.vary(ca, faults.claims(held))
        s.expect(ca, valid())
    s.vary(strict.manifest, faults.claims(inherited))
    s.vary(usual.manifest, faults.claims("inherit"))
    return strict, usual


def lineage(s: Scenario, resources: str) -> tuple[Ca, Ca]:
    """A parent and its child, which both hold exactly these resources."""
    parent = s.ta.ca("parent", resources)
    return parent, parent.ca("child", resources)


def expect_overclaim(s: Scenario, certified: Object) -> None:
    """Expect an overclaiming certificate to be invalid, or valid under a profile that trims it.

    To trim is to ignore the resources that the issuer lacks, as the validation-update drafts do.
    """
    s.expect(
        certified, invalid("resources.overclaim"), under={TRIMMING: valid("resources.trimmed")}
    )


def expect_not_held(s: Scenario, product: Object, rule: str = "roa.prefix-not-held") -> None:
    """Expect an object to be invalid because its EE certificate overclaims.

    A profile that trims rejects it too, by ``rule``: its payload needs the trimmed resources.
    """
    s.expect(product, invalid("resources.overclaim"), under={TRIMMING: invalid(rule)})


def expect_lost(s: Scenario, product: Object, rule: str = "roa.prefix-not-held") -> None:
    """Expect an object below an overclaiming CA to be unreached.

    A profile that trims reaches it, but rejects it by ``rule``: it needs the trimmed resources.
    """
    s.expect(product, unreached(), under={TRIMMING: invalid(rule)})
