"""TALs as the RFC has them, as editors save them, and as they go wrong."""

import base64
import csv

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from rpki_validator.findings import Findings
from rpki_validator.tal import parse_tal

KEY = (
    ec.derive_private_key(7, ec.SECP256R1())
    .public_key()
    .public_bytes(serialization.Encoding.DER, serialization.PublicFormat.SubjectPublicKeyInfo)
)
BASE64 = base64.encodebytes(KEY).decode()
URIS = "https://example.net/ta.cer\nrsync://example.net/ta/ta.cer\n"
CLEAN = f"# Zürich\n{URIS}\n{BASE64}"


def read(data, policy=None):
    findings = Findings(policy or {})
    return parse_tal(data, findings), [finding.rule for finding in findings.items]


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        b"\xfe\xff" + CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", " \t\n").encode(),
        CLEAN.replace("\n", "\n\n").encode(),
        f"\n\n{CLEAN}\n\n".encode(),
        CLEAN.rstrip().encode(),
        CLEAN.replace("https://example", "HTTPS://Example").replace("rsync:", "RSYNC:").encode(),
    ],
)
def test_saving_a_tal_another_way_changes_nothing(data):
    tal, rules = read(data)
    assert rules == []
    assert [str(uri) for uri in tal.uris] == URIS.split()
    assert (tal.key, tal.comments) == (KEY, ("Zürich",))


@pytest.mark.parametrize(
    ("data", "rule"),
    [
        (CLEAN.encode("latin-1"), "tal.encoding"),
        (f"{URIS}\n{BASE64}".encode("utf-16-le"), "tal.encoding"),
        (f"{URIS}# late\n\n{BASE64}".encode(), "tal.misplaced-comment"),
        (f"\n{BASE64}".encode(), "tal.no-uri"),
        (f"http://example.net/ta.cer\n\n{BASE64}".encode(), "tal.bad-uri"),
        (f"rsync://example.net/ta/../../ta.cer\n\n{BASE64}".encode(), "tal.bad-uri"),
        (f"rsync://-e/ta/ta.cer\n\n{BASE64}".encode(), "tal.bad-uri"),
        (f"rsync://example.net/ta/\n\n{BASE64}".encode(), "tal.directory-uri"),
        (f"{URIS}{BASE64}".encode(), "tal.no-separator"),
        (URIS.encode(), "tal.no-key"),
        (f"{URIS}\n*{BASE64}".encode(), "tal.bad-base64"),
        (f"{URIS}\n{BASE64[:8]} {BASE64[8:]}".encode(), "tal.bad-base64"),
        (f"{URIS}\n{BASE64[8:]}".encode(), "tal.bad-key"),
    ],
)
def test_each_defect_has_its_own_rule(data, rule):
    assert read(data)[1] == [rule]


@pytest.mark.parametrize(
    "data", [b"#\r#\xe9", b"\xef\xbb\xbf#\n\xe9", "#\u010a\n#".encode("utf-16") + b"\0"]
)
def test_a_wrong_encoding_is_placed_on_its_line(data):
    parse_tal(data, findings := Findings({}))
    assert findings.items[0].message.startswith("line 2 is not UTF-")


def test_the_key_value_form_is_named_and_can_be_read():
    data = (
        "ca.name = Example\n"
        "certificate.location = https://example.net/ta.cer, rsync://example.net/ta/ta.cer\n"
        f"public.key.info = {base64.b64encode(KEY).decode()}\n"
        "prefetch.uris = rsync://example.net/repo/\n"
    ).encode()
    assert read(data)[1] == ["tal.key-value-form"]
    tal, rules = read(data, {"tal.key-value-form": None})
    assert rules == []
    assert [str(uri) for uri in tal.uris + tal.prefetch] == [
        *URIS.split(),
        "rsync://example.net/repo/",
    ]


def test_real_tals_agree_with_their_labels(corpus):
    with (corpus / "real/expected.tsv").open() as table:
        labels = {row[0]: row[1] for row in csv.reader(table, delimiter="\t")}
    labels = {path: label for path, label in labels.items() if path.startswith("tal/")}
    found = {path: read((corpus / "real" / path).read_bytes())[1] for path in labels}
    assert labels
    assert {path: "invalid" if rules else "valid" for path, rules in found.items()} == labels
