"""Reading what the generator wrote, with decoders that share no code with it."""

from datetime import UTC, datetime

from pyasn1.codec.der import decoder, encoder
from pyasn1_modules import rfc5652

from rpki_generator import Publisher, Tree

NOW = datetime(2026, 3, 1, 12, tzinfo=UTC)


def decode(data, schema):
    """Decode all of `data`, and check that DER gives the same bytes back."""
    value, rest = decoder.decode(bytes(data), asn1Spec=schema)
    assert not rest
    assert encoder.encode(value) == bytes(data)
    return value


def signed_data(data):
    return decode(decode(data, rfc5652.ContentInfo())["content"], rfc5652.SignedData())


def ee_certificate(data):
    return encoder.encode(signed_data(data)["certificates"][0]["certificate"])


def content(data, schema):
    return decode(signed_data(data)["encapContentInfo"]["eContent"], schema)


def full_tree(**options):
    """A tree with an object of every kind, and its objects by name."""
    tree = Tree(**{"seed": 1, "time": NOW, **options})
    ca = tree.ta.ca("ca")
    return tree, {
        "anchor": tree.ta,
        "ca": ca,
        "heir": ca.ca("heir", "inherit"),
        "roa": ca.roa("a", "192.0.2.0/24-26", "2001:db8:1::/48", asn=64496),
        "other": ca.roa("b"),
        "aspa": ca.aspa("a", 64500, [64501, 64502]),
        "router": ca.router("r", 64503),
        "ghostbusters": ca.ghostbusters("g"),
        "manifest": ca.manifest,
        "crl": ca.crl,
    }


def publish(tree):
    return Publisher(tree).publish().publication
