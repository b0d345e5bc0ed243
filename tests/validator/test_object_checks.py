"""Each defect trips its own rule and no other, and unusual legal forms trip none."""

import pytest

from rpki_validator.objects import SIGNED_TYPES, ObjectType, decode, oids
from rpki_validator.objects.reader import Reader
from validator.specimens import (
    NAMES,
    bits,
    healthy,
    oid,
    rules,
    rules_alone,
    seq,
    summarize,
    tlv,
    tree_of,
    with_extension,
)

V4, V6, NULL = tlv(4, b"\0\1"), tlv(4, b"\0\2"), tlv(5)


def expected(rule):
    return {rule} if rule else set()


@pytest.mark.parametrize("name", NAMES)
def test_healthy_objects_have_no_findings(name):
    summary = summarize(name, healthy()[name])
    assert rules(summary) == set()
    assert summary.content is not None


def v4(*items):
    return seq(
        seq(V4, seq(*(bits(i) if isinstance(i, str) else seq(*map(bits, i)) for i in items)))
    )


@pytest.mark.parametrize(
    ("value", "rule"),
    [
        (v4(""), None),
        (v4("00", "11"), None),
        (v4(("", "10")), None),
        (v4(("01", "")), None),
        (v4(("001", "0")), None),
        (v4("11", "00"), "resources.ip-order"),
        (v4("0", "01"), "resources.ip-overlap"),
        (v4("01", "10"), "resources.ip-not-merged"),
        (v4(("01", "0")), "resources.ip-range-is-prefix"),
        (v4(("1", "00")), "resources.ip-range-reversed"),
        (v4(("010", "10")), "resources.ip-range-not-minimal"),
        (v4(("01", "101")), "resources.ip-range-not-minimal"),
        (v4("1" * 33), "resources.address-too-long"),
        (v4(), "resources.ip-empty"),
        (seq(seq(V6, NULL), seq(V4, NULL)), "resources.family-order"),
        (seq(seq(V4, NULL), seq(V4, NULL)), "resources.duplicate-family"),
        (seq(seq(V4)), "cert.malformed-extension"),
        (seq(seq(V4, seq(tlv(3, b"\x04\x11")))), "der.not-der"),
    ],
)
def test_ip_resources(value, rule):
    data = with_extension(healthy()["ca.cer"], oids.IP_RESOURCES, value)
    assert rules_alone("ca.cer", data) == expected(rule)


def asns(*items):
    return seq(tlv(0xA0, seq(*(i if isinstance(i, int) else seq(*i) for i in items))))


@pytest.mark.parametrize(
    ("name", "value", "rule"),
    [
        ("ca.cer", asns(0, (2, 3), 2**32 - 1), None),
        ("ca.cer", asns(5, 1), "resources.as-order"),
        ("ca.cer", asns((1, 5), 5), "resources.as-overlap"),
        ("ca.cer", asns(1, 2), "resources.as-not-merged"),
        ("ca.cer", asns((1, 1)), "resources.as-range-is-single"),
        ("ca.cer", asns(10**5000), "resources.as-out-of-range"),
        ("ca.cer", seq(tlv(0xA0, NULL), tlv(0xA1, NULL)), "resources.rdi"),
        ("router.cer", seq(tlv(0xA0, NULL)), "router.inherits"),
        ("router.cer", asns((0, 2**32 - 1)), "router.too-many-asns"),
        ("router.cer", None, "resources.missing"),
        ("a.asa", asns((64498, 64499)), "aspa.ee-not-single-asn"),
        ("a.asa", seq(tlv(0xA0, NULL)), "aspa.ee-not-single-asn"),
        ("a.asa", asns(1), "aspa.customer-not-held"),
    ],
    ids=lambda value: "value" if isinstance(value, bytes) else None,
)
def test_as_resources(name, value, rule):
    data = with_extension(healthy()[name], oids.AS_RESOURCES, value)
    assert rules_alone(name, data) == expected(rule)


def sia(*entries):
    return seq(*(seq(method, tlv(0x86, uri)) for method, uri in entries))


REPOSITORY = (oids.CA_REPOSITORY, b"rsync://a.example/m/")
MANIFEST = (oids.RPKI_MANIFEST, b"rsync://a.example/m/a.mft")
CPS = seq(oids.CPS, tlv(22, b"https://a.example/"))


