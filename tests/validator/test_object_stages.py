"""Objects under their issuer: BER, limits, time, revocation, overclaims, and hostile bytes."""

import pickle
import random
import subprocess
import sys
from datetime import timedelta

import pytest

from rpki_generator import faults
from rpki_validator.inspection import flatten
from rpki_validator.objects import Context, Crl, ObjectType, Overclaim, ber, decode, judge, oids
from rpki_validator.resources import ResourceSet
from validator.specimens import (
    NAMES,
    NOW,
    elements,
    healthy,
    publish,
    rules,
    summarize,
    tlv,
    tree_of,
    with_extension,
)


def indefinite(element):
    if not element.constructed:
        return element.der()
    return element.tag + b"\x80" + b"".join(map(indefinite, element.children)) + b"\0\0"


@pytest.mark.parametrize("name", NAMES)
def test_ber_has_its_own_rule_and_is_validated_without_it(name):
    summary = summarize(name, indefinite(tree_of(healthy()[name])))
    assert rules(summary) == {"der.not-der"}
    assert summary._replace(findings=()) == summarize(name, healthy()[name])


@pytest.mark.parametrize("form", ["padded", "indefinite"])
@pytest.mark.parametrize("path", ["tbsCertificate", "validity"])
def test_a_signature_over_ber_is_verified_as_found(form, path):
    files = publish(lambda objects: objects["ca.cer"].apply(faults.ber_length(path, form)))
    assert rules(summarize("ca.cer", files["ca.cer"])) == {"der.not-der"}


@pytest.mark.parametrize("path", ["tbsCertificate", "signedAttrs"])
def test_the_signed_parts_of_a_signed_object_are_verified_as_found(path):
    def change(objects):
        roa = objects["a.roa"]
        (roa if path == "signedAttrs" else roa.ee).apply(faults.ber_length(path, "padded"))

    assert rules(summarize("a.roa", publish(change)["a.roa"])) == {"der.not-der"}


def test_the_search_for_the_signed_part_does_not_encode_each_level_of_a_deep_value(monkeypatch):
    root, deep = tree_of(healthy()["ca.cer"]), b"\5\0" * 1000
    for _ in range(28):
        deep = tlv(0x30, deep)
    root.children[1].children[1:] = [tree_of(deep)]
    data, encoded, wrap = root.der() + b"\0", [], ber.wrap
    monkeypatch.setattr(ber, "wrap", lambda *parts: encoded.append(parts) or wrap(*parts))
    assert "der.trailing-data" in rules(summarize("ca.cer", data))
    assert 1000 < len(encoded) < 10_000


@pytest.mark.parametrize("name", NAMES)
def test_trailing_and_missing_bytes(name):
    data = healthy()[name]
    assert rules(summarize(name, data + b"\0")) == {"der.trailing-data"}
    (rule,) = rules(summarize(name, data[:-1]))
    assert rule.endswith(".malformed")


@pytest.mark.parametrize(
    ("parts", "der"),
    [
        ("030200aa 03020107", "030301aa06"),
        ("030200aa 030100", "030200aa"),
        ("04020107", None),
        ("03020106 03020106", None),
        ("030200aa 0300", None),
        ("030200aa 030107", None),
    ],
)
def test_a_bit_string_in_parts_is_joined_only_if_each_part_is_sound(parts, der):
    parsed = ber.parse(tlv(0x23, bytes.fromhex(parts)), 32)
    assert (None if parsed.broken else parsed.root.der().hex()) == der


def test_nesting_has_a_limit_that_can_be_set():
    def found(data, limit):
        return rules(decode(data, ObjectType.CERTIFICATE, limit).summary)

    deep = b"\x30\x80" * 40 + b"\0\0" * 40
    data = with_extension(healthy()["ca.cer"], oids.CPS, deep)
    assert found(data, 32) == {"der.nesting-too-deep", "cert.unknown-extension"}
    assert found(data, 40) == {"cert.unknown-extension"}
    assert found(healthy()["ca.cer"], 3) == {"der.nesting-too-deep"}
    assert found(b"\x30\x80" * 100_000, 10**6) == {"der.nesting-too-deep"}


def test_both_ends_of_the_validity_period_belong_to_it():
    summary, second = summarize("a.roa", healthy()["a.roa"]), timedelta(seconds=1)
    start, end = summary.certificate.not_before, summary.certificate.not_after
    assert rules(summary, time=start) == rules(summary, time=end) == set()
    assert rules(summary, time=start - second) == {"cert.not-yet-valid"}
    assert rules(summary, time=end + second) == {"cert.expired"}


