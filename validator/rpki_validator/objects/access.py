"""The three extensions that hold URIs (RFC 6487 §4.8.6 to §4.8.8)."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from cryptography.x509 import ObjectIdentifier

from rpki_validator.findings import Rule
from rpki_validator.objects import ber, oids, schemas
from rpki_validator.objects.reader import Reader, shared
from rpki_validator.rules import cert
from rpki_validator.wording import listing, quoted

_URI_TAG = ber.CONTEXT | 6
_FULL_NAME_TAG = ber.CONTEXT | ber.CONSTRUCTED
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[\w.~:/?#\[\]@!$&'()*+,;=%-]+", re.ASCII)
_NO_HOST = re.compile(r"[^:]*://(?:[^/]*@)?(?:[:/]|$)|(?:rsync|https):(?!//)", re.IGNORECASE)
_NO_MODULE = re.compile(r"rsync://[^/]*(?://|/?$)")
_DOT_SEGMENT = re.compile(r"/(?:\.|%2e){1,2}(?:/|$)", re.IGNORECASE)

_Locations = dict[ObjectIdentifier, list[str]]


class Publication(NamedTuple):
    """Where a CA publishes."""

    repository: str | None = None
    manifests: tuple[str, ...] = ()
    notify: str | None = None


@shared
def read_crldp(reader: Reader, value: bytes, what: str) -> tuple[str, ...]:
    """§4.8.6. Gives the rsync URIs."""
    points = reader.decode(list[schemas.DistributionPoint], value, cert.MALFORMED_EXTENSION, what)
    if points is None:
        return ()
    if len(points) != 1:
        reader.report(cert.CRLDP_FORM, f"there are {len(points)} distribution points")
    uris = [uri for point in points for uri in _distribution_point(reader, point)]
    return _rsync(reader, uris, cert.CRLDP_NO_RSYNC, "the distribution point") if uris else ()


def _distribution_point(reader: Reader, point: schemas.DistributionPoint) -> list[str]:
    if point.reasons is not None:
        reader.report(cert.CRLDP_FORM, "reasons is present")
    if point.cRLIssuer is not None:
        reader.report(cert.CRLDP_FORM, "cRLIssuer is present")
    choice = point.distributionPoint or []
    if len(choice) != 1 or choice[0].tag_bytes[0] != _FULL_NAME_TAG:
        found = "is not a fullName" if choice else "is absent"
        reader.report(cert.CRLDP_FORM, f"distributionPoint {found}")
        return []
    members = ber.wrap(bytes([ber.SEQUENCE]), bytes(choice[0].data))
    names = reader.decode(list[schemas.TLV], members, cert.MALFORMED_EXTENSION, "fullName")
    if names == []:
        reader.report(cert.CRLDP_FORM, "fullName is empty")
    uris = (_uri(reader, name, cert.CRLDP_FORM) for name in names or ())
    return [uri for uri in uris if uri is not None]


@shared
def read_aia(reader: Reader, value: bytes, what: str) -> tuple[str, ...]:
    """§4.8.7. Gives the rsync URIs of the issuer's certificate."""
    found = _locations(reader, value, what)
    if found is None:
        return ()
    return _rsync(reader, found.get(oids.CA_ISSUERS, ()), cert.AIA_NO_RSYNC, "caIssuers")


