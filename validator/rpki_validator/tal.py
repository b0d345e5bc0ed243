"""Reading a trust anchor locator (RFC 8630 §2.2).

Changes that text editors make are tolerated: a byte-order mark, UTF-16, any line end, spaces around
a line and spare empty lines. A structural error is a finding that names the line.
"""

import base64
import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import load_der_public_key

from rpki_validator.findings import Findings
from rpki_validator.rules import tal as rules
from rpki_validator.uri import HttpsUri, RsyncUri, UriError, parse_either
from rpki_validator.wording import line_of

_PROPERTY = re.compile(r"(ca\.name|certificate\.location|public\.key\.info|prefetch\.uris)\s*=(.*)")
_PEM_LABEL = re.compile(rb"^-----BEGIN ([A-Z0-9 ]+)-----", re.MULTILINE)
_CERTIFICATE = re.compile(rb"(?:\x30(?:\x82..|\x83...)){2}\xa0\x03\x02\x01", re.DOTALL)
"""The start of a certificate in DER: two SEQUENCEs and the version."""
_LAYOUT = "the certificate's rsync or HTTPS URI, an empty line, and its public key in base64"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True, slots=True)
class Tal:
    uris: tuple[RsyncUri | HttpsUri, ...]
    key: bytes
    """The subjectPublicKeyInfo, in DER."""
    comments: tuple[str, ...] = ()
    prefetch: tuple[RsyncUri | HttpsUri, ...] = ()


class _Line(NamedTuple):
    number: int
    text: str


def parse_tal(data: bytes, findings: Findings) -> Tal | None:
    """The TAL as far as it can be read, or None if that leaves no URI or no key."""
    advice = _if_another_kind(data)
    if advice and findings.report(rules.WRONG_KIND, advice):
        return None
    text = _decode(data, findings)
    if text is None:
        return None
    lines = [_Line(n, line.strip()) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1)]
    lines = [line for line in lines if line.text]
    comments = tuple(line.text[1:].strip() for line in lines if line.text.startswith("#"))
    if any(_PROPERTY.match(line.text) for line in lines):
        uri_lines, key_text, prefetch_lines = _properties(lines, findings)
    else:
        (uri_lines, key_text), prefetch_lines = _sections(lines, findings), []

    if not uri_lines:
        findings.report(rules.NO_URI, "no line holds a URI")
    uris = tuple(_uris(uri_lines, findings, files=True))
    prefetch = tuple(_uris(prefetch_lines, findings, files=False))
    key = _key(key_text, findings)
    return Tal(uris, key, comments, prefetch) if uris and key else None


def _if_another_kind(data: bytes) -> str | None:
    """What a file that is plainly no TAL is, and how to get one."""
    start = data[:4096].removeprefix(codecs.BOM_UTF8).lstrip()
    is_der = start[:1] == b"\x30" and not start[:4].isascii()
    label = None if is_der else _PEM_LABEL.search(data)
    if label and label[1] == b"PUBLIC KEY":
        return f"the key is in PEM; remove the two lines of dashes, so that the file has {_LAYOUT}"
    if (label and label[1] == b"CERTIFICATE") or (is_der and _CERTIFICATE.match(data)):
        form = "DER" if is_der else "PEM"
        return (
            f"this is a certificate, not a TAL; use the TAL from the trust anchor's operator, or "
            f"write a file with {_LAYOUT}: `openssl x509 -inform {form} -in FILE -noout -pubkey | "
            "grep -v -e -----` prints the key"
        )
    if is_der or label:
        kind = "a binary ASN.1 object" if is_der else "a PEM file"
    elif start.startswith((b"<", b"{")):
        kind = "JSON" if start.startswith(b"{") else "a web page or other XML"
    else:
        return None
    return f"this is {kind}, not a TAL; get the trust anchor's .tal file, which has {_LAYOUT}"


def _decode(data: bytes, findings: Findings) -> str | None:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = line_of(error)
        name = encoding.removesuffix("-sig").upper()
        if findings.report(rules.ENCODING, f"line {line} is not {name}; save the file as UTF-8"):
            return None
        text = data.decode(encoding, "replace")
    if "\0" in text:
        findings.report(rules.ENCODING, "the file has NUL bytes; save it as UTF-8 text")
        return None
    return text


def _sections(lines: list[_Line], findings: Findings) -> tuple[list[_Line], str]:
    """The URI lines and the key. Base64 has no colon, so the last line with one is the last URI."""
    body = [line for line in lines if not line.text.startswith("#")]
    late = [line for line in lines if line.text[0] == "#" and body and line > body[0]]
    if late:
        findings.report(rules.MISPLACED_COMMENT, f"line {late[0].number} is a comment")
    cut = max((index for index, line in enumerate(body, 1) if ":" in line.text), default=0)
    uris, key = body[:cut], body[cut:]
    if uris and key and key[0].number == uris[-1].number + 1:
        findings.report(rules.NO_SEPARATOR, f"no empty line before the key at line {key[0].number}")
    return uris, "".join(line.text for line in key)


def _properties(lines: list[_Line], findings: Findings) -> tuple[list[_Line], str, list[_Line]]:
    """The locations, the key and the prefetch URIs of RIPE NCC's own form."""
    findings.report(
        rules.KEY_VALUE_FORM,
        "this is RIPE NCC's key=value form, which only the profile tree-validation reads",
    )
    values: dict[str, list[_Line]] = {}
    for line in lines:
        if match := _PROPERTY.match(line.text):
            parts = (part.strip() for part in match[2].split(","))
            values[match[1]] = [_Line(line.number, part) for part in parts if part]
    key = "".join(word for line in values.get("public.key.info", []) for word in line.text.split())
    return values.get("certificate.location", []), key, values.get("prefetch.uris", [])


def _uris(
    lines: Iterable[_Line], findings: Findings, *, files: bool
) -> Iterator[RsyncUri | HttpsUri]:
    for line in lines:
        try:
            uri = parse_either(line.text)
        except UriError as error:
            findings.report(rules.BAD_URI, f"line {line.number}: {error}")
            continue
        is_module = isinstance(uri, RsyncUri) and "/" not in uri.path
        if files and (is_module or str(uri).endswith("/")):
            findings.report(rules.DIRECTORY_URI, f"line {line.number}: {uri} is a directory")
        else:
            yield uri


def _key(text: str, findings: Findings) -> bytes | None:
    if not text:
        findings.report(rules.NO_KEY, "no key follows the URIs")
        return None
    try:
        key = base64.b64decode(text, validate=True)
    except ValueError as error:
        findings.report(rules.BAD_BASE64, f"the key is not base64: {error}")
        return None
    try:
        load_der_public_key(key)
    except (ValueError, UnsupportedAlgorithm):
        findings.report(rules.BAD_KEY, f"the key's {len(key)} bytes are no subjectPublicKeyInfo")
        return None
    return key
