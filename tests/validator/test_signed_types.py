"""TAKs, signed checklists and signed objects of unknown types, in `inspect` and in rpki-client."""

import json
import subprocess
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
from proofs.checklists import BREAKS, specimen
from proofs.rules import hunt_with_inspect

from rpki_generator import Publisher, Tree, der, faults
from rpki_generator.keys import RsaKey
from rpki_generator.resources import Resources, ip_addr_blocks
from rpki_generator.tree.objects.tak import TaKey
from rpki_validator.inspection import File, inspect
from rpki_validator.rules import all_rules, needs_inspect
from validator.bench import Bench, outcomes

NOW = datetime.now(UTC)
"""Not every release of rpki-client can be told another time."""
NEXT = TaKey(RsaKey("next"), ("rsync://localhost/anchors/next.cer",), ("The next key",))
PREFIX_LIST = der.oid("1.2.840.113549.1.9.16.1.51")
TAK_FAULTS = {
    "cms.bad-signature": ("", faults.bad_signature()),
    "cert.bad-signature": ("ee", faults.bad_signature()),
    "tak.ee-not-inherit": ("ee", faults.claims("10.0.0.0/8")),
    "tak.version": ("content", faults.set_field("version", der.integer(1))),
    "tak.no-uri": ("content", faults.empty_field("current.certificateURIs")),
    "tak.bad-uri": ("content", faults.set_field("current.certificateURIs.0", der.ia5("ftp://a/b"))),
    "tak.malformed": ("content", faults.remove_field("current")),
    "tak.key-mismatch": (
        "content",
        faults.set_field("current.subjectPublicKeyInfo", NEXT.key.info),
    ),
}


def published_tak(layer="", *changes):
    """The publication, the TAK, and the keywords that give `inspect` its chain."""
    tree = Tree(time=NOW)
    tak = tree.ta.tak("a", predecessor=NEXT)
    tak.apply(*changes, layer=layer)
    publication = Publisher(tree).publish().publication
    file, ta, crl = (
        File(o.file_name, publication.mirror[o.uri]) for o in (tak, tree.ta, tree.ta.crl)
    )
    return publication, file, {"issuers": [ta], "crl": crl}


def verdict(file, **chain):
    result = inspect(file, time=NOW, policy={}, **chain)
    return result.type, result.status, *(finding.rule for finding in result.findings)


@pytest.fixture
def rpki_client(need):
    """Whether `rpki-client -f` accepts a file. It fetches nothing, and has only our TAL."""
    program = need("rpki-client")

    def accepts(publication, file):
        with tempfile.TemporaryDirectory() as name:  # Its own user must be able to enter.
            files = {f"cache/{uri[8:]}": data for uri, data in publication.mirror.items()}
            anchor = next(data for path, data in files.items() if path.endswith("/ta.cer"))
            files |= {"cache/ta/ta/ta.cer": anchor, "ta.tal": publication.tals["ta"]}
            for path, data in (files | {file.name: file.data}).items():
                Path(name, path).parent.mkdir(parents=True, exist_ok=True)
                Path(name, path).write_bytes(data)
            for path in (Path(name), *Path(name).rglob("*")):
                path.chmod(0o755)
            words = [
                "-d",
                f"{name}/cache",
                "-t",
                f"{name}/ta.tal",
                "-j",
                "-f",
                f"{name}/{file.name}",
            ]
            done = subprocess.run([program, *words], capture_output=True, text=True, timeout=60)
        assert done.returncode == 0, done.stderr
        return '"validation": "OK"' in done.stdout and json.loads(done.stdout)

    return accepts


def test_a_tak_is_valid_and_its_fields_are_named():
    _, file, chain = published_tak()
    assert verdict(file, **chain) == verdict(file) == ("tak", "valid")
    fields = inspect(file, time=NOW, policy={}).fields
    assert fields["encapContentInfo.eContent.predecessor.certificateURIs[0]"] == NEXT.uris[0]


@pytest.mark.parametrize("rule", TAK_FAULTS)
def test_a_faulty_tak_is_invalid_with_or_without_its_issuer(rule):
    _, file, chain = published_tak(*TAK_FAULTS[rule])
    assert verdict(file, **chain) == ("tak", "invalid", rule)
    assert verdict(file)[:2] == ("tak", "invalid")


