"""The syntax of RRDP files: one precise rule for each defect, and none for a legal variation."""

import csv
import tracemalloc
from contextlib import suppress
from io import BytesIO

import pytest

from rpki_validator.fetch.log import Rejected
from rpki_validator.fetch.rrdp_files import Publish, RrdpFile
from rpki_validator.findings import Findings
from rpki_validator.limits import Limits

SESSION = "9df4b597-af9e-4dca-bdda-719cce2c4e28"
HASH = "ab" * 32
ROOT = f'xmlns="http://www.ripe.net/rpki/rrdp" version="1" session_id="{SESSION}" serial="3"'
LISTED = f'<snapshot uri="https://h/s.xml" hash="{HASH}"/>'
DELTA_2, DELTA_3 = (f'<delta serial="{n}" uri="https://h/{n}.xml" hash="{HASH}"/>' for n in (2, 3))
PUBLISH = '<publish uri="rsync://h/m/a.roa">YWJjZA==</publish>'
WITHDRAW = f'<withdraw uri="rsync://h/m/b.roa" hash="{HASH}"/>'
DOCUMENTS = {
    "notification": f"<notification {ROOT}>{LISTED}{DELTA_3}{DELTA_2}</notification>",
    "snapshot": f"<snapshot {ROOT}>{PUBLISH}</snapshot>",
    "delta": f"<delta {ROOT}>{PUBLISH}{WITHDRAW}</delta>",
}


def read(data, kind=None, **limits):
    findings, content = Findings({}), None
    with suppress(Rejected):
        file = RrdpFile(BytesIO(data), findings, Limits(**limits), kind)
        content = file.notification() if file.header.kind == "notification" else [*file.changes()]
    return content, [finding.rule for finding in findings.items]


def edited(kind, old, new):
    assert old in DOCUMENTS[kind]
    return DOCUMENTS[kind].replace(old, new, 1).encode()


@pytest.mark.parametrize("kind", DOCUMENTS)
@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("</", "</x", "not-well-formed"),
        ('"3">', '"3">&undeclared;', "not-well-formed"),
        ("<", "\ufeff<", "encoding"),
        ("<", "<!-- é --><", "encoding"),
        ("<", '<?xml version="1.0" encoding="ISO-8859-1"?><', "encoding"),
        ("<", '<!DOCTYPE x [<!ENTITY a "b">]><', "doctype"),
        ("ripe.net", "example.net", "namespace"),
        ('version="1"', 'version="2"', "version"),
        ('version="1"', "", "missing-attribute"),
        ('serial="3"', "", "missing-attribute"),
        (' uri="', ' tag="x" uri="', "unexpected-attribute"),
        ('"3">', '"3"><other>text</other>', "unexpected-element"),
        ('"3">', '"3">text', "unexpected-text"),
        (SESSION, "session", "bad-session-id"),
        ('serial="3"', 'serial="0"', "bad-serial"),
        ('serial="3"', 'serial="0x3"', "bad-serial"),
        ('serial="3"', 'serial="-3"', "bad-serial"),
    ],
)
def test_defects_of_any_document(kind, old, new, rule):
    assert read(edited(kind, old, new), kind)[1] == [f"rrdp.{rule}"]


@pytest.mark.parametrize(
    ("kind", "old", "new", "rule"),
    [
        ("notification", "-4dca-", "-1dca-", "session-not-uuid4"),
        ("notification", LISTED, "", "snapshot-count"),
        ("notification", LISTED, LISTED * 2, "snapshot-count"),
        ("notification", LISTED + DELTA_3, DELTA_3 + LISTED, "element-order"),
        ("notification", DELTA_2, DELTA_2 * 2, "delta-repeated"),
        ("notification", DELTA_3, "", "delta-gap"),
        ("notification", 'serial="2"', 'serial="1"', "delta-gap"),
        ("notification", HASH, "abcd", "bad-hash"),
        ("snapshot", PUBLISH, WITHDRAW, "unexpected-element"),
        ("snapshot", " uri=", f' hash="{HASH}" uri=', "unexpected-attribute"),
        ("snapshot", "/m/a", "/m/../../a", "bad-object-uri"),
        ("snapshot", "rsync:", "https:", "bad-object-uri"),
        ("snapshot", "a.roa", "a/", "bad-object-uri"),
        ("snapshot", "ZA==", "ZA", "bad-base64"),
        ("snapshot", "YWJj", "YW*j", "bad-base64"),
        ("delta", PUBLISH + WITHDRAW, "", "empty-delta"),
        ("delta", f' hash="{HASH}"', "", "missing-attribute"),
        ("delta", '"/>', '">YQ==</withdraw>', "unexpected-text"),
    ],
)
def test_defects_of_one_document(kind, old, new, rule):
    assert read(edited(kind, old, new), kind)[1] == [f"rrdp.{rule}"]


