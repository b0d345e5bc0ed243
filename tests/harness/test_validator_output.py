"""The forms in which validators print payloads."""

import pytest

from rpki_generator.payloads import RouterKey, Vap, Vrp
from rpki_harness.adapters import Features
from rpki_harness.adapters.payload_reader import read_output

VRP = Vrp(1, "2001:db8::/32", 48)
KEY = RouterKey(2, "FBFF" * 10)
VAP = Vap(3, 4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    ("form", "text", "payloads"),
    [
        ("json", '[{"ASN": "as1", "prefix": "2001:DB8:0::/32", "max_length": "48"}]', {VRP}),
        ("json", '{"roas": null, "aspa": {"3": [4]}}', {VAP}),
        ("json", '{"aspas": [{"customer": "AS3", "providers": ["AS4"]}]}', {VAP}),
        ("json", '{"aspas": [{"customer_asid": 3, "providers": [{"asid": 4}]}]}', {VAP}),
        ("json", '{"bgpsec_keys": [{"asn": 2, "ski": "' + "fb:ff:" * 9 + 'fb:ff"}]}', {KEY}),
        ("json", '{"router-keys": [{"asn": "AS2", "ski": "-__7__v_-__7__v_-__7__v_-_8"}]}', {KEY}),
        ("json", " \r\n", set()),
        ("csv", "ASN,IP Prefix,Max Length,Trust Anchor\r\n\r\nAS1,2001:db8::/32,48,ta  ", {VRP}),
        ("csv", 'uri;Max prefix length;asn;prefix\nx;48;"1";2001:db8::/32\n;;;\n', {VRP}),
        ("csv", "# payloads\n1, 2001:db8::/32, 48\n", {VRP}),
        ("csv", "1,10.0.0.0/8,\n", {Vrp(1, "10.0.0.0/8", 8)}),
        ("csv", "1,10.0.0.1/33,33\n", {Vrp(1, "10.0.0.1/33", 33)}),
    ],
)
def test_forms(form, text, payloads, encoding):
    assert read_output(text.encode(encoding), form).payloads == payloads


@pytest.mark.parametrize(
    ("form", "text", "message"),
    [
        ("json", '{"roas": [', "not JSON"),
        ("json", '{"routes": []}', "none of"),
        ("json", "7", "not a list"),
        ("json", '{"roas": [{"asn": 1}]}', "no ROA payload"),
        ("csv", '{"roas": []}', "no ROA payload"),
        ("report", '{"roas": []}', '"objects"'),
        ("report", '{"format": 2, "objects": []}', "format 2"),
        ("report", '{"objects": [{"uri": "x"}]}', '"status"'),
    ],
)
def test_what_is_not_in_the_form_is_refused(form, text, message):
    with pytest.raises(ValueError, match=message):
        read_output(text.encode(), form)


@pytest.mark.parametrize(
    ("form", "text", "message"),
    [
        (
            "csv",
            "\n# note\nASN,Prefix\n1,::/0\nAS6x,::/0",
            'line 5, "AS6x,::/0": "AS6x" is not an AS number',
        ),
        (
            "csv",
            '1,::/0,0,"two\nlines"\n1,::/0,big',
            'line 3, "1,::/0,big": "big" is not a maximum length',
        ),
        ("csv", "1,10.0.0.0", 'line 1, "1,10.0.0.0": "10.0.0.0" is not a prefix'),
        ("csv", ",::/0,0", 'line 1, ",::/0,0": it has no AS number'),
        (
            "json",
            '\n{"roas": [\n{"asn": 1, "prefix": "::/0"},\n{\n"prefix": "::/0"}]}',
            'line 4, entry 2 of "roas": it has no AS number',
        ),
        ("json", '{"roas": [\nnull]}', 'line 2, entry 1 of "roas": null is not a JSON object'),
        (
            "json",
            '{"aspa": {"1": [2],\n"3": 4}}',
            'line 2, entry 2 of "aspa": 4 is not a list of providers',
        ),
        (
            "json",
            '{"routerKeys": [{"asn": 1, "SKI": "x"}]}',
            'line 1, entry 1 of "routerKeys": "x" is not a key identifier in hex or Base64',
        ),
        (
            "report",
            '{"objects": [\n{"uri": "x"}]}',
            'line 2, entry 1 of "objects": it lacks "uri" or "status"',
        ),
    ],
)
def test_a_bad_row_or_entry_is_named_with_its_line(form, text, message):
    with pytest.raises(ValueError) as raised:
        read_output(text.encode(), form)
    assert str(raised.value) == message


def test_a_payload_of_an_unknown_kind_is_an_error():
    with pytest.raises(TypeError, match="no known kind"):
        Features().shows((1, "10.0.0.0/8", 8))
    with pytest.raises(ValueError, match="no ROA payload"):
        read_output(b'{"aspas": [{"neighbour": 1, "providers": [2]}]}', "json")