def test_a_tak_is_checked_against_its_issuer_also_from_the_cache(tmp_path):
    bench = Bench(tmp_path).plant()
    good, stray = bench.ta.tak("a", successor=NEXT), bench.ca.tak("b")
    for _ in ("cold", "from stored summaries"):
        report = bench.step()
        assert outcomes(report, good.uri) == [("valid", "tak.successor")]
        assert outcomes(report, stray.uri) == [("invalid", "tak.issuer-not-anchor")]


def test_rpki_client_agrees_on_our_taks(rpki_client):
    shown = rpki_client(*published_tak()[:2])
    assert [key["name"] for key in shown["takeys"]] == ["current", "predecessor"]
    assert shown["takeys"][1]["uris"] == list(NEXT.uris)
    assert [r for r, fault in TAK_FAULTS.items() if rpki_client(*published_tak(*fault)[:2])] == []


def test_a_checklist_is_valid_and_its_fields_are_named():
    result = specimen().inspect()
    assert (result.type, result.status, result.findings) == ("checklist", "valid", [])
    assert result.fields["encapContentInfo.eContent.checkList[1].fileName"] == "b.txt"
    assert "192.0.2.0/24" in result.fields.values()


@pytest.mark.parametrize("rule", list(filter(needs_inspect, all_rules())))
def test_each_rule_for_checklists_is_caught(rule):
    assert hunt_with_inspect(rule).problems == ()


def test_a_checklist_that_breaks_no_rule_proves_nothing(monkeypatch):
    monkeypatch.setitem(BREAKS, "checklist.empty", lambda checklist: None)
    assert hunt_with_inspect("checklist.empty").caught_by is None


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        (lambda c: c.apply(faults.truncated()), ["cms.malformed"]),
        (lambda c: c.apply(faults.bad_signature()), ["cms.bad-signature"]),
        (lambda c: c.issuer.crl.retire(c.serial), ["cert.revoked"]),
        (lambda c: c.ee.apply(faults.also_claims("AS1")), ["resources.overclaim"]),
        (
            lambda c: c.content.apply(faults.set_field("addressFamily", der.octets(b"\0\1\1"))),
            ["checklist.resources-form"],
        ),
        (lambda c: c.content.apply(faults.repeat_field("ipv4")), ["checklist.resources-form"]),
        (
            lambda c: c.content.apply(
                faults.set_field("ipAddrBlocks.value", ip_addr_blocks(Resources.parse("::/0")))
            ),
            ["checklist.resources-not-held"],
        ),
        # Only the kinds of resource that the content has must be listed.
        (
            lambda c: (
                c.content.apply(faults.remove_field("asID")),
                c.ee.apply(faults.claims("192.0.2.0/24, asn=inherit")),
            ),
            [],
        ),
    ],
)
def test_a_checklist_is_held_to_the_template_and_to_its_chain(change, rules):
    result = specimen(change).inspect()
    assert (result.type, [finding.rule for finding in result.findings]) == ("checklist", rules)


def test_rpki_client_agrees_on_our_checklists(rpki_client):
    healthy = specimen(time=NOW)
    shown = rpki_client(healthy.publication, healthy.checklist)
    assert [e.get("filename", "") for e in shown["filenamesandhashes"]] == ["a.txt", "b.txt", ""]
    broken = {rule: specimen(change, NOW) for rule, change in BREAKS.items()}
    accepted = {rule for rule, b in broken.items() if rpki_client(b.publication, b.checklist)}
    # RFC 9323 §2 and §4.4.1 forbid these three, and rpki-client 9.7 does not check them all.
    unchecked = {"checklist.ee-has-sia", "checklist.duplicate-name", "checklist.duplicate-hash"}
    assert accepted <= unchecked


@pytest.mark.parametrize(
    ("layer", "fault", "expected"),
    [
        ("ee", faults.serial(5), ("unchecked",)),
        ("", faults.bad_signature(), ("invalid", "cms.bad-signature")),
        ("", faults.truncated(), ("invalid", "cms.malformed")),
        ("ee", faults.bad_signature(), ("invalid", "cert.bad-signature")),
        ("ee", faults.expired(), ("invalid", "cert.expired")),
    ],
)
def test_another_signed_object_is_never_valid(layer, fault, expected):
    tree = Tree(time=NOW)
    other = tree.ta.ghostbusters("a")
    paths = "eContentType", "signedAttrs.contentType.attrValues.value"
    other.apply(*(faults.set_field(path, PREFIX_LIST) for path in paths))
    other.apply(fault, layer=layer)
    issuers = [File("ta.cer", tree.ta.encode())]
    assert verdict(File("a.spl", other.encode()), issuers=issuers) == ("other", *expected)
