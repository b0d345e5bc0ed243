"""Where a CA certificate leads a validator, once a fault has edited its SIA."""

import posixpath
from urllib.parse import unquote

from rpki_generator import TreeError, der, oids
from rpki_generator.faults import fieldpath
from rpki_generator.faults.base import FieldEdit
from rpki_generator.tree.objects.ca import Ca
from rpki_generator.tree.objects.certificate import Certified

_RSYNC = "rsync://"


def followed(certificate: Certified, subject: Ca) -> tuple[str, str]:
    """The URIs of the directory and the manifest. They are looked up in the subject's repository.

    Where the certificate has no rsync URI for one, a validator that accepts it is taken to find
    the right place.
    """
    stated = _rsync_uris(certificate, subject) if certificate.faults_of(FieldEdit) else {}
    directory = stated.get(der.oid(oids.CA_REPOSITORY).der, subject.directory)
    manifest = stated.get(der.oid(oids.RPKI_MANIFEST).der, subject.manifest.uri)
    return directory.removesuffix("/") + "/", manifest


def _rsync_uris(certificate: Certified, subject: Ca) -> dict[bytes, str]:
    """The first rsync URI for each access method, normalised as in RFC 5280 §7.4."""
    signed = certificate.as_signed(subject.ca_extensions())
    try:
        access = fieldpath.get(signed, "subjectInfoAccess.extnValue.value")
    except TreeError:  # A fault has removed or replaced the extension.
        return {}
    found: dict[bytes, str] = {}
    for entry in ((access and access.members) or {}).values():
        fields = (entry and entry.members) or {}
        method, location = fields.get("accessMethod"), fields.get("accessLocation")
        if method and location and location.content.startswith(_RSYNC.encode()):
            rest = unquote(location.content.decode("latin-1").removeprefix(_RSYNC))
            found.setdefault(method.der, _RSYNC + posixpath.normpath(rest))
    return found