def read_ca_sia(reader: Reader, value: bytes) -> Publication:
    """§4.8.8.1 and RFC 8182 §3.2"""
    found = _locations(reader, value, "subjectInfoAccess")
    if found is None:
        return Publication()
    repositories = _rsync(
        reader, found.pop(oids.CA_REPOSITORY, ()), cert.SIA_NO_REPOSITORY, "caRepository"
    )
    every_manifest = found.pop(oids.RPKI_MANIFEST, ())
    manifests = _rsync(reader, every_manifest, cert.SIA_NO_MANIFEST, "rpkiManifest")
    if manifests:  # RFC 9981 §3 compares the file names of the other URIs too.
        manifests = tuple(dict.fromkeys((*manifests, *every_manifest)))
    notify = _notify(reader, found.pop(oids.RPKI_NOTIFY, None))
    for method in found:
        reader.report(cert.SIA_UNKNOWN_METHOD, f"there is an access method {oids.name_of(method)}")
    for uri in filter(None, (*repositories[:1], *manifests[:1], notify)):
        if _NO_MODULE.match(uri):
            reader.report(cert.SIA_PATH, f"{quoted(uri)} names no rsync module")
        elif _DOT_SEGMENT.search(uri):
            reader.report(cert.SIA_PATH, f"{quoted(uri)} has a '.' or '..' segment")
    directories = [uri.removesuffix("/") + "/" for uri in repositories]
    if manifests and not manifests[0].endswith(".mft"):
        reader.report(cert.SIA_MANIFEST_NAME, f"rpkiManifest is {quoted(manifests[0])}")
    if manifests and directories and manifests[0].rpartition("/")[0] + "/" not in directories:
        reader.report(
            cert.SIA_MANIFEST_OUTSIDE_REPOSITORY,
            f"rpkiManifest is {quoted(manifests[0])}, caRepository is {quoted(repositories[0])}",
        )
    return Publication(directories[0] if directories else None, manifests, notify)


def _notify(reader: Reader, uris: list[str] | None) -> str | None:
    if uris is None:
        return None
    usable = [uri for uri in uris if uri.startswith("https://")]
    if not uris or usable != uris:
        reader.report(cert.SIA_NOTIFY_NOT_HTTPS, f"rpkiNotify has: {listing(map(quoted, uris))}")
    return usable[0] if usable else None


def read_ee_sia(reader: Reader, value: bytes) -> tuple[str, ...]:
    """§4.8.8.2. Gives the rsync URIs of the signed object."""
    found = _locations(reader, value, "subjectInfoAccess")
    if found is None:
        return ()
    uris = found.pop(oids.SIGNED_OBJECT, ())
    for method, others in found.items():
        rule = cert.SIA_NOTIFY_IN_EE if method == oids.RPKI_NOTIFY else cert.SIA_FORBIDDEN_METHOD
        where = listing(map(quoted, others))
        reader.report(rule, f"the EE certificate has {oids.name_of(method)}: {where}")
    return _rsync(reader, uris, cert.SIA_NO_SIGNED_OBJECT, "signedObject")


def _locations(reader: Reader, value: bytes, what: str) -> _Locations | None:
    entries = reader.decode(list[schemas.AccessDescription], value, cert.MALFORMED_EXTENSION, what)
    if entries is None:
        return None
    found: _Locations = {}
    for entry in entries:
        uris = found.setdefault(entry.accessMethod, [])
        if (uri := _uri(reader, entry.accessLocation, cert.LOCATION_NOT_URI)) is not None:
            uris.append(uri)
    return found


def _uri(reader: Reader, name: schemas.TLV, not_uri: Rule) -> str | None:
    """The URI in a GeneralName, with its scheme in lower case."""
    if name.tag_bytes[0] != _URI_TAG:
        found = ber.tag_name(name.tag_bytes)
        reader.report(not_uri, f"a location is the GeneralName {found}, not a URI")
        return None
    uri = str(name.data, "latin-1")
    if not _URI.fullmatch(uri):
        reader.report(cert.URI_SYNTAX, f"{quoted(uri)} is not a well-formed URI")
    elif _NO_HOST.match(uri):
        reader.report(cert.URI_SYNTAX, f"{quoted(uri)} has no host")
    scheme, colon, rest = uri.partition(":")
    return scheme.lower() + colon + rest


def _rsync(reader: Reader, uris: Iterable[str], rule: Rule, what: str) -> tuple[str, ...]:
    found = tuple([uri for uri in uris if uri.startswith("rsync://")])
    if not found:
        reader.report(rule, f"{what} has no rsync URI; it has: {listing(map(quoted, uris))}")
    return found
