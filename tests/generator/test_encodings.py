"""Resources as in the examples of RFC 3779, and the corners of DER."""

from datetime import UTC, datetime

import pytest
from pyasn1.codec.der import encoder
from pyasn1.type import univ

from rpki_generator import der
from rpki_generator.resources import Resources, as_identifiers, ip_addr_blocks


def addresses(text, family):
    return ip_addr_blocks(Resources.parse(text))[family]["ipAddressChoice"].der


def test_appendix_b_sorts_blocks_and_joins_neighbours_into_a_range():
    text = "10.3.0.0/16, 10.2.64.0/24, 10.2.48.0/20, 10.1.0.0/16, 10.0.64.0/24, 10.0.32.0/20"
    assert addresses(text, "ipv4") == bytes.fromhex(
        "3024 0304040a0020 0304000a0040 0303000a01 300c 0304040a0230 0304000a0240 0303000a03"
    )


def test_appendix_b_inherits_ipv6_after_ipv4():
    blocks = ip_addr_blocks(Resources.parse("ipv6=inherit, 10.0.0.0/8"))
    assert blocks.der.endswith(bytes.fromhex("0302000a 3006 04020002 0500"))


def test_appendix_b_ipv6_prefix():
    assert addresses("2001:0:2::/48", "ipv6") == bytes.fromhex("3009 030700200100000002")


def test_appendix_c_as_numbers():
    identifiers = as_identifiers(Resources.parse("AS5001, AS3000-AS3999, AS135"))
    assert identifiers["asnum"].der == bytes.fromhex(
        "a014 3012 02020087 3008 02020bb8 02020f9f 02021389"
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0.0.0.0/0", "030100"),
        ("10.5.0.0-10.5.1.255", "0304010a0500"),
        ("0.0.0.0-10.255.255.255", "3007 030100 0302000a"),
        ("10.0.0.0-255.255.255.255", "3007 0302010a 030100"),
    ],
)
def test_a_range_loses_its_trailing_bits_or_becomes_a_prefix(text, encoding):
    assert addresses(text, "ipv4")[2:] == bytes.fromhex(encoding)


@pytest.mark.parametrize("value", [0, 127, 128, 255, 256, -1, -129, 2**159, 2**2047 + 1])
def test_integers(value):
    assert der.integer(value).der == encoder.encode(univ.Integer(value))


@pytest.mark.parametrize("size", [0, 127, 128, 255, 256, 65535, 65536])
def test_lengths(size):
    assert der.octets(bytes(size)).der == encoder.encode(univ.OctetString(bytes(size)))


def test_lengths_that_only_ber_allows():
    assert der.Node(4, b"a", length="padded").der == bytes.fromhex("04820001 61")
    assert der.Node(0x30, {"a": der.NULL}, length="indefinite").der == bytes.fromhex("308005000000")


def test_a_set_is_sorted():
    assert der.set_of([der.NULL, der.TRUE]).der == bytes.fromhex("3105 0101ff 0500")


def test_times_change_type_in_2050():
    assert der.time(datetime(2049, 12, 31, tzinfo=UTC)).der == b"\x17\x0d491231000000Z"
    assert der.time(datetime(2050, 1, 1, tzinfo=UTC)).der == b"\x18\x0f20500101000000Z"