@pytest.mark.parametrize(
    ("name", "extension", "value", "rule"),
    [
        ("ca.cer", oids.SIA, sia(MANIFEST, (REPOSITORY[0], b"RSYNC://a.example/m")), None),
        ("ca.cer", oids.SIA, sia(MANIFEST, (REPOSITORY[0], b"rsync://a/ b/")), "cert.uri-syntax"),
        (
            "ca.cer",
            oids.SIA,
            sia(REPOSITORY, (MANIFEST[0], b"rsync://a.example/n/a.mft")),
            "cert.sia-manifest-outside-repository",
        ),
        (
            "ca.cer",
            oids.SIA,
            sia(REPOSITORY, MANIFEST, (oids.RPKI_NOTIFY, b"http://a.example/n")),
            "cert.sia-notify-not-https",
        ),
        ("ca.cer", oids.SIA, None, "cert.sia-missing"),
        ("ca.cer", oids.BASIC_CONSTRAINTS, seq(), "cert.basic-constraints-not-ca"),
        ("ca.cer", oids.KEY_USAGE, bits("00000110"), "der.not-der"),
        ("ca.cer", oids.KEY_USAGE, bits("0000011") + b"\0", "der.trailing-data"),
        ("ca.cer", oids.EKU, seq(oids.BGPSEC_ROUTER), "cert.eku-forbidden"),
        ("ca.cer", oids.POLICIES, seq(seq(oids.RPKI_POLICY, seq(CPS))), None),
        (
            "ca.cer",
            oids.POLICIES,
            seq(seq(oids.RPKI_POLICY, seq(CPS, CPS))),
            "cert.policy-qualifier",
        ),
        ("ca.cer", oids.POLICIES, seq(seq(oids.RPKI_POLICY_V2)), "resources.mixed-oids"),
        ("router.cer", oids.EKU, None, "router.eku-missing"),
        ("router.cer", oids.EKU, seq(oid("2.5.29.37.0")), "router.eku-missing"),
        ("router.cer", oids.EKU, seq(oid("2.5.29.37.0"), oids.BGPSEC_ROUTER), None),
        ("router.cer", oids.SIA, sia(REPOSITORY), "router.has-sia"),
        ("router.cer", oids.BASIC_CONSTRAINTS, seq(True), "cert.basic-constraints-forbidden"),
        ("ca.crl", oids.CRL_NUMBER, tlv(2, b"\xff"), "crl.number-out-of-range"),
        ("ca.crl", oids.AKI, seq(), "crl.aki-form"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_extension_values(name, extension, value, rule):
    assert rules_alone(name, with_extension(healthy()[name], extension, value)) == expected(rule)


@pytest.mark.parametrize(
    ("name", "extension", "critical", "rule"),
    [
        ("ca.cer", oids.BASIC_CONSTRAINTS, False, "cert.basic-constraints-not-critical"),
        ("a.roa", oids.SKI, True, "cert.ski-critical"),
        ("a.roa", oids.AKI, True, "cert.aki-critical"),
        ("ca.mft", oids.AIA, True, "cert.aia-critical"),
        ("ca.mft", oids.SIA, True, "cert.sia-critical"),
        ("router.cer", oids.EKU, True, "router.eku-critical"),
        ("ca.crl", oids.CRL_NUMBER, True, "crl.number-critical"),
        ("ca.crl", oids.AKI, True, "crl.aki-critical"),
    ],
)
def test_criticality(name, extension, critical, rule):
    data = with_extension(healthy()[name], extension, ..., critical=critical)
    assert rules_alone(name, data) == {rule}


@pytest.mark.parametrize(
    ("time", "rule"),
    [
        (tlv(23, b"491231235959Z"), None),
        (tlv(24, b"20500101000000Z"), None),
        (tlv(24, b"20491231235959Z"), "crl.time-encoding"),
        (tlv(23, b"500101000000Z"), "crl.times-reversed"),
        (tlv(23, b"4912312359Z"), "der.time-format"),
        (tlv(23, b"490230000000Z"), "der.time-format"),
        (tlv(23, b"491231235959+0000"), "der.time-format"),
        (tlv(24, b"20500101000000.5Z"), "der.time-format"),
        (None, "crl.next-update-missing"),
    ],
)
def test_next_update_on_both_sides_of_2050(time, rule):
    root = tree_of(healthy()["ca.crl"])
    root.children[0].children[4:5] = [tree_of(time)] if time else []
    assert rules_alone("ca.crl", root.der()) == expected(rule)


def roa(*blocks, version=()):
    return seq(*version, 64496, seq(*(seq(family, seq(*each)) for family, *each in blocks)))


def aspa(customer, *providers):
    return seq(tlv(0xA0, tlv(2, b"\1")), customer, seq(*providers))


def vcard(*lines):
    return "\r\n".join(["BEGIN:VCARD", *lines, "END:VCARD", ""]).encode()


def manifest(name):
    times = tlv(24, b"20300101000000Z"), tlv(24, b"20300102000000Z")
    return seq(1, *times, oids.SHA256, seq(seq(tlv(22, name), bits("0" * 256))))


@pytest.mark.parametrize(
    ("kind", "content", "rule"),
    [
        ("roa", roa((V4, seq(bits(""), 32))), None),
        ("roa", roa((V4, seq(bits(""), 33))), "roa.max-length"),
        ("roa", roa((V4, seq(bits("1"))), version=[tlv(0xA0, tlv(2, b"\0"))]), "der.not-der"),
        ("roa", roa((V4, seq(bits("1"))), version=[tlv(0xA0, tlv(2, b"\1"))]), "roa.version"),
        ("roa", roa((V4, seq(bits("0"))), (V4, seq(bits("1")))), "roa.duplicate-family"),
        ("roa", roa((V6, seq(bits("0" * 80 + "1" * 17)))), "roa.ipv4-mapped"),
        ("roa", roa((V4,)), "roa.empty"),
        ("aspa", aspa(1, 0), None),
        ("aspa", aspa(0, 1), "aspa.customer-out-of-range"),
        ("aspa", aspa(1), "aspa.no-providers"),
        ("aspa", aspa(1, 1), "aspa.customer-is-provider"),
        ("aspa", aspa(1, 3, 2), "aspa.providers-not-sorted"),
        ("aspa", aspa(1, 2, 2), "aspa.duplicate-provider"),
        ("aspa", aspa(1, 0, 2), "aspa.as0-not-alone"),
        ("aspa", aspa(1, 2**32), "aspa.provider-out-of-range"),
        ("aspa", aspa(1, *range(2, 10_002)), None),
        ("aspa", aspa(1, *range(2, 10_003)), "aspa.too-many-providers"),
        ("ghostbusters", vcard("VERSION:4.0", "fn:Zoë", " and others", "TEL;TYPE=WORK:1"), None),
        ("ghostbusters", vcard("VERSION:3.0", "FN:a", "TEL:1"), "ghostbusters.version"),
        ("ghostbusters", vcard("VERSION:4.0", "TEL:1"), "ghostbusters.name-missing"),
        ("ghostbusters", b"\xff", "ghostbusters.malformed"),
        ("manifest", manifest(b"A-z_0.tak"), None),
        ("manifest", manifest(b"a.b.roa"), "manifest.file-name"),
        ("manifest", manifest(b"a.roa\n"), "manifest.file-name"),
        ("manifest", manifest(b"a.ROA"), "manifest.unregistered-extension"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_contents(kind, content, rule):
    reader = Reader()
    SIGNED_TYPES[kind].read_content(reader, content)
    assert {finding.rule for finding in reader.findings.items} == expected(rule)


@pytest.mark.parametrize("name", [b"../a.roa", b"a/b.roa", b"..", b"", b"a\0.roa"])
def test_a_name_that_leaves_the_directory_is_never_passed_on(name):
    assert SIGNED_TYPES["manifest"].read_content(Reader(), manifest(name)).files == {}


def test_a_syntax_error_names_the_field():
    root = tree_of(healthy()["ca.cer"])
    root.children[0].children[1] = tree_of(tlv(4, b"1"))
    (finding,) = decode(root.der(), ObjectType.CERTIFICATE).summary.findings
    assert (
        finding.message == "tbsCertificate.serialNumber: found OCTET STRING where INTEGER belongs"
    )


def test_a_crl_needs_an_issuer_with_crl_sign():
    issuer = with_extension(healthy()["ca.cer"], oids.KEY_USAGE, bits("000001"))
    summary = summarize("ca.crl", healthy()["ca.crl"], {"ca.cer": issuer})
    assert rules(summary) == {"crl.issuer-lacks-crl-sign"}


def test_every_defect_is_reported():
    data = with_extension(healthy()["a.roa"], oids.AIA)
    data = with_extension(data, oids.KEY_USAGE, bits("11"))
    found = rules(summarize("a.roa", data))
    assert found == {"cert.aia-missing", "cert.key-usage", "cert.bad-signature"}


def test_ignoring_a_cause_reveals_what_follows_from_it():
    data = with_extension(healthy()["a.roa"], oids.IP_RESOURCES, v4())
    assert rules_alone("a.roa", data) == {"resources.ip-empty"}
    assert rules_alone("a.roa", data, "resources.ip-empty") == {"roa.prefix-not-held"}
