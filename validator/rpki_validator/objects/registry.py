"""The types of signed object that the validator knows. A new one is listed here."""

from rpki_validator.objects import aspa, checklist, ghostbusters, manifest, roa, tak
from rpki_validator.objects.model import ObjectType

_PUBLISHED = (manifest.MANIFEST, roa.ROA, aspa.ASPA, ghostbusters.GHOSTBUSTERS, tak.TAK)
"""A checklist must not lie in a repository (RFC 9323 §2), so one found there is just a file."""

SIGNED_TYPES = {signed.name: signed for signed in (*_PUBLISHED, checklist.CHECKLIST)}

_BY_EXTENSION = {
    ".cer": ObjectType.CERTIFICATE,
    ".crl": ObjectType.CRL,
    **{signed.extension: signed.name for signed in _PUBLISHED},
}


def type_of(name: str) -> str:
    """The type that the extension of a file in a repository stands for.

    A router certificate has the extension of a CA certificate, and is recognised when it is read.
    """
    return _BY_EXTENSION.get(name[-4:], ObjectType.OTHER)
