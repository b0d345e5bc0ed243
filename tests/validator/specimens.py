"""One healthy object of each type, and the means to damage it and judge the result."""

from datetime import UTC, datetime
from functools import cache

from cryptography.x509 import ObjectIdentifier

from rpki_generator import Publisher, Tree
from rpki_validator.objects import (
    Context,
    ObjectType,
    ber,
    check_issued,
    check_trust_anchor,
    decode,
    judge,
    type_of,
)
from rpki_validator.objects.schemas import encode_der

NOW = datetime(2030, 1, 1, tzinfo=UTC)
NAMES = ("ta.cer", "ca.cer", "router.cer", "ca.crl", "ca.mft", "a.roa", "a.asa", "a.gbr")


def publish(change=lambda objects: None):
    """The bytes of each object by its name in NAMES, after `change` has modified the tree."""
    tree = Tree(seed=1, time=NOW)
    ca = tree.ta.ca("ca")
    members = (
        *(tree.ta, ca, ca.router("router", 64497), ca.crl, ca.manifest),
        *(ca.roa("a", "192.0.2.0/24", asn=64496), ca.aspa("b", 64498, [1, 2])),
        ca.ghostbusters("c"),
    )
    objects = dict(zip(NAMES, members, strict=True))
    change(objects)
    files = dict(Publisher(tree).publish().publication.mirror)
    return {name: files[each.uri] for name, each in objects.items()}


healthy = cache(publish)


def summarize(name, data, files=None):
    if name == "ta.cer":
        return check_trust_anchor(data)
    issuer = (files or healthy())["ta.cer" if name == "ca.cer" else "ca.cer"]
    ca = decode(issuer, ObjectType.CERTIFICATE).summary.content
    return check_issued(decode(data, type_of(name)), ca)


def rules(summary, *ignored, **context):
    context = Context(NOW, dict.fromkeys(ignored))._replace(**context)
    return {finding.rule for finding in judge(summary, context).findings.items}


def rules_alone(name, data, *ignored):
    """Check the object without its issuer, since editing it broke the issuer's signature."""
    return rules(decode(data, type_of(name)).summary, *ignored)


def tlv(tag, *parts):
    return ber.wrap(bytes([tag]), b"".join(parts))


def seq(*parts):
    return tlv(0x30, *(part if isinstance(part, bytes) else encode_der(part) for part in parts))


def bits(text):
    """A BIT STRING from binary digits."""
    padded = text + "0" * (-len(text) % 8)
    return tlv(3, bytes([-len(text) % 8]), int(padded or "0", 2).to_bytes(len(padded) // 8))


def oid(dotted):
    return encode_der(ObjectIdentifier(dotted))


def elements(element):
    yield element
    for child in element.children:
        yield from elements(child)


def tree_of(data):
    return ber.parse(data, 32).root


def with_extension(data, extension, value=None, *, critical=None):
    """Replace or add an extension. Without a value, remove it; with ..., keep its value."""
    root = tree_of(data)
    ski_or_aki = (oid("2.5.29.14"), oid("2.5.29.35"))
    holder = next(
        each
        for each in elements(root)
        if any(child.children and child.children[0].der() in ski_or_aki for child in each.children)
    )
    old = [each for each in holder.children if each.children[0].der() == encode_der(extension)]
    holder.children = [each for each in holder.children if each not in old]
    if value is ...:
        value = old[0].children[-1].content
    if critical is None:
        critical = bool(old) and len(old[0].children) == 3
    if value is not None:
        holder.children.append(tree_of(seq(extension, *[True][:critical], tlv(4, value))))
    return root.der()
