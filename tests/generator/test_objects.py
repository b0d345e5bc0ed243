"""Healthy objects are DER, say what was asked, and carry good signatures."""

import hashlib
from datetime import timedelta, timezone

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from pyasn1.codec.der import encoder
from pyasn1.type import namedtype, tag, univ
from pyasn1_modules import rfc3779, rfc5280, rfc5652, rfc6482, rfc6486

from generator.decoding import NOW, content, decode, ee_certificate, full_tree, publish, signed_data
from rpki_generator.keys import RsaKey

CERTIFICATES = ["anchor", "ca", "heir", "router"]
SIGNED = ["roa", "aspa", "ghostbusters", "manifest"]
EXTENSIONS = {
    **rfc5280.certificateExtensionsMap,
    rfc5280.id_pe_subjectInfoAccess: rfc5280.SubjectInfoAccessSyntax(),
}


class Aspa(univ.Sequence):
    """pyasn1-modules has no schema for it."""

    componentType = namedtype.NamedTypes(
        namedtype.NamedType(
            "version",
            univ.Integer().subtype(
                explicitTag=tag.Tag(tag.tagClassContext, tag.tagFormatConstructed, 0)
            ),
        ),
        namedtype.NamedType("customer", univ.Integer()),
        namedtype.NamedType("providers", univ.SequenceOf(univ.Integer())),
    )


@pytest.fixture(scope="module")
def built():
    tree, objects = full_tree()
    mirror = publish(tree).mirror
    return objects, {name: mirror[made.uri] for name, made in objects.items()}, mirror


def certificate_of(files, name):
    return ee_certificate(files[name]) if name in SIGNED else files[name]


@pytest.mark.parametrize("name", CERTIFICATES + SIGNED)
def test_certificates_are_der_down_to_each_extension(built, name):
    certificate = decode(certificate_of(built[1], name), rfc5280.Certificate())
    extensions = certificate["tbsCertificate"]["extensions"]
    for extension in extensions:
        decode(extension["extnValue"], EXTENSIONS[extension["extnID"]])
    resources = {rfc3779.id_pe_ipAddrBlocks, rfc3779.id_pe_autonomousSysIds}
    assert resources & {extension["extnID"] for extension in extensions}


@pytest.mark.parametrize("name", CERTIFICATES + SIGNED)
def test_certificates_verify_under_their_issuer(built, name):
    objects, files, mirror = built
    issuer = x509.load_der_x509_certificate(mirror[objects[name].issuer.uri])
    certificate = x509.load_der_x509_certificate(certificate_of(files, name))
    certificate.verify_directly_issued_by(issuer)
    assert certificate.not_valid_before_utc < NOW < certificate.not_valid_after_utc


def test_the_crl_is_der_and_verifies(built):
    files = built[1]
    decode(files["crl"], rfc5280.CertificateList())
    crl = x509.load_der_x509_crl(files["crl"])
    assert crl.is_signature_valid(x509.load_der_x509_certificate(files["ca"]).public_key())
    assert crl.last_update_utc < NOW < crl.next_update_utc


@pytest.mark.parametrize("name", SIGNED)
def test_signed_objects_verify_under_their_ee_certificate(built, name):
    data = built[1][name]
    signed = signed_data(data)
    (signer,) = signed["signerInfos"]
    key = x509.load_der_x509_certificate(ee_certificate(data)).public_key()
    as_a_set = b"\x31" + encoder.encode(signer["signedAttrs"])[1:]
    key.verify(bytes(signer["signature"]), as_a_set, padding.PKCS1v15(), hashes.SHA256())
    attributes = {a["attrType"]: a["attrValues"][0] for a in signer["signedAttrs"]}
    digest = decode(attributes[rfc5652.id_messageDigest], univ.OctetString())
    assert digest == hashlib.sha256(bytes(signed["encapContentInfo"]["eContent"])).digest()


def test_a_roa_says_what_was_asked(built):
    roa = content(built[1]["roa"], rfc6482.RouteOriginAttestation())
    (ipv4,), (ipv6,) = (family["addresses"] for family in roa["ipAddrBlocks"])
    assert roa["asID"] == 64496
    assert (ipv4["address"].asOctets().hex(), ipv4["maxLength"]) == ("c00002", 26)
    assert (ipv6["address"].asOctets().hex(), ipv6["maxLength"].isValue) == ("20010db80001", False)


def test_an_aspa_says_what_was_asked(built):
    aspa = content(built[1]["aspa"], Aspa())
    assert (aspa["version"], aspa["customer"], *aspa["providers"]) == (1, 64500, 64501, 64502)


def test_a_manifest_lists_every_other_file_of_its_directory(built):
    objects, files, mirror = built
    manifest, directory = content(files["manifest"], rfc6486.Manifest()), objects["ca"].directory
    listed = {directory + str(e["file"]): e["hash"].asOctets() for e in manifest["fileList"]}
    assert listed == {
        uri: hashlib.sha256(data).digest()
        for uri, data in mirror.items()
        if uri.startswith(directory) and uri != objects["manifest"].uri
    }


def test_the_same_seed_and_moment_give_the_same_bytes():
    elsewhere = NOW.astimezone(timezone(timedelta(hours=-9, minutes=-30)))
    assert publish(full_tree()[0]) == publish(full_tree(time=elsewhere)[0])


def test_another_seed_changes_every_file():
    first, second = (publish(full_tree(seed=seed)[0]).mirror for seed in (1, 2))
    assert first.keys() == second.keys()
    assert not set(first.values()) & set(second.values())


@pytest.mark.parametrize(
    ("bits", "exponent", "digest"),
    [
        (2048, 65537, hashes.SHA256),
        (1024, 65537, hashes.SHA1),
        (2048, 3, hashes.SHA384),
        (4096, 65539, hashes.SHA512),
    ],
)
def test_keys_have_the_size_asked_for_and_sign(bits, exponent, digest):
    for label in map(str, range(20)):
        key = RsaKey(label, bits, exponent)
        public = rsa.RSAPublicNumbers(exponent, key.modulus).public_key()
        assert public.key_size == bits
        public.verify(key.sign(b"text", digest.name), b"text", padding.PKCS1v15(), digest())


def test_every_label_has_its_own_key():
    assert len({RsaKey(str(label)).modulus for label in range(5000)}) == 5000


@pytest.mark.parametrize(
    ("held", "inherited"),
    [
        ("192.0.2.0/24", "ipv4=inherit, asn=inherit"),
        ("2001:db8::/48, AS64496", "ipv6=inherit, asn=inherit"),
        ("AS64496", "ipv4=inherit, ipv6=inherit, asn=inherit"),
    ],
)
def test_a_manifest_inherits_in_both_extensions_whatever_its_ca_holds(held, inherited):
    tree, _ = full_tree()
    assert str(tree.ta.ca("partial", held).manifest.resources) == inherited
