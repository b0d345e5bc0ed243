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
    """These addresses and an AS number.

    Some validators require both resource extensions in a manifest's EE certificate, and the
    generator gives that certificate the same extensions as its CA. The AS number keeps this from
    affecting scenarios that are not about a missing extension.
    """
    return f"{addresses}, AS64511"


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