def test_revocation_and_locations():
    summary = summarize("ca.mft", healthy()["ca.mft"])
    elsewhere = "rsync://a.example/m/a"
    crl = Crl(NOW, NOW, frozenset([summary.certificate.serial]))
    assert rules(summary, crl=crl) == {"cert.revoked"}
    assert rules(summary, crl_uri=summary.certificate.crl_uris[0]) == set()
    assert rules(summary, crl_uri=elsewhere) == {"cert.crldp-mismatch"}
    assert rules(summary, issuer_uris=(elsewhere,)) == {"cert.aia-mismatch"}
    (finding,) = judge(summary, Context(NOW, {}), elsewhere).findings.items
    assert finding.rule == "manifest.location-mismatch"


HALF = ResourceSet(ipv4=((0xC0000200, 0xC000027F),))
TRIMMED = {"resources.trimmed"}


@pytest.mark.parametrize(
    ("mode", "old_oids", "new_oids"),
    [
        (
            Overclaim.REJECT,
            {"resources.overclaim"},
            {"resources.overclaim", "resources.rfc8360-oids"},
        ),
        (Overclaim.TRIM_RFC8360, {"resources.overclaim"}, TRIMMED),
        (Overclaim.TRIM, TRIMMED, TRIMMED),
        (Overclaim.TRIM_REJECT_RFC8360, TRIMMED, TRIMMED | {"resources.rfc8360-oids"}),
    ],
)
def test_overclaim(mode, old_oids, new_oids):
    reconsidered = publish(lambda objects: objects["ca.cer"].apply(faults.rfc8360_oids()))
    for files, expected in ((healthy(), old_oids), (reconsidered, new_oids)):
        summary = summarize("ca.cer", files["ca.cer"])
        assert rules(summary, overclaim=mode, resources=HALF) == expected


@pytest.mark.parametrize(
    ("name", "lost", "rule"),
    [
        ("a.roa", "192.0.2.128/25", "roa.prefix-not-held"),
        ("a.asa", "AS64498", "aspa.customer-not-held"),
        ("router.cer", "AS64497", "router.asn-not-held"),
    ],
)
def test_payloads_are_held_to_the_verified_set(name, lost, rule):
    summary = summarize(name, healthy()[name])
    assert rules(summary, resources=HALF) == {"resources.overclaim"}
    warning, error = judge(summary, Context(NOW, {}, Overclaim.TRIM, HALF)).findings.items
    assert (warning.message, error.rule) == (f"the issuer does not hold {lost}", rule)


@pytest.mark.parametrize("name", NAMES)
def test_a_summary_survives_pickling(name):
    summary = summarize(name, healthy()[name] + b"\0")
    assert pickle.loads(pickle.dumps(summary)) == summary


def test_validation_does_not_load_pyasn1():
    code = "import sys, rpki_validator.objects; sys.exit('pyasn1' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


ODD_CONTENTS = (b"", b"\0", b"\xff", b"\x7f" * 3000, b"\xff" * 40 + b"\1", b"\x1b[2J", b"\x07\x80")


def mutate(data, chance):
    """Change one element, which may lie within an extension's value or eContent."""
    root = tree_of(data)
    victim = chance.choice(list(elements(root)))
    action = chance.randrange(6)
    if action < 4 and victim.content[:1] == b"\x30" and not ber.parse(victim.content, 32).broken:
        victim.content = mutate(victim.content, chance)
    elif action == 0:
        victim.tag = bytes([chance.choice([1, 2, 3, 4, 5, 6, 12, 23, 24, 30, 48, 49, 128, 160])])
    elif victim.children:
        victim.children = chance.choices(
            victim.children, k=chance.randrange(len(victim.children) + 2)
        )
    elif action < 3:
        victim.content = chance.choice(ODD_CONTENTS)
    else:
        content = bytearray(victim.content or tlv(5))
        content[chance.randrange(len(content))] = chance.randrange(256)
        victim.content = bytes(content)
    return root.der()


@pytest.mark.parametrize("name", NAMES)
def test_no_bytes_raise(name, rounds=150):
    chance = random.Random(name)
    for _ in range(rounds):
        data = bytearray(mutate(healthy()[name], chance))
        if chance.random() < 0.2:
            data[chance.randrange(len(data))] = chance.randrange(256)
        data = bytes(data)
        summary = summarize(name, data)
        findings = judge(summary, Context(NOW, {}, Overclaim.TRIM, HALF), "rsync://a/b/c").findings
        assert findings.failed or summary.content or summary.certificate
        assert not rules(summary, *(finding.rule for finding in summary.findings)) & {
            finding.rule for finding in summary.findings
        }
        texts = [finding.message for finding in findings.items]
        texts += [text for pair in flatten(data).items() for text in pair]
        assert all(text.isascii() and text.isprintable() for text in texts)
