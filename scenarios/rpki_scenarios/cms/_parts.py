"""Algorithm identifiers and attributes for the CMS scenarios."""

from rpki_generator import der, faults
from rpki_generator.der import Node
from rpki_generator.tree.objects.signed import attribute

DATA = der.oid("1.2.840.113549.1.7.1")
SHA1 = der.sequence(algorithm=der.oid("1.3.14.3.2.26"))
SHA512 = der.sequence(algorithm=der.oid("2.16.840.1.101.3.4.2.3"))


def extra_attribute(name: str, oid: str, value: Node) -> faults.Fault:
    return faults.add_field("signedAttrs", name, attribute(oid, value))


def signing_time(value: Node) -> faults.Fault:
    return faults.set_field("signingTime.attrValues.value", value)
