"""SLURM files: what they do to a report, and which are refused."""

import base64
import codecs
import json
import sys

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from rpki_validator import ValidatorError, slurm
from rpki_validator.report import Aspa, RouterKey
from validator.routing import report, slurm_text, vrp


def b64(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


SKI = b"\xfb\xff" * 10
PUBLIC = ec.derive_private_key(5, ec.SECP256R1()).public_key()
SPKI = PUBLIC.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
KEY = {"asn": 1, "SKI": b64(SKI), "routerPublicKey": b64(SPKI)}
NET = {"prefix": "10.0.0.0/16", "asn": 1}
ROAS = [
    vrp("10.0.0.0/8", 1, 24),
    vrp("10.0.0.0/16", 1),
    vrp("10.0.255.0/24", 2),
    vrp("10.1.0.0/16", 0),
    vrp("a00::/16", 1),
]
KEYS = [
    RouterKey(1, SKI, SPKI, "ta"),
    RouterKey(2, SKI, SPKI, "ta"),
    RouterKey(1, bytes(20), b"", "ta"),
]
FULL = report(ROAS, [Aspa(1, (2,), "ta"), Aspa(2, (1,), "ta")], KEYS)


@pytest.fixture
def applied(tmp_path):
    def apply(*contents):
        paths = [tmp_path / f"{name}.json" for name in "abc"[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return slurm.apply(slurm.load(paths), FULL)

    return apply


@pytest.mark.parametrize(
    ("entry", "kept"),
    [
        ({"prefix": "10.0.0.0/16"}, [0, 3, 4]),
        ({"asn": 1, "comment": "é"}, [2, 3]),
        ({"asn": 0}, [0, 1, 2, 4]),
        (NET, [0, 2, 3, 4]),
        ({"prefix": "0.0.0.0/0"}, [4]),
        ({"prefix": "A00::/8"}, [0, 1, 2, 3]),
    ],
)
def test_a_prefix_filter(applied, entry, kept):
    assert applied(slurm_text(prefixFilters=[entry])).roas == [ROAS[n] for n in kept]


@pytest.mark.parametrize(
    ("entry", "kept"),
    [({"asn": 1}, [1]), ({"SKI": b64(SKI)}, [2]), ({"asn": 1, "SKI": b64(SKI)}, [1, 2])],
)
def test_a_bgpsec_filter(applied, entry, kept):
    result = applied(slurm_text(bgpsecFilters=[entry]))
    assert (result.bgpsec_keys, result.roas) == ([KEYS[n] for n in kept], ROAS)


def test_no_filter_removes_an_assertion_and_no_assertion_filters(applied):
    result = applied(
        slurm_text(
            2,
            prefixFilters=[{"prefix": "0.0.0.0/0"}, {"asn": 1}],
            prefixAssertions=[
                NET,
                NET,
                {"prefix": "2001:DB8::/32", "asn": 1, "maxPrefixLength": 48},
            ],
            bgpsecFilters=[{"asn": 1}],
            bgpsecAssertions=[KEY],
            aspaFilters=[{"customerAsn": 1}],
            aspaAssertions=[
                {"customerAsn": customer, "providerAsns": providers}
                for customer, providers in [(1, [0]), (1, [7, 8]), (2, [9])]
            ],
        )
    )
    assert result.roas == [vrp("10.0.0.0/16", ta="slurm"), vrp("2001:db8::/32", 1, 48, "slurm")]
    assert result.bgpsec_keys == [KEYS[1], RouterKey(1, SKI, SPKI, "slurm")]
    assert result.aspas == [(2, (1,), "ta"), (1, (7, 8), "slurm"), (2, (9,), "slurm")]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_a_mark_and_other_line_ends_change_neither_result_nor_line(applied, encoding, end):
    text = slurm_text(prefixFilters=[{"asn": 1}])
    assert applied(text.replace("\n", end).encode(encoding)) == applied(text) != FULL
    with pytest.raises(ValidatorError, match="line 6: asn must be"):
        applied(text.replace('"asn": 1', '"asn": -1').replace("\n", end).encode(encoding))


def aspa(*providers):
    return {"aspaAssertions": [{"customerAsn": 1, "providerAsns": providers}]}


@pytest.mark.parametrize(
    ("lists", "culprit", "problem"),
    [
        ({"prefixFilters": [NET, {}]}, "{}", "needs prefix or asn"),
        ({"prefixFilters": [NET, {"asn": "AS1"}]}, "AS1", 'not "AS1"'),
        ({"prefixFilters": [{"asn": True}]}, "true", "whole number"),
        ({"prefixFilters": [{"asn": 1.5}]}, "1.5", "whole number"),
        ({"prefixFilters": [{"asn": 2**32}]}, "4294967296", "to 4294967295"),
        ({"prefixFilters": [NET | {"maxPrefixLength": 24}]}, "maxPrefix", "may not have"),
        ({"prefixFilters": [NET | {"comment": None}]}, "null", "must be a string"),
        ({"prefixFilters": [{"prefix": "10.0.0.1/8"}]}, "10.0", "as in 10.0.0.0/8"),
        ({"prefixFilters": [{"prefix": "10.0.0.0"}]}, "10.0", "IPv6 prefix"),
        ({"prefixFilters": [{"prefix": "10.0.0.0/33"}]}, "10.0", "IPv6 prefix"),
        ({"prefixFilters": {}}, "{}", "must be an array"),
        ({"prefixAssertions": [{}]}, "{}", "lacks prefix and asn"),
        ({"prefixAssertions": [NET | {"maxPrefixLength": 15}]}, "15", "from 16 to 32"),
        ({"bgpsecFilters": [{"SKI": b64(SKI) + "="}]}, "SKI", "no ="),
        ({"bgpsecFilters": [{"SKI": SKI.hex()}]}, "SKI", "20 octets"),
        ({"bgpsecAssertions": [KEY | {"routerPublicKey": "Zm9v"}]}, "Zm9v", "P-256"),
        (aspa(), "providerAsns", "1 to 10000"),
        (aspa(3, 2), "providerAsns", "ascending"),
        (aspa(2, 2), "providerAsns", "ascending"),
        (aspa(1, 2), "providerAsns", "the customer"),
        (aspa(0, 2), "providerAsns", "AS 0"),
    ],
)
def test_a_bad_entry_is_refused_with_its_line(applied, lists, culprit, problem):
    text = slurm_text(2, **lists)
    line = text[: text.index(culprit)].count("\n") + 1
    with pytest.raises(ValidatorError, match=f"a.json, line {line}: .*{problem}"):
        applied(text)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("", "line 1: this is not JSON"),
        ("\n[]", "line 2: the file must be an object"),
        ("[" * 100_000, "line 1: arrays or objects are nested"),
        (codecs.BOM_UTF8 + b'{\n\n"\xe9"', "line 3: this is not UTF-8"),
        (b'{\r\r"\xe9"', "line 3: this is not UTF-8"),
        ('{\n"\u010a'.encode("utf-16") + b"\0", "line 2: this is not UTF-16"),
        ('"\x9b2J\u202e"', r'not "\\x9b2J\\u202e"'),
        (slurm_text().replace(",", "", 1), "line 3: this is not JSON"),
        (slurm_text(3), "line 2: slurmVersion must be"),
        (slurm_text().replace("1", "1" * 5000), "line 2: slurmVersion must be"),
        (slurm_text().replace("1,", '1,\n"slurmVersion": 1,'), "line 3: .* slurmVersion twice"),
        (slurm_text(2).replace("2", "1"), "line 6: aspaFilters needs slurmVersion 2"),
        (slurm_text().replace("1", "2"), "line 3: .* lacks aspaFilters"),
        (json.dumps({"slurmVersion": 1}), "line 1: the file lacks validationOutputFilters and"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_a_bad_file_is_refused_with_its_line(applied, content, problem):
    with pytest.raises(ValidatorError, match=problem):
        applied(content)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            {"prefixFilters": [{"prefix": "10.0.0.0/8"}, {"prefix": "10.0.0.0/24"}]},
            {"prefixAssertions": [NET | {"prefix": "10.255.255.255/32"}]},
        ),
        ({"prefixAssertions": [NET]}, {"prefixAssertions": [NET | {"asn": 2}]}),
        ({"bgpsecFilters": [{"asn": 1}]}, {"bgpsecAssertions": [KEY]}),
        ({"aspaFilters": [{"customerAsn": 1}]}, aspa(2)),
    ],
)
def test_files_that_overlap_are_refused_but_one_file_may_overlap_itself(applied, first, second):
    with pytest.raises(ValidatorError, match=r"b.json, line \d+: .* overlaps .*a.json, line \d"):
        applied(slurm_text(2, **first), slurm_text(2, **second))
    assert applied(slurm_text(2, **first | second)) != FULL


def test_files_that_do_not_overlap_are_one_set(applied):
    result = applied(
        slurm_text(prefixFilters=[{"asn": 1}, {"prefix": "10.1.0.0/16"}], bgpsecAssertions=[KEY]),
        slurm_text(prefixFilters=[{"asn": 1}, {"prefix": "::/0"}], prefixAssertions=[NET]),
        slurm_text(2, **aspa(2)),
    )
    assert result.roas == [ROAS[2], vrp("10.0.0.0/16", ta="slurm")]


def test_no_depth_of_nesting_gives_a_traceback(applied):
    """At some depth, Python can decode the file once, but not again to find an error's line."""
    limit = sys.getrecursionlimit()
    for depth in range(limit - 200, limit):
        with pytest.raises(ValidatorError, match="nested too deeply"):
            applied("[" * depth + "]" * depth)