def test_a_document_of_another_kind():
    assert read(DOCUMENTS["delta"].encode(), "snapshot")[1] == ["rrdp.wrong-root"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<", '<?xml version="1.0" encoding="us-ascii"?>\r\n<!-- c --><?pi x?><'),
        ("YWJjZA==", "\n  YW Jj\r\n\tZA==\n"),
        ("YWJjZA==", "<![CDATA[YWJj]]><!-- c -->Z&#65;=="),
        ('serial="3"', f"serial='+0{2**70}'"),
        (SESSION, SESSION.upper()),
        ("rsync://h", "RSYNC://H"),
        (
            PUBLISH,
            PUBLISH.replace("publish", "r:publish").replace(
                " uri", ' xmlns:r="http://www.ripe.net/rpki/rrdp" uri'
            ),
        ),
    ],
)
def test_unusual_but_legal(old, new):
    assert read(edited("snapshot", old, new)) == ([Publish("rsync://h/m/a.roa", None, b"abcd")], [])


def test_an_endless_tag_is_cut_short():
    data = edited("snapshot", "a.roa", "a" * 3_000_000)
    assert read(data)[1] == ["rrdp.markup-too-large"]


def read_within(most_bytes, data):
    tracemalloc.start()
    try:
        rules = read(data)[1]
        assert tracemalloc.get_traced_memory()[1] < most_bytes
    finally:
        tracemalloc.stop()
    return rules


@pytest.mark.parametrize("before", [0, 256 * 1024 - 300], ids=["in one chunk", "across two"])
def test_a_long_namespace_is_not_copied_into_each_attribute(before):
    uses = "".join(f' a:x{n}=""' for n in range(1000))
    tag = f'<publish{" " * before} xmlns:a = "{"u" * 30_000}"{uses}'
    assert read_within(3_000_000, edited("snapshot", "<publish", tag)) == ["rrdp.markup-too-large"]


def test_the_elements_of_a_notification_are_not_all_kept(monkeypatch):
    monkeypatch.setattr("rpki_validator.fetch.rrdp_xml._CHUNK", 1000)
    data = edited("notification", DELTA_2, "<delta/>" * 5000)
    assert read_within(500_000, data) == ["rrdp.missing-attribute"]


def test_a_huge_serial_makes_no_huge_message():
    findings, data = Findings({}), edited("notification", '"2"', f'"{10**3000}"')
    RrdpFile(BytesIO(data), findings, Limits()).notification()
    assert findings.items[0].message.startswith("the last delta is a number of 9966 bits")


def test_a_long_object_is_no_endless_tag_and_is_not_kept_past_the_limit():
    data = edited("snapshot", "YWJjZA==", "YWJj" * 1_000_000)
    assert read(data) == ([Publish("rsync://h/m/a.roa", None, b"abc" * 1_000_000)], [])
    assert read(data, object_size=1000) == ([Publish("rsync://h/m/a.roa", None, None)], [])


@pytest.mark.parametrize("chunk", [16, 1000])
def test_an_object_past_the_limit_is_not_decoded_wherever_the_file_is_cut(chunk, monkeypatch):
    monkeypatch.setattr("rpki_validator.fetch.rrdp_xml._CHUNK", chunk)
    data = edited("snapshot", "YWJjZA==", "YWJjZA==" * 20)
    assert read(data, object_size=10) == ([Publish("rsync://h/m/a.roa", None, None)], [])


def test_real_documents_agree_with_their_labels(corpus):
    with (corpus / "real/expected.tsv").open() as table:
        rows = [row for row in csv.reader(table, delimiter="\t") if row[0].startswith("rrdp/")]
    assert rows
    for path, label, *_ in rows:
        rules = read((corpus / "real" / path).read_bytes())[1]
        assert rules == {"valid": [], "invalid": ["rrdp.delta-gap"]}[label], path
