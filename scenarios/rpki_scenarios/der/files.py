"""Files that do not hold exactly one object. The manifest lists each with its correct hash."""

from base64 import encodebytes

from rpki_generator import der, faults
from rpki_scenarios import MUST, OPEN, Scenario, either, invalid, scenario, unreached, valid
from rpki_scenarios.der._parts import nested, replaced_by

_ERROR_PAGE = replaced_by(
    b"<!DOCTYPE html>\n<html><head><title>503 Service Unavailable</title></head><body>\n"
    + b"<p>The server cannot answer your request. Please try again later.</p>\n" * 8
    + b"</body></html>\n",
    "is an HTML error page",
)
"""About as long as a real object, since some validators refuse a small file for its size alone."""


def _only_the_roa_is_lost(s: Scenario, fault: faults.Fault, rule: str = "cms.malformed") -> None:
    ca = s.ta.ca("ca")
    roa, neighbour = ca.roa("a"), ca.roa("neighbour")
    s.fault(roa, fault)
    s.expect(roa, invalid(rule))
    s.expect(neighbour, valid())


@scenario(OPEN, "RFC 6488 §3")
def bytes_after_roa(s: Scenario) -> None:
    """Four zero octets follow a good ROA in its file.

    The file is not the DER encoding of a signed object, though it starts with one. No text says
    whether a relying party is to judge the file or the object.
    """
    roa = s.ta.ca("ca").roa("a")
    s.fault(roa, faults.append_bytes(bytes(4)))
    s.expect(roa, either(invalid("der.trailing-data"), valid()))


@scenario(OPEN, "RFC 6481 §2.2")
def certificate_twice_in_file(s: Scenario) -> None:
    """A .cer file holds its certificate twice.

    The CA must put exactly one in a file. A relying party may refuse the file, or stop reading
    after the first.
    """
    ca = s.ta.ca("ca")
    s.fault(ca, faults.edit_bytes(lambda data: data * 2, "is written twice"))
    s.expect(ca, either(invalid("der.trailing-data"), valid()))


@scenario(OPEN, "RFC 6481 §2.2")
def newline_after_crl(s: Scenario) -> None:
    """A line feed follows a good CRL in its file.

    The CA must publish the CRL alone. A relying party that insists on this loses the whole CA.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, faults.append_bytes(b"\n"))
    s.expect(ca.crl, either(invalid("der.trailing-data"), valid()))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.5")
def empty_roa(s: Scenario) -> None:
    """A ROA's file is empty, and the manifest lists it so.

    The fetch succeeds. Only that ROA is discarded: the CA's other ROA and the rest of the
    repository are unaffected.
    """
    _only_the_roa_is_lost(s, replaced_by(b"", "is empty"))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.5")
def tiny_roa(s: Scenario) -> None:
    """A ROA's file holds seven octets of text.

    Any CA can publish this. A validator that rejects a whole RRDP snapshot because one file is too
    small to be an object lets one CA block all the others in its repository.
    """
    _only_the_roa_is_lost(s, replaced_by(b"no ROA\n", "is seven octets of text"))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.5")
def truncated_roa(s: Scenario) -> None:
    """A ROA was cut in half before the manifest was made.

    Its DER lengths point past the end of the file. It is discarded, and the CA's other ROA stays
    valid.
    """
    _only_the_roa_is_lost(s, faults.truncated())


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.5")
def enormous_length(s: Scenario) -> None:
    """A ROA's first length claims 2^64-1 octets.

    Allocating that much fails, and adding it to an offset wraps around. The length must first be
    checked against the size of the file.
    """
    header = b"\x30\x88" + b"\xff" * 8
    _only_the_roa_is_lost(s, faults.edit_bytes(lambda data: header + data[4:], "claims 16 EiB"))


@scenario(MUST, "RFC 6488 §3", "RFC 9286 §6.5")
def nested_sequences(s: Scenario) -> None:
    """A ROA's file is 50,000 SEQUENCEs, each inside the last.

    A parser that reads the structure before it applies a schema needs a limit on depth, or one
    small file overflows its stack.
    """
    fault = replaced_by(nested(der.SEQUENCE, 50_000, der.NULL.der).der, "is nested SEQUENCEs")
    _only_the_roa_is_lost(s, fault, "der.nesting-too-deep")


@scenario(MUST, "RFC 6488 §3", "RFC 6488 §2")
def pem_roa(s: Scenario) -> None:
    """A good ROA is published in PEM.

    Some loaders detect the format, and would decode the ROA. But a signed object must be DER.
    """

    def armour(data: bytes) -> bytes:
        return b"-----BEGIN CMS-----\n%b-----END CMS-----\n" % encodebytes(data)

    _only_the_roa_is_lost(s, faults.edit_bytes(armour, "is in PEM"))


@scenario(MUST, "RFC 6487 §7.2", "RFC 9286 §6.5")
def junk_certificate(s: Scenario) -> None:
    """A child CA's certificate file holds an HTML error page.

    That child is lost. Its parent's fetch is complete, and the parent's ROA stays.
    """
    parent = s.ta.ca("parent")
    roa, child = parent.roa("a"), parent.ca("child")
    s.fault(child, _ERROR_PAGE)
    s.expect(child, invalid("cert.malformed"))
    s.expect(roa, valid())


@scenario(MUST, "RFC 9829 §3.2", "RFC 5280 §5.1")
def junk_crl(s: Scenario) -> None:
    """A CRL's file holds an HTML error page.

    A CRL that cannot be read is not an empty one. Nothing that this CA issued can be validated.
    """
    ca = s.ta.ca("ca")
    s.fault(ca.crl, _ERROR_PAGE)
    s.expect(ca.crl, invalid("crl.malformed"))


@scenario(MUST, "RFC 9286 §6.2", "RFC 9286 §6.6")
def junk_follows_manifest(s: Scenario) -> None:
    """A good manifest is overwritten with an HTML error page, and later replaced by a good one.

    The ROA that was published with the broken manifest must not be used yet, while the cached ROA
    should stay in use. With the next good manifest both are valid.
    """
    ca = s.ta.ca("ca")
    old = ca.roa("old")
    s.step("The manifest is junk")
    new = ca.roa("new")
    s.fault(ca.manifest, _ERROR_PAGE)
    s.expect(ca.manifest, invalid("cms.malformed"))
    s.expect(old, valid())
    s.expect(new, unreached())
    s.step("The manifest is good again")
    s.mend(ca.manifest)
    s.expect(new, valid())
